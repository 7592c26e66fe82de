"""Running a method once for each group, and saying what the groups add up to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from telrel_core.engine.contract import WrongShapeError, checked
from telrel_core.model.charts import Chart
from telrel_core.model.columns import column_key
from telrel_core.model.errors import listing
from telrel_core.model.formatting import counted, format_value
from telrel_core.model.methods import Context, Method
from telrel_core.model.parameters import Parameters
from telrel_core.model.results import Caveat, Result, distinct_caveats
from telrel_core.model.tables import Table

if TYPE_CHECKING:  # A process that is handed its blocks need not load the reader.
    from telrel_core.intake.dataset import Dataset

MOST_CHARTS = 12
MOST_GROUP_CHARTS = 4
MOST_NOTES = 12
MOST_CAVEATS = 2
GROUPS_IN_A_BLOCK = 250


@dataclass(frozen=True)
class Task:
    """All that a worker needs to compute one block of a step."""

    method: Method[Any]
    parameters: Parameters
    is_metric: bool
    context: Context

    @property
    def loops(self) -> bool:
        """Whether the engine, rather than the method, goes through the groups."""
        return bool(self.context.by) and not self.method.takes_groups

    @property
    def divisible(self) -> bool:
        return self.loops or (bool(self.context.by) and self.method.conclude is not None)

    def compute(self, block: pd.DataFrame) -> Result:
        return self._each_group(block) if self.loops else self._once(block, self.context)

    def knowing(self, dataset: "Dataset") -> "Task":
        """The task, told the file's headers and which unknown cells were not merely blank."""
        columns = self.method.columns_for(self.parameters)
        spellings = {column_key(column.name): column.name for column in columns}
        return replace(self, context=dataset.told(self.context, spellings))

    def conclude(self, joined: Result) -> Result:
        result = _summed_up(joined, self.context.by) if self.loops else joined
        if self.method.conclude is None:
            return result
        return checked(self.method.conclude(result, self.parameters, self.context))

    def _once(self, frame: pd.DataFrame, context: Context) -> Result:
        # With copy-on-write, a shallow copy is enough to keep a careless method from the original.
        inputs = {name: side.copy(deep=False) for name, side in context.inputs.items()}
        result = self.method.compute(
            frame.copy(deep=False), self.parameters, replace(context, inputs=inputs)
        )
        result = checked(result, frame, self.is_metric)
        summary = result.tables.get("summary") if self.method.takes_groups else None
        if summary is not None and not set(context.by) <= set(summary.columns):
            raise WrongShapeError('its table "summary" lacks the by columns')
        return result

    def _each_group(self, block: pd.DataFrame) -> Result:
        by = list(self.context.by)
        groups = [group for _, group in block.groupby(by, dropna=False, observed=True)]
        if not groups:
            tables = self._once(block, self.context).tables
            results, keys = [], block[by]
        else:
            results = [self._one_group(group) for group in groups]
            tables = {name: t for result in results[::-1] for name, t in result.tables.items()}
            keys = block.loc[[group.index[0] for group in groups], by]
        stacked = {
            name: _with_keys(table, [_frame(result, name) for result in results], keys)
            for name, table in tables.items()
        }
        headlines = [
            pd.DataFrame({"headline": [r.headline], "concern": [r.concern]}) for r in results
        ]
        notes = [pd.DataFrame({"note": list(result.notes)}, dtype="str") for result in results]
        overview = Table(
            pd.DataFrame(columns=["headline", "concern"]),
            "Each group",
            show=["headline"],
            rank_by="concern",
        )
        remarks = Table(pd.DataFrame(columns=["note"]), "Notes by group", in_pages=False)
        charts = [
            replace(chart, title=f"{chart.title}: {name}", concern=chart.concern or result.concern)
            for name, result in zip(group_names(keys), results, strict=True)
            for chart in result.charts
        ]
        if any(result.caveats for result in results):
            said = [[(str(c), c.mend) for c in distinct_caveats(r.caveats)] for r in results]
            doubts = [pd.DataFrame(each, columns=["caveat", "mend"], dtype="str") for each in said]
            like = Table(doubts[0].head(0), "Caveats by group", in_pages=False)
            stacked["group_caveats"] = _with_keys(like, doubts, keys)
        return Result(
            "A block of groups.",
            {"groups": _with_keys(overview, headlines, keys)}
            | stacked
            | {"group_notes": _with_keys(remarks, notes, keys)},
            charts,
            issues=[issue for result in results for issue in result.issues],
            concern=max((result.concern for result in results), default=0.0),
        )

    def _one_group(self, group: pd.DataFrame) -> Result:
        key = {column_key(name): group[name].iloc[0] for name in self.context.by}
        inputs = {name: _of_group(side, key) for name, side in self.context.inputs.items()}
        try:
            return self._once(group, replace(self.context, inputs=inputs))
        except Exception as error:
            error.add_note(f"for the group {group_names(group[list(self.context.by)][:1])[0]}")
            raise


def group_names(keys: pd.DataFrame) -> list[str]:
    def spelt(value: object) -> str:
        whole = isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0
        return "(blank)" if pd.isna(value) else format_value(value, ".0f" if whole else "")

    return [", ".join(map(spelt, row)) for row in keys.astype(object).to_numpy()]


def most_concerning(charts: Sequence[Chart]) -> list[Chart]:
    return sorted(charts, key=lambda chart: -(chart.concern or 0))[:MOST_CHARTS]


def stack(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Frames one below another. An empty or all-unknown part has no say in a column's type."""
    filled = [frame for frame in frames if len(frame)] or frames[:1]
    return filled[0] if len(filled) == 1 else pd.concat(filled).infer_objects()


def _frame(result: Result, name: str) -> pd.DataFrame:
    return result.tables[name].frame if name in result.tables else pd.DataFrame()


def _with_keys(like: Table, frames: list[pd.DataFrame], keys: pd.DataFrame) -> Table:
    rows = stack(frames or [like.frame.head(0)])
    repeated = keys.iloc[np.repeat(np.arange(len(frames)), [len(frame) for frame in frames])]
    lacking = repeated.drop(columns=[name for name in keys if name in rows])
    show = like.show and list(dict.fromkeys([*keys.columns, *like.show]))
    return replace(like, data=pd.concat([lacking.set_axis(rows.index), rows], axis=1), show=show)


def _of_group(side: pd.DataFrame, key: Mapping[str, Any]) -> pd.DataFrame:
    for name in side:
        if column_key(name) in key:
            value = key[column_key(name)]
            # One file may have site 7 as a number, and the other as text.
            same = side[name].isin([value, *group_names(pd.DataFrame([[value]]))])
            side = side[side[name].isna() if pd.isna(value) else same]
    return side


def _summed_up(joined: Result, by: Sequence[str]) -> Result:
    groups = joined.tables["groups"].frame
    headline = f"{counted(len(groups), 'group')} by {' and '.join(by)}"
    if len(groups):
        worst = groups.iloc[[int(groups["concern"].to_numpy().argmax())]]
        name, said = group_names(worst[list(by)])[0], worst["headline"].iloc[0]
        concerning = int((groups["concern"] > 0).sum())
        if concerning:
            headline += f", {concerning:,} of concern. The most is {name}: {said}"
        else:
            headline += f". The first is {name}: {said}"
    else:
        headline += ": there are no rows."
    notes = [*_notes_once_each(joined.tables["group_notes"].frame, by, len(groups)), *joined.notes]
    caveats = []
    if "group_caveats" in joined.tables:
        caveats = _caveats_once_each(joined.tables["group_caveats"].frame, by, len(groups), name)
    return replace(joined, headline=headline, notes=notes, caveats=caveats)


def _caveats_once_each(
    doubts: pd.DataFrame, by: Sequence[str], groups: int, headlined: str
) -> list[Caveat]:
    """Those of the group in the headline, then the commonest; and a count of the rest."""
    doubts = doubts.assign(group=group_names(doubts[list(by)]))
    each = doubts.groupby("caveat", sort=False).agg(names=("group", list), mend=("mend", "first"))
    rank = [(headlined not in names, -len(names)) for names in each["names"]]
    each = each.iloc[sorted(range(len(each)), key=rank.__getitem__)]
    said = [
        Caveat(doubt if len(names) >= groups else f"{listing(names, 3)}: {doubt}", mend)
        for doubt, names, mend in each.head(MOST_CAVEATS).itertuples()
    ]
    if others := {name for names in each["names"].iloc[MOST_CAVEATS:] for name in names}:
        more = f"There are further caveats for {counted(len(others), 'group')}."
        said.append(Caveat(more, "The table group_caveats, in the data outputs, has them all."))
    return said


def _notes_once_each(notes: pd.DataFrame, by: Sequence[str], groups: int) -> list[str]:
    counts = notes["note"].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    said = []
    for note, count in counts.head(MOST_NOTES).items():
        names = group_names(notes.loc[notes["note"] == note, list(by)])
        said.append(note if count >= groups else f"{listing(names)}: {note}")
    if len(counts) > MOST_NOTES:
        more = counted(len(counts) - MOST_NOTES, "more note")
        said.append(f"The table group_notes, in the data outputs, has {more}.")
    return said
