import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from telrel_outages import count_limits
from telrel_outages.formulas.series.count_limits import chance_above, chance_at_most

ALPHAS = st.sampled_from([0.2, 0.05, 0.025, 0.005, 1e-6])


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
