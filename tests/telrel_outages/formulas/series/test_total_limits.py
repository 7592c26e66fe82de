import numpy as np
import pytest
from scipy import stats

from telrel_outages import Severities, count_limits, total_limits
from telrel_outages.formulas.series.total_limits import total_distribution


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
