"""A chart's lines, bars, bands and markers, as SVG elements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from telrel_reports.charts.axes import Axis, Floats
from telrel_reports.charts.layers import Dash, Layer, Plot

Mark = tuple[int, str]
"""Its place in the order of painting, and its markup."""

ABOVE_BARS = 3
_ORDER = {"band": 1, "bars": 2, "level": 4, "mark": 4, "step": 5, "line": 6, "points": 7}
_MOST_MARKERS = 40
_DENSE_POINTS = 150
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
_TRIANGLE = np.array([(0, -1), (1, 1), (-1, 1)]) / 2
_PLUS = np.array([[-1, 1, 1, 3, 3, 1, 1, -1, -1, -3, -3, -1]]).T / 6
_PLUS = np.hstack([_PLUS, np.roll(_PLUS, 3)])
_TURN = np.array([(1, 1), (-1, 1)]) / np.sqrt(2)
_OUTLINES = {"s": _SQUARE, "D": _SQUARE @ _TURN, "^": _TRIANGLE, "v": -_TRIANGLE}
_OUTLINES |= {"P": _PLUS, "X": _PLUS @ _TURN}


@dataclass(frozen=True)
class Frame:
    """The plotting area. Its points are (across, down) from the picture's top left corner."""

    plot: Plot
    sideways: bool
    left: float
    right: float
    top: float
    bottom: float

    def points(self, x: Any, y: Any) -> Floats:
        x, y = np.broadcast_arrays(_share(self.plot.x_axis, x), _share(self.plot.y_axis, y))
        shares = np.column_stack((y, x) if self.sideways else (x, 1 - y))
        return shares * (self.right - self.left, self.bottom - self.top) + (self.left, self.top)


def shapes(layer: Layer, frame: Frame) -> list[Floats]:
    """The runs of points that make up a layer."""
    x, y, half = layer.x, layer.y, layer.width / 2
    x_axis, y_axis = frame.plot.x_axis, frame.plot.y_axis
    known = ~np.isnan(x + y + layer.upper)
    match layer.kind:
        case "level":
            return [frame.points([x_axis.low, x_axis.high], value) for value in y]
        case "mark":
            return [frame.points(value, [y_axis.low, y_axis.high]) for value in x]
        case "step":
            edges = np.concatenate([x[:1] - half, (x[:-1] + x[1:]) / 2, x[-1:] + half])
            points = frame.points(np.repeat(edges, 2)[1:-1], np.repeat(y, 2))
            return [points[run] for run in _runs(~np.isnan(points).any(axis=1))]
        case "bars":
            base = y_axis.low if y_axis.log else 0
            return [
                frame.points(middle + half * np.array([-1, -1, 1, 1]), [base, end, end, base])
                for middle, end in zip(x[known], y[known], strict=True)
            ]
        case "band":
            return [_band(frame, x[run], y[run], layer.upper[run]) for run in _runs(known)]
    return [frame.points(x[run], y[run]) for run in _runs(known)]


def paint(layer: Layer, runs: Sequence[Floats]) -> Mark:
    """A layer's runs of points, in its look."""
    look, order = layer.look, _ORDER[layer.kind]
    dense, main = len(layer.x) > _DENSE_POINTS, layer.role in ("data", "model")
    if layer.kind == "band":
        return order, f'<g fill="{look.colour}" fill-opacity="{look.shade}">{_filled(runs)}</g>'
    if layer.kind == "bars":
        pen = f'fill="{_tint(look.colour, look.shade)}" stroke="{look.colour}" stroke-width="0.7"'
        return order, f"<g {pen}>{_filled(runs)}</g>"
    if layer.kind == "points":
        size = 3 if dense else 5.5 if main else 10
        return _ORDER["bars"] if dense else order, _markers(layer, runs, size)
    line = stroke(runs, look.colour, (1.1 if dense else 1.8) if main else 1.3, look.dash)
    # A line alone would not show a point with a gap on both sides.
    marked = [run for run in runs if len(run) == 1 or _is_marked(layer)]
    return order, line + _markers(layer, marked, 4.5)


def swatch(layer: Layer, middle: Floats, length: float) -> Mark:
    """A sample of a layer for the legend."""
    if layer.kind in ("band", "bars", "points"):
        return paint(layer, [middle + ([(0, 0)] if layer.kind == "points" else _SQUARE * (18, 9))])
    order, line = paint(replace(layer, kind="level"), [middle + _SQUARE[:2] * (length, 0)])
    return order, line + _markers(layer, [middle] * _is_marked(layer), 4.5)


def stroke(runs: Sequence[Any], colour: str, width: float = 0.8, dash: Dash = ()) -> str:
    """A line through each run of points."""
    dashes = " ".join(f"{length * width:.3g}" for length in dash) or "none"
    return (
        f'<path d="{"".join(map(_path, runs))}" fill="none" stroke="{colour}" '
        f'stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round"/>'
    ) * bool(runs)


def channels(colour: str) -> bytes:
    """The red, green and blue of ``#rgb`` or ``#rrggbb``."""
    return bytes.fromhex(colour[1:] if len(colour) == 7 else "".join(2 * c for c in colour[1:]))


def _markers(layer: Layer, runs: Sequence[Floats], size: float) -> str:
    points = np.vstack([np.empty((0, 2)), *runs]).round(2)
    if layer.look.marker in _OUTLINES:
        body = _filled(points[:, None] + size * _OUTLINES[layer.look.marker])
    else:
        body = "".join(f'<circle cx="{x:g}" cy="{y:g}" r="{size / 2:g}"/>' for x, y in points)
    return body and f'<g fill="{layer.look.colour}">{body}</g>'


def _filled(outlines: Any) -> str:
    return "".join(f'<path d="{_path(outline)}Z"/>' for outline in outlines)


def _path(points: Any) -> str:
    return "M" + "L".join(f"{x:g} {y:g}" for x, y in np.round(points, 2).tolist())


def _tint(colour: str, shade: float) -> str:
    """A colour mixed with white. Unlike a transparent one, it hides the grid."""
    return "#" + bytes(round(255 - shade * (255 - part)) for part in channels(colour)).hex()


def _is_marked(layer: Layer) -> bool:
    return layer.kind == "line" and layer.role == "data" and len(layer.x) <= _MOST_MARKERS


def _runs(known: Any) -> list[Any]:
    rows = np.flatnonzero(known)
    return np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else []


def _band(frame: Frame, x: Floats, lower: Floats, upper: Floats) -> Floats:
    if len(x) == 1:
        # A band at a single x would have no width, and so would vanish.
        axis = frame.plot.x_axis
        x = x + np.array([-1, 1]) * (axis.high - axis.low) / 100
    return np.vstack([frame.points(x, lower), frame.points(x, upper)[::-1]])


def _share(axis: Axis, positions: Any) -> Floats:
    return (np.atleast_1d(positions) - axis.low) / (axis.high - axis.low)
