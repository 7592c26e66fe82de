"""Painting a chart's marks with matplotlib. Its text is set apart, by ``drawing``."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from telrel_reports.chart_layers import Layer, Look

_MOST_MARKERS = 40
_ORDER = {"band": 1, "bars": 2, "level": 3, "mark": 3, "step": 4, "line": 5, "points": 6}
# A user's matplotlibrc or a notebook's style must not change a report.
_SETTINGS: Any = {
    key: matplotlib.rcParamsDefault[key]
    for key in matplotlib.rcParamsDefault
    if key.startswith(("lines.", "markers.", "patch.", "path.", "svg.", "figure."))
}


class Canvas:
    """A picture whose points are (across, down) pairs from its top left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.figure = Figure((width / 72, height / 72), dpi=72, frameon=False)
        self.transform = Affine2D().scale(1, -1).translate(0, height)

    def rules(self, segments: Any, colour: str, order: float = 0) -> None:
        """Hairlines, each from one point to another."""
        self._line(_joined(segments), color=colour, linewidth=0.8, zorder=order)

    def paint(self, layer: Layer, shapes: Sequence[Any], *, dense: bool) -> None:
        """A layer's lines, points or outlines. A ``dense`` one gets lighter strokes."""
        look, order = layer.look, _ORDER[layer.kind]
        if layer.kind == "band":
            self._area(shapes, to_rgba(look.colour, look.shade), "none", order)
        elif layer.kind == "bars":
            tint = tuple(1 - look.shade * (1 - np.array(to_rgb(look.colour))))
            self._area(shapes, tint, look.colour, order)
        elif layer.kind == "points":
            size = 3 if dense else 5.5 if layer.role in ("data", "model") else 8.5
            self._markers(shapes[0], look, size, _ORDER["bars"] if dense else order)
        else:
            main = layer.role in ("data", "model")
            width = 1.1 if dense and main else 1.8 if main else 1.3
            dash = (0, look.dash) if look.dash else "-"
            points = _joined(shapes)
            self._line(points, color=look.colour, linewidth=width, linestyle=dash, zorder=order)
            if layer.kind == "line":
                self._markers(points if _marked(layer) else _isolated(points), look, 4.5, order)

    def swatch(self, layer: Layer, ends: Any) -> None:
        """A sample of a layer for the legend, between two points on a level."""
        middle = ends.mean(axis=0, keepdims=True)
        if layer.kind in ("band", "bars"):
            corners = np.array([(-9, -4.5), (9, -4.5), (9, 4.5), (-9, 4.5)])
            self.paint(layer, [middle + corners], dense=False)
        elif layer.kind == "points":
            self.paint(layer, [middle], dense=False)
        else:
            self.paint(replace(layer, kind="level"), [ends], dense=False)
            if _marked(layer):
                self._markers(middle, layer.look, 4.5, _ORDER["points"])

    def markup(self, name: str) -> str:
        """What goes inside the ``<svg>`` element. Its ids follow from ``name``."""
        text = io.StringIO()
        with matplotlib.rc_context({"svg.hashsalt": name}):
            FigureCanvasSVG(self.figure).print_svg(text, metadata={"Date": None})
        # The preamble holds a style sheet that would apply to the whole page.
        body = text.getvalue().partition('<g id="figure_1"')[2].rpartition("</svg>")[0]
        body = re.sub(r'<g id="[^"]*"', "<g", body).replace("xlink:href", "href")
        body = re.sub(r"(?<=\d\.\d\d)\d+(?=[ \"])", "", " ".join(body.split()))
        return f'<g stroke-linejoin="round"{body}'

    def _line(self, points: Any, **style: Any) -> None:
        line = Line2D(*points.T, transform=self.transform, solid_capstyle="butt", **style)
        self.figure.add_artist(line)

    def _markers(self, points: Any, look: Look, size: float, order: float) -> None:
        if len(points):
            style = {"marker": look.marker, "markersize": size, "markeredgewidth": 0}
            self._line(points, color=look.colour, linestyle="none", zorder=order, **style)

    def _area(self, outlines: Sequence[Any], fill: Any, edge: str, order: float) -> None:
        closed = [Path(np.vstack([points, points[:1]]), closed=True) for points in outlines]
        patch = PathPatch(Path.make_compound_path(*closed), facecolor=fill, edgecolor=edge)
        patch.set(linewidth=0.7, zorder=order, transform=self.transform)
        self.figure.add_artist(patch)


def default_style() -> Any:
    """A context in which matplotlib has its own defaults."""
    return matplotlib.rc_context(_SETTINGS)


def _joined(shapes: Any) -> Any:
    """Several runs of points as one, with a gap after each."""
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap[:0], *(part for points in shapes for part in (points, gap))])


def _marked(layer: Layer) -> bool:
    return layer.kind == "line" and layer.role == "data" and len(layer.x) <= _MOST_MARKERS


def _isolated(points: Any) -> Any:
    """Points with a gap on both sides, which a line alone would not show."""
    known = np.pad(~np.isnan(points).any(axis=1), 1)
    return points[known[1:-1] & ~known[:-2] & ~known[2:]]
