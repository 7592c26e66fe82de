"""A table's rows as lines of JSON, made a column at a time."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pydantic_core import to_json

from telrel_core.model.formatting import period_label, period_labels
from telrel_core.model.tables import plain_rows

_TEXT = pa.large_string()
_FEW_ROWS = 500


def encoded(value: Any) -> bytes:
    return to_json(value, inf_nan_mode="null", fallback=_plain)


def json_lines(frame: pd.DataFrame, lead: bytes) -> bytes:
    """Each row as an object, after ``lead``."""
    if len(frame) < _FEW_ROWS or frame.columns.empty:
        return b"".join(lead + encoded(row) for row in plain_rows(frame))
    parts = []
    for number, (name, values) in enumerate(frame.items()):
        key = (b"," if number else lead + b"{") + encoded(name) + b":"
        parts += [_text(key.decode()), _cells(values).fill_null("null")]
    lines = pc.binary_join_element_wise(*parts, _text("}"), _text(""))
    _, offsets, content = lines.buffers()
    return content[: np.frombuffer(offsets, np.int64)[len(lines)]].to_pybytes()


def _cells(values: pd.Series) -> pa.Array:
    """Each value as JSON, or null."""
    kind = values.dtype
    if isinstance(kind, pd.PeriodDtype):
        return _cells(period_labels(values))
    if kind.kind in "biu":
        return _array(values).cast(_TEXT)
    if kind == "float64":
        return _numbers(values.to_numpy())
    if isinstance(kind, pd.DatetimeTZDtype) and (times := _times(values)) is not None:
        return times
    if kind == "str":
        text = _array(values).cast(_TEXT)
        if not pc.any(pc.match_substring_regex(text, r'["\\\x00-\x1f]')).as_py():
            return _joined('"', text, '"')
    if kind in ("str", "category"):
        codes, distinct = pd.factorize(values)
        return _one_by_one(pd.Series(distinct)).take(pa.array(codes, mask=codes < 0))
    return _one_by_one(values)


def _one_by_one(values: pd.Series) -> pa.Array:
    return pa.array([encoded(row["v"]) for row in plain_rows(values.to_frame("v"))], _TEXT)


def _numbers(values: np.ndarray) -> pa.Array:
    """With a fraction or an exponent, so that they are read back as the floats that they are."""
    sample = pd.unique(values[:2000])
    if len(sample) < len(values[:2000]) / 4:  # Spelling a number is slower than looking it up.
        codes, distinct = pd.factorize(values)
        if len(distinct) < len(values):
            return _spelt(distinct).take(pa.array(codes, mask=codes < 0))
    return _spelt(values)


def _spelt(values: np.ndarray) -> pa.Array:
    is_whole = (values == np.floor(values)) & (np.abs(values) < 1e15)
    whole = _joined(pa.array(np.where(is_whole, values, 0).astype(np.int64)).cast(_TEXT), ".0")
    if is_whole.all():
        return whole
    return pc.if_else(
        is_whole, whole, pa.array(values, mask=is_whole | ~np.isfinite(values)).cast(_TEXT)
    )


def _times(values: pd.Series) -> pa.Array | None:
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
    return _joined('"', text, pa.array(zones, _TEXT).take(pa.array(codes, mask=codes < 0)))


def _array(values: pd.Series) -> pa.Array:
    array = pa.array(values, from_pandas=True)
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def _joined(*parts: Any) -> pa.Array:
    texts = (_text(part) if isinstance(part, str) else part for part in (*parts, ""))
    return pc.binary_join_element_wise(*texts)


def _text(text: str) -> pa.Scalar:
    return pa.scalar(text, _TEXT)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, pd.Period):
        return period_label(value)
    return None if value is pd.NA else str(value)
