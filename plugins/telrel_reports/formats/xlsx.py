"""The run as a workbook: a sheet for each table, with typed cells and never a formula."""

import re
import warnings
from collections.abc import Iterable
from datetime import UTC
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile
from zoneinfo import ZoneInfo

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from telrel_core import Run, Table, TelrelWarning, format_value
from telrel_reports.charts.fonts import ems, printable
from telrel_reports.charts.marks import channels
from telrel_reports.formats.catalogue import catalogue, distinct, file_name
from telrel_reports.formats.csv import write_table
from telrel_reports.formats.sheet_rows import CELL_CHARACTERS, kind_of, rows_xml
from telrel_reports.pages.caveats import doubts
from telrel_reports.pages.first_page.verdict import verdict

# Excel's limits. One more row holds the headers.
_SHEET_ROWS = 1_048_575
_SHEET_COLUMNS = 16_384
_NAME_CHARACTERS = 31
_CELLS_WITHOUT_ZIP64 = 10_000_000
_ROWS_AT_A_TIME = 5000
_FORMATS = {"time": "yyyy-mm-dd hh:mm:ss", "day": "yyyy-mm-dd", "duration": "[h]:mm:ss"}


def write(run: Run, folder: Path) -> None:
    book = _Book(run)
    index = []
    for name, table in catalogue(run).items():
        fits = len(table) <= _SHEET_ROWS and len(table.columns) <= _SHEET_COLUMNS
        place = book.add_table(name, table) if fits else _put_beside(folder, name, table)
        index.append((name, table.title, len(table), place))
    book.add_contents(index)
    book.save(folder / "report.xlsx")


def _put_beside(folder: Path, name: str, table: Table) -> str:
    """See that a table too large for a sheet stands whole in a file, and point to it."""
    place = f"report-tables/{name}/" if table.stored else f"report-xlsx/{file_name(name)}.csv"
    if not table.stored:
        (folder / place).parent.mkdir(exist_ok=True)
        write_table(table, folder / place)
    fault = "Too long" if len(table) > _SHEET_ROWS else "Too many columns"
    pointer = f"{fault} for a sheet: see {place}"
    warnings.warn(f"report.xlsx leaves out {name}. {pointer}", TelrelWarning, stacklevel=1)
    return pointer


class _Book:
    """XlsxWriter makes the workbook with only its headers, and the rows are put in on saving."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.zone = ZoneInfo(run.timezone)
        self.outline = BytesIO()
        self.book = xlsxwriter.Workbook(self.outline, {"in_memory": True})
        created = run.created.astimezone(UTC).replace(tzinfo=None)
        title, author = printable(run.title), printable(run.operator)
        self.book.set_properties({"title": title, "author": author, "created": created})
        colour = "#" + channels(run.report.colours.primary).hex()
        self.heading = self.book.add_format({"bold": True, "font_color": colour, "bottom": 1})
        self.title = self.book.add_format({"bold": True, "font_color": colour, "font_size": 16})
        # Of two formats that are alike, XlsxWriter would give only the first its xf_index.
        self.number_format = cache(lambda code: self.book.add_format({"num_format": code}))
        self.contents = self.book.add_worksheet("Contents")
        self.tables: dict[str, tuple[Table, list[Any]]] = {}
        """By its sheet's part in the file, each table with its columns' formats."""

    def add_table(self, name: str, table: Table) -> str:
        """Give a table a sheet, and tell its name."""
        wanted = re.sub(r"[\[\]']", "_", file_name(name))
        sheet = self.book.add_worksheet(distinct(wanted, self.book.sheetnames, _NAME_CHARACTERS))
        columns = enumerate(next(table.batches()).items())
        styles = [self._set_column(sheet, at, table, values) for at, (_, values) in columns]
        _write_row(sheet, 0, map(str, table.columns), self.heading)
        sheet.freeze_panes(1, 0)
        if table.columns:
            sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
            self.tables[f"xl/worksheets/sheet{len(self.book.sheetnames)}.xml"] = table, styles
        return sheet.name

    def add_contents(self, index: list[tuple[str, str, int, str]]) -> None:
        """Fill the first sheet with the status and a list of the tables."""
        run, sheet, status = self.run, self.contents, verdict(self.run)
        facts = [
            ("Operator", run.operator),
            ("Reporting period" if run.reporting_period else "Period", run.period),
            *run.scope.items(),
            ("Status", f"{status.label}. {status.reason}"),
            *[("Settings", "Proposed by telrel, and not yet checked.")] * run.proposed,
            *(("Caveat", str(doubt.caveat)) for doubt in doubts(run)),
            *(("Failure", str(failure)) for failure in run.failures),
            *run.notices.items(),
            ("Issued", format_value(run.created.astimezone(self.zone))),
            ("Times are in", run.timezone),
            ("Marking", run.report.confidentiality),
        ]
        facts = [fact for fact in facts if fact[1]]
        for column, width in enumerate((36, 60, 10, 40)):
            sheet.set_column(column, column, width)
        _write_row(sheet, 0, [run.title], self.title)
        for row, fact in enumerate(facts, 2):
            _write_row(sheet, row, fact)
        _write_row(sheet, len(facts) + 3, ["Table", "Title", "Rows", "Sheet"], self.heading)
        for row, entry in enumerate(index, len(facts) + 4):
            _write_row(sheet, row, entry)
            if entry[3] in self.book.sheetnames:
                sheet.write_url(row, 3, f"internal:'{entry[3]}'!A1", string=entry[3])

    def save(self, path: Path) -> None:
        self.book.close()
        with ZipFile(self.outline) as parts, ZipFile(path, "w", ZIP_DEFLATED, True, 1) as whole:
            for name in parts.namelist():
                if name in self.tables:
                    self._fill(whole, name, parts.read(name))
                else:
                    with whole.open(name, "w") as part:
                        part.write(parts.read(name))

    def _fill(self, whole: ZipFile, name: str, outline: bytes) -> None:
        table, formats = self.tables[name]
        styles, row = [each.xf_index or 0 for each in formats], 2
        extent = f'<dimension ref="A1:{xl_rowcol_to_cell(len(table), len(styles) - 1)}"'
        outline = re.sub(b'<dimension ref="[^"]*"', extent.encode(), outline)
        outline = outline.replace(b"<sheetData/>", b"<sheetData></sheetData>")
        head, end, tail = outline.partition(b"</sheetData>")
        is_huge = len(table) * len(styles) > _CELLS_WITHOUT_ZIP64
        with whole.open(name, "w", force_zip64=is_huge) as part:
            part.write(head)
            for batch in table.batches():
                for start in range(0, len(batch), _ROWS_AT_A_TIME):
                    rows = batch.iloc[start : start + _ROWS_AT_A_TIME]
                    part.write(rows_xml(rows, row + start, styles, self.run.timezone))
                row += len(batch)
            part.write(end + tail)

    def _set_column(self, sheet: Any, column: int, table: Table, values: pd.Series) -> Any:
        """Give a column its width, and return its format."""
        name, kind = str(values.name), kind_of(values)
        spec = table.label(name).format
        widest = max([ems(name) + 1.5, *(ems(format_value(v, spec)) for v in values.head(50))])
        width = min(max(round(widest * 1.9) + 1, 19 if kind == "time" else 9), 70)
        style = self.number_format(_FORMATS.get(kind) or _excel_format(spec))
        sheet.set_column(column, column, width, style)
        return style


def _write_row(sheet: Any, row: int, cells: Iterable[str | int], style: Any = None) -> None:
    for column, value in enumerate(cells):
        if isinstance(value, str):
            _write_text(sheet, row, column, value, style)
        else:
            sheet.write_number(row, column, value)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > CELL_CHARACTERS:
        text = text[: CELL_CHARACTERS - 1] + "…"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such text into the sheet's XML as it stands.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text, style)


def _excel_format(spec: str) -> str:
    """A Python number format in Excel's terms. The cell keeps all its digits.

    >>> _excel_format(",.1f"), _excel_format("+.2%"), _excel_format(".3g")
    ('#,##0.0', '0.00%', 'General')
    """
    match = re.fullmatch(r"\+?(,?)\.(\d)([f%])", spec)
    if match is None:
        return "General"
    decimals = f".{'0' * int(match[2])}".rstrip(".")
    return ("#,##0" if match[1] else "0") + decimals + match[3].strip("f")
