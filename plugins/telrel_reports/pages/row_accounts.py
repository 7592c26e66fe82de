"""Appendix B: the caveats, and what became of each row that was read."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from telrel_core import Label, Run, Table, counted
from telrel_reports.pages.caveats import doubts
from telrel_reports.pages.sections import title_of
from telrel_reports.pages.tables import Pages, filled_columns
from telrel_reports.pages.view import PageTable
from telrel_reports.pages.wording import in_a_row, quoted

_ROW_LABELS = {"row": Label("Row", format=".0f")}
_MOST_REASONS = 5


def caveat_table(run: Run) -> Table:
    rows = (
        (in_a_row([*doubt.data, *doubt.titles]), str(doubt.caveat), doubt.caveat.mend)
        for doubt in doubts(run)
    )
    labels = {"source": Label("Raised by"), "mend": Label("How to settle it")}
    return Table(pd.DataFrame(rows, columns=["source", "caveat", "mend"]), "Caveats", labels)


def caveats(pages: Pages) -> PageTable:
    table = caveat_table(pages.run)
    return pages.whole(replace(table, data=table.frame[filled_columns(table.frame)]))


def flows(pages: Pages) -> list[PageTable]:
    """From rows read to rows counted, for each data set that did more than read them."""
    return [
        pages.whole(replace(data.flow, title=f"“{name}”, from rows read to rows counted"))
        for name, data in pages.run.inputs.items()
        if len(data.flow) > 1
    ]


def row_lists(run: Run) -> Iterator[tuple[Table, str, str, str]]:
    """Each list of bad cells and of unused rows, with its name, its title and whose it is."""
    for name, data in run.inputs.items():
        yield data.problems, f"inputs.{name}.problems", "Problems in", name
        yield data.left_out, f"inputs.{name}.left_out", "Rows left out of", name
    for name, step in run.steps.items():
        yield step.left_out, f"{name}.left_out", "Rows left out of", title_of(run, step)


def problems(pages: Pages) -> list[PageTable]:
    """Steps that left out the same rows for the same reasons share a list."""
    lists: list[tuple[Table, str, str, list[str]]] = []
    for table, name, title, owner in row_lists(pages.run):
        twins = (each for each in lists if each[2] == title and each[0].frame.equals(table.frame))
        if twin := next(twins, None):
            twin[3].append(owner)
        elif len(table):
            lists.append((table, name, title, [owner]))
    return [_row_list(pages, t, name, f"{title} {quoted(of)}") for t, name, title, of in lists]


def _row_list(pages: Pages, table: Table, name: str, title: str) -> PageTable:
    """A cut list shows each reason in turn, so that a common one cannot hide a rare one."""
    rows = table.frame.reset_index(drop=True)
    turn = rows.groupby("reason", dropna=False, sort=False).cumcount()
    first = rows.loc[turn.sort_values(kind="stable").index[: pages.max_rows].sort_values()]
    show = filled_columns(first)
    if "file" in show and rows["file"].nunique(dropna=False) == 1:
        show.remove("file")
        title += f", in {first['file'].iloc[0]}"
    labelled = Table(first, title, {**_ROW_LABELS, **table.labels}, show=show)
    page = pages.table(labelled, name, total=len(rows))
    return replace(page, note=f"{page.note} {_by_reason(rows)}") if page.note else page


def _by_reason(rows: pd.DataFrame) -> str:
    counts = rows["reason"].astype(str).str.rstrip(".").value_counts()
    told = [f"{reason} ({count:,})" for reason, count in counts.head(_MOST_REASONS).items()]
    told += [counted(len(counts) - len(told), "other")] if len(counts) > len(told) else []
    return f"By reason: {'; '.join(told)}." if len(counts) > 1 else "All have this reason."
