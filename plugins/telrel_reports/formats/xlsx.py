"""The run as a workbook: a sheet for each table, with typed cells and never a formula."""

import math
import re
from datetime import UTC, date, datetime, timedelta
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from telrel_core import Run, Table, format_value
from telrel_reports.charts.fonts import ems, printable
from telrel_reports.charts.marks import channels
from telrel_reports.formats.catalogue import as_text, catalogue, distinct, file_name
from telrel_reports.formats.csv import write_table
from telrel_reports.pages.caveats import doubts
from telrel_reports.pages.first_page.verdict import verdict

# Excel's limits. One more row holds the headers.
_SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
_NAME_CHARACTERS = 31
_EXACT_INTEGERS = 10**15


def write(run: Run, folder: Path) -> None:
    # Rows stream through scratch files. Kept here, they go with the folder if the run is killed.
    with TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as scratch:
        book = _Book(run, folder / "report.xlsx", scratch)
        index = []
        for name, table in catalogue(run).items():
            fits = len(table) <= _SHEET_ROWS
            place = book.add_table(name, table) if fits else _put_beside(folder, name, table)
            index.append((name, table.title, len(table), place))
        book.finish(index)


def _put_beside(folder: Path, name: str, table: Table) -> str:
    """See that a long table stands whole in a file, and give the pointer to it."""
    place = f"report-tables/{name}/" if table.stored else f"report-xlsx/{file_name(name)}.csv"
    if not table.stored:
        (folder / place).parent.mkdir(exist_ok=True)
        write_table(table, folder / place)
    return f"Too long for a sheet: see {place}"


class _Book:
    def __init__(self, run: Run, path: Path, scratch: str) -> None:
        self.run = run
        self.zone = ZoneInfo(run.timezone)
        self.book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": scratch})
        created = run.created.astimezone(UTC).replace(tzinfo=None)
        title, author = printable(run.title), printable(run.operator)
        self.book.set_properties({"title": title, "author": author, "created": created})
        colour = "#" + channels(run.report.colours.primary).hex()
        self.heading = self.book.add_format({"bold": True, "font_color": colour, "bottom": 1})
        self.title = self.book.add_format({"bold": True, "font_color": colour, "font_size": 16})
        self.time = self.book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self.day = self.book.add_format({"num_format": "yyyy-mm-dd"})
        self.duration = self.book.add_format({"num_format": "[h]:mm:ss"})
        self.contents = self.book.add_worksheet("Contents")

    def add_table(self, name: str, table: Table) -> str:
        """Write a table, and give the name of its sheet."""
        wanted = re.sub(r"[\[\]']", "_", file_name(name))
        sheet = self.book.add_worksheet(distinct(wanted, self.book.sheetnames, _NAME_CHARACTERS))
        row = 0
        for batch in table.batches():
            if row == 0:
                self._set_columns(sheet, table, batch)
                self._row(sheet, 0, map(str, table.columns), self.heading)
            for cells in batch.itertuples(index=False, name=None):
                row += 1
                self._row(sheet, row, cells)
        sheet.freeze_panes(1, 0)
        if table.columns:
            sheet.autofilter(0, 0, row, len(table.columns) - 1)
        return sheet.name

    def finish(self, index: list[tuple[str, str, int, str]]) -> None:
        """Fill the first sheet with the status and a list of the tables, and close the file."""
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
        self._row(sheet, 0, [run.title], self.title)
        for row, fact in enumerate(facts, 2):
            self._row(sheet, row, fact)
        self._row(sheet, len(facts) + 3, ["Table", "Title", "Rows", "Sheet"], self.heading)
        for row, entry in enumerate(index, len(facts) + 4):
            self._row(sheet, row, entry)
            if entry[3] in self.book.sheetnames:
                sheet.write_url(row, 3, f"internal:'{entry[3]}'!A1", string=entry[3])
        try:
            self.book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def _set_columns(self, sheet: Any, table: Table, batch: pd.DataFrame) -> None:
        for column, (name, values) in enumerate(batch.head(50).items()):
            spec = table.label(str(name)).format
            widest = max([ems(str(name)) + 1.5, *(ems(format_value(v, spec)) for v in values)])
            least = 19 if pd.api.types.is_datetime64_any_dtype(values) else 9
            style = self.book.add_format({"num_format": _excel_format(spec)})
            sheet.set_column(column, column, min(max(round(widest * 1.9) + 1, least), 70), style)

    def _row(self, sheet: Any, row: int, cells: Any, style: Any = None) -> None:
        for column, value in enumerate(cells):
            if isinstance(value, str):
                _write_text(sheet, row, column, value, style)
            elif isinstance(value, bool | np.bool_):
                sheet.write_boolean(row, column, bool(value))
            elif isinstance(value, float) and math.isfinite(value):
                sheet.write_number(row, column, value)
            elif pd.isna(value) is not True:
                self._other(sheet, row, column, value)

    def _other(self, sheet: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, Real) and abs(float(value)) < _EXACT_INTEGERS:
            sheet.write_number(row, column, float(value))
        elif isinstance(value, datetime) and value.year > 1900:
            # Excel has no zones.
            local = value.astimezone(self.zone).replace(tzinfo=None) if value.tzinfo else value
            sheet.write_datetime(row, column, local, self.time)
        elif isinstance(value, date) and value.year > 1900:
            sheet.write_datetime(row, column, value, self.day)
        elif isinstance(value, timedelta):
            sheet.write_number(row, column, value / timedelta(days=1), self.duration)
        else:
            _write_text(sheet, row, column, as_text(value), None)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _CELL_CHARACTERS:
        text = text[: _CELL_CHARACTERS - 1] + "…"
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
