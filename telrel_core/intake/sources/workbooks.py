"""Worksheets of xlsx, xls and ods files."""

import io
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from telrel_core.intake.cells import Cells, Percent, RawTable
from telrel_core.intake.layout.data_rows import (
    HEADER_SEARCH_ROWS,
    above_header,
    check_headers,
    find_header,
    trim,
)
from telrel_core.intake.request import Request
from telrel_core.intake.sources.sheet_facts import BookFacts, SheetFacts, facts_of
from telrel_core.model.columns import squeezed
from telrel_core.model.errors import InputError, TelrelError, listing, suggest
from telrel_core.model.results import Caveat

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_AMOUNTS = (int, float, Percent, timedelta)


def read_workbook(content: bytes, name: str, request: Request) -> list[RawTable]:
    """The sheets that the config names, or else the one whose headers fit."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        facts = facts_of(content, name, request.limits, request.settings.sheet)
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
        grids = {t: _grid(sheets[t], facts.sheets.get(t, SheetFacts())) for t in chosen}
    except (TelrelError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{name}: not a workbook that can be opened ({str(error)[:100]}). If it is damaged or "
            "has a password, save a plain copy."
        ) from None
    tables = []
    for title, grid in grids.items():
        table = _table(grid, f"{name} [{title}]" if len(grids) > 1 else name, title, facts, request)
        others = [
            sheet.name + " (hidden)" * (sheet.visible != SheetVisibleEnum.Visible)
            for sheet in book.sheets_metadata
            if sheet.name != title
        ]
        if others and not request.settings.sheet:
            table.notes.append(f'Read sheet "{title}", and not {listing(others)}.')
        tables.append(replace(table, has_rivals=bool(others)))
    return tables


def cell_text(value: object) -> str | None:
    """A typed cell as the text that the parsers read back exactly."""
    if isinstance(value, str) or value is None:
        return value and value.encode(errors="replace").decode()
    if isinstance(value, float) and not isinstance(value, Percent):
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
    if np.isnan(numbers).all():
        return Cells(header, text)
    percent = np.array([type(value) is Percent for value in values], bool)
    return Cells(header, text, numbers, percent if percent.any() else None)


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


def _grid(sheet: Any, facts: SheetFacts) -> list[list[Any]]:
    grid = sheet.to_python(skip_empty_area=False) if sheet.height else []
    # The reader leaves out a last row or column that holds only errors or bare formulas.
    height, width = (max((place[n] + 1 for place in facts.cells), default=0) for n in (0, 1))
    width = max(width, len(grid[0]) if grid else 0)
    for cells in grid if grid and len(grid[0]) < width else ():
        cells += [""] * (width - len(cells))
    grid += [[""] * width for _ in range(len(grid), height)]
    for (top, left), value in facts.cells.items():
        grid[top][left] = value
    # A label merged down several rows belongs to each. A number does not: it would count twice.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(grid) and left < len(grid[top]) and type(grid[top][left]) not in _AMOUNTS:
            for row in grid[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row[left] = grid[top][left]
    return grid


def _head(rows: list[list[Any]]) -> list[list[str]]:
    return [[(cell_text(value) or "").strip() for value in row] for row in rows]


def _table(
    grid: list[list[Any]], name: str, sheet: str, book: BookFacts, request: Request
) -> RawTable:
    head = _head(grid[: max(HEADER_SEARCH_ROWS, request.settings.header_row or 0)])
    position, _ = find_header(head, request)
    headers = head[position] if position < len(head) else []
    check_headers(name, position + 1, headers)
    body = grid[position + 1 :]
    columns = [mixed_cells(header, [row[n] for row in body]) for n, header in enumerate(headers)]
    if book.counts_from_1904:
        columns = [replace(cells, counts_from_1904=True) for cells in columns]
    layout = {"format": "workbook", "sheet": sheet, "header row": str(position + 1)}
    rows = np.arange(len(body)) + position + 2
    titles = above_header(head[:position], len(headers))
    table = trim(RawTable(name, columns, rows, layout, left_out=titles))
    facts = book.sheets.get(sheet, SheetFacts())
    for (row, column), value in facts.cells.items():
        if isinstance(value, str) and value.startswith("=") and column < len(headers):
            table.uncalculated.setdefault(headers[column], []).append(row + 1)
    is_hidden = np.zeros(len(grid) + 1, bool)
    for run in facts.hidden_rows:
        is_hidden[run.start + 1 : run.stop + 1] = True
    if len(hidden := table.rows[is_hidden[table.rows]]):
        table.notes.append(f"Hidden rows are read like the others: {listing(hidden)}.")
    if unseen := [
        h for n, h in enumerate(headers) if h and any(n in r for r in facts.hidden_columns)
    ]:
        table.notes.append(f"Hidden columns are read like the others: {listing(unseen)}.")
    if not book.is_known:
        doubt = f"In {name}, errors look like blanks, and percentages like plain numbers."
        table.caveats.append(Caveat(doubt, "Save it as xlsx."))
    return table
