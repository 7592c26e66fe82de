import re
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Chart, Series
from telrel_reports.charts.fonts import ems
from telrel_reports.charts.layers import plot_of
from telrel_reports.charts.layout import NARROW, WIDE, draw
from telrel_reports.charts.thinning import outline, scatter

SVG = "{http://www.w3.org/2000/svg}"
KINDS = ["line", "step", "bars", "points", "band", "level", "mark"]


def chart_of(*series, **options):
    return Chart("Title", series, **{"x_label": "X", "y_label": "Y (unit)", **options})


def texts(chart, anchor=None):
    found = ElementTree.fromstring(chart.to_svg()).iter(f"{SVG}text")
    return [text.text for text in found if anchor in (None, text.get("text-anchor"))]


def plot(chart):
    return plot_of(chart, "#17405c", "#0072b2")


def test_a_chart_has_its_title_units_and_a_text_alternative():
    chart = chart_of(Series("line", "Faults", [1, 2], [3, 4]), description="Faults rose.")
    assert ElementTree.fromstring(chart.to_svg()).findtext(f"{SVG}title") == "Title. Faults rose."
    assert {"Title", "X", "Y (unit)", "Faults"} <= set(texts(chart))


def test_labels_stay_as_written():
    label = r"$\frac{a$ <b> & 東京"
    assert label in texts(chart_of(Series("line", label, [1, 2], [3, 4])))
    assert "a\ufffdb" in texts(chart_of(Series("line", "a\x00b", [1, 2], [3, 4])))
    assert "\ufffd" in texts(chart_of(Series("bars", "", ["", "\x08", "00"], [1, 2, 3])))


def test_a_value_too_small_to_scale_is_drawn_as_zero():
    assert texts(chart_of(Series("step", "", [0], [5e-324])), "end")[0] == "0"


@pytest.mark.parametrize("log", [False, True])
def test_a_point_is_drawn_level_with_the_tick_of_its_value(log):
    chart = chart_of(Series("points", "", [1, 2, 3], [10, 100, 60]), log_y=log)
    drawing = draw(plot(chart), WIDE)
    (tick,) = [caption for caption in drawing.captions if caption.text == "100"]
    heights = re.findall(r'<circle [^>]* cy="([^"]+)"', drawing.marks)
    assert float(heights[1]) == pytest.approx(tick.y + 7, abs=0.1)


def test_counts_get_whole_ticks_from_zero():
    counts = Series("bars", "", ["a", "b"], [1, 2])
    limit = Series("level", "", y=[1.4], role="alert")
    assert texts(chart_of(counts, limit), "end") == ["0", "1", "2"]


def test_ticks_close_to_a_round_number_keep_their_decimals():
    ticks = texts(chart_of(Series("line", "", [1, 2], [99.991, 99.999])), "end")
    assert len(set(ticks)) == len(ticks) > 2
    assert all(99.98 < float(tick) < 100.01 for tick in ticks)


def test_times_are_labelled_in_their_own_zone():
    times = pd.date_range("2025-07-01 09:00", periods=5, freq="h", tz="Asia/Tokyo")
    assert {"10:00", "12:00", "01 Jul 2025"} <= set(
        texts(chart_of(Series("line", "", times, range(5))))
    )


@pytest.mark.parametrize("width", [WIDE, NARROW])
@pytest.mark.parametrize("count", [1, 7, 13, 60, 2000])
def test_crowded_periods_are_thinned_and_keep_the_latest(width, count):
    months = pd.period_range(end="2025-12", periods=count, freq="M")
    drawing = draw(plot(chart_of(Series("bars", "", months, np.ones(count)))), width)
    labels = [caption for caption in drawing.captions if re.fullmatch(r"\d+-\d+", caption.text)]
    assert labels[-1].text == "2025-12"
    assert all(b.x - a.x >= 11 * ems(a.text) for a, b in combinations(labels, 2))


def test_bars_with_crowded_names_turn_sideways_and_keep_every_name():
    names = [f"Exchange number {letter}" for letter in "ABCDEFGHIJKLMNOP"]
    assert texts(chart_of(Series("bars", "", names, range(16))), "end") == names


def test_series_differ_in_more_than_colour():
    roles = ["data", "data", "model", "reference", "warning", "alert"]
    for kind, trait in [("line", "dash"), ("points", "marker")]:
        series = [Series(kind, str(n), [1, 2], [n, n], role=role) for n, role in enumerate(roles)]
        assert len({getattr(layer.look, trait) for layer in plot(chart_of(*series)).layers}) == 6


def test_the_legend_lies_below_the_data():
    series = [Series("line", f"A long name, number {n}", [1, 2], [n, 9]) for n in range(8)]
    drawing = draw(plot(chart_of(*series)), NARROW)
    (axis_label,) = [caption for caption in drawing.captions if caption.text == "X"]
    keys = [caption.y for caption in drawing.captions if caption.text.startswith("A long")]
    assert len(keys) == 8
    assert axis_label.y < min(keys) < max(keys) < drawing.height - 11


def test_a_million_points_are_thinned_without_losing_a_spike_or_a_gap():
    y = np.random.default_rng(1).normal(size=1_000_000)
    y[[123_457, 654_321, 777_777]] = 40, -40, np.nan
    assert {123_457, 654_321, 777_777} <= set(outline(y))
    x = np.arange(len(y), dtype=float)
    assert {123_457, 654_321} <= set(scatter(x, y))
    chart = chart_of(Series("line", "Line", x, y), Series("points", "Dots", x, y))
    assert len(chart.to_svg()) < 150_000
    assert "Dots (thinned from 1,000,000)" in texts(chart)


def test_a_chart_is_drawn_without_matplotlib_and_carries_its_font():
    script = """
import sys
sys.modules["matplotlib"] = None
from telrel_core import Chart, Series
print(Chart("T", [Series("line", "", [1, 2], [3, 4])], x_label="X", y_label="Y").to_svg())
"""
    root = ElementTree.fromstring(subprocess.check_output([sys.executable, "-c", script]))
    assert "data:font/woff;base64," in root.findtext(f"{SVG}style")


X_VALUES = st.one_of(
    st.lists(st.floats(-1e15, 1e15) | st.just(float("nan")), max_size=6),
    st.lists(st.text(max_size=40) | st.none(), max_size=6),
    st.lists(st.datetimes(pd.Timestamp("1970"), pd.Timestamp("2100")) | st.none(), max_size=6),
    st.lists(st.dates(pd.Timestamp("1970").date(), pd.Timestamp("2100").date()), max_size=6),
)


@pytest.mark.parametrize("kind", KINDS)
@given(x=X_VALUES, data=st.data(), log=st.booleans(), horizontal=st.booleans())
def test_any_values_give_well_formed_svg(kind, x, data, log, horizontal):
    numbers = st.floats(-1e18, 1e18) | st.sampled_from([None, float("inf"), float("nan")])
    y = data.draw(st.lists(numbers, min_size=len(x), max_size=len(x)))
    series = Series(kind, "Series", x, y, upper=y)
    root = ElementTree.fromstring(
        chart_of(series, log_x=log, log_y=log, horizontal=horizontal).to_svg()
    )
    assert not any(re.search("nan|inf", str(element.attrib)) for element in root.iter())
