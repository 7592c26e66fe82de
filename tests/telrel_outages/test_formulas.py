import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from telrel_outages import Severities, count_limits, fit_trend, s_curve, total_limits, trend_z
from telrel_outages.availability import user_minutes_between
from telrel_outages.compound import total_distribution
from telrel_outages.counts import chance_above, chance_at_most

ALPHAS = st.sampled_from([0.2, 0.05, 0.025, 0.005, 1e-6])
CURVES = [(30, 1, 2.5), (50_000, 2 / 3, 50 / 3)]


@pytest.mark.parametrize("curve", CURVES)
def test_the_curve_is_smooth_at_its_knee_and_stays_under_its_ceiling(curve):
    knee, at_knee, ceiling = curve
    before, at, after = s_curve(knee * np.array([1 - 1e-6, 1, 1 + 1e-6]), *curve)
    assert at == pytest.approx(at_knee)
    assert at - before == pytest.approx(after - at, rel=1e-4)
    assert ceiling * 0.999 < s_curve(knee * 1e6, *curve) < ceiling


@pytest.mark.parametrize("curve", CURVES)
@given(parts=st.integers(2, 9), share=st.floats(0.01, 1))
def test_small_outages_weigh_less_apart_and_large_ones_more(curve, parts, share):
    small, large = curve[0] * share / parts, curve[0] * 10 / share
    assert parts * s_curve(small, *curve) < s_curve(parts * small, *curve)
    assert parts * s_curve(large, *curve) > s_curve(parts * large, *curve)


def test_poisson_tails_are_those_that_the_report_prints():
    assert chance_at_most([37, 38], 51).round(6).tolist() == [0.024997, 0.035471]
    assert chance_above([64, 65], 51).round(6).tolist() == [0.033070, 0.024623]


def test_a_mean_of_three_has_a_lower_limit_only_at_five_percent():
    np.testing.assert_array_equal(count_limits(3, [0.025, 0.05]).lcl, [np.nan, 0.5])


@given(st.floats(0.01, 1e7), ALPHAS, st.sampled_from([1, 1.2, 2.3, 40]))
def test_count_limits_meet_their_definition_by_scipy(mean, alpha, dispersion):
    law = stats.poisson(mean)
    if dispersion > 1:
        law = stats.nbinom(mean / (dispersion - 1), 1 / dispersion)
    limits = count_limits(mean, alpha, dispersion)
    assert law.sf(limits.ucl) <= alpha < law.sf(limits.ucl - 1)
    lcl = np.nan_to_num(limits.lcl, nan=-0.5)
    assert law.cdf(lcl) <= alpha < law.cdf(lcl + 1)


@pytest.mark.parametrize("rate", [0.3, 3, 51, 400])
@pytest.mark.parametrize("dispersion", [1, 2.5])
def test_equal_outages_signal_on_the_same_counts_as_a_count_chart(rate, dispersion):
    counts = count_limits(rate, [0.025, 0.005], dispersion)
    totals = total_limits(rate, Severities.of([0.72]), [0.025, 0.005], dispersion)
    np.testing.assert_array_equal(np.floor(totals.ucl[0] / 0.72) + 0.5, counts.ucl)
    np.testing.assert_array_equal(np.floor(totals.lcl[0] / 0.72) + 0.5, counts.lcl)


def test_the_distribution_of_a_total_agrees_with_panjers_recursion():
    values, rate = np.array([1, 1, 1, 2, 5, 40]), 6
    chances = np.bincount(values, minlength=400) / len(values)
    exact = [np.exp(-rate)]
    for total in range(1, 400):
        last = np.arange(1, total + 1)
        exact.append(rate / total * np.sum(last * chances[last] * np.array(exact)[total - last]))
    found = total_distribution(rate, Severities.of(values)).chance_at_most(np.arange(400) + 0.5)
    np.testing.assert_allclose(found, np.cumsum(exact), atol=1e-5)


def test_limits_for_a_huge_rate_agree_with_the_cornish_fisher_expansion(skewed_index):
    values, rate = skewed_index(np.random.default_rng(1), 200_000), 250_000
    mean, variance, third = (rate * np.mean(values**order) for order in (1, 2, 3))
    z = stats.norm.isf(0.005)
    expected = mean + z * np.sqrt(variance) + (z**2 - 1) * third / variance / 6
    found = total_limits(rate, Severities.of(values), 0.005).ucl.item()
    assert found == pytest.approx(expected, abs=0.02 * np.sqrt(variance))


def test_scaled_limits_agree_with_those_worked_out_for_the_scaled_rate(skewed_index):
    severities = Severities.of(skewed_index(np.random.default_rng(2), 300))
    scaled = total_limits(20, severities, 0.025, scale=[0.5, 1.37, np.nan]).ucl[:, 0]
    direct = [total_limits(rate, severities, 0.025).ucl.item() for rate in (10, 27.4)]
    np.testing.assert_allclose(scaled, [*direct, np.nan], rtol=1e-3)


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


@given(st.lists(st.tuples(st.integers(-50, 350), st.integers(0, 300), st.integers(0, 10**6))))
def test_user_minutes_are_shared_by_overlap(outages):
    edges = [0, 100, 130, 300]
    expected = [
        sum(u * max(min(s + m, edges[i + 1]) - max(s, edges[i]), 0) for s, m, u in outages)
        for i in range(3)
    ]
    starts, minutes, users = np.reshape(outages, (-1, 3)).T
    assert user_minutes_between(edges, starts, minutes, users).tolist() == expected
