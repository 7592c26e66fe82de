"""Painting a chart's marks with matplotlib. Its text is set apart, by ``drawing``.

This uses the SVG renderer without a Figure, whose import alone takes longer than a whole report's
charts, and whose look a user's matplotlibrc could change.
"""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from telrel_reports.chart_axes import Floats
from telrel_reports.chart_layers import Dash, Layer, Look

_MOST_MARKERS = 40
_DENSE_POINTS = 150
_ORDER = {"band": 1, "bars": 2, "level": 4, "mark": 4, "step": 5, "line": 6, "points": 7}
_SWATCH_CORNERS = np.array([(-9, -4.5), (9, -4.5), (9, 4.5), (-9, 4.5)])


@dataclass(frozen=True, eq=False)
class _Mark:
    """A line, a filled outline, or a marker repeated at each point."""

    order: int
    shapes: Sequence[Floats]
    colour: str
    width: float = 0
    dash: Dash = ()
    fill: Any = None
    marker: str = ""
    size: float = 0


class Canvas:
    """A picture whose points are (across, down) pairs from its top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.grid_lines: list[Floats] = []
        self.axis_lines: list[Floats] = []
        self.marks = [
            _Mark(0, self.grid_lines, "#e1e5e9", 0.8),
            _Mark(3, self.axis_lines, "#8a949e", 0.8),
        ]

    def grid(self, *ends: tuple[float, float]) -> None:
        """A faint line behind everything."""
        self.grid_lines.append(np.array(ends))

    def axis(self, *ends: tuple[float, float]) -> None:
        """A base line or a tick."""
        self.axis_lines.append(np.array(ends))

    def paint(self, layer: Layer, shapes: Sequence[Floats]) -> None:
        """A layer's lines, points or outlines."""
        look, order = layer.look, _ORDER[layer.kind]
        dense, main = len(layer.x) > _DENSE_POINTS, layer.role in ("data", "model")
        if layer.kind == "band":
            self.marks.append(
                _Mark(order, shapes, look.colour, fill=to_rgba(look.colour, look.shade))
            )
        elif layer.kind == "bars":
            tint = (*(1 - look.shade * (1 - np.array(to_rgb(look.colour)))), 1)
            self.marks.append(_Mark(order, shapes, look.colour, 0.7, fill=tint))
        elif layer.kind == "points" and dense:
            self._markers(shapes[0], look, 3, _ORDER["bars"])
        elif layer.kind == "points":
            self._markers(shapes[0], look, 5.5 if main else 10, order)
        else:
            width = (1.1 if dense else 1.8) if main else 1.3
            self.marks.append(_Mark(order, shapes, look.colour, width, look.dash))
            if layer.kind == "line":
                points = shapes[0] if _marked(layer) else _isolated(shapes[0])
                self._markers(points, look, 4.5, order)

    def swatch(self, layer: Layer, ends: Floats) -> None:
        """A sample of a layer for the legend, between two points on a level."""
        middle = ends.mean(axis=0, keepdims=True)
        if layer.kind in ("band", "bars"):
            self.paint(layer, [middle + _SWATCH_CORNERS])
        elif layer.kind == "points":
            self.paint(layer, [middle])
        else:
            self.paint(replace(layer, kind="level"), [ends])
            if _marked(layer):
                self._markers(middle, layer.look, 4.5, _ORDER["points"])

    def markup(self, name: str) -> str:
        """What goes inside the ``<svg>`` element. Its ids follow from ``name``."""
        text = io.StringIO()
        with matplotlib.rc_context({"svg.hashsalt": name, "path.simplify": False}):
            renderer = RendererSVG(self.width, self.height, text)
            for mark in sorted(self.marks, key=lambda mark: mark.order):
                if len(mark.shapes):
                    self._render(renderer, mark)
            renderer.finalize()
        # The preamble holds the date, and a style sheet that would apply to the whole page.
        body = text.getvalue().partition("</defs>")[2].rpartition("</svg>")[0]
        body = " ".join(body.replace("xlink:href", "href").split())
        return re.sub(r'(?<=\d\.\d\d)\d+(?=[ "])', "", body)

    def _markers(self, points: Floats, look: Look, size: float, order: int) -> None:
        if len(points):
            fill = to_rgba(look.colour)
            self.marks.append(_Mark(order, [points], look.colour, 0, (), fill, look.marker, size))

    def _render(self, renderer: RendererSVG, mark: _Mark) -> None:
        pen = renderer.new_gc()
        pen.set_foreground(mark.colour)
        pen.set_linewidth(mark.width)
        pen.set_joinstyle("round")
        pen.set_snap(False)
        if mark.dash:
            pen.set_dashes(0, [length * mark.width for length in mark.dash])
        downward = Affine2D().scale(1, -1).translate(0, self.height)
        if mark.marker:
            marker = MarkerStyle(mark.marker, "full")
            sized = marker.get_transform() + Affine2D().scale(mark.size)
            points = Path(mark.shapes[0])
            renderer.draw_markers(pen, marker.get_path(), sized, points, downward, mark.fill)
        else:
            closed = mark.fill is not None
            paths = [
                Path(np.vstack([p, p[:1]]) if closed else p, closed=closed) for p in mark.shapes
            ]
            renderer.draw_path(pen, Path.make_compound_path(*paths), downward, mark.fill)


def _marked(layer: Layer) -> bool:
    return layer.kind == "line" and layer.role == "data" and len(layer.x) <= _MOST_MARKERS


def _isolated(points: Floats) -> Floats:
    """Points with a gap on both sides, which a line alone would not show."""
    known = np.pad(~np.isnan(points).any(axis=1), 1)
    return points[known[1:-1] & ~known[:-2] & ~known[2:]]
