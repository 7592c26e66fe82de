"""The few figures that stand on the first page."""

from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import Literal, TypeVar

import pandas as pd

from telrel_core import KeyFigure, Run, format_value
from telrel_reports.pages.view import Figure, Section

T = TypeVar("T")

_MOST_FIGURES = 6


def key_figures(run: Run, sections: Sequence[Section]) -> list[Figure]:
    """A figure from each plugin, and then more. Those with a previous period are preferred."""

    def comparisons_first(figures: Iterable[Figure]) -> list[Figure]:
        return sorted(figures, key=lambda figure: not figure.change)

    offers: dict[str, list[list[Figure]]] = {}
    for section in sections:
        figures = run.steps[section.name].result.figures
        known = [_figure(figure, section) for figure in figures if not pd.isna(figure.value)]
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


def _figure(figure: KeyFigure, section: Section) -> Figure:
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
        if figure.better:
            judgement = "better" if rose == (figure.better == "higher") else "worse"
    return Figure(
        label=figure.label.text,
        value=shown,
        unit=figure.label.unit,
        period=figure.period,
        change=change,
        judgement=judgement,
        source=section.title,
        anchor=section.anchor,
    )
