"""A table as a file gave it, and the whole-column operations that every parser shares."""

import unicodedata
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.model.errors import InputError
from telrel_core.model.parameters import Limits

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


class Percent(float):
    """A number that a worksheet shows as a percentage."""

    def __str__(self) -> str:
        return f"{self * 100:.13g}%"


@dataclass(frozen=True, eq=False)
class Cells:
    """One column: text, or typed values where the format has types. Blank cells are null."""

    header: str
    values: pa.Array
    numbers: np.ndarray | None = None
    """A worksheet's numeric cells, NaN elsewhere. They are not subject to any decimal mark."""
    percent: np.ndarray | None = None
    """Which of ``numbers`` the worksheet shows as percentages: 0.831 for 83.1%."""
    counts_from_1904: bool = False
    """Whether a number that stands for a date counts its days from 1904."""
    headers: np.ndarray | None = None
    """Each cell's own header, in a column that was stacked from several."""

    @classmethod
    def stacked(cls, header: str, parts: "list[Cells]") -> "Cells":
        def joined(arrays: list[Any], absent: Any) -> np.ndarray:
            full = (np.full(len(parts[0]), absent) if each is None else each for each in arrays)
            return np.concatenate(list(full))

        numbers = joined([c.floats() if c.is_numeric else c.numbers for c in parts], np.nan)
        return cls(
            header,
            pa.concat_arrays([cells.text.cast(pa.large_string()) for cells in parts]),
            None if np.isnan(numbers).all() else numbers,
            joined([cells.percent for cells in parts], False),
            headers=np.repeat([cells.header for cells in parts], len(parts[0])),
        )

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_text(self) -> bool:
        return pa.types.is_string(self.values.type) or pa.types.is_large_string(self.values.type)

    @property
    def is_dated(self) -> bool:
        return pa.types.is_timestamp(self.values.type) or pa.types.is_date(self.values.type)

    @property
    def is_numeric(self) -> bool:
        kinds = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
        return any(kind(self.values.type) for kind in kinds)

    @cached_property
    def text(self) -> pa.Array:
        """Each cell as trimmed text."""
        text = self.values if self.is_text else _spelt(self.values)
        if not _may_be_padded(text):
            return text
        text = pc.utf8_trim_whitespace(text)
        if len(text) and pc.min(pc.binary_length(text)).as_py() == 0:
            text = pc.if_else(pc.equal(pc.binary_length(text), 0), None, text)
        return text

    @cached_property
    def blank(self) -> np.ndarray:
        return mask(pc.is_null(self.text if self.is_text else self.values, nan_is_null=True))

    def take(self, positions: np.ndarray) -> "Cells":
        beside = {name: getattr(self, name) for name in ("numbers", "percent", "headers")}
        taken = {name: each[positions] for name, each in beside.items() if each is not None}
        return replace(self, values=self.values.take(positions), **taken)

    def only(self, kept: np.ndarray) -> "Cells":
        """The same rows, blank where they are not ``kept``."""
        numbers = None if self.numbers is None else np.where(kept, self.numbers, np.nan)
        percent = None if self.percent is None else self.percent & kept
        values = pc.if_else(kept, self.values, None)
        return replace(self, values=values, numbers=numbers, percent=percent)

    def floats(self) -> np.ndarray:
        """The values of a numeric column."""
        return floats(self.values.cast(pa.float64(), safe=False))


@dataclass(frozen=True)
class Remark:
    """Something to list about one row of a file."""

    row: int
    value: str
    reason: str


@dataclass(frozen=True, eq=False)
class RawTable:
    name: str
    """The file, as messages call it."""
    columns: list[Cells]
    rows: np.ndarray
    """Each row's number, as the user sees it."""
    layout: dict[str, str]
    sha256: str = ""
    problems: list[Remark] = field(default_factory=list)
    left_out: list[Remark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    uncalculated: dict[str, list[int]] = field(default_factory=dict)
    """By header, the numbers of the rows whose formula has no result."""
    has_rivals: bool = False
    """Whether it is one sheet among several."""
    units: dict[int, str] = field(default_factory=dict)
    """By position, what a row of units below the headers says."""

    def keep(self, kept: np.ndarray) -> "RawTable":
        if kept.all():
            return self
        positions = np.flatnonzero(kept)
        columns = [cells.take(positions) for cells in self.columns]
        return replace(self, columns=columns, rows=self.rows[positions])

    def row_text(self, position: int) -> list[str]:
        at = np.array([position])
        return [cells.take(at).text[0].as_py() or "" for cells in self.columns]


@dataclass(frozen=True, eq=False)
class Batch:
    """The rows of several files as one table, and how many each gave."""

    table: RawTable
    names: list[str]
    hashes: list[str]
    counts: np.ndarray
    apart: Callable[[], Iterable[RawTable]]
    """Reads them one by one after all."""


@dataclass
class Parsed:
    """A column's values, unknown where a cell could not be read."""

    values: Any
    detail: str = ""
    faults: list[tuple[np.ndarray, str]] = field(default_factory=list)
    """Masks of cells with a particular thing wrong, and what."""
    later: Any = None
    """For times: the values if a doubled hour is taken as its second occurrence."""
    date_only: Any = False
    """For times: a mask of the known ones that have no time of day."""
    unit: str = ""
    """The unit that the header, the config or the cells themselves stated."""
    ignored_unit: str = ""
    """Words that stood where a unit would, and are none that is known."""
    is_inferred: bool = False
    """Whether some cells were read by the evidence of others, which another file cannot give."""


class AmbiguousError(Exception):
    """The cells allow two readings. The message names the setting that settles it."""

    def __init__(self, value: str, message: str) -> None:
        super().__init__(message)
        self.value = value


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


def too_large(name: str, limits: Limits) -> InputError:
    return InputError(
        f"{name}: over {limits.unpacked_mb:,} MB unpacked. Raise limits.unpacked_mb to read it."
    )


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


def _may_be_padded(text: pa.Array) -> bool:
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


def _spelt(values: pa.Array) -> pa.Array:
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
