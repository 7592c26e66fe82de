"""Sources that have headers and types of their own: JSON and DataFrames."""

import hashlib
import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from telrel_core.encodings import Decoded
from telrel_core.intake.cells import Cells, RawTable
from telrel_core.intake.sources.workbooks import mixed_cells
from telrel_core.model.errors import InputError
from telrel_core.model.formatting import period_labels


def read_json(decoded: Decoded, name: str) -> RawTable:
    """A list of objects, alone or as the one list in an object; or an object on each line."""
    text = decoded.utf8.decode()
    records, rows, form = _json_records(text, name)
    for row, record in zip(rows, records, strict=True):
        if not isinstance(record, dict):
            raise InputError(f"{name}, row {row}: each record must be an object of named values.")
    flat = [_flattened(record) for record in records]
    headers = dict.fromkeys(header for record in flat for header in record)
    if len(headers) * len(flat) > 100 * len(text):
        raise InputError(f"{name}: its records share too few keys to be a table.")
    columns = [
        mixed_cells(header.encode(errors="replace").decode(), [row.get(header) for row in flat])
        for header in headers
    ]
    return RawTable(
        name, columns, np.array(rows, int), {"format": form, "encoding": decoded.encoding}
    )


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


def _json_records(text: str, name: str) -> tuple[list[Any], list[int], str]:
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
    if len(values) == 1:
        inner = values[0].values() if isinstance(values[0], dict) else []
        lists = [
            each for each in inner if isinstance(each, list) and each and isinstance(each[0], dict)
        ]
        if len(lists) > 1:
            raise InputError(f"{name}: holds several lists of records. Keep one in a file.")
        if isinstance(records := lists[0] if lists else values[0], list):
            return records, list(range(1, len(records) + 1)), "JSON"
    return values, lines, "JSON Lines"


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
        try:
            return from_arrow(header, pa.array(values, from_pandas=True))
        except (pa.ArrowException, ValueError):
            pass
    return mixed_cells(header, values.astype(object).where(values.notna(), None).tolist())


def from_arrow(header: str, values: Any) -> Cells:
    if getattr(values.type, "extension_name", "") == "pandas.period":
        return _from_series(header, values.to_pandas())
    if pa.types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    if pa.types.is_string(values.type) or pa.types.is_string_view(values.type):
        values = values.cast(pa.large_string())
    if pa.types.is_float32(values.type) or pa.types.is_float16(values.type):
        # 99.95 in four bytes is 99.9499969. Its shortest spelling is what was meant.
        values = values.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    return Cells(header, values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values)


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
