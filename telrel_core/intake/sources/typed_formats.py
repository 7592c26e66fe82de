"""Sources that have headers and types of their own: JSON and DataFrames."""

import hashlib
import json
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from telrel_core.encodings import Decoded
from telrel_core.intake.cells import Cells, RawTable
from telrel_core.intake.request import Request
from telrel_core.intake.sources.workbooks import mixed_cells
from telrel_core.model.errors import InputError
from telrel_core.model.formatting import period_labels


@dataclass(frozen=True)
class Records:
    records: list[dict[str, Any]]
    """With nested objects flattened to dotted keys."""
    rows: list[int]
    layout: dict[str, str]
    notes: list[str]


def read_json(decoded: Decoded, name: str, request: Request) -> RawTable:
    return records_table(json_records(decoded, name, request), name, len(decoded.utf8))


def json_records(decoded: Decoded, name: str, request: Request) -> Records:
    """A list of objects, alone or as the one list in an object; or an object on each line."""
    records, rows = _json_values(decoded.utf8.decode(), name)
    form, notes = "JSON Lines", []
    if len(records) == 1 and (listed := _list_in(records[0], name, request)) is not None:
        records, rows, form = listed, list(range(1, len(listed) + 1)), "JSON"
    elif len(records) == 1 and isinstance(records[0], dict) and _lists(records[0]):
        notes = ["A file is one row, since its own keys fit better than those of a list within it."]
    for row, record in zip(rows, records, strict=True):
        if not isinstance(record, dict):
            raise InputError(f"{name}, row {row}: each record must be an object of named values.")
    flat = [_flattened(record) for record in records]
    return Records(flat, rows, {"format": form, "encoding": decoded.encoding}, notes)


def records_table(found: Records, name: str, size: int) -> RawTable:
    flat = found.records
    headers = dict.fromkeys(header for record in flat for header in record)
    if len(headers) * len(flat) > 100 * size:
        raise InputError(f"{name}: its records share too few keys to be a table.")
    columns = [
        mixed_cells(header.encode(errors="replace").decode(), [row.get(header) for row in flat])
        for header in headers
    ]
    return RawTable(name, columns, np.array(found.rows, int), found.layout, notes=[*found.notes])


def read_frame(
    frame: pd.DataFrame, name: str, form: str = "DataFrame", hashed: bool = True
) -> RawTable:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name}: must be a DataFrame, not {type(frame).__name__}.")
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        levels = [level or "" for level in frame.index.names]
        frame = frame if set(levels) & set(frame.columns) else frame.reset_index(names=levels)
    columns = [_from_series(str(header), values) for header, values in frame.items()]
    table = RawTable(name, columns, np.arange(len(frame)) + 1, {"format": form})
    return replace(table, sha256=_content_hash(columns)) if hashed else table


def _json_values(text: str, name: str) -> tuple[list[Any], list[int]]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            raise ValueError("an object has the same key twice")
        return record

    decoder = json.JSONDecoder(object_pairs_hook=unique, parse_constant=str)
    values, lines, position, line = [], [], 0, 1
    try:
        while (start := json.decoder.WHITESPACE.match(text, position).end()) < len(text):  # type: ignore[attr-defined]
            line += text.count("\n", position, start)
            value, position = decoder.raw_decode(text, start)
            values.append(value)
            lines.append(line)
            line += text.count("\n", start, position)
    except (ValueError, RecursionError) as error:
        line, reason = getattr(error, "lineno", line), getattr(error, "msg", error)
        raise InputError(f"{name}, line {line}: not valid JSON: {reason}.") from None
    return values, lines


def _list_in(value: Any, name: str, request: Request) -> list[Any] | None:
    """The records that a file's one value holds. None if it is itself the record."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else None
    lists = _lists(value)
    # An incident may hold a list of its updates, which is not the table.
    heads = ([_flattened(row) for row in each[:20] if isinstance(row, dict)] for each in lists)
    if request.fit(_flattened(value)) > max((request.fit(chain(*h)) for h in heads), default=-1):
        return None
    if len(lists) > 1:
        raise InputError(f"{name}: holds several lists of records. Keep one in a file.")
    return lists[0]


def _lists(value: dict[str, Any]) -> list[list[Any]]:
    return [v for v in value.values() if isinstance(v, list) and v and isinstance(v[0], dict)]


def _flattened(record: dict[str, Any], prefix: str = "", depth: int = 0) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict) and depth < 5:
            flat |= _flattened(value, f"{prefix}{key}.", depth + 1)
        else:
            flat[prefix + key] = json.dumps(value) if isinstance(value, list | dict) else value
    return flat


def _from_series(header: str, values: pd.Series) -> Cells:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = period_labels(values)
    if values.dtype != object:
        try:  # A copy, since what is read shares the memory of the cells.
            return from_arrow(header, pa.array(values.copy(), from_pandas=True))
        except (pa.ArrowException, ValueError):
            pass
    return mixed_cells(header, values.astype(object).where(values.notna(), None).tolist())


def from_arrow(header: str, values: Any) -> Cells:
    if getattr(values.type, "extension_name", "") == "pandas.period":
        return _from_series(header, values.to_pandas())
    if pa.types.is_dictionary(values.type):
        values = _spelt_out(values)
    if pa.types.is_string(values.type) or pa.types.is_string_view(values.type):
        values = values.cast(pa.large_string())
    if pa.types.is_float32(values.type) or pa.types.is_float16(values.type):
        # 99.95 in four bytes is 99.9499969. Its shortest spelling is what was meant.
        values = values.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    return Cells(header, _whole(values))


def _spelt_out(values: Any) -> Any:
    kind = values.type.value_type
    kind = pa.large_string() if pa.types.is_string(kind) else kind
    try:
        joined = _whole(values)
        return joined.dictionary.cast(kind).take(joined.indices)
    except pa.ArrowException:  # That saves copies, but not all dictionaries can be joined.
        return values.cast(kind)


def _whole(values: Any) -> pa.Array:
    if not isinstance(values, pa.ChunkedArray):
        return values
    return values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()


def _content_hash(columns: list[Cells]) -> str:
    """Rows that came from no file are hashed by their headers and values."""
    digest = hashlib.sha256()
    for cells in columns:
        digest.update(cells.header.encode(errors="replace") + b"\0")
        if cells.is_numeric:
            digest.update(np.nan_to_num(cells.floats(), nan=-np.pi).tobytes())
        elif pa.types.is_timestamp(cells.values.type):
            digest.update(cells.values.to_numpy(zero_copy_only=False).astype("M8[us]").tobytes())
        else:
            digest.update("\0".join(cells.text.fill_null("").to_pylist()).encode())
    return digest.hexdigest()
