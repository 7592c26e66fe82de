from xml.etree import ElementTree

import numpy as np
import pytest

from telrel_core import Chart, Series
from telrel_reports.charts.layers import plot_of
from telrel_reports.charts.layout import WIDE, draw


def drawn(*series, **options):
    chart = Chart("Title", series, x_label="Day", y_label="Faults", **options)
    drawing = draw(plot_of(chart, "#000", "#000"), WIDE, pointed=True)
    return ElementTree.fromstring(f"<g>{drawing.marks}</g>"), ElementTree.fromstring(drawing.tips)


def said(*series):
    return [shape.findtext("title") for shape in drawn(*series)[1]]


def test_one_tip_gives_every_series_at_its_x():
    days = ["Mon", "Tue"]
    assert said(
        Series("bars", "", days, [3, np.nan]),
        Series("bars", "Cuts", days, [1, 2]),
        Series("band", "Range", days, [1, 2], upper=[4, 5], role="model"),
        Series("level", "Limit", y=[4.5]),
        Series("mark", "Today", x=["Tue"]),
    ) == [
        "Mon\nFaults: 3\nCuts: 1\nRange: 1 to 4",
        "Tue\nCuts: 2\nRange: 2 to 5",
        "Limit: 4.5",
        "Today\nTue",
    ]


@pytest.mark.parametrize("horizontal", [False, True])
def test_a_mark_lies_under_the_tip_of_its_value(horizontal):
    marks, tips = drawn(Series("line", "", list("abc"), [5, 9, 7]), horizontal=horizontal)
    for mark, tip, value in zip(marks.iter("circle"), tips, "597", strict=True):
        assert tip.findtext("title").endswith(value)
        for axis, size in (("x", "width"), ("y", "height")):
            assert 0 <= float(mark.get(f"c{axis}")) - float(tip.get(axis)) <= float(tip.get(size))


def test_a_long_line_has_few_tips_and_its_spike_is_one():
    y = np.random.default_rng(1).normal(size=50_000)
    y[31_337] = 99
    tips = said(Series("line", "", range(len(y)), y))
    assert len(tips) < WIDE / 2
    assert "Day: 31,337\nFaults: 99" in tips


def test_values_that_differ_only_far_down_keep_their_digits():
    tips = said(Series("points", "", [2024, 2025], [99.9912, 99.9948]))
    assert tips == ["Day: 2024\nFaults: 99.99120", "Day: 2025\nFaults: 99.99480"]


@pytest.mark.parametrize("kind", ["line", "step", "bars", "points", "band", "level", "mark"])
@pytest.mark.parametrize("y", [[], [np.nan, np.nan], [-np.inf, 2]])
def test_what_is_not_drawn_has_no_tip(kind, y):
    x = [] if kind == "level" else [1, np.nan][: len(y)]
    tips = said(Series(kind, "", x, [] if kind == "mark" else y, upper=y if kind == "band" else ()))
    assert not [tip for tip in tips if "–" in tip or "∞" in tip]
