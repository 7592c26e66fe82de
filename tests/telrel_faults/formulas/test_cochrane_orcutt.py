import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from telrel_faults import cochrane_orcutt


def plain_fit(forecast, frame, target, drivers, **options):
    found = forecast(
        frame, target=target, drivers=drivers, order=1, holdout=0, horizon=0, **options
    )
    assert found.forecast.empty
    return found.coefficients.set_index("term"), found.summary.iloc[0]


def test_investment_matches_gretl(forecast, real_data):
    macro = pd.read_csv(real_data / "macrodata.csv")
    growth = 400 * np.log(macro[["realinv", "realgdp"]]).diff()
    frame = growth.assign(realint=macro["realint"].shift()).iloc[1:]
    terms, _ = plain_fit(forecast, frame, "realinv", ["realgdp", "realint"])
    assert list(terms["estimate"]) == approx([-9.50990, 4.37040, -0.57925, -0.10814], abs=2e-5)
    assert list(terms["std_error"][:3]) == approx([0.99046, 0.20815, 0.26801], abs=1e-5)


def test_ice_cream_converges_to_the_published_values(forecast, real_data):
    frame = pd.read_csv(real_data / "icecream.csv")
    terms, summary = plain_fit(forecast, frame, "cons", ["price", "income", "temp"])
    expected = [0.157148, -0.892396, 0.00320274, 0.00355839, 0.400926]
    assert list(terms["estimate"]) == approx(expected, rel=3e-6)
    assert summary["converged"]


@pytest.mark.parametrize(
    ("options", "rho", "slope", "converged"),
    [({"max_iterations": 1}, 0.6312, 0.17376, False), ({}, 0.95882, 0.160523, True)],
)
def test_blaisdell_after_one_pass_and_at_the_end(
    forecast, real_data, options, rho, slope, converged
):
    frame = pd.read_csv(real_data / "blaisdell.csv")
    terms, summary = plain_fit(forecast, frame, "V1", "V2", **options)
    assert terms.loc["ar1", "estimate"] == approx(rho, abs=5e-5)
    assert terms.loc["V2", "estimate"] == approx(slope, abs=5e-6)
    assert summary["converged"] == converged


@given(
    seed=st.integers(0, 10_000),
    order=st.integers(0, 4),
    drivers=st.integers(0, 2),
    missing=st.sampled_from([0, 0.02, 0.1]),
    first_pass_only=st.booleans(),
)
def test_a_batch_matches_the_plain_loop(
    noisy, plain_loop, seed, order, drivers, missing, first_pass_only
):
    y, x = noisy(3, 150, seed=seed)
    x, random = x[:, :drivers], np.random.default_rng(seed)
    y[random.random(y.shape) < missing] = np.nan
    x[random.random(x.shape) < missing / 2] = np.nan
    iterations = 1 if first_pass_only else 5000
    fit = cochrane_orcutt(y, x, order, max_iterations=iterations)
    for device in range(3):
        expected = plain_loop(y[device], x[device], order, iterations)
        assert fit.rows[device] == expected.rows
        assert fit.theta[device] == approx(expected.theta, abs=1e-6)
        assert [fit.intercept[device], *fit.slopes[device]] == approx(expected.b, rel=1e-5)


def test_order_zero_is_ordinary_least_squares(noisy):
    import statsmodels.api as sm

    y, x = noisy()
    fit, peer = cochrane_orcutt(y, x, 0), sm.OLS(y[0], sm.add_constant(x[0].T)).fit()
    assert [fit.intercept[0], *fit.slopes[0]] == approx(peer.params)
    assert fit.std_errors[0] == approx(peer.bse)


def test_standard_errors_match_the_scatter_of_the_estimates(noisy):
    fit = cochrane_orcutt(*noisy(2000, 400), 2)
    scatter = np.column_stack([fit.intercept, fit.slopes, fit.theta]).std(axis=0)
    assert fit.std_errors.mean(axis=0) == approx(scatter, rel=0.06)


@given(scale=st.sampled_from([1e-12, 1e-3, 1e9]), offset=st.sampled_from([0, 1e3, 1e6]))
def test_units_and_origin_do_not_change_theta(noisy, scale, offset):
    y, x = noisy()
    fit, rescaled = cochrane_orcutt(y, x, 2), cochrane_orcutt((y + offset) * scale, x + offset, 2)
    assert rescaled.theta == approx(fit.theta, abs=1e-7)
    assert rescaled.slopes / scale == approx(fit.slopes, rel=1e-7)


def test_errors_far_smaller_than_the_signal_keep_their_theta(noisy):
    y, x = noisy()
    signal = 50 + 1.5 * x[:, 0] - 0.8 * x[:, 1]
    quiet = cochrane_orcutt(signal + 1e-8 * (y - signal), x, 2)
    assert quiet.theta == approx(cochrane_orcutt(y, x, 2).theta, abs=1e-5)


def test_constant_and_collinear_drivers_are_left_out(noisy):
    y, x = noisy()
    redundant = np.stack([x[:, 0], np.full_like(y, 0.1), 3 * x[:, 0] - 7, x[:, 1]], axis=1)
    fit = cochrane_orcutt(y, redundant, 2)
    assert fit.used[0].tolist() == [True, False, False, True]
    assert fit.slopes[:, [0, 3]] == approx(cochrane_orcutt(y, x, 2).slopes)


def test_a_device_with_too_few_readings_does_not_stop_the_others(noisy):
    y, x = noisy(3)
    y[0], y[1, 5:] = np.nan, np.nan
    fit = cochrane_orcutt(y, x, 2)
    assert fit.fitted.tolist() == [False, False, True]
    assert np.array_equal(fit.theta[2], cochrane_orcutt(y[2], x[2], 2).theta[0])


def test_drivers_with_time_down_the_rows_are_refused(noisy):
    y, x = noisy()
    with pytest.raises(ValueError, match="last axis of x must be time"):
        cochrane_orcutt(y[0], x[0].T)


def test_drivers_that_mimic_the_target_do_not_trap_the_fit(wave, plain_loop):
    y = wave()
    x = y + 18 * np.random.default_rng(0).normal(size=(12, 1, 277))
    assert any(plain_loop(y, own, 2, iterations=100).theta[0] < 1 for own in x)
    fit = cochrane_orcutt(np.tile(y, (12, 1)), x, 2)
    assert fit.theta == approx(np.tile([1.997259, -1], (12, 1)))
