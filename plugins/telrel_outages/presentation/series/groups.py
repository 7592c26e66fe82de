"""From a verdict on each group to a step's result. Among many groups, some signal by chance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from telrel_core import Caveat, Chart, KeyFigure, Label, Result, Table, counted, listing
from telrel_outages.inputs.log.doubts import notes_and_caveats
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.series.tally import Tally

FEW_GROUPS = 12
_MOST_CHARTS = 4
_MOST_NOTES = 8
_MOST_CAVEATS = 2


@dataclass(frozen=True)
class Verdict:
    headline: str
    remarks: list[str] = field(default_factory=list)
    """Notes and caveats."""
    concern: float = 0
    chance: float = 1
    """That of so strong a cause for concern, were nothing wrong."""
    is_judged: bool = True


def result_of(
    tally: Tally,
    verdicts: Sequence[Verdict],
    alpha: float,
    tables: dict[str, Table],
    chart_of: Callable[[int, str], Chart],
    figures_of: Callable[[], list[KeyFigure]],
) -> Result:
    groups = tally.groups
    if not groups.by:
        [verdict] = verdicts
        notes, caveats = notes_and_caveats([*tally.remarks, *verdict.remarks])
        return Result(
            verdict.headline,
            tables,
            [chart_of(0, verdict.headline)] if verdict.is_judged else [],
            notes,
            figures=figures_of(),
            issues=tally.issues,
            concern=verdict.concern,
            caveats=caveats,
        )

    each, names = _ranked(verdicts, alpha), groups.names.tolist()
    order = each.sort_values("priority", ascending=False).index.tolist()
    drawn = [group for group in order if verdicts[group].is_judged]
    charts = [chart_of(group, verdicts[group].headline) for group in drawn[:_MOST_CHARTS]]
    notes, caveats = notes_and_caveats(tally.remarks)
    own = [notes_and_caveats(verdict.remarks) for verdict in verdicts]
    own_notes, own_caveats = [each[0] for each in own], [each[1] for each in own]
    notes += _once_each(own_notes, names, order, _MOST_NOTES, "notes")
    further_notes, doubts = notes_and_caveats(
        _once_each(own_caveats, names, order, _MOST_CAVEATS, "caveats")
    )
    notes, caveats = notes + further_notes, caveats + doubts
    if len(drawn) > len(charts):
        notes.append(f"Of {len(drawn):,} charts, the {len(charts)} of most concern are drawn.")
    overview = Table(
        groups.keyed(each, np.arange(len(groups))),
        "Each group",
        {"stands_out": Label("Stands out")},
        show=[*groups.by, "headline", *(["stands_out"] if each["concern"].any() else [])],
        rank_by="priority",
    )
    return Result(
        _headline(each, order, groups, len(groups) - len(drawn)),
        {"groups": overview} | tables | _remark_tables(own_notes, own_caveats, groups),
        [
            replace(chart, title=f"{chart.title}: {names[group]}")
            for group, chart in zip(drawn, charts, strict=False)
        ],
        notes,
        issues=tally.issues,
        concern=float(np.max(each["concern"][each["stands_out"]].to_numpy(), initial=0)),
        caveats=caveats,
    )


def _ranked(verdicts: Sequence[Verdict], alpha: float) -> pd.DataFrame:
    """A group stands out if its chance, times the number of groups judged, is within alpha."""
    concern = np.array([verdict.concern for verdict in verdicts], float)
    chance = np.array([verdict.chance for verdict in verdicts], float)
    is_judged = np.array([verdict.is_judged for verdict in verdicts], bool)
    stands_out = (concern > 0) & ((chance * is_judged.sum() <= alpha) | (is_judged.sum() == 1))
    order = np.lexsort((-np.arange(len(verdicts)), is_judged, concern, -chance, concern > 0))
    return pd.DataFrame(
        {
            "headline": pd.array([verdict.headline for verdict in verdicts], dtype="str"),
            "concern": concern,
            "chance": chance,
            "stands_out": stands_out,
            "priority": np.argsort(order) + 1,
        }
    )


def _headline(each: pd.DataFrame, order: list[int], groups: Groups, unjudged: int) -> str:
    opening = f"{counted(len(groups), 'group')} by {' and '.join(groups.by)}"
    if not order:
        return f"{opening}: there are no rows."
    first = f"{groups.names[order[0]]}: {each['headline'][order[0]]}"
    signals, clear = int((each["concern"] > 0).sum()), int(each["stands_out"].sum())
    if unjudged == len(groups):
        return f"{opening}, of which none can be judged. The first is {first}"
    if unjudged:
        opening += f" ({unjudged:,} not judged)"
    if not signals:
        return f"{opening}, none of concern. The first is {first}"
    if clear == signals:
        return f"{opening}, {clear:,} of concern. The most is {first}"
    chance = "worse than chance would explain among so many"
    if clear:
        verb = "is" if clear == 1 else "are"
        return f"{opening}, of which {clear:,} {verb} {chance}. The worst is {first}"
    return (
        f"{opening}. Taken alone, {signals:,} would be of concern, but no single one is {chance}. "
        f"The nearest is {first}"
    )


def _once_each(
    remarks: Sequence[Sequence[str]], names: list[str], order: list[int], most: int, kind: str
) -> list[str]:
    """Those of the group in the headline, then the commonest; and a count of the rest.

    Among many groups, a remark on a few that the headline does not name cannot change it.
    """
    holders: dict[str, list[int]] = {}
    for group in order:
        for remark in remarks[group]:
            holders.setdefault(remark, []).append(group)
    ranked = sorted(holders, key=lambda text: (holders[text][0] != order[0], -len(holders[text])))
    is_few, said = len(names) <= FEW_GROUPS, []
    if not is_few:
        most = min(most, len(remarks[order[0]]))
    for remark in ranked[:most]:
        whose = listing((names[group] for group in holders[remark]), 3)
        text = remark if len(holders[remark]) == len(names) else f"{whose}: {remark}"
        said.append(Caveat(text, remark.mend) if isinstance(remark, Caveat) else text)
    if others := {group for remark in ranked[most:] for group in holders[remark]}:
        more = f"There are further {kind} for {counted(len(others), 'group')}."
        where = f"The table group_{kind}, in the data outputs, has them all."
        said.append(Caveat(more, where) if is_few and kind == "caveats" else f"{more} {where}")
    return said


def _remark_tables(
    notes: Sequence[Sequence[str]], caveats: Sequence[Sequence[str]], groups: Groups
) -> dict[str, Table]:
    def table(remarks: Sequence[Sequence[str]], kind: str) -> Table:
        texts = [text for own in remarks for text in own]
        rows = pd.DataFrame({kind: list(map(str, texts))}, dtype="str")
        if kind == "caveat":
            rows["mend"] = pd.array([Caveat(text).mend for text in texts], dtype="str")
        owners = np.repeat(np.arange(len(groups)), np.array([len(own) for own in remarks], int))
        return Table(groups.keyed(rows, owners), f"{kind.capitalize()}s by group", in_pages=False)

    tables = {"group_notes": table(notes, "note")}
    return tables | {"group_caveats": table(caveats, "caveat")} if any(caveats) else tables
