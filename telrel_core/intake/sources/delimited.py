"""CSV and its kin. pyarrow splits the cells; Python's csv module sees only the odd rows."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from telrel_core.encodings import Decoded
from telrel_core.intake.arrays import in_parallel
from telrel_core.intake.cells import Cells, RawTable, Remark
from telrel_core.intake.layout.data_rows import (
    HEADER_SEARCH_ROWS,
    above_header,
    check_headers,
    find_header,
    summary,
    trim,
)
from telrel_core.intake.request import Request
from telrel_core.model.errors import InputError

SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_SAMPLE_BYTES = 2**20
_MOST_COLUMNS = 100_000


@dataclass(frozen=True)
class _Head:
    """The start of a file, split by one separator."""

    separator: str
    rows: list[list[str]]
    ends: list[int]
    """The byte at which each row ends."""


def read_delimited(decoded: Decoded, name: str, request: Request) -> RawTable:
    content, separator = decoded.utf8, request.settings.separator
    csv.field_size_limit(2**31 - 1)
    if hint := re.match(rb'"?sep=([^"\r\n\x80-\xff])"?[,;\t ]*(\r\n|\r|\n)', content):
        content, separator = content[hint.end() :], separator or hint[1].decode()
    lines = content[:_SAMPLE_BYTES].splitlines(keepends=True)
    heads = [_head(lines, each, request) for each in ([separator] if separator else SEPARATORS)]
    head = max(heads, key=lambda each: _plausibility(each, request))
    position, _ = find_header(head.rows, request)
    if position >= len(head.rows):
        raise InputError(f"{name}: no row {position + 1}, so there are no headers and no table.")
    headers = [header.strip() for header in head.rows[position]]
    check_headers(name, position + 1, headers)
    if len(headers) > _MOST_COLUMNS:
        raise InputError(f"{name}: over {_MOST_COLUMNS:,} columns. Check its line endings.")

    arrays, rows, problems = _read_body(content, head, position, name)
    columns = [Cells(header, values) for header, values in zip(headers, arrays, strict=True)]
    layout = {
        "format": "CSV",
        "encoding": decoded.encoding + " (guessed)" * decoded.guessed,
        "separator": SEPARATORS.get(head.separator, head.separator),
        "header row": str(position + 1),
    }
    titles = above_header(head.rows[:position], len(headers))
    return trim(RawTable(name, columns, rows, layout, problems=problems, left_out=titles))


def read_like(first: RawTable, content: bytes, body: bytes) -> RawTable | None:
    """More lines under the headers of a file, untrimmed. None unless those are its first line."""
    if first.layout["header row"] != "1" or content.lstrip(b'"').startswith(b"sep="):
        return None
    spelt = first.layout["separator"]
    separator = next((mark for mark, word in SEPARATORS.items() if word == spelt), spelt)
    headers = [cells.header for cells in first.columns]
    arrays, rows, problems = _read_body(body, _Head(separator, [headers], [0]), 0, first.name)
    columns = [Cells(header, values) for header, values in zip(headers, arrays, strict=True)]
    return RawTable(first.name, columns, rows, first.layout, problems=problems)


def _read_body(
    content: bytes, head: _Head, position: int, name: str
) -> tuple[list[pa.Array], np.ndarray, list[Remark]]:
    """The columns below the header row at ``position``, their row numbers, and any short rows."""
    start, separator = head.ends[position], head.separator
    quoted = content[start:] if content.find(b'"', start) >= 0 else b""
    if re.search(f'{re.escape(separator)} +"'.encode(), quoted[:_SAMPLE_BYTES]):
        quoted = _without_padding(quoted, separator)
    body = pa.py_buffer(quoted or memoryview(content)[start:])
    table, odd_rows = _split(body, separator, len(head.rows[position]), bool(quoted), name)
    table, rows, problems = _put_back(table, odd_rows, separator, position + 1, name)
    if quoted and (len(rows) != _line_count(quoted) or _ends_in_quotes(quoted)):
        _check_quotes(quoted, separator, position + 1, name)
    return in_parallel(pa.ChunkedArray.combine_chunks, table.columns, len(rows)), rows, problems


def _head(lines: list[bytes], separator: str, request: Request) -> _Head:
    wanted = max(HEADER_SEARCH_ROWS, request.settings.header_row or 0)
    reader = _reader((line.decode(errors="ignore") for line in lines), separator)
    found = [(row, reader.line_num) for row in islice(reader, wanted)]
    ends = [0, *accumulate(map(len, lines[: reader.line_num]))]
    return _Head(separator, [row for row, _ in found], [ends[line] for _, line in found])


def _reader(lines: Any, separator: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _plausibility(head: _Head, request: Request) -> tuple[int, float, int]:
    """Known headers count most, and then rows that are as wide as the headers."""
    position, fit = find_header(head.rows, request)
    widths = Counter(len(row) for row in head.rows[position:] if row)
    width = len(head.rows[position]) if position < len(head.rows) else 0
    return fit, widths[width] / widths.total() if width > 1 else 0, width


def _without_padding(body: bytes, separator: str) -> bytes:
    """pyarrow takes a quote after a space for part of the cell."""
    gap = re.escape(separator).encode()
    return re.sub(b'(?:(?<=%s) +)?("[^"]*")' % gap, rb"\1", body)


def _split(
    body: pa.Buffer, separator: str, width: int, quoted: bool, name: str
) -> tuple[pa.Table, dict[int, str]]:
    """The rows that are as wide as the headers, and the text of the others by position."""
    names = [str(position) for position in range(width)]
    odd_rows: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        odd_rows[row.number - 1] = row.text
        return "skip"

    def read(careful: bool) -> pa.Table:
        return arrow_csv.read_csv(
            pa.BufferReader(body),
            # Only a single thread knows the row numbers.
            arrow_csv.ReadOptions(
                column_names=names,
                use_threads=not careful,
                block_size=min(len(body) + 1, 2**30) if careful else 2**22,
            ),
            arrow_csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=quoted,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside if careful else None,
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )

    if not body:
        return pa.table({each: pa.array([], pa.large_string()) for each in names}), {}
    try:
        return read(careful=False), {}
    except pa.ArrowInvalid:
        pass
    try:
        return read(careful=True), odd_rows
    except pa.ArrowInvalid as error:
        raise InputError(f"{name}: cannot be split into cells: {str(error)[:200]}") from None


def _put_back(
    table: pa.Table, odd_rows: dict[int, str], separator: str, header_row: int, name: str
) -> tuple[pa.Table, np.ndarray, list[Remark]]:
    """Pad the rows that are short, and refuse one whose cells cannot be told apart."""
    count, width = len(table) + len(odd_rows), table.num_columns
    numbers = np.arange(count) + header_row + 1
    if not odd_rows:
        return table, numbers, []
    if len(odd_rows) * width > 100 * _SAMPLE_BYTES:
        raise InputError(f"{name}: most rows are far shorter than the headers. Set header_row.")
    problems, mended = [], []
    for position, text in odd_rows.items():
        cells: list[str] = next(_reader(io.StringIO(text, newline=""), separator), [])
        if text.startswith("#") and len(cells) > 1 and not text[1:2].isdigit():
            cells = [text]
        if any(cell.strip() for cell in cells[width:]):
            raise InputError(
                f"{name}, row {numbers[position]}: {len(cells)} cells under {width} headers: "
                f'{summary(cells)}. Put quotes around a cell that holds "{separator}".'
            )
        if len(cells) < width:
            reason = f"has {len(cells)} cells under {width} headers; the rest are taken as blank"
            problems.append(Remark(int(numbers[position]), summary(cells), reason))
        mended.append((cells + [""] * width)[:width])
    extra = pa.table(list(map(list, zip(*mended, strict=True))), schema=table.schema)
    is_odd = np.isin(np.arange(count), list(odd_rows))
    order = np.argsort(np.concatenate([np.flatnonzero(~is_odd), np.flatnonzero(is_odd)]))
    return pa.concat_tables([table, extra]).take(order), numbers, problems


def _line_count(body: bytes) -> int:
    breaks = body.count(b"\n") or body.count(b"\r")
    return breaks + (not body.endswith((b"\n", b"\r")))


def _ends_in_quotes(body: bytes) -> bool:
    return body[-_SAMPLE_BYTES:].rstrip().rpartition(b"\n")[2].count(b'"') % 2 == 1


def _check_quotes(body: bytes, separator: str, header_row: int, name: str) -> None:
    """A cell may span lines. So does one whose quote was never closed, and it swallows rows."""
    number = header_row + 1
    try:
        for _ in _reader(io.StringIO(body.decode(), newline=""), separator, strict=True):
            number += 1
    except csv.Error:
        raise InputError(
            f"{name}, row {number}: a quote is opened and not closed, so the rows after it would "
            'be lost. Close it, and write a quote within a cell as "".'
        ) from None
