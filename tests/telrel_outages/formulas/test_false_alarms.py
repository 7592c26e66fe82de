"""Seeded simulations of an unchanging network. docs/methods quotes the rates that they print."""

import numpy as np
import pandas as pd
import pytest

from telrel_outages.formulas.baseline import norm_of
from telrel_outages.formulas.trend import model_trend
from telrel_outages.inputs.measures import COUNTED, Measure
from telrel_outages.inputs.tally import Tally

ALPHAS = np.array([0.025, 0.005])
RUNS = 1000


def simulate(rng, exposure, rate, draw=None, dispersion=1, factor=1, scaled=True):
    means = rate * exposure * factor ** np.arange(len(exposure))
    if dispersion > 1:
        means = rng.gamma(means / (dispersion - 1), dispersion - 1)
    counts = rng.poisson(means)
    position = np.repeat(np.arange(len(counts)), counts)
    values = draw(rng, len(position)) if draw else None
    periods = pd.RangeIndex(len(counts))
    return Tally(
        periods=periods,
        partial=np.zeros(len(counts), dtype=bool),
        count=counts.astype(float),
        measured=counts.astype(float),
        measure=Measure(COUNTED.label, values) if draw else COUNTED,
        total=np.bincount(position, values, len(counts)).astype(float),
        position=position,
        sizes=pd.Series(exposure, periods) if scaled and np.ptp(exposure) else None,
    )


def alarm_rates(exposure, rate, clustered=False, runs=300, **process):
    """The share of later periods above limits that the first sixteen set."""
    rng, baseline = np.random.default_rng(7), np.arange(len(exposure)) < 16
    rates = []
    for _ in range(runs):
        tally = simulate(rng, exposure, rate, **process)
        ucl = norm_of(tally.sample(baseline), tally.exposure(), None, clustered).limits(ALPHAS).ucl
        rates.append((tally.total[:, None] > ucl)[~baseline].mean(axis=0))
    print(np.mean(rates, axis=0))
    return np.mean(rates, axis=0)


def trend_rate(exposure, rate, clustered=False, runs=RUNS, **process):
    rng = np.random.default_rng(8)
    tallies = (simulate(rng, exposure, rate, **process) for _ in range(runs))
    share = np.mean(
        [model_trend(t.sample(t.usable), 0.05, clustered).direction != "none" for t in tallies]
    )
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
    tally = simulate(rng, np.ones(60_000), 30, skewed_index)
    baseline = np.arange(60_000) < 30_000
    limits = norm_of(tally.sample(baseline), tally.exposure(), None, False).limits(ALPHAS)
    for past in (tally.total[:, None] > limits.ucl, tally.total[:, None] < limits.lcl):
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
    allowed = alarm_rates(np.ones(216), 30, dispersion=2.3, clustered=True)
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
    assert near_five_percent(trend_rate(np.ones(16), 30, clustered=True, dispersion=2.3))


@pytest.mark.parametrize("is_index", [False, True])
def test_intervals_cover_the_next_period(skewed_index, is_index):
    rng, draw = np.random.default_rng(9), skewed_index if is_index else None
    covered = []
    for _ in range(400):
        tally = simulate(rng, np.ones(12), 20, draw, factor=1.15)
        model = model_trend(tally.sample(tally.usable), 0.05, False)
        _, lower, upper = model.predict(np.array([12.0]), np.ones(1), 0.05)
        outcome = simulate(rng, np.ones(1), 20 * 1.15**12, draw).total
        covered.append((lower <= outcome) & (outcome <= upper))
    print(np.mean(covered))
    assert 0.92 <= np.mean(covered) <= 0.98
