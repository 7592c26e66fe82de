"""How much of the first sheet its parts take, in ems of the body text as print.css sets it.

These are estimates. If one is short, the page runs over, and nothing is lost.
"""

import math
from collections.abc import Sequence

from telrel_core import Run
from telrel_reports.charts.fonts import BOLD, SANS, ems
from telrel_reports.pages.sections import paragraphs
from telrel_reports.pages.view import Action, Fact, Figure, Verdict

_SHEETS = {"A4": 83.5, "Letter": 78.0}
_WIDTH = 55
_HEADING = 3.6
_LINE = 1.45
_DETAIL_CHARACTERS = 400
"""Where parts.html cuts an entry's detail."""


def room_for_lists(
    run: Run, verdict: Verdict, figures: Sequence[Figure], caveats: Sequence[Fact]
) -> float:
    masthead = 7.3 + 1.8 * bool(run.report.logo) + 3 * _lines(run.title, _WIDTH / 2.6)
    masthead += 1.7 * (_lines(run.operator, 32) - 1) + 2.1 * run.proposed
    reason = f"{verdict.reason} {verdict.caveats}"
    status = 1.6 + max(2.6, _LINE * _lines(reason, _WIDTH - 4 - 1.9 * ems(verdict.label)))
    rows = [max(map(_of_figure, figures[at : at + 3])) for at in range(0, len(figures), 3)]
    doubts = [0.3 + 1.25 * _lines(f"{each.label} {each.value}", 52) for each in caveats]
    said = [0.6 + _LINE * _lines(text, _WIDTH) for text in paragraphs(run.report.commentary)]
    used = masthead + status + 0.5 + sum(rows) + sum(doubts) + 1.8 * bool(doubts)
    return _SHEETS[run.report.paper] - used - sum(said) - _HEADING * bool(said)


def of_lists(actions: Sequence[Action], remarks: Sequence[Action]) -> float:
    headings = _HEADING * (1 + bool(remarks)) + 2 * (not actions)
    return headings + sum(map(_of_entry, [*actions, *remarks]))


def _of_figure(figure: Figure) -> float:
    label = _lines(f"{figure.label}, {figure.period}", 19, BOLD)
    notes = (f"{figure.judgement} {figure.change}".strip(), f"{figure.source} {figure.caveats}")
    return 4.2 + 1.17 * label + 1.22 * sum(_lines(note, 20.5) for note in notes if note)


def _of_entry(action: Action) -> float:
    width = _WIDTH - 10.6
    title = ems(f"{action.title} {action.caveats}", BOLD) + 0.6
    first = _wrapped(title + 0.9 * ems(action.detail[:_DETAIL_CHARACTERS]), width)
    doubts = sum(_lines(f"Caveat. {each}", width / 0.9) for each in action.doubts)
    return 0.8 + 1.38 * (first + doubts)


def _lines(text: str, width: float, face: str = SANS) -> int:
    return _wrapped(ems(text, face), width)


def _wrapped(length: float, width: float) -> int:
    """A wrapped line loses about half a word at its end."""
    return 1 if length <= width else math.ceil(length / (width - 1.5))
