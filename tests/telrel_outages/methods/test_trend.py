import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc


def trend(*counts, **parameters):
    frame = pd.DataFrame({"period": range(1, len(counts) + 1), "count": counts})
    return calc("trend", frame, **parameters)


def summary(step):
    return step.tables["summary"].frame.iloc[0]


def test_the_reports_example_gives_its_figures():
    step = trend(91, 52, 61, 29, 24)
    found = summary(step)
    assert found["direction"] == "decreasing"
    assert found["z"] == pytest.approx(-6.92497, abs=5e-6)
    assert found["trend_factor"] == pytest.approx(0.727114, abs=5e-7)
    assert found["initial_rate"] == pytest.approx(88.0214, abs=5e-5)
    assert round(found["next_expected"]) == 18
    assert step.tables["periods"].frame["expected"].round().tolist() == [88, 64, 47, 34, 25, 18]
    assert "decreasing by 27.3% a period" in step.headline


def test_with_no_trend_the_mean_is_carried_forward():
    step = trend(10, 12, 9, 13, horizon=3)
    found = summary(step)
    assert (found["direction"], found["trend_factor"]) == ("none", 1)
    assert step.tables["periods"].frame["expected"].tolist() == pytest.approx([11] * 7)
    assert step.tables["periods"].frame["status"].tolist() == ["observed"] * 4 + ["forecast"] * 3


def test_the_test_is_two_sided_at_alpha():
    # Z = (T - N(k+1)/2) / sqrt(N(k^2-1)/12) = (159 - 150) / 5 = 1.8
    assert summary(trend(41, 59))["p_value"] == pytest.approx(0.071861, abs=1e-6)
    assert summary(trend(41, 59))["direction"] == "none"
    assert summary(trend(41, 59, alpha=0.1))["direction"] == "increasing"


def test_an_unknown_count_leaves_a_gap_in_time():
    found = summary(trend(800, 400, np.nan, 100, 50))
    assert found[["trend_factor", "next_expected"]].tolist() == pytest.approx([0.5, 25])


def test_growth_of_the_network_is_not_a_trend():
    sizes = {1: 1, 2: 2, 3: 3, 4: 4}
    assert summary(trend(20, 40, 60, 80))["direction"] == "increasing"
    step = trend(20, 40, 60, 80, exposure=sizes)
    assert summary(step)[["z", "next_expected"]].tolist() == pytest.approx([0, 80])
    assert "last known size" in step.result.notes[0]
    planned = trend(20, 40, 60, 80, exposure=sizes | {5: 6})
    assert summary(planned)["next_expected"] == pytest.approx(120)


def test_a_partial_period_is_not_a_fall(daily_log):
    step = calc("trend", daily_log("2024-01-01", "2025-01-15"))
    assert summary(step)["direction"] == "none"
    assert step.tables["periods"].frame["status"].iloc[-1] == "partial"


def test_outages_that_grow_in_size_are_a_trend_in_the_index_alone(daily_log):
    log = daily_log("2024-01-01", "2025-12-31")
    log["users"] = np.linspace(10_000, 40_000, len(log)).round()
    assert summary(calc("trend", log))["direction"] == "none"
    assert summary(calc("trend", log, measure="outage_index"))["direction"] == "increasing"


@pytest.mark.parametrize(
    ("counts", "way"), [((0, 0, 30), "increasing"), ((30, 0, 0), "decreasing")]
)
def test_outages_all_at_one_end_give_a_direction_but_no_rate(counts, way):
    found = summary(trend(*counts))
    assert found["direction"] == way
    assert found[["trend_factor", "next_expected"]].isna().all()


def test_too_little_data_is_no_verdict_and_no_error():
    assert pd.isna(summary(trend(7))["direction"])
    assert pd.isna(summary(trend(7, 70, distribution="negative_binomial"))["direction"])
    assert summary(trend(0, 0, 0))[["direction", "next_expected"]].tolist() == ["none", 0]


def test_a_far_horizon_does_not_overflow_and_one_past_the_limit_is_refused():
    expected = trend(10, 100, 1000, horizon=1000).tables["periods"].frame["expected"]
    assert expected[3] == pytest.approx(10_000)
    assert np.isnan(expected.iloc[-1])
    with pytest.raises(TelrelError, match=r"limits\.horizon"):
        trend(1, 2, horizon=10**6)


def test_a_horizon_of_zero_adds_no_period():
    assert len(trend(5, 6, 7, horizon=0).tables["periods"]) == 3
