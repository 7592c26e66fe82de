"""A table's rows as lines of JSON, made a column at a time."""

from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pydantic_core import to_json

from telrel_core.model.formatting import period_label, period_labels
from telrel_core.model.tables import plain_rows

_TEXT = pa.large_string()
_NOTHING = pa.scalar("", _TEXT)
_FEW_ROWS = 500

_Parts = list[Any]
"""Arrays of text and constant strings, to be joined row by row."""


def encoded(value: Any) -> bytes:
    return to_json(value, inf_nan_mode="null", fallback=_plain)


def json_lines(frame: pd.DataFrame, lead: bytes) -> bytes:
    """Each row as an object, after ``lead``."""
    if len(frame) < _FEW_ROWS or frame.columns.empty:
        return b"".join(lead + encoded(row) for row in plain_rows(frame))
    parts: _Parts = []
    for number, (name, values) in enumerate(frame.items()):
        key = (b"," if number else lead + b"{") + encoded(name) + b":"
        cells = _cells(values)
        if any(not isinstance(part, str) and part.null_count for part in cells):
            cells = [_joined(cells).fill_null("null")]
        parts += [key.decode(), *cells]
    lines = _joined([*parts, "}"])
    _, offsets, content = lines.buffers()
    return content[: np.frombuffer(offsets, np.int64)[len(lines)]].to_pybytes()


def _cells(values: pd.Series) -> _Parts:
    """Each value as JSON. For a null, some part is null."""
    kind = values.dtype
    if isinstance(kind, pd.PeriodDtype):
        return _cells(period_labels(values))
    if kind.kind in "biu":
        return [_array(values).cast(_TEXT)]
    if kind == "float64":
        return _numbers(values.to_numpy())
    if isinstance(kind, pd.DatetimeTZDtype) and (times := _times(values)) is not None:
        return times
    if kind == "str":
        text = _array(values).cast(_TEXT)
        if not pc.any(pc.match_substring_regex(text, r'["\\\x00-\x1f]')).as_py():
            return ['"', text, '"']
    if kind in ("str", "category"):
        codes, distinct = pd.factorize(values)
        return [_looked_up(_one_by_one(pd.Series(distinct)), codes)]
    return [_one_by_one(values)]


def _one_by_one(values: pd.Series) -> pa.Array:
    return pa.array([encoded(row["v"]) for row in plain_rows(values.to_frame("v"))], _TEXT)


def _numbers(values: np.ndarray) -> _Parts:
    """With a fraction or an exponent, so that they are read back as the floats that they are."""
    sample = pd.unique(values[:2000])
    if len(sample) < len(values[:2000]) / 4:  # Spelling a number is slower than looking it up.
        codes, distinct = pd.factorize(values)
        if len(distinct) < len(values):
            return [_looked_up(_joined(_spelt(distinct)), codes)]
    return _spelt(values)


def _spelt(values: np.ndarray) -> _Parts:
    is_whole, unknown = (values == np.floor(values)) & (np.abs(values) < 1e15), ~np.isfinite(values)
    whole = [pa.array(values[is_whole].astype(np.int64)).cast(_TEXT), ".0"]
    if is_whole.all():
        return whole
    text = pa.array(values, mask=is_whole | unknown).cast(_TEXT)
    return [pc.replace_with_mask(text, is_whole, _joined(whole)) if is_whole.any() else text]


def _times(values: pd.Series) -> _Parts | None:
    """None if any has a fraction of a second, or an offset that is not whole minutes."""
    clock, utc = values.dt.tz_localize(None).to_numpy(), values.dt.tz_convert(None).to_numpy()
    seconds = clock.astype("M8[s]")
    codes, offsets = pd.factorize((clock - utc) / np.timedelta64(1, "m"))
    if (seconds < clock).any() or (offsets % 1).any():
        return None
    zones = [
        f'{"+-"[n < 0]}{abs(n) // 60:02}:{abs(n) % 60:02}"' if n else 'Z"'
        for n in map(int, offsets)
    ]
    text = pc.binary_replace_slice(pa.array(seconds, from_pandas=True).cast(_TEXT), 10, 11, "T")
    return ['"', text, zones[0] if len(zones) == 1 else _looked_up(pa.array(zones, _TEXT), codes)]


def _array(values: pd.Series) -> pa.Array:
    array = pa.array(values, from_pandas=True)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _looked_up(texts: pa.Array, codes: np.ndarray) -> pa.Array:
    return texts.take(pa.array(codes, mask=codes < 0))


def _joined(parts: _Parts) -> pa.Array:
    """Every part costs time in every row, so neighbouring constants are first made one."""
    pieces: list[Any] = []
    for is_constant, run in groupby(parts, lambda part: isinstance(part, str)):
        alike = list(run)
        pieces += [pa.scalar("".join(alike), _TEXT)] if is_constant else alike
    return pieces[0] if len(pieces) == 1 else pc.binary_join_element_wise(*pieces, _NOTHING)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, pd.Period):
        return period_label(value)
    return None if value is pd.NA else str(value)
