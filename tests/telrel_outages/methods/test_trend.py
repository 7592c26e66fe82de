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
    assert "last known size" in step.result.notes[-1]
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


def monthly(counts):
    periods = pd.period_range("2024-01", periods=len(counts), freq="M").astype(str)
    return pd.DataFrame({"period": periods, "count": counts})


def test_uneven_counts_are_tested_as_a_quasi_poisson_regression_tests_them():
    import statsmodels.api as sm
    from scipy import stats

    counts = [140, 70, 93, 84]
    peer = sm.GLM(counts, sm.add_constant(np.arange(4)), sm.families.Poisson()).fit(scale="X2")
    published = trend(*counts, distribution="poisson")
    z = summary(published)["z"] / np.sqrt(peer.scale)
    assert summary(trend(*counts))["p_value"] == pytest.approx(2 * stats.t(2).sf(abs(z)))
    assert "no significant trend over 4 whole periods (p = 0.35)" in trend(*counts).headline
    assert summary(published)["direction"] == "decreasing"
    assert "Outages cluster" in published.result.caveats[0]


YEAR = np.array([30, 25, 22, 21, 22, 26, 30, 34, 38, 39, 38, 34])


def test_a_season_is_not_a_trend_and_the_forecast_follows_it():
    counts = monthly([*YEAR, *YEAR])
    assert summary(calc("trend", counts, distribution="poisson"))["direction"] == "increasing"
    step = calc("trend", counts, horizon=12)
    assert summary(step)[["direction", "model"]].tolist() == ["none", "seasonal Poisson"]
    np.testing.assert_allclose(step.tables["periods"].frame["expected"][-12:], YEAR, atol=1.5)
    assert not step.result.caveats


def test_a_trend_is_found_beside_a_season():
    counts = (10 * np.tile(YEAR, 3) * 1.02 ** np.arange(36)).round()
    assert summary(calc("trend", monthly(counts)))["trend_factor"] == pytest.approx(1.02, abs=1e-3)


def test_one_bad_quarter_makes_no_season():
    quarters = pd.period_range("2023Q1", periods=12, freq="Q").astype(str)
    counts = [30, 21, 29, 32, 27, 25, 24, 33, 27, 25, 29, 56]
    step = calc("trend", pd.DataFrame({"period": quarters, "count": counts}))
    assert "seasonal" not in summary(step)["model"]


def test_a_trend_within_one_year_may_be_a_season():
    step = calc("trend", monthly(10 * YEAR[3:10]))
    assert "cannot be told from a season" in step.result.caveats[0]


@pytest.mark.parametrize(
    ("early", "late", "way"), [(80, 30, "fell by 62.5%"), (30, 60, "rose by 100%")]
)
def test_a_forecast_follows_the_level_since_a_step(early, late, way):
    step = trend(*[early] * 8, *[late] * 12)
    assert summary(step)["next_expected"] == pytest.approx(late)
    assert f"not steadily: its level {way} in period 9" in step.headline


def test_a_leap_from_next_to_nothing_is_a_step_and_is_not_extrapolated():
    step = trend(2, 0, 1, 3, 1, 300, 40, 200, 900, 560)
    assert "not steadily: its level rose many times over in period 6" in step.headline
    assert summary(step)["next_expected"] == pytest.approx(400)
    assert summary(trend(2, 0, 1, 100, 200, 400, 800, 1600))["next_expected"] > 3000


def test_one_hurricane_is_no_trend_and_is_named():
    step = trend(20, 28, 14, 22, 17, 27, 15, 800)
    assert "no significant trend over 7 whole periods" in step.headline
    assert step.result.caveats[0].startswith("Period 8, at 800")


def test_the_end_of_a_steep_trend_is_no_hurricane():
    step = trend(1, 20, 400, 8000, 160_000)
    assert summary(step)["trend_factor"] == pytest.approx(20)
    assert "over twice any period so far" in step.result.caveats[0]


def test_a_large_change_that_cannot_be_proved_is_a_caveat():
    step = trend(10, 200, 40, 500)
    assert summary(step)["direction"] == "none"
    assert "more than double" in step.result.caveats[0]


def test_the_trend_ends_with_the_reporting_period_or_says_that_it_falls_short():
    counts = monthly([30] * 6 + [90] * 6)
    step = calc("trend", counts, reporting_period="2024Q2")
    assert "no significant trend over 6 whole months" in step.headline
    assert not step.result.caveats
    late = calc("trend", counts, reporting_period="2025Q2")
    assert (
        "The last whole month is 2024-12, so this says nothing of 2025 Q2." in late.result.caveats
    )
