import re
from xml.etree import ElementTree

import numpy as np
import pytest

from telrel_core import Chart, Series
from telrel_reports.charts.layers import plot_of
from telrel_reports.charts.marks import Frame, paint, shapes


def painted(series, colour="#000"):
    """A series' elements, in a frame 100 units square."""
    plot = plot_of(Chart("Title", [series], x_label="X", y_label="Y"), colour, colour)
    (layer,) = plot.layers
    _, markup = paint(layer, shapes(layer, Frame(plot, False, 0, 100, 0, 100)))
    return ElementTree.fromstring(f"<g>{markup}</g>")


@pytest.mark.parametrize("kind", ["line", "step"])
def test_a_line_breaks_at_a_gap(kind):
    (line,) = painted(Series(kind, "", range(5), [1, 2, np.nan, 2, 1])).iter("path")
    assert line.get("d").count("M") == 2


def test_a_point_between_gaps_gets_a_marker_even_on_a_long_line():
    y = np.ones(101)
    y[[49, 51]] = np.nan
    (marker,) = painted(Series("line", "", range(101), y)).iter("circle")
    assert marker.get("cx") == "50"


def test_bars_are_as_long_as_their_values_on_either_side_of_zero():
    bars = painted(Series("bars", "", ["a", "b"], [3, -1])).iter("path")
    up, down = ([float(y) for y in re.findall(r" ([\d.]+)", bar.get("d"))] for bar in bars)
    assert up[0] == down[0]
    assert up[0] - up[1] == pytest.approx(3 * (down[1] - down[0]), abs=0.05)


def test_a_pale_bar_is_its_colour_mixed_with_white():
    bars = painted(Series("bars", "", ["a"], [1], role="model"), "#f05").find("g")
    assert bars.get("fill") == "#ffb2cc"  # Three tenths of the way from white.
