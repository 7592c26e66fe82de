"""Worksheets of xlsx, xls and ods files."""

import io
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from telrel_core.intake.cells import Cells, RawTable
from telrel_core.intake.layout.data_rows import (
    HEADER_SEARCH_ROWS,
    above_header,
    check_headers,
    find_header,
    trim,
)
from telrel_core.intake.request import Request
from telrel_core.intake.sources.workbook_xml import check_size, valueless_cells
from telrel_core.model.columns import squeezed
from telrel_core.model.errors import InputError, TelrelError, listing, suggest

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_workbook(content: bytes, name: str, request: Request) -> list[RawTable]:
    """The sheets that the config names, or else the one whose headers fit."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(ZIP_MARK):
            check_size(content, name, request.limits)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for wanted in request.settings.sheet:
            if wanted not in book.sheet_names:
                raise InputError(
                    f'{request.origin("sheet")}: {name} has no sheet "{wanted}". '
                    + suggest(wanted, book.sheet_names)
                )
        titles = request.settings.sheet or [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
        sheets = {title: book.get_sheet_by_name(title) for title in titles}
        chosen = request.settings.sheet or [_best_sheet(sheets, name, request)]
        grids = {title: _grid(sheets[title]) for title in chosen}
        for title, grid in grids.items() if content.startswith(ZIP_MARK) else ():
            for (row, column), text in valueless_cells(content, title).items():
                if row < len(grid) and column < len(grid[row]):
                    grid[row][column] = text
    except (TelrelError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{name}: not a workbook that can be opened ({str(error)[:100]}). If it is damaged or "
            "has a password, save a plain copy."
        ) from None
    tables = []
    for title, grid in grids.items():
        table = _table(grid, f"{name} [{title}]" if len(grids) > 1 else name, title, request)
        if not request.settings.sheet and (others := [t for t in book.sheet_names if t != title]):
            table.notes.append(f'Read sheet "{title}", and not {listing(others)}.')
        tables.append(replace(table, has_rivals=len(book.sheet_names) > 1))
    return tables


def cell_text(value: object) -> str | None:
    """A typed cell as the text that the parsers read back exactly."""
    if isinstance(value, str) or value is None:
        return value and value.encode(errors="replace").decode()
    if isinstance(value, float):
        if value != value:
            return None
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else str(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" * (value < timedelta(0))
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime) and value.microsecond in (1000, 999_000):
        # A worksheet's times are fractions of a day, and come back a millisecond off.
        value = (value + timedelta(milliseconds=1)).replace(microsecond=0)
    return str(value)


def mixed_cells(header: str, values: list[Any]) -> Cells:
    """A column whose cells each have a type of their own."""
    numbers = np.array([v if isinstance(v, float | Decimal) else np.nan for v in values], float)
    text = pa.array([cell_text(value) for value in values], pa.large_string())
    return Cells(header, text, None if np.isnan(numbers).all() else numbers)


def _best_sheet(sheets: dict[str, Any], name: str, request: Request) -> str:
    heads = {
        title: _head(sheet.to_python(False, HEADER_SEARCH_ROWS)) for title, sheet in sheets.items()
    }
    found = {title: find_header(head, request) for title, head in heads.items() if head}
    fits = {title: fit for title, (_, fit) in found.items()}
    if not fits:
        raise InputError(f"{name}: no visible sheet holds anything. Name one with sheet.")
    best = [title for title, fit in fits.items() if fit == max(fits.values())]
    best = [title for title in best if len(heads[title]) > 1] or best[:1]
    # Two months of one log are rivals, even if only one of them has some optional column.
    headers = {
        title: {squeezed(cell) for cell in heads[title][row] if cell}
        for title, (row, fit) in found.items()
        if fit and row + 1 < len(heads[title])
    }
    own = headers.get(best[0], set())
    best += [
        t for t, its in headers.items() if t not in best and 2 * len(own & its) > len(own | its)
    ]
    if len(best) > 1 and (fits[best[0]] or not request.declared):
        raise InputError(
            f"{name}: the sheets {listing(best, 12)} could each be the table. Set sheet to one "
            "of them, or to a list of those to join."
        )
    return best[0]


def _grid(sheet: Any) -> list[list[Any]]:
    grid = sheet.to_python(skip_empty_area=False) if sheet.height else []
    # A label merged down several rows belongs to each. A number does not: it would count twice.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(grid) and left < len(grid[top]) and type(grid[top][left]) not in (int, float):
            for row in grid[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row[left] = grid[top][left]
    return grid


def _head(rows: list[list[Any]]) -> list[list[str]]:
    return [[(cell_text(value) or "").strip() for value in row] for row in rows]


def _table(grid: list[list[Any]], name: str, sheet: str, request: Request) -> RawTable:
    head = _head(grid[: max(HEADER_SEARCH_ROWS, request.settings.header_row or 0)])
    position, _ = find_header(head, request)
    headers = head[position] if position < len(head) else []
    check_headers(name, position + 1, headers)
    body = grid[position + 1 :]
    columns = [mixed_cells(header, [row[n] for row in body]) for n, header in enumerate(headers)]
    layout = {"format": "workbook", "sheet": sheet, "header row": str(position + 1)}
    rows = np.arange(len(body)) + position + 2
    titles = above_header(head[:position], len(headers))
    return trim(RawTable(name, columns, rows, layout, left_out=titles))
