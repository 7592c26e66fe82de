import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_outages import fit_trend, trend_z


def test_the_fit_with_exposure_and_gaps_agrees_with_statsmodels():
    import statsmodels.api as sm

    counts, steps = np.array([12, 9, 20, 17, 31, 26]), np.array([0, 1, 2, 4, 5, 8])
    exposure = np.array([1.0, 1.1, 1.5, 1.4, 2.0, 1.7])
    design, poisson = sm.add_constant(steps), sm.families.Poisson()
    peer = sm.GLM(counts, design, poisson, exposure=exposure).fit(tol=1e-12)
    fit = fit_trend(counts, steps, exposure)
    np.testing.assert_allclose([fit.log_eta, fit.log_theta], peer.params, rtol=1e-7)
    ahead = np.array([1, 9])
    assert fit.log_variance(9) == pytest.approx(ahead @ peer.cov_params() @ ahead, rel=1e-5)

    level = sm.GLM(counts, design[:, :1], poisson, exposure=exposure).fit(tol=1e-12)
    score = level.score_test(exog_extra=design[:, 1:])[0]
    assert trend_z(counts, steps, exposure) ** 2 == pytest.approx(score.item(), rel=1e-6)


@pytest.mark.parametrize(("theta", "length"), [(1, 12), (1 + 1e-9, 50), (1.3, 2000), (0.5, 2000)])
def test_the_fit_is_exact_near_no_trend_and_on_long_series(theta, length):
    logs = np.arange(length) * np.log(theta)
    assert fit_trend(1000 * np.exp(logs - logs.max())).theta == pytest.approx(theta, rel=1e-11)


@given(st.lists(st.integers(1, 500), min_size=2, max_size=40))
def test_reversing_time_reverses_the_trend(counts):
    assert trend_z(counts) == pytest.approx(-trend_z(counts[::-1]), abs=1e-9)
    assert fit_trend(counts).theta * fit_trend(counts[::-1]).theta == pytest.approx(1)
    assert fit_trend(counts).expected(range(len(counts))).sum() == pytest.approx(sum(counts))
