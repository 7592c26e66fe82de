import numpy as np
import pytest

from telrel_outages.formulas.arrays import Sample
from telrel_outages.formulas.series.clustering import weekly_moments
from telrel_outages.formulas.series.gaps import DAY, implausible_gaps
from telrel_outages.formulas.series.seasons import Calendar, season_of
from telrel_outages.formulas.series.shifts import likeliest_step


def sample_of(counts):
    y = np.atleast_2d(counts).astype(float)
    weekly = {f"weekly_{name}": 0 * y for name in ("variance", "squares", "pairs")}
    return Sample(exposure=0 * y + 1, count=y, measured=y, total=y, squares=y, **weekly)


def test_the_weeks_variance_has_the_mean_and_variance_that_are_claimed_for_it():
    values, runs = np.array([1, 1, 2, 3, 5, 8.0]), 40_000
    week = np.random.default_rng(1).integers(0, 13, 6 * runs)
    cells = np.arange(runs).repeat(6)
    variance, mean, pairs = weekly_moments(np.tile(values, runs), cells, week, (runs, 1, 13))
    assert variance[0, 0] == pytest.approx(13 * np.bincount(week[:6], values, 13).var(ddof=1))
    assert variance.mean() == pytest.approx(mean[0, 0], rel=0.01)
    assert variance.var() == pytest.approx(2 * pairs[0, 0], rel=0.05)


@pytest.mark.parametrize("outages", [0, 5, 77, 78, 500])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_weeks_variance_is_numpys_whether_few_weeks_or_all_are_busy(outages, weighted):
    random = np.random.default_rng(outages)
    cells, week = random.integers(0, 6, outages), random.integers(0, 13, outages)
    values = random.exponential(5, outages) if weighted else None
    weekly = np.zeros((6, 13))
    np.add.at(weekly, (cells, week), values if weighted else 1)
    variance, _, _ = weekly_moments(values, cells, week, (2, 3, 13))
    assert variance.ravel() == pytest.approx(13 * weekly.var(axis=1, ddof=1))


def test_a_season_and_the_trend_beside_it_agree_with_statsmodels():
    import statsmodels.api as sm

    months = np.arange(36)
    calendar = Calendar((months % 12 + 0.5) / 12, months % 12, 12)
    wave = calendar.wave()
    counts = np.random.default_rng(4).poisson(200 * np.exp(0.3 * wave[:, 0] + 0.005 * months))
    level, sloped = (
        sm.GLM(counts, sm.add_constant(terms), sm.families.Poisson()).fit()
        for terms in (wave, np.column_stack([wave, months]))
    )
    season = season_of(sample_of(counts), calendar)
    np.testing.assert_allclose(season.factor[0], np.exp(wave @ sloped.params[1:3]), rtol=1e-4)
    assert season.trend_z[0] ** 2 == pytest.approx(level.deviance - sloped.deviance, rel=1e-3)


def test_the_likeliest_step_is_the_one_that_trying_every_date_finds():
    from scipy.stats import poisson

    counts = np.random.default_rng(5).poisson(20, (30, 14))

    def likelihood(row, cut):
        return sum(poisson.logpmf(part, part.mean()).sum() for part in np.split(row, [cut]))

    best = [max(likelihood(row, cut) for cut in range(3, 12)) for row in counts]
    found = map(likelihood, counts, likeliest_step(sample_of(counts)).since)
    assert list(found) == pytest.approx(best)


@pytest.mark.parametrize("outages", [20, 100, 400])
def test_a_steady_log_seldom_has_an_implausible_gap(outages):
    times = np.random.default_rng(6).integers(0, 1461 * DAY, 2000 * outages)
    gaps = implausible_gaps(times, np.arange(2000).repeat(outages))
    assert len(gaps.series) <= 0.003 * 2000
