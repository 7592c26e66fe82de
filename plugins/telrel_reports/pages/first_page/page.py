"""Putting the first page together, with as many entries as one sheet of paper holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from telrel_core import Run, counted
from telrel_reports.pages.caveats import Doubt, behind, doubts
from telrel_reports.pages.first_page import heights
from telrel_reports.pages.first_page.entries import entries
from telrel_reports.pages.first_page.entry import Entry, Rank
from telrel_reports.pages.first_page.figures import key_figures
from telrel_reports.pages.first_page.verdict import verdict, was_tested
from telrel_reports.pages.view import Action, Fact, Figure, Rule, Section, Verdict
from telrel_reports.pages.wording import in_a_row

_FEWEST_ENTRIES = 4
_FIRST_REVIEWS = 2
# By kind of entry, and whether it is to be done: how to count those for which there is no room.
_REMAINDERS = {
    ("rule", True): ("more rule", "with findings", "findings"),
    ("section", True): ("more section", "to review", "contents"),
    ("rule", False): ("more rule", "with findings for the record", "findings"),
}


@dataclass(frozen=True)
class FirstPage:
    verdict: Verdict
    figures: Sequence[Figure]
    caveats: Sequence[Fact]
    actions: Sequence[Action]
    remarks: Sequence[Action]


def first_page(
    run: Run, sections: Sequence[Section], rules: Sequence[Rule], deadlines: pd.DataFrame
) -> FirstPage:
    """The caveats of the data, the status and the figures are numbered, and listed once."""
    figures = key_figures(run, sections)
    of_section = {section.anchor: section.caveats for section in sections}
    of_status = [c for rule in run.rules.values() if was_tested(rule) for c in behind(run, rule)]
    wanted = {*of_status, *(c for figure in figures for c in of_section[figure.anchor])}
    listed = [doubt for doubt in doubts(run) if doubt.data or doubt.caveat in wanted]
    numbers = {str(doubt.caveat): number for number, doubt in enumerate(listed, 1)}
    top = FirstPage(
        replace(verdict(run), caveats=_marks(of_status, numbers)),
        [replace(each, caveats=_marks(of_section[each.anchor], numbers)) for each in figures],
        [_as_fact(doubt, run) for doubt in listed],
        actions=[],
        remarks=[],
    )
    offered = [_with_caveats(entry, numbers) for entry in entries(run, sections, rules, deadlines)]
    room = heights.room_for_lists(run, top.verdict, top.figures, top.caveats)
    actions, remarks = _lists(offered, _chosen(offered, room))
    return replace(top, actions=actions, remarks=remarks)


def _as_fact(doubt: Doubt, run: Run) -> Fact:
    data = doubt.data if len(run.inputs) > 1 else []
    return Fact(label=in_a_row(data or doubt.titles), value=str(doubt.caveat))


def _marks(caveats: Iterable[str], numbers: dict[str, int]) -> str:
    marks = sorted({numbers[caveat] for caveat in caveats if caveat in numbers})
    return f"Caveat{'s' * (len(marks) > 1)} {', '.join(map(str, marks))}" if marks else ""


def _with_caveats(entry: Entry, numbers: dict[str, int]) -> Entry:
    """A caveat that is not in the page's list stands in the entry itself."""
    own = [str(caveat) for caveat in entry.caveats if caveat not in numbers]
    action = replace(entry.action, caveats=_marks(entry.caveats, numbers), doubts=own)
    return replace(entry, action=action)


def _chosen(offered: Sequence[Entry], room: float) -> list[Entry]:
    """Whatever is worse goes first, and a headline that calls for nothing goes last."""
    if heights.of_lists(*_lists(offered, offered)) <= room:
        return list(offered)
    breaches = [entry for entry in offered if entry.rank == Rank.BREACH][:_FEWEST_ENTRIES]
    # However many rules have findings, the first sections to review come before most of them.
    reviews = [e for e in offered if e.to_do and e.kind == "section"][:_FIRST_REVIEWS]
    chosen = [entry for entry in offered if not entry.kind or entry in breaches]
    waiting = [entry for entry in offered if entry not in chosen]
    waiting.sort(key=lambda e: (e not in reviews, not e.to_do, e.rank == Rank.HEADLINE))
    for entry in waiting:
        fits = heights.of_lists(*_lists(offered, [*chosen, entry])) <= room
        if not fits and len(chosen) >= _FEWEST_ENTRIES:
            break
        chosen.append(entry)
    return chosen


def _lists(offered: Sequence[Entry], chosen: Sequence[Entry]) -> tuple[list[Action], list[Action]]:
    """What needs action, and the rest. Each ends by counting what it leaves out."""
    lists: dict[bool, list[Action]] = {True: [], False: []}
    kept = set(map(id, chosen))
    for entry in offered:
        lists[entry.to_do] += [entry.action] if id(entry) in kept else []
    for (kind, to_do), (noun, what, anchor) in _REMAINDERS.items():
        rest = [e for e in offered if (e.kind, e.to_do) == (kind, to_do) and id(e) not in kept]
        titles = "; ".join(entry.action.title for entry in rest)
        title = f"{counted(len(rest), noun)} {what}"
        more = Action(level="more", title=title, detail=titles, anchor=anchor)
        # A line that says "1 more" would take as much room as the one itself.
        lists[to_do] += [more] if len(rest) > 1 else [entry.action for entry in rest]
    return lists[True], lists[False]
