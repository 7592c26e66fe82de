"""A run's deadlines, by what is left to do about them: the calendar, and the worksheets."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from telrel_core import Label, Run, Table, counted, format_value
from telrel_reports.pages.sections import anchor
from telrel_reports.pages.tables import Pages
from telrel_reports.pages.view import Fact, PageTable, Worksheet

OVERDUE, DUE, IN_DOUBT, SETTLED = "Overdue", "Due next", "To be checked", "Settled"

_LABELS = {"id": Label("For"), "title": Label("What"), "remark": Label("State")}


def deadlines(run: Run) -> pd.DataFrame:
    """Every deadline, soonest first, with its ``standing``."""
    frame = run.deadlines.frame
    state, is_open = frame["state"], frame["open"].astype(bool)
    unsure = (state.isna() | (state == "not recorded") & ~is_open) & frame["waiver"].isna()
    cases = [unsure, is_open & (state == "overdue"), is_open]
    return frame.assign(standing=np.select(cases, [IN_DOUBT, OVERDUE, DUE], SETTLED))


def outstanding(every: pd.DataFrame) -> pd.DataFrame:
    """Those that are not settled. One that two rules both state stands once."""
    rows = every[every["standing"] != SETTLED]
    if rows["rule"].nunique() < 2:
        return rows
    duty = ["id", "title", "citation", "due"]
    by_merit = rows.assign(bare=rows["items"].isna()).sort_values("bare", kind="stable")
    first_rule = by_merit.groupby(duty, dropna=False)["rule"].transform("first")
    return rows[rows["rule"] == first_rule.reindex(rows.index)]


def remark(duty: Any, as_of: datetime) -> str:
    """Where a deadline stands, in a few words."""
    if pd.isna(duty.due):
        said = "its clock has not started" if duty.standing == DUE else "the due time is unknown"
    elif duty.standing == DUE:
        said = f"due in {_between(as_of, duty.due)}"
    elif duty.state == "overdue":
        said = f"overdue by {_between(duty.due, as_of)}"
    elif duty.state == "late":
        said = f"late by {_between(duty.due, duty.done)}"
    elif duty.standing == IN_DOUBT and duty.open:
        said = f"overdue by {_between(duty.due, as_of)}"
    elif duty.state == "not recorded":
        said = "the data does not record whether it was done"
    else:
        said = "not known to be on time" if pd.isna(duty.state) else duty.state
    said += ", if it is owed" if pd.isna(duty.owed) else ""
    return said + ("" if pd.isna(duty.waiver) else "; waived")


def named(duty: Any) -> str:
    return f"{duty.title} for {duty.id}"


def calendar(pages: Pages, owed: pd.DataFrame) -> list[PageTable]:
    """What is overdue, what falls due next, and what the data cannot settle."""
    columns = ["due", "id", "title", "remark", "citation"]
    groups = ((title, owed[owed["standing"] == title]) for title in (OVERDUE, DUE, IN_DOUBT))
    return [listed(pages, rows, title, columns) for title, rows in groups if len(rows)]


def listed(pages: Pages, rows: pd.DataFrame, title: str, columns: list[str]) -> PageTable:
    first = rows.head(pages.max_rows)
    remarks = [remark(duty, pages.run.as_of) for duty in first.itertuples()]
    first = first.assign(remark=[text[0].upper() + text[1:] for text in remarks])
    shown = [name for name in columns if first[name].replace("", None).notna().any()]
    return pages.table(Table(first[shown], title, _LABELS), "deadlines", total=len(rows))


def with_items(owed: pd.DataFrame) -> pd.DataFrame:
    return owed[owed["items"].notna()]


def worksheets(pages: Pages, owed: pd.DataFrame) -> Iterator[Worksheet]:
    """For each filing still owed, the items that it must hold. A blank has an empty value."""
    for duty in with_items(owed).head(pages.max_rows).itertuples():
        items = [Fact(label=label, value=item_text(value)) for label, value in duty.items.items()]
        due = "" if pd.isna(duty.due) else f"{format_value(duty.due)}, "
        yield Worksheet(
            title=named(duty),
            anchor=anchor("worksheet", str(duty.Index)),
            due=due + remark(duty, pages.run.as_of),
            citation=duty.citation,
            entries=items,
            blanks=sum(not item.value for item in items),
        )


def worksheets_note(pages: Pages, owed: pd.DataFrame) -> str:
    total = len(with_items(owed))
    if total <= pages.max_rows:
        return ""
    shown = f"Shows the first {pages.max_rows:,} of {counted(total, 'worksheet')}."
    return f"{shown} {pages.whereabouts('deadlines and worksheets')}"


def item_text(value: object) -> str:
    """As it would be filed: a number keeps its digits."""
    if value is None:
        return ""
    return format_value(value, ",.12g" if isinstance(value, float) else "").strip()


def _between(earlier: datetime, later: datetime) -> str:
    minutes = (pd.Timestamp(later) - pd.Timestamp(earlier)).total_seconds() / 60
    days = int(minutes // 1440)
    return counted(days, "day") if days >= 3 else format_value(minutes, "duration")
