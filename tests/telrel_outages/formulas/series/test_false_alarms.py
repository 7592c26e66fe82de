"""Seeded simulations of an unchanging network, under a stated distribution and baseline."""

import numpy as np
import pytest

from telrel_outages.formulas.arrays import Sample
from telrel_outages.formulas.series.baseline import Rules
from telrel_outages.formulas.series.chart_model import ControlChart
from telrel_outages.formulas.series.trend_model import model_trend

ALPHAS = np.array([0.025, 0.005])
RUNS = 1000


def simulate(rng, runs, exposure, rate, draw=None, dispersion=1, factor=1, scaled=True):
    """A sample with a row for each run; and for a total, the single values and their cells."""
    means = np.tile(rate * exposure * factor ** np.arange(len(exposure)), (runs, 1))
    if dispersion > 1:
        means = rng.gamma(means / (dispersion - 1), dispersion - 1)
    counts = rng.poisson(means)
    cells = np.arange(counts.size).repeat(counts.ravel())
    values = draw(rng, len(cells)) if draw else np.ones(len(cells))
    total, squares = (np.bincount(cells, values**n, counts.size).reshape(runs, -1) for n in (1, 2))
    sample = Sample(
        exposure=np.ones_like(total) * (exposure if scaled else 1),
        count=counts * 1.0,
        measured=counts * 1.0,
        total=total,
        squares=squares,
        **{f"weekly_{name}": 0 * total for name in ("variance", "squares", "pairs")},
    )
    return sample, (values, cells) if draw else None


def limits_from(baseline, sample, values, distribution="poisson"):
    rules = Rules(distribution=distribution, rolling=False, least_periods=1, is_count=not values)
    chart = ControlChart(sample, sample.exposure, rules, ALPHAS, values)
    return chart.laws(sample.used & baseline).limits(ALPHAS)


def alarm_rates(exposure, rate, distribution="poisson", runs=300, **process):
    """The share of later periods above limits that the first sixteen set."""
    baseline = np.arange(len(exposure)) < 16
    sample, values = simulate(np.random.default_rng(7), runs, exposure, rate, **process)
    ucl = limits_from(baseline, sample, values, distribution).ucl
    rates = (sample.total[..., None] > ucl)[:, ~baseline].mean(axis=(0, 1))
    print(rates)
    return rates


def trend_rate(exposure, rate, distribution="poisson", runs=RUNS, **process):
    sample, _ = simulate(np.random.default_rng(8), runs, exposure, rate, **process)
    share = (model_trend(sample, 0.05, distribution).direction != 0).mean()
    print(share)
    return share


GROWING = np.linspace(1, 2, 16)
GROWN = np.append(GROWING, np.full(200, 2.0))


def test_a_count_chart_with_exposure_holds_its_level_as_the_network_doubles():
    watch, act = alarm_rates(GROWN, 30)
    assert 0.015 < watch < 0.035
    assert 0.002 < act < 0.008
    assert alarm_rates(GROWN, 30, runs=30, scaled=False)[0] > 0.4


def test_index_limits_are_exact_once_the_baseline_is_known(skewed_index):
    rng = np.random.default_rng(6)
    sample, values = simulate(rng, 1, np.ones(60_000), 30, skewed_index)
    baseline, totals = np.arange(60_000) < 30_000, sample.total[0, :, None]
    limits = limits_from(baseline, sample, values)
    for past in (totals > limits.ucl[0], totals < limits.lcl[0]):
        print(past[~baseline].mean(axis=0))
        assert (abs(past[~baseline].mean(axis=0) - ALPHAS) < 3 * np.sqrt(ALPHAS / 30_000)).all()


def test_an_index_chart_stays_near_its_level_on_a_short_baseline(skewed_index):
    # Sixteen periods only estimate the rate and the values, and their error adds false alarms.
    watch, act = alarm_rates(np.ones(216), 30, draw=skewed_index)
    assert 0.02 < watch < 0.04
    assert 0.003 < act < 0.01


def test_an_index_chart_with_exposure_stays_near_its_level(skewed_index):
    watch, act = alarm_rates(np.repeat([1.0, 2.0], [8, 208]), 20, draw=skewed_index, runs=200)
    assert 0.02 < watch < 0.04
    assert 0.003 < act < 0.01


def test_negative_binomial_limits_remove_most_false_alarms_from_clustering():
    poisson = alarm_rates(np.ones(216), 30, dispersion=2.3)
    allowed = alarm_rates(np.ones(216), 30, "negative_binomial", dispersion=2.3)
    assert poisson[0] > 0.08
    assert allowed[0] < 0.045
    assert allowed[1] < poisson[1] / 3


def near_five_percent(share):
    return share == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / RUNS))


def test_a_count_trend_with_exposure_holds_its_level_as_the_network_doubles():
    assert near_five_percent(trend_rate(GROWING, 30))
    assert trend_rate(GROWING, 30, runs=50, scaled=False) > 0.9


@pytest.mark.parametrize(("exposure", "rate"), [(np.ones(16), 30), (np.ones(16), 3), (GROWING, 30)])
def test_an_index_trend_holds_its_level_on_skewed_sums(skewed_index, exposure, rate):
    assert near_five_percent(trend_rate(exposure, rate, draw=skewed_index))


def test_an_index_trend_finds_a_real_rise(skewed_index):
    assert trend_rate(np.ones(16), 30, runs=100, draw=skewed_index, factor=1.08) > 0.8


def test_a_trend_that_allows_for_clustering_holds_its_level():
    assert trend_rate(np.ones(16), 30, runs=300, dispersion=2.3) > 0.12
    assert near_five_percent(trend_rate(np.ones(16), 30, "negative_binomial", dispersion=2.3))


@pytest.mark.parametrize("distribution", ["poisson", "auto"])
@pytest.mark.parametrize("is_index", [False, True])
def test_intervals_cover_the_next_period(skewed_index, is_index, distribution):
    rng, draw = np.random.default_rng(9), skewed_index if is_index else None
    sample, _ = simulate(rng, RUNS, np.ones(13), 20, draw, factor=1.15)
    model = model_trend(sample.only(np.arange(13) < 12), 0.05, distribution)
    _, lower, upper = model.predict(sample.exposure, 0.05, not is_index)
    covered = ((lower <= sample.total) & (sample.total <= upper))[:, -1].mean()
    print(covered)
    assert 0.92 <= covered <= 0.98
