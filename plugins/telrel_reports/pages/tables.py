"""Result tables as the pages show them: cut to length, formatted, and ready to sort."""

from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from numbers import Real
from typing import Any, Literal

import pandas as pd

from telrel_core import Run, Table
from telrel_reports.charts.fonts import ems
from telrel_reports.pages.column_widths import fit_to_paper
from telrel_reports.pages.view import Cell, Fact, Heading, PageTable, Part

_WHOLE_EMS = 13
_MOST_CHARACTERS = 2000

_DATA_OUTPUTS = {
    "xlsx": "report.xlsx",
    "json": "report.json",
    "csv": "report-csv/",
    "parquet": "report-parquet/",
}


@dataclass(frozen=True)
class Pages:
    """The medium for which a run's tables are being prepared."""

    run: Run
    medium: Literal["html", "pdf"]

    @property
    def max_rows(self) -> int:
        return self.run.report.pdf_rows if self.medium == "pdf" else self.run.report.html_rows

    def table(self, table: Table, name: str, title: str = "", total: int = 0) -> PageTable:
        """The first rows of the table that the data outputs call ``name``.

        ``total`` is the length of the whole, where ``table`` is already only a part.
        """
        rows = table.excerpt(self.max_rows)
        page = self.whole(Table(rows, title or table.title, table.labels))
        total = max(total, len(table))
        if total == len(rows):
            return page
        shown = f"Shows {len(rows):,} of {total:,} rows{_order(table, rows)}."
        note = f"{shown} {self.whereabouts(name, table.stored)}"
        return replace(page, note=note)

    def whole(self, table: Table) -> PageTable:
        """All of a table that is known to be short."""
        frame = pd.DataFrame({name: _days_or_times(values) for name, values in table.frame.items()})
        text = Table(frame, labels=table.labels).as_text(max(len(frame), 1))
        headings, columns = [], []
        for name, values in frame.items():
            label, known = table.label(str(name)), values.dropna()
            keys = [_sort_key(value) for value in values]
            keys = [None] * len(keys) if None in keys else keys
            numeric = (
                all(isinstance(v, Real) and not isinstance(v, bool) for v in known)
                if len(known)
                else pd.api.types.is_float_dtype(values)
            )
            headings.append(Heading(text=label.text, unit=label.unit, numeric=numeric))
            columns.append([_cell(words, key) for words, key in zip(text[name], keys, strict=True)])
        everything = Part(columns=list(range(len(headings))), widths=[])
        return PageTable(
            title=table.title,
            headings=headings,
            rows=list(zip(*columns, strict=True)),
            parts=fit_to_paper(headings, columns) if self.medium == "pdf" else [everything],
        )

    def whereabouts(self, name: str, stored: bool = False) -> str:
        """Where the whole of a table is to be found."""
        if stored:
            return f"All are in report-tables/{name}/."
        files = [file for key, file in _DATA_OUTPUTS.items() if key in self.run.report.formats]
        if not files:
            return "For all of them, add xlsx, csv, parquet or json to the report's formats."
        return f"All are in {' and '.join(files[:2])} ({name})."


def with_facts(table: PageTable) -> PageTable:
    """A table of one row, also as a list of labelled values."""
    facts = [
        Fact(label=f"{head.text} ({head.unit})" if head.unit else head.text, value=cell.text)
        for row in table.rows
        for head, cell in zip(table.headings, row, strict=True)
    ]
    return replace(table, facts=facts)


def filled_columns(frame: pd.DataFrame) -> list[str]:
    return [str(name) for name, values in frame.items() if (values.dropna() != "").any()]


def _order(table: Table, rows: pd.DataFrame) -> str:
    if table.rank_by is None or table.rank_by not in table.columns:
        return ""
    if table.rank_by in rows and isinstance(rows[table.rank_by].iloc[0], pd.Period | date):
        return ", latest first"
    return f", highest “{table.label(table.rank_by).text}” first"


def _days_or_times(values: pd.Series) -> pd.Series:
    """Times that all fall at midnight are days, and read better without their 00:00."""
    values = values.reset_index(drop=True)
    if not pd.api.types.is_datetime64_any_dtype(values) or values.count() < 2:
        return values
    return values.dt.date if (values.dropna().dt.time == time()).all() else values


def _sort_key(value: Any) -> str | None:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, pd.Period):
        value = value.start_time
    if isinstance(value, date):
        return f"{pd.Timestamp(value).timestamp():.15g}"
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.15g}"
    return f"{float(value):.12g}".replace("inf", "Infinity") if isinstance(value, Real) else None


def _cell(text: str, sort: str | None) -> Cell:
    if len(text) > _MOST_CHARACTERS:
        text = f"{text[:_MOST_CHARACTERS]}… ({len(text):,} characters in all)"
    whole = (sort is not None or " " not in text) and ems(text) <= _WHOLE_EMS
    return Cell(text=text, sort=sort, whole=whole)
