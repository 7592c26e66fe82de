"""What pointing at a chart shows: an unseen shape over each mark, titled with its values."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from telrel_core import format_value
from telrel_reports.charts.axes import NumberAxis, to_floats
from telrel_reports.charts.fonts import printable
from telrel_reports.charts.layers import Layer, Plot
from telrel_reports.charts.marks import Frame

_NARROWEST = 2.5
_REACH = 6


class _Point(NamedTuple):
    at: float
    x: object
    text: str
    weight: tuple[bool, float]


def tips(frame: Frame) -> str:
    """A strip across the chart for each x, with every series' value; over them, lone points."""
    layers = frame.plot.layers
    along = [layer for layer in layers if layer.kind in ("line", "step", "bars", "band")]
    shapes = [*_strips(frame, along)]
    for layer in layers:
        shapes += _spots(frame, layer) if layer.kind == "points" else []
        shapes += _rules(frame, layer) if layer.kind in ("level", "mark") else []
    return f'<g class="tips" fill-opacity="0">{"".join(shapes)}</g>'


def _strips(frame: Frame, layers: Sequence[Layer]) -> Iterator[str]:
    points = [point for layer in layers for point in _points(frame, layer)]
    # Where marks lie closer than a pointer can tell apart, the one that stands out speaks.
    speakers = {point.at // _NARROWEST: point for point in sorted(points, key=lambda p: p.weight)}
    said = {point.at: [_named_x(frame.plot, point.x)] for point in speakers.values()}
    for point in points:
        said.get(point.at, []).append(point.text)
    places = sorted(said)
    first, last = (frame.top, frame.bottom) if frame.sideways else (frame.left, frame.right)
    edges = [first, *((a + b) / 2 for a, b in pairwise(places)), last]
    for at, (start, end) in zip(places, pairwise(edges), strict=False):
        yield _across(frame, start, end, list(dict.fromkeys(said[at])), of_x=True)


def _points(frame: Frame, layer: Layer) -> Iterator[_Point]:
    known = ~np.isnan(layer.x + layer.y + layer.upper)
    rows, y = layer.rows[known], layer.y[known]
    xs = pd.Index(layer.series.x)[rows]
    # Bars that stand side by side have been moved from their x.
    along = frame.plot.x_axis.place(xs) if layer.kind == "bars" else layer.x[known]
    places = frame.points(along, 0)[:, int(frame.sideways)].tolist()
    weights = ((layer.role == "data", height) for height in np.abs(y - np.median(y)))
    return map(_Point, places, xs, _values(frame.plot, layer, rows), weights)


def _spots(frame: Frame, layer: Layer) -> Iterator[str]:
    points = frame.points(layer.x, layer.y)
    _, apart = np.unique(points // _NARROWEST, axis=0, return_index=True)
    rows = layer.rows[apart]
    wheres, whats = pd.Index(layer.series.x)[rows], _values(frame.plot, layer, rows)
    for (x, y), where, what in zip(points[apart], wheres, whats, strict=True):
        title = _title([_named_x(frame.plot, where), what])
        yield f'<ellipse cx="{x:.1f}" cy="{y:.1f}" rx="{_REACH}" ry="{_REACH}">{title}</ellipse>'


def _rules(frame: Frame, layer: Layer) -> Iterator[str]:
    of_x = layer.kind == "mark"
    places = frame.points(layer.x, layer.y)[:, int(of_x == frame.sideways)]
    if of_x:
        wheres = pd.Index(layer.series.x)[layer.rows]
        said = [[layer.series.label, _named_x(frame.plot, where)] for where in wheres]
    else:
        said = [[what] for what in _values(frame.plot, layer, layer.rows)]
    for at, lines in zip(places, said, strict=True):
        yield _across(frame, at - 1.5, at + 1.5, lines, of_x=of_x)


def _across(frame: Frame, start: float, end: float, lines: Sequence[str], *, of_x: bool) -> str:
    """A strip from side to side of the plot, between two places along x, or else along y."""
    if of_x == frame.sideways:
        box = frame.left, start, frame.right - frame.left, end - start
    else:
        box = start, frame.top, end - start, frame.bottom - frame.top
    sizes = 'x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"'.format(*box)
    return f"<rect {sizes}>{_title(lines)}</rect>"


def _values(plot: Plot, layer: Layer, rows: np.ndarray) -> list[str]:
    series = layer.series
    columns = [series.y, series.upper] if series.kind == "band" else [series.y]
    texts = ([_number(v, plot.y_axis) for v in to_floats(values)[rows]] for values in columns)
    name = series.label or plot.chart.y_label
    return [f"{name}: {' to '.join(each)}" for each in zip(*texts, strict=True)]


def _number(value: float, axis: NumberAxis) -> str:
    """With enough decimals to tell apart any two points that the chart does."""
    span = axis.high - axis.low
    if axis.log or abs(value) < 10 * span or not 1e-10 < span < 100:
        return format_value(value)
    return format_value(value, f",.{2 - math.floor(math.log10(span))}f")


def _named_x(plot: Plot, where: object) -> str:
    if not isinstance(plot.x_axis, NumberAxis):
        return format_value(where)
    return f"{plot.chart.x_label}: {format_value(where, '.0f' if plot.x_axis.years else '')}"


def _title(lines: Sequence[str]) -> str:
    return "<title>{}</title>".format(escape(printable("\n".join(filter(None, lines)))))
