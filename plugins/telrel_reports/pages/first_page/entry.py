"""A line of the first page's lists, and its place among the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

from telrel_reports.pages.view import Action, Level


class Rank(IntEnum):
    """The order in which entries are listed."""

    FAILURE = auto()
    OVERDUE = auto()
    BREACH = auto()
    DUE = auto()
    UNDECIDED = auto()
    WARNING = auto()
    REVIEW = auto()
    PROBLEMS = auto()
    UNTESTED = auto()
    INFORMATION = auto()
    HEADLINE = auto()
    ROWS = auto()


@dataclass(frozen=True)
class Entry:
    action: Action
    rank: Rank
    to_do: bool = True
    kind: str = ""
    """``rule``, ``section`` or ``aside`` if it may give way. The first two are then counted."""
    caveats: Sequence[str] = ()


def action(level: Level, title: str, detail: str, anchor: str) -> Action:
    return Action(level=level, title=title, detail=detail, anchor=anchor)
