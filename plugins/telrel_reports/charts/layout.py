"""Laying out a chart at a given width.

The words are kept apart from the marks, as text with a position, so that a browser or Pango
shapes them in any script.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any, Literal

import numpy as np

from telrel_core import Chart
from telrel_reports.charts.axes import Axis, LabelAxis, Tick, ticks_across
from telrel_reports.charts.fonts import MONO, SANS, advances, embedded, ems, printable, wrap
from telrel_reports.charts.layers import Plot, plot_of
from telrel_reports.charts.marks import ABOVE_BARS, Frame, Mark, paint, shapes, stroke, swatch
from telrel_reports.charts.tips import tips

WIDE = 660
NARROW = 340

_FONT = 11
_LINE = 14
_SWATCH = 26
_PLOT_HEIGHT = 160
_MOST_ROWS = 40
_FAMILIES = "'Telrel Sans', 'Telrel Mono', 'Noto Sans', Arial, sans-serif"


@dataclass(frozen=True, kw_only=True)
class Caption:
    text: str
    x: float
    y: float
    anchor: Literal["start", "middle", "end"]


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """A chart's marks as SVG markup, and its words with their places."""

    width: int
    height: int
    marks: str
    captions: Sequence[Caption]
    tips: str = ""
    """SVG markup that shows values under a pointer. It goes over all else."""


def draw(plot: Plot, width: int, *, titled: bool = False, pointed: bool = False) -> Drawing:
    """The chart ``width`` units wide."""
    chart, room = plot.chart, width / _FONT
    sideways = chart.horizontal or _names_are_crowded(plot, room - 5)
    side_axis, foot_axis = (plot.x_axis, plot.y_axis) if sideways else (plot.y_axis, plot.x_axis)
    side_label, foot_label = (chart.y_label, chart.x_label)[:: -1 if sideways else 1]

    heading = [*(wrap(chart.title, room, 2) if titled else []), *wrap(side_label, room, 2)]
    top = len(heading) * _LINE + 10
    side_ticks, plot_height = _side_ticks(plot, side_axis, room)
    left = max(map(_breadth, side_ticks), default=0) + 8
    foot_ticks = ticks_across(foot_axis, (width - left - 24) / _FONT) if plot.layers else []
    frame = Frame(plot, sideways, left, width - 6, top, top + plot_height)
    frame = _make_room_for(foot_ticks, frame, width)

    down = frame.bottom + 7 + _LINE * max((len(tick.lines) for tick in foot_ticks), default=0)
    foot_lines = wrap(foot_label, (width - left) / _FONT, 2)
    keys, key_captions, height = _legend(plot, width, down + len(foot_lines) * _LINE + 5)

    rules, tick_captions = _axes(frame, side_ticks, foot_ticks)
    captions = [
        *_stack(heading, 0, 0, "start"),
        *tick_captions,
        *_stack(foot_lines, (left + width) / 2, down),
        *_stack([] if plot.layers else ["No values to draw"], width / 2, top),
        *key_captions,
    ]
    painted = [*rules, *(paint(layer, shapes(layer, frame)) for layer in plot.layers), *keys]
    marks = "".join(markup for _, markup in sorted(painted, key=lambda mark: mark[0]))
    over = tips(frame) if pointed else ""
    return Drawing(width=width, height=height, marks=marks, captions=captions, tips=over)


def standalone_svg(chart: Chart) -> str:
    """A chart with its title and its font, as one element for a notebook or another format."""
    drawing = draw(plot_of(chart, "#17405c", "#0072b2"), WIDE, titled=True)
    words = "".join(caption.text for caption in drawing.captions)
    fonts = embedded([SANS] if set(words) <= advances(SANS).keys() else [SANS, MONO], words)
    return svg(drawing, f"{chart.title}. {describe(chart)}", f"<style>{fonts}</style>")


def svg(drawing: Drawing, description: str, style: str = "") -> str:
    """A drawing with its words, as one element that can stand alone."""
    words = "".join(
        f'<text x="{caption.x:g}" y="{caption.y + _FONT:g}" text-anchor="{caption.anchor}">'
        f"{escape(printable(caption.text))}</text>"
        for caption in drawing.captions
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{drawing.width}" '
        f'height="{drawing.height}" viewBox="0 0 {drawing.width} {drawing.height}">'
        f"<title>{escape(printable(description))}</title>{style}"
        f'<rect width="100%" height="100%" fill="#fff"/>{drawing.marks}'
        f'<g font-family="{_FAMILIES}" font-size="{_FONT}" fill="#434c55">{words}</g>'
        f"{drawing.tips}</svg>"
    )


def describe(chart: Chart) -> str:
    """A chart's text alternative: its author's, or else what its labels tell."""
    names = ", ".join(dict.fromkeys(series.label for series in chart.series if series.label))
    told = f"{chart.y_label} by {chart.x_label}" + (f", showing {names}." if names else ".")
    return chart.description or told


def _stack(lines: Any, x: float, y: float, anchor: Any = "middle") -> list[Caption]:
    return [
        Caption(text=line, x=round(float(x), 1), y=round(float(y) + i * _LINE, 1), anchor=anchor)
        for i, line in enumerate(lines)
    ]


def _breadth(tick: Tick) -> float:
    return _FONT * max(map(ems, tick.lines), default=0)


def _make_room_for(ticks: list[Tick], frame: Frame, width: int) -> Frame:
    """The frame drawn in, so that the labels at its ends stay in the picture."""
    if not ticks:
        return frame
    before = _breadth(ticks[0]) / 2 - _place(ticks[0], frame)[0]
    beyond = _breadth(ticks[-1]) / 2 + _place(ticks[-1], frame)[0] - width
    return replace(frame, left=frame.left + max(before, 0), right=frame.right - max(beyond, 0))


def _place(tick: Tick, frame: Frame) -> list[float]:
    return frame.points(tick.position, tick.position)[0].tolist()


def _axes(frame: Frame, side: list[Tick], foot: list[Tick]) -> tuple[list[Mark], list[Caption]]:
    """The grid, the base line with its ticks, and the ticks' words."""
    grid, base, captions = [], [[(frame.left, frame.bottom), (frame.right, frame.bottom)]], []
    for tick in side:
        down = _place(tick, frame)[1]
        captions += _stack(tick.lines, frame.left - 7, down - len(tick.lines) * _LINE / 2, "end")
        grid += [] if frame.sideways else [[(frame.left, down), (frame.right, down)]]
    for tick in foot:
        across = _place(tick, frame)[0]
        captions += _stack(tick.lines, across, frame.bottom + 5)
        base.append([(across, frame.bottom), (across, frame.bottom + 3)])
        grid += [[(across, frame.top), (across, frame.bottom)]] if frame.sideways else []
    return [(0, stroke(grid, "#e1e5e9")), (ABOVE_BARS, stroke(base, "#8a949e"))], captions


def _names_are_crowded(plot: Plot, length: float) -> bool:
    """Periods can be skipped along an axis, but a bar without its name says nothing."""
    axis = plot.x_axis
    return (
        isinstance(axis, LabelAxis)
        and not axis.sequence
        and any(layer.kind == "bars" for layer in plot.layers)
        and len(ticks_across(axis, length)) < len(axis.positions) <= _MOST_ROWS
    )


def _side_ticks(plot: Plot, axis: Axis, room: float) -> tuple[list[Tick], float]:
    """The ticks down the side, and the height that they need."""
    if not plot.layers:
        return [], _PLOT_HEIGHT / 3
    if not isinstance(axis, LabelAxis):
        return axis.ticks(7), _PLOT_HEIGHT
    ticks = axis.ticks(_MOST_ROWS)
    most_lines = 2 if len(ticks) <= _MOST_ROWS / 2 else 1
    ticks = [Tick(tick.position, wrap(tick.lines[0], room * 0.45, most_lines)) for tick in ticks]
    row = max(19 if most_lines == 2 else 15, *(_LINE * len(tick.lines) + 1 for tick in ticks))
    thinnest = min((layer.width for layer in plot.layers if layer.kind == "bars"), default=1)
    return ticks, max(len(ticks) * max(row, min(7 / thinnest, 700 / len(ticks))), 2 * row)


def _legend(plot: Plot, width: float, top: float) -> tuple[list[Mark], list[Caption], int]:
    """Keys set in rows under the chart: each one's swatch, their words, and where they end."""
    labelled = {(layer.label, layer.look): layer for layer in plot.layers if layer.label}
    layers = list(labelled.values())
    told = f"{plot.chart.title} {plot.chart.y_label}".casefold()
    if len(layers) == len(plot.layers) == 1 and layers[0].label.casefold() in told:
        layers = []
    keys, captions, across, bottom = [], [], 0.0, top
    for layer in layers:
        lines = wrap(layer.label, (width - _SWATCH - 5) / _FONT, 2)
        length = _SWATCH + 5 + _FONT * max(map(ems, lines), default=0)
        if across and across + length > width:
            across, top = 0, bottom
        keys.append(swatch(layer, np.array([[across + (_SWATCH + 1) / 2, top + 7]]), _SWATCH - 1))
        captions += _stack(lines, across + _SWATCH + 5, top, "start")
        across, bottom = across + length + 16, max(bottom, top + len(lines) * _LINE + 2)
    return keys, captions, round(bottom + 2)
