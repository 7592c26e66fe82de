"""What the first page says of the data: its problems, and the rows that do not count."""

from collections.abc import Iterator, Sequence
from textwrap import shorten

import pandas as pd

from telrel_core import Input, Run, counted
from telrel_reports.pages.first_page.entry import Entry, Rank, action
from telrel_reports.pages.sections import rows_in
from telrel_reports.pages.view import Section
from telrel_reports.pages.wording import quoted


def data_entries(run: Run, sections: Sequence[Section]) -> Iterator[Entry]:
    yield from _problems(run)
    for data in run.inputs.values():
        yield from _rows_counted(data, run)
    yield from _left_out(run, sections)


def _problems(run: Run) -> Iterator[Entry]:
    if lists := [data.problems.frame for data in run.inputs.values() if len(data.problems)]:
        problems = pd.concat(lists)
        title = f"{counted(len(problems), 'problem')} in the data"
        yield Entry(action("data", title, _commonest(problems), "problems"), Rank.PROBLEMS)


def _commonest(listed: pd.DataFrame) -> str:
    """The first of the listed rows that have the commonest reason, and how many are like it."""
    reasons = listed["reason"].astype(str)
    alike = listed[(reasons == reasons.value_counts().index[0]).to_numpy()]
    row, column, value, reason = alike.iloc[0][["row", "column", "value", "reason"]]
    place = [f"row {row:.0f}"] if pd.notna(row) else []
    place += [f"“{column}”"] if pd.notna(column) else []
    what = reason if pd.isna(value) else f"{shorten(str(value), 40, placeholder='…')} {reason}"
    example = f"{', '.join(place)}: {what}".removeprefix(": ").rstrip(".")
    others = f", and likewise {counted(len(alike) - 1, 'other')}" if len(alike) > 1 else ""
    return f"{example[:1].upper()}{example[1:]}{others}."


def _left_out(run: Run, sections: Sequence[Section]) -> Iterator[Entry]:
    by_count: dict[int, list[str]] = {}
    for section in sections:
        if count := rows_in(run.steps[section.name].left_out):
            by_count.setdefault(count, []).append(section.title)
    if by_count:
        told = (f"{counted(n, 'row')} in {quoted(by_count[n])}" for n in sorted(by_count)[::-1])
        title = "Rows that a section could not use, or not in full"
        said = action("data", title, f"{'; '.join(told)}{_with_history(run)}.", "problems")
        yield Entry(said, Rank.ROWS, False, "aside")


def _rows_counted(data: Input, run: Run) -> Iterator[Entry]:
    flow = data.flow.frame
    if len(flow) > 1 and flow["rows"].iloc[-1] < flow["rows"].iloc[0]:
        read, kept = flow["rows"].iloc[[0, -1]]
        title = f"{counted(read, 'row')} of “{data.name}” read, {kept:,} counted"
        title += _with_history(run)
        merged, left_out = flow["merged"].sum(), flow["left_out"].sum()
        told = [f"{merged:,} merged into others."] if merged else []
        told += [f"{left_out:,} left out."] if left_out else []
        if left_out == rows_in(data.left_out) > 0:
            told.append(_commonest(data.left_out.frame))
        yield Entry(action("data", title, " ".join(told), "problems"), Rank.ROWS, False)


def _with_history(run: Run) -> str:
    """Unlike a headline, a count of rows is not of the reporting period alone."""
    return ", earlier periods included" if run.reporting_period else ""
