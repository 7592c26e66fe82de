"""Fitting a table's columns across the paper, in several parts if there are too many.

WeasyPrint could size columns itself, but slowly, and it lets a wide table run off the page.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from telrel_reports.charts.fonts import BOLD, SANS, ems
from telrel_reports.pages.view import Cell, Heading, Part

# In ems of a table's text, as the style sheets set it on A4.
_PAGE = 64
_PADDING = 1.2
_AFTER_NUMBERS = 0.9
_LONGEST_WORD = 14
_PROSE = 15


@dataclass(frozen=True)
class _Need:
    least: float
    """Narrower than this, a word would break or prose would run down the page."""
    unbroken: float
    """At this width no cell takes a second line."""


def fit_to_paper(headings: Sequence[Heading], columns: Sequence[Sequence[Cell]]) -> list[Part]:
    """Runs of columns that fit a page. Each begins with the first column, which names the row."""
    needs = []
    for index, heading in enumerate(headings):
        set_off = index > 0 and headings[index - 1].numeric and not heading.numeric
        needs.append(_need(heading, columns[index], _PADDING + _AFTER_NUMBERS * set_off))
    if not needs:
        return []
    fewest = len(_pack(needs, _PAGE))
    # The tightest packing that needs no more parts, so that the last is not one stray column.
    packings = (_pack(needs, room) for room in range(_PAGE // 2, _PAGE + 1))
    runs = next(runs for runs in packings if len(runs) == fewest)
    return [Part(columns=run, widths=_share_out([needs[i] for i in run])) for run in runs]


def _need(heading: Heading, cells: Sequence[Cell], padding: float) -> _Need:
    title = f"{heading.text} ({heading.unit})" if heading.unit else heading.text
    widths = [ems(cell.text) if cell.whole else _least(cell.text) for cell in cells]
    least = max([_least(title, BOLD), *widths])
    unbroken = max([least, ems(title, BOLD) * 0.65, *(ems(cell.text) for cell in cells)])
    return _Need(least + padding, min(unbroken + padding, _PAGE))


def _least(text: str, face: str = SANS) -> float:
    longest = min(max((ems(word, face) for word in text.split()), default=0), _LONGEST_WORD)
    return max(longest, min(ems(text, face) / 3, _PROSE))


def _pack(needs: Sequence[_Need], room: float) -> list[list[int]]:
    runs = [[0]]
    for index in range(1, len(needs)):
        if len(runs[-1]) > 1 and sum(needs[i].least for i in (*runs[-1], index)) > room:
            runs.append([0])
        runs[-1].append(index)
    return runs


def _share_out(needs: Sequence[_Need]) -> list[float]:
    """Percentages. Spare room goes first to the columns that it saves from wrapping soonest."""
    widths = [need.least for need in needs]
    queue = sorted(range(len(needs)), key=lambda i: needs[i].unbroken - needs[i].least)
    for served, index in enumerate(queue):
        share = (_PAGE - sum(widths)) / (len(queue) - served)
        widths[index] = min(needs[index].unbroken, widths[index] + share)
    return [round(100 * width / sum(widths), 2) for width in widths]
