"""From positions on a chart's axes to points in its picture."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from telrel_reports.chart_axes import Axis, Floats, Tick
from telrel_reports.chart_layers import Layer, Plot


@dataclass(frozen=True)
class Frame:
    """The plotting area, and the way from axis positions into it."""

    plot: Plot
    sideways: bool
    left: float
    right: float
    top: float
    bottom: float

    def points(self, x: Any, y: Any) -> Floats:
        x, y = np.broadcast_arrays(_share(self.plot.x_axis, x), _share(self.plot.y_axis, y))
        across, down = (y, x) if self.sideways else (x, 1 - y)
        return np.column_stack(
            [
                self.left + across * (self.right - self.left),
                self.top + down * (self.bottom - self.top),
            ]
        )

    def across(self, tick: Tick) -> float:
        return float(self.points(tick.position, tick.position)[0, 0])

    def down(self, tick: Tick) -> float:
        return float(self.points(tick.position, tick.position)[0, 1])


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
            return [frame.points(np.repeat(edges, 2)[1:-1], np.repeat(y, 2))]
        case "bars":
            base = y_axis.low if y_axis.log else 0
            return [
                frame.points(middle + half * np.array([-1, -1, 1, 1]), [base, end, end, base])
                for middle, end in zip(x[known], y[known], strict=True)
            ]
        case "band":
            rows = np.flatnonzero(known)
            return [
                _band(frame, x[run], y[run], layer.upper[run])
                for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
            ]
    return [frame.points(x, y)]


def _band(frame: Frame, x: Floats, lower: Floats, upper: Floats) -> Floats:
    if len(x) == 1:
        # A band at a single x would have no width, and so would vanish.
        axis = frame.plot.x_axis
        x = x + np.array([-1, 1]) * (axis.high - axis.low) / 100
    return np.vstack([frame.points(x, lower), frame.points(x, upper)[::-1]])


def _share(axis: Axis, positions: Any) -> Floats:
    return (np.atleast_1d(positions) - axis.low) / (axis.high - axis.low)
