"""A worksheet's rows as XML, made a column at a time, which is far quicker than cell by cell."""

import math
import re
from collections.abc import Sequence
from datetime import date
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from telrel_reports.charts.fonts import printable
from telrel_reports.formats.catalogue import as_text, typed

Kind = Literal["time", "day", "duration", "plain"]

CELL_CHARACTERS = 32_767
_EXACT_INTEGERS = 10**15
_EXCELS_DAY_0 = pd.Timestamp(1899, 12, 30)
_FIRST_SOUND_DAY = 367
"""1901 begins. Excel has no dates before 1900, and a 29 February in that year."""
_NEEDS_A_CODE = r"[\x00-\x08\x0b-\x1f" "\ufffe\uffff]|_x[0-9a-fA-F]{4}_"
_KINDS: dict[str, Kind] = {"datetime": "time", "datetime64": "time", "date": "day"}
_KINDS |= {"timedelta": "duration", "timedelta64": "duration"}


def kind_of(values: pd.Series) -> Kind:
    """Which number format a column needs, if it is not one of its label's."""
    return _KINDS.get(pd.api.types.infer_dtype(values), "plain")


def rows_xml(batch: pd.DataFrame, first_row: int, styles: Sequence[int], zone: str) -> bytes:
    """``<row>`` elements. An unknown value has no cell, and text is never a formula."""
    rows = _text(pa.array(np.arange(first_row, first_row + len(batch))))
    cells = [
        _joined(f'<c r="{xl_col_to_name(at)}', rows, f'" s="{styles[at]}"', _bodies(values, zone))
        for at, (_, values) in enumerate(batch.items())
    ]
    lines = _joined('<row r="', rows, '">', *(each.fill_null("") for each in cells), "</row>")
    return "".join(lines.to_pylist()).encode()


def _bodies(values: pd.Series, zone: str) -> pa.Array:
    """The rest of each cell's element, after its place and style."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = values.cat.codes.to_numpy()
        bodies = _bodies(pd.Series(values.cat.categories), zone)
        return bodies.take(pa.array(codes, mask=codes < 0))
    kind = kind_of(values)
    if kind == "duration":
        return _numbers(pd.to_timedelta(values) / pd.Timedelta(days=1), values)
    if kind != "plain":
        days = (_clock_times(values, zone) - _EXCELS_DAY_0) / pd.Timedelta(days=1)
        return _numbers(days.where(days >= _FIRST_SOUND_DAY), values)
    if values.dtype.kind == "b":
        return _joined(' t="b"><v>', _text(typed(values).cast(pa.int8())), "</v></c>")
    if values.dtype.kind == "f":
        return _numbers(values.where(np.isfinite(values.to_numpy(float, na_value=np.nan))), values)
    if values.dtype.kind in "iu":
        return _numbers(values.astype("float64").where(lambda v: v.abs() < _EXACT_INTEGERS), values)
    if isinstance(values.dtype, pd.StringDtype | pd.PeriodDtype):
        return _words(typed(values))
    return _one_by_one(values)


def _clock_times(values: pd.Series, zone: str) -> pd.Series:
    """Excel has no zones."""
    if values.dtype == object:
        return pd.to_datetime(values.map(lambda each: _clock_time(each, zone), na_action="ignore"))
    return values.dt.tz_convert(zone).dt.tz_localize(None) if values.dt.tz else values


def _clock_time(value: date, zone: str) -> pd.Timestamp:
    time = pd.Timestamp(value)
    return time.tz_convert(zone).tz_localize(None) if time.tzinfo else time


def _numbers(numbers: pd.Series, values: pd.Series) -> pa.Array:
    """A known value for which there is no number is written as text."""
    bodies = _joined("><v>", _text(typed(numbers)), "</v></c>")
    unfit = (numbers.isna() & values.notna()).to_numpy()
    return _put(bodies, unfit, _words(pa.array(map(as_text, values[unfit]), pa.large_string())))


def _one_by_one(values: pd.Series) -> pa.Array:
    def body(value: Any) -> str | None:
        if isinstance(value, bool | np.bool_):
            return f' t="b"><v>{int(value)}</v></c>'
        most = math.inf if isinstance(value, float) else _EXACT_INTEGERS
        is_number = isinstance(value, Real) and abs(float(value)) < most
        return f"><v>{float(value)!r}</v></c>" if is_number else None

    bodies = pa.array(map(body, values), pa.large_string())
    rest = bodies.is_null().to_numpy(zero_copy_only=False) & values.notna().to_numpy()
    texts = pa.array((printable(as_text(value)) for value in values[rest]), pa.large_string())
    return _put(bodies, rest, _words(texts))


def _words(texts: pa.Array) -> pa.Array:
    texts = _text(texts)
    cut = _joined(pc.utf8_slice_codeunits(texts, 0, CELL_CHARACTERS - 1), "…")
    texts = pc.if_else(pc.greater(pc.utf8_length(texts), CELL_CHARACTERS), cut, texts)
    odd = pc.match_substring_regex(texts, _NEEDS_A_CODE).fill_null(False)
    texts = _put(texts, odd, pa.array(map(_coded, texts.filter(odd).to_pylist()), texts.type))
    for sign, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        texts = pc.replace_substring(texts, sign, entity)
    texts = pc.if_else(pc.equal(texts, ""), None, texts)
    return _joined(' t="inlineStr"><is><t xml:space="preserve">', texts, "</t></is></c>")


def _coded(text: str) -> str:
    """Excel writes what XML cannot carry as _x0007_, and so must guard text that looks so."""
    guarded = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", text)
    return re.sub(_NEEDS_A_CODE.partition("|")[0], lambda m: f"_x{ord(m[0]):04X}_", guarded)


def _put(array: pa.Array, where: Any, others: pa.Array) -> pa.Array:
    return pc.replace_with_mask(array, pa.array(where), others) if len(others) else array


def _text(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    whole = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    return whole.cast(pa.large_string())


def _joined(*parts: pa.Array | str) -> pa.Array:
    """Row by row. The whole is null where a part is."""
    texts = (pa.scalar(p, pa.large_string()) if isinstance(p, str) else p for p in (*parts, ""))
    return pc.binary_join_element_wise(*texts)
