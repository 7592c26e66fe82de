import numpy as np
import pandas as pd
import pytest
from pytest import approx

from telrel_faults import Search, adjusted_procedure


@pytest.fixture(scope="module")
def paper(forecast, wave):
    y, noise = wave(), np.random.default_rng(3).normal(size=277)
    x = 100 + 3.55 * (0.55 * (y - y.mean()) / y.std() + np.sqrt(1 - 0.55**2) * noise)
    frame = pd.DataFrame({"y": y, "x": x})
    return lambda **options: forecast(frame, target="y", drivers="x", **options)


def test_the_papers_search_stops_at_order_two(paper):
    found = paper()
    assert found.orders["order"].tolist() == [0, 1, 2]
    _, first, second = found.orders["sse"]
    assert 220 <= round(first, -1) <= 300
    assert second < 1e-9
    assert found.summary[["order", "met_threshold", "converged"]].iloc[0].tolist() == [
        2,
        True,
        True,
    ]


def test_without_serial_correlation_the_sse_is_typically_the_papers(wave):
    y, noise = np.tile(wave(), (200, 1)), np.random.default_rng(3).normal(size=(200, 277))
    x = 100 + 3.55 * (0.55 * (y - y.mean()) / y.std() + np.sqrt(1 - 0.55**2) * noise)
    lower, upper = np.quantile(adjusted_procedure(y, x).trials.sse[:, 0], [0.25, 0.75])
    assert lower < 89_324 < upper < 2e5


def test_the_papers_coefficients_and_forecast(paper, wave):
    found = paper()
    assert found.coefficients["term"].tolist() == ["intercept", "x", "ar1", "ar2"]
    assert list(found.coefficients["estimate"]) == approx([500, 0, 1.997259, -1], abs=1e-7)
    assert list(found.forecast["forecast"]) == approx(wave(292)[277:], abs=1e-8)


def test_the_papers_holdout_has_its_sum_of_squares(paper):
    row = paper().orders.iloc[1]
    assert row["sse"] / (1 - row["r2"]) == approx(75.8, abs=0.1)


def test_theta_running_to_one_is_reported(paper):
    found = paper(order=1)
    assert found.orders["theta_sum"].item() == approx(1, abs=0.002)
    assert not found.summary["stable"].item()
    assert "theta has run to 1" in found.notes


def test_running_out_of_iterations_is_reported(paper):
    found = paper(order=1, max_iterations=2)
    assert not found.summary["converged"].item()
    assert "not converged after 2 iterations" in found.notes


@pytest.mark.parametrize("number", range(4))
def test_no_sample_of_the_papers_scenarios_fails(benchmark_script, number):
    script = benchmark_script("fault_scenarios")
    samples = script.failures(list(script.SCENARIOS.values())[number], 40, seed=number)
    assert samples["failed"].tolist() == [False] * 40
    assert samples["sse"].max() < 1e-9


def test_holdout_measures_match_the_plain_loop(noisy, plain_loop):
    y, x = noisy()
    y[0, [40, 41, 100]] = np.nan
    trials, actual = adjusted_procedure(y, x).trials, y[0, 262:]
    for order in range(5):
        errors = actual - plain_loop(y[0, :262], x[0, :, :262], order).predict(x[0, :, 262:])
        assert trials.sse[0, order] == approx((errors**2).sum(), rel=1e-6)
        assert trials.mse[0, order] == approx((errors**2).mean(), rel=1e-6)
        assert trials.mape[0, order] == approx(100 * np.abs(errors / actual).mean(), rel=1e-6)
        assert trials.r2[0, order] == approx(1 - (errors**2).mean() / actual.var(), rel=1e-6)


def test_bic_differences_match_statsmodels(noisy):
    from statsmodels.tsa.ar_model import AutoReg

    y = noisy(points=2000)[0]
    ours = adjusted_procedure(y, search=Search(holdout=0)).trials.bic[0]
    peer = np.array([AutoReg(y[0], order, hold_back=4).fit().bic for order in range(5)])
    assert ours - ours[0] == approx(peer - peer[0], abs=0.05)


def test_noisy_data_goes_to_bic_and_is_refitted_on_all_points(forecast, fleet, plain_loop):
    frame = fleet(points=600)
    found = forecast(frame, target="y", drivers=["a", "b"])
    assert found.summary[["order", "met_threshold"]].iloc[0].tolist() == [2, False]
    assert "0.001 was not met, so the order was chosen by BIC" in found.notes
    expected = plain_loop(frame["y"].to_numpy(), frame[["a", "b"]].to_numpy().T, 2)
    assert list(found.coefficients["estimate"]) == approx([*expected.b, *expected.theta])


def test_a_loose_threshold_stops_at_the_first_order_that_meets_it(paper):
    assert paper(threshold=500).summary["order"].item() == 1


def test_two_waves_need_order_four(wave):
    y = wave() + 20 * np.sin(0.4 * np.arange(277))
    choice = adjusted_procedure(y, search=Search(max_order=6))
    assert (choice.fit.order[0], choice.met_threshold[0]) == (4, True)


def test_mape_is_undefined_at_zero_and_the_other_measures_decide(wave):
    y = wave() - wave()[270]
    choice = adjusted_procedure(y)
    assert np.isnan(choice.trials.mape).all()
    assert (choice.fit.order[0], choice.met_threshold[0]) == (2, True)


def test_a_holdout_of_zeros_cannot_meet_the_threshold(noisy):
    y = 1e-9 * noisy()[0]
    y[:, -15:] = 0
    choice = adjusted_procedure(y)
    assert np.isnan(choice.trials.r2).all()
    assert choice.trials.sse.max() < 1e-3
    assert not choice.met_threshold[0]


def test_a_short_series_is_fitted_without_a_holdout(forecast, fleet):
    found = forecast(fleet(points=20), target="y", drivers="a")
    assert found.summary["met_threshold"].isna().item()
    assert found.summary["status"].item() == "fitted"
    assert "too few readings to hold any back" in found.notes


def test_a_vanishing_denominator_falls_back_to_one_driver(forecast):
    a, b = np.random.default_rng(0).normal(size=(2, 200))
    frame = pd.DataFrame({"y": 0.01 * np.arange(200) + 3 * a + 0.2 * b, "a": a, "b": b})
    found = forecast(frame, target="y", drivers=["b", "a"])
    assert found.summary["sole_driver"].item() == "a"
    estimates = found.coefficients.set_index("term")["estimate"]
    assert estimates["a"] == approx(3, abs=0.05)
    assert np.isnan(estimates["b"])
    assert "fell back to one driver at a time" in found.notes


def test_a_straight_line_is_carried_on_as_a_drift(forecast):
    a, b = np.random.default_rng(0).normal(size=(2, 100))
    frame = pd.DataFrame({"y": 30 - 0.1 * np.arange(100), "a": a, "b": b})
    found = forecast(frame, target="y", drivers=["a", "b"], fault_below=19.55)
    assert found.summary["drift"].item() == approx(-0.1)
    assert found.summary["first_fault_step"].item() == 6
    assert np.isnan(found.coefficients["estimate"][0])
    assert "one driver at a time did not help" in found.notes
