"""The whole-column operations that every parser shares."""

import unicodedata
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

T = TypeVar("T")
R = TypeVar("R")

_THREADED_ROWS, _MOST_THREADS = 100_000, 4

ONGOING_WORDS = ["ongoing", "open", "still open", "still down", "in progress"]
# fmt: off
UNKNOWN_WORDS = [
    "unknown", "unk", "n/a", "n.a.", "na", "nan", "nat", "null", "none", "tbd", "tbc", "tba", "?",
    "-", "--", "–", "—", "#n/a", "\\n", "not known", "not available", "pending", *ONGOING_WORDS,
]
# fmt: on


@dataclass(frozen=True)
class Distinct:
    """A text column's distinct values, so that each is parsed once however often it stands."""

    values: pa.Array
    codes: np.ndarray

    @classmethod
    def of(cls, text: pa.Array) -> "Distinct":
        encoded = pc.dictionary_encode(text)
        return cls(encoded.dictionary, encoded.indices.fill_null(-1).to_numpy())

    def spread(self, parsed: Any, blank: Any = np.nan, dtype: Any = None) -> np.ndarray:
        """One value for each distinct text, put back in every row."""
        return np.append(np.asarray(parsed, dtype=dtype), np.array([blank], dtype))[self.codes]

    def each(self, parse: Callable[[str], Any], blank: Any = np.nan, dtype: Any = float) -> Any:
        return self.spread([parse(text) for text in self.values.to_pylist()], blank, dtype)


def in_parallel(work: Callable[[T], R], items: Iterable[T], rows: int) -> list[R]:
    """``work`` on each column. Arrow frees the interpreter, so long ones gain from threads."""
    if rows < _THREADED_ROWS:
        return list(map(work, items))
    with ThreadPoolExecutor(min(pa.cpu_count(), _MOST_THREADS)) as pool:
        return list(pool.map(work, items))


def mask(flags: pa.Array) -> np.ndarray:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def floats(numbers: pa.Array) -> np.ndarray:
    return as_numpy(numbers.cast(pa.float64()))


def as_numpy(numbers: pa.Array) -> np.ndarray:
    """One that may be written to. It shares the memory of a column that has no blank."""
    content = numbers.buffers()[1]
    if numbers.null_count or not content or not content.is_mutable:
        return numbers.to_numpy(zero_copy_only=False, writable=True)
    kind = numbers[:0].to_numpy().dtype
    return np.frombuffer(content, kind, len(numbers), numbers.offset * kind.itemsize)


def matches(text: pa.Array, pattern: str) -> np.ndarray:
    return mask(pc.match_substring_regex(text, f"^(?:{pattern})$"))


def says_unknown(text: pa.Array, words: list[str] = UNKNOWN_WORDS) -> np.ndarray:
    return mask(pc.is_in(pc.utf8_lower(text), pa.array(words, text.type)))


def try_cast(text: pa.Array, target: pa.DataType) -> pa.Array | None:
    """The fast path of a clean column. A cast that fails is slow, so a sample goes first."""
    try:
        text[:200].cast(target)
        return text.cast(target)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def normalised(text: pa.Array, form: Any = "NFKC") -> pa.Array:
    """Text in one Unicode form. NFKC also makes full-width digits and no-break spaces plain."""
    if _signed(text).min(initial=0) == 0 or pc.all(pc.string_is_ascii(text)).as_py() is not False:
        return text
    encoded = pc.dictionary_encode(text)
    plain = [unicodedata.normalize(form, value).strip() for value in encoded.dictionary.to_pylist()]
    return pa.array(plain, text.type).take(encoded.indices)


def may_be_padded(text: pa.Array) -> bool:
    """Whether any cell is empty, or has an end that is not plain ASCII. Trimming makes a copy."""
    signed = _signed(text)
    if not len(signed) or not pa.types.is_large_string(text.type):
        return True
    bounds = np.frombuffer(text.buffers()[1], np.int64, len(text) + 1, text.offset * 8)
    if ((bounds[:-1] == bounds[1:]) != mask(text.is_null())).any():
        return True
    return bool(signed.min() <= 32) and any(
        signed.take(ends, mode="clip").min(initial=127) <= 32
        for ends in (bounds[:-1], bounds[1:] - 1)
    )


def _signed(text: pa.Array) -> np.ndarray:
    """The bytes that hold the cells, and perhaps others. Those beyond ASCII are negative."""
    return np.frombuffer(text.buffers()[2] or b"", np.int8)


def spelt(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type):
        numbers = floats(values)
        values = pa.array(numbers, from_pandas=True)
        known = numbers[~np.isnan(numbers)]
        if (np.abs(known) < 2**63).all() and (known == np.round(known)).all():
            values = values.cast(pa.int64(), safe=False)
    try:
        return values.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.array([None if v is None else str(v) for v in values.to_pylist()], pa.string())
