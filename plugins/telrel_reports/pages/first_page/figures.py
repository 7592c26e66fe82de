"""The few figures that stand on the first page."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import Literal, TypeVar

import pandas as pd

from telrel_core import KeyFigure, Run, format_value
from telrel_reports.pages.view import Figure, Section

T = TypeVar("T")

_MOST_FIGURES = 6
# A change is called better or worse only from these factors on. Most are noise.
_PLAIN_FACTOR = 2
_FACTOR_WITH_CONCERN = 1.25


def key_figures(run: Run, sections: Sequence[Section]) -> list[Figure]:
    """A figure from each plugin, and then more. Those with a previous period are preferred."""

    def comparisons_first(figures: Iterable[Figure]) -> list[Figure]:
        return sorted(figures, key=lambda figure: not figure.change)

    offers: dict[str, list[list[Figure]]] = {}
    for section in sections:
        figures = run.steps[section.name].result.figures
        known = [_figure(figure, section, run) for figure in figures if not pd.isna(figure.value)]
        offers.setdefault(section.plugin, []).append(known)
    queues = [comparisons_first(_in_turn(steps)) for steps in offers.values()]
    further = comparisons_first(_in_turn(queue[1:] for queue in queues))
    distinct: dict[tuple[str, str], Figure] = {}
    for figure in [*(queue[0] for queue in queues if queue), *further]:
        distinct.setdefault((figure.value, figure.change or figure.label), figure)
    order = [section.anchor for section in sections]
    return sorted(islice(distinct.values(), _MOST_FIGURES), key=lambda f: order.index(f.anchor))


def _in_turn(lists: Iterable[Sequence[T]]) -> list[T]:
    return [item for turn in zip_longest(*lists) for item in turn if item is not None]


def _figure(figure: KeyFigure, section: Section, run: Run) -> Figure:
    shown, before = (format_value(v, figure.label.format) for v in (figure.value, figure.previous))
    when = f"in {figure.previous_period}" if figure.previous_period else "before"
    judgement: Literal["better", "worse", ""] = ""
    if figure.value is None or figure.previous is None or pd.isna(figure.previous):
        change = ""
    elif shown == before:
        change = f"Same as {when}"
    else:
        rose = figure.value > figure.previous
        change = f"{'Up' if rose else 'Down'} from {before} {when}"
        factor = _factor(figure.value, figure.previous, figure.label.format)
        if figure.better and rose == (figure.better == "higher"):
            is_clear = not (section.concern or section.caveats)
            judgement = "better" if factor >= _PLAIN_FACTOR and is_clear else ""
        elif figure.better:
            least = _FACTOR_WITH_CONCERN if section.concern else _PLAIN_FACTOR
            judgement = "worse" if factor >= least else ""
    return Figure(
        label=figure.label.text,
        value=shown,
        unit=figure.label.unit,
        period="" if figure.period == run.period and " to " in run.period else figure.period,
        change=change,
        judgement=judgement,
        source=section.title,
        anchor=section.anchor,
    )


def _factor(value: float, previous: float, spec: str) -> float:
    """How many times the smaller of two values the larger is, or 1 if chance could explain it.

    A share near 100% is judged by what it lacks, and whole numbers as Poisson counts.

    >>> _factor(90, 30, ""), _factor(3, 1, ""), round(_factor(0.9997, 0.9999, ".2%"))
    (3.0, 1, 3)
    """
    low, high = sorted([value, previous])
    if spec.endswith("%") and 0.9 <= low <= high <= 1:
        low, high = 1 - high, 1 - low
    elif low < 0 or (low % 1 == high % 1 == 0 and high - low < 2 * math.sqrt(high + low)):
        return 1
    return high / low if low else math.inf
