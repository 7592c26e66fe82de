"""A chart's series made ready to draw: placed on their axes, thinned, and given a look."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from telrel_core import Chart, Series
from telrel_reports.charts.axes import Axis, Floats, NumberAxis, all_whole, axis_for
from telrel_reports.charts.thinning import MOST_POINTS, Indices, outline, scatter

T = TypeVar("T")
Dash = tuple[float, ...]

SOLID: Dash = ()
DASHED: Dash = (4, 2.2)
DOTTED: Dash = (1, 1.8)
DASH_DOT: Dash = (6, 1.8, 1.2, 1.8)
LONG: Dash = (9, 2.5)
DASH_DOT_DOT: Dash = (5, 1.6, 1, 1.6, 1, 1.6)

_DASHES = (SOLID, DASHED, DOTTED, DASH_DOT, LONG, DASH_DOT_DOT)
_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
_BAR_SHADES = (1.0, 0.3, 0.65, 0.0)
_PALE_BAR_SHADES = (0.25, 0.0, 0.45)
_BAND_SHADES = (0.14, 0.3, 0.46)
# After Okabe and Ito's palette for colour-blind readers, darkened to show on white paper.
_FURTHER_COLOURS = ("#c98200", "#00876a", "#b0568c", "#3f9bd0", "#555555")


@dataclass(frozen=True)
class Look:
    """Dash, marker and shade each tell series apart where colour cannot."""

    colour: str
    dash: Dash = SOLID
    marker: str = "o"
    shade: float = 1.0


_ROLE_LOOKS = {
    "reference": Look("#4f5963", DOTTED, "s", 0.3),
    "good": Look("#00795c", DASH_DOT_DOT, "v", 0.3),
    "warning": Look("#b87400", DASHED, "D", 0.65),
    "alert": Look("#b3261e", DASH_DOT, "^", 0.65),
}


@dataclass(frozen=True, eq=False)
class Layer:
    """A series as positions on the axes."""

    kind: str
    label: str
    role: str
    look: Look
    x: Floats
    y: Floats
    upper: Floats
    series: Series
    rows: Indices
    """Which of the series' points were kept."""
    width: float = 0.0
    """Of each bar, along x."""


@dataclass(frozen=True, eq=False)
class Plot:
    """All of a chart that does not depend on the size at which it is drawn."""

    chart: Chart
    x_axis: Axis
    y_axis: NumberAxis
    layers: Sequence[Layer]


def plot_of(chart: Chart, primary: str, accent: str) -> Plot:
    """Place a chart's series, with the brand's colours for its data and its models."""
    along_x = [series for series in chart.series if series.kind != "level"]
    along_y = [series for series in chart.series if series.kind != "mark"]
    x_axis = axis_for([series.x for series in along_x], log=chart.log_x)
    y_axis = NumberAxis([v for s in along_y for v in (s.y, s.upper) if len(v)], log=chart.log_y)
    y_axis.whole = all_whole([s.y for s in along_y if s.role == "data" and len(s.y)])
    y_axis.round_out(from_zero=any(series.kind == "bars" for series in along_y))

    looks = _looks(chart.series, primary, accent)
    layers = [
        _layer(series, look, x_axis, y_axis)
        for series, look in zip(chart.series, looks, strict=True)
    ]
    layers = [layer for layer in layers if not np.isnan(layer.x + layer.y + layer.upper).all()]
    layers = _set_bars_side_by_side(layers)
    for layer in layers:
        if layer.kind in ("bars", "step"):
            x_axis.low = min(x_axis.low, float(np.nanmin(layer.x)) - layer.width * 0.55)
            x_axis.high = max(x_axis.high, float(np.nanmax(layer.x)) + layer.width * 0.55)
    return Plot(chart, x_axis, y_axis, layers)


def _layer(series: Series, look: Look, x_axis: Axis, y_axis: Axis) -> Layer:
    x = np.zeros(len(series.y)) if series.kind == "level" else x_axis.place(series.x)
    y = np.zeros(len(series.x)) if series.kind == "mark" else y_axis.place(series.y)
    upper = y_axis.place(series.upper) if series.kind == "band" else y
    if series.kind in ("points", "level", "mark"):
        kept = scatter(x, y)
    else:
        kept = outline(y, upper) if series.kind == "band" else outline(y)
    x, y, upper = x[kept], y[kept], upper[kept]
    kind, label = series.kind, series.label
    if len(series.x) > MOST_POINTS:
        kind = "line" if kind == "step" else kind
        # A thinned line looks the same, but thinned points hide how densely they lie.
        label += f" (thinned from {len(series.x):,})" if kind == "points" and label else ""
    width = _spacing(x) if kind == "step" else 0
    return Layer(kind, label, series.role, look, x, y, upper, series, kept, width)


def _spacing(x: Floats) -> float:
    gaps = np.diff(np.unique(x[~np.isnan(x)]))
    return float(gaps.min()) if len(gaps) else 1.0


def _set_bars_side_by_side(layers: list[Layer]) -> list[Layer]:
    """Bars that share an x share its room; bars that only colour different x keep all of it."""
    bars = [layer for layer in layers if layer.kind == "bars"]
    if not bars:
        return layers
    taken = np.concatenate([np.unique(layer.x[~np.isnan(layer.y)]) for layer in bars])
    abreast = len(bars) if len(np.unique(taken)) < len(taken) else 1
    width = 0.7 * _spacing(np.concatenate([layer.x for layer in bars])) / abreast
    shifts = {layer: (i % abreast - (abreast - 1) / 2) * width for i, layer in enumerate(bars)}
    return [
        replace(layer, x=layer.x + shifts[layer], width=width) if layer in shifts else layer
        for layer in layers
    ]


def _looks(all_series: Sequence[Series], primary: str, accent: str) -> list[Look]:
    """A look for each series. One with no label continues the last of its kind and role."""
    by_role = {"data": Look(primary), "model": Look(accent, LONG, "s", 0.3), **_ROLE_LOOKS}
    overlaid = any(series.kind in ("line", "step") for series in all_series)
    given: list[tuple[Series, Look]] = []
    for series in all_series:
        family = [(other, look) for other, look in given if _family(other) == _family(series)]
        siblings = [(other, look) for other, look in family if other.role == series.role]
        twins = [look for other, look in siblings if series.label in ("", other.label)]
        if twins:
            given.append((series, twins[-1]))
            continue
        wanted, used = by_role[series.role], [look for other, look in family if other.label]
        colour = wanted.colour
        if series.role in ("data", "model") and series.kind != "band" and siblings:
            colour = _unused(_FURTHER_COLOURS, [look.colour for _, look in given])
        shades = _BAND_SHADES if series.kind == "band" else (wanted.shade, *_BAR_SHADES)
        if series.kind == "bars" and overlaid:
            shades = _PALE_BAR_SHADES
        look = Look(
            colour,
            _unused((wanted.dash, *_DASHES[1:], SOLID), [look.dash for look in used]),
            _unused((wanted.marker, *_MARKERS), [look.marker for look in used]),
            _unused(shades, [look.shade for look in used]),
        )
        given.append((series, look))
    return [look for _, look in given]


def _family(series: Series) -> str:
    return series.kind if series.kind in ("bars", "band", "points") else "line"


def _unused(choices: Sequence[T], used: Sequence[T]) -> T:
    return min(choices, key=used.count)
