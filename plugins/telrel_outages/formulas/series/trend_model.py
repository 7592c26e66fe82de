"""From the test for a trend to a forecast, under the model that each series calls for."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from telrel_outages.formulas.arrays import (
    BySeries,
    Floats,
    Ints,
    Mask,
    Sample,
    first_of,
    last_of,
    quotient,
)
from telrel_outages.formulas.series.clustering import (
    SHOWN,
    SUSPECTED,
    Clustering,
    Dispersion,
    clustering_of,
    dispersion_test,
    exceptional,
    stricter,
    student_tail,
)
from telrel_outages.formulas.series.count_limits import count_limits
from telrel_outages.formulas.series.gaps import thin_periods
from telrel_outages.formulas.series.seasons import SEASON_SHOWN, Calendar, Season, season_of
from telrel_outages.formulas.series.shifts import SHORTEST_RUN, Levels, fits_lately, levels_of
from telrel_outages.formulas.series.trend import TrendFits, fit_levels, fit_trends, trend_scores

Distribution = Literal["auto", "poisson", "negative_binomial"]

_LARGEST_PREDICTION = 1e15
_BUSY = 20


@dataclass(frozen=True, kw_only=True)
class TrendTest(BySeries):
    z: Floats
    """NaN where there was too little to test."""
    p_value: Floats
    clustering: Clustering
    season: Season
    is_cautious: Mask
    """Whether it allows for clustering or a season at which the data only hints."""


@dataclass(frozen=True, kw_only=True)
class TrendModel(BySeries):
    test: TrendTest
    direction: Floats
    """1, -1, or 0 for no trend. It is NaN where there was too little to test."""
    theta: Floats
    apparent_z: Floats
    apparent_change: Floats
    """The published Z, and the factor from first period to last of a trend, significant or not."""
    observed: Dispersion
    """Of the counts about their own fitted trend."""
    left_out: Mask
    """An exceptional period, which is in neither the test nor the fit."""
    since: Ints
    """Where the level that predictions follow begins, or -1 if they follow the whole series."""
    rates: Floats
    """The figure expected in each period for a unit of exposure, but for the season."""
    error: Floats
    """The variance of its logarithm, for a noise of 1."""
    noise: Floats
    """A period's variance over its mean, which is 1 for Poisson counts."""
    freedom: Floats

    def predict(
        self, exposure: Floats, alpha: float, is_count: bool
    ) -> tuple[Floats, Floats, Floats]:
        """The mean, and an interval that allows both for chance and for the error of the fit.

        The predicted figure is negative binomial if a count, and gamma if a total.
        """
        from scipy.special import gammainccinv, gammaincinv

        with np.errstate(over="ignore"):
            mean = self.rates * self.test.season.factor * exposure
        mean = np.where(mean < _LARGEST_PREDICTION, mean, np.nan)
        ratio = self.noise[:, None] * (1 + mean * self.error)
        level = stricter(alpha / 2, self.freedom)[:, None]
        if is_count:
            limits = count_limits(mean, level, ratio)
            lower = np.where(np.isnan(limits.ucl), np.nan, np.nan_to_num(limits.lcl + 0.5))
            return mean, lower, limits.ucl - 0.5
        shape = mean / ratio
        return mean, ratio * gammaincinv(shape, level), ratio * gammainccinv(shape, level)


def model_trend(
    sample: Sample, alpha: float, distribution: Distribution, calendar: Calendar | None = None
) -> TrendModel:
    """Test each series for a trend, and fit one only where it is significant."""
    is_auto = distribution == "auto"
    left_out = _off_the_trend(sample) if is_auto else np.zeros_like(sample.used)
    sample = sample.only(~left_out)
    steps = _steps(sample)
    counted = fit_trends(sample.measured, steps, sample.exposure)
    observed = dispersion_test(sample.measured, _means(counted, sample), fitted=2)
    if is_auto:
        test = _cautious_test(sample, alpha, calendar)
    else:
        test = _stated_test(sample, observed, distribution == "negative_binomial")

    found, adjusted = test.p_value < alpha, sample.scaled(test.season.factor)
    is_tested = ~np.isnan(test.p_value) | ((sample.length > 1) & ~sample.total.any(axis=1))
    fits = fit_levels(sample.total, adjusted.exposure)
    sloped = fit_trends(sample.total, steps, adjusted.exposure)
    fits[found] = sloped[found]
    reach = last_of(sample.used) - first_of(sample.used)
    model = TrendModel(
        test=test,
        direction=np.where(is_tested, np.where(found, np.sign(test.z), 0), np.nan),
        theta=np.exp(fits.log_theta[:, 0]),
        apparent_z=test.z * np.sqrt(test.clustering.ratio),
        apparent_change=np.exp((sloped.log_theta[:, 0] * reach).clip(-100, 100)),
        observed=observed,
        left_out=left_out,
        since=np.full(len(found), -1),
        rates=fits.expected(steps),
        error=fits.log_variance(steps) + test.season.error / sample.unit[:, None],
        noise=np.where(sample.total.any(axis=1), test.clustering.ratio * sample.unit, np.nan),
        freedom=test.clustering.freedom.copy() if is_auto else np.full(len(found), np.inf),
    )
    return _following_recent_level(model, adjusted, alpha) if is_auto else model


def _steps(sample: Sample) -> Floats:
    return np.arange(sample.total.shape[1], dtype=float)


def _means(fits: TrendFits, sample: Sample) -> Floats:
    return np.where(sample.used, fits.expected(_steps(sample), sample.exposure), 0)


def _off_the_trend(sample: Sample) -> Mask:
    """An exceptional period, unless the trend of the others leads up to it."""
    found = exceptional(sample)
    rows = found.any(axis=1)
    part, others = sample[rows], sample[rows].only(~found[rows])
    fits = fit_trends(others.total, _steps(part), others.exposure)
    found[rows] &= ~(part.total < 2 * fits.expected(_steps(part), part.exposure))
    return found


def _test(sample: Sample, clustering: Clustering, season: Season) -> TrendTest:
    plain = trend_scores(sample.total, _steps(sample), sample.exposure, sample.squares.sum(axis=1))
    z = np.where(season.found, season.trend_z, plain) / np.sqrt(clustering.ratio)
    p_value = 2 * student_tail(np.abs(z), clustering.freedom)
    return TrendTest(
        z=z,
        p_value=p_value,
        clustering=clustering,
        season=season,
        is_cautious=np.zeros(len(z), bool),
    )


def _stated_test(sample: Sample, observed: Dispersion, is_clustered: bool) -> TrendTest:
    """The published test, or the same widened by the counts' variance about their trend."""
    clustering = Clustering.known(np.ones(len(sample.total)))
    if is_clustered:
        mean_value = quotient(sample.total.sum(axis=1), sample.measured.sum(axis=1))
        ratio = 1 + np.maximum(observed.ratio - 1, 0) * mean_value / sample.unit
        clustering = replace(clustering, ratio=ratio, freedom=sample.length.astype(float) - 2)
    return _test(sample, clustering, Season.none(sample))


def _cautious_test(sample: Sample, alpha: float, calendar: Calendar | None) -> TrendTest:
    """Allow for what the data shows; and for what it hints at, if a trend would rest on that."""

    def allowing(part: Sample, for_clusters: float, for_seasons: float) -> TrendTest:
        season = season_of(part, calendar, for_seasons)
        adjusted = part.scaled(season.factor)
        means = _means(fit_trends(part.events, _steps(part), adjusted.exposure), adjusted)
        between = dispersion_test(part.events, means, 2 + season.terms)
        return _test(part, clustering_of(part, between, for_clusters), season)

    test = allowing(sample, SHOWN, SEASON_SHOWN)
    for hints in (SUSPECTED, SEASON_SHOWN), (SUSPECTED, 2 * SUSPECTED):
        rows = np.flatnonzero(test.p_value < alpha)
        wider = allowing(sample[rows], *hints)
        undone = wider.p_value >= alpha
        test[rows[undone]] = replace(wider, is_cautious=undone)[undone]
    return test


def _leaps(sample: Sample, rising: Mask, alpha: float) -> Levels:
    """A leap from next to nothing is a step however uneven the rest, unless that rises too."""
    since = np.full(len(rising), -1)
    for row in np.flatnonzero(rising & (sample.count.max(axis=1, initial=0) > _BUSY)):
        used = np.flatnonzero(sample.used[row])
        thin = thin_periods(sample.count[row, used])
        since[row] = used[thin] if 0 < thin <= len(used) - SHORTEST_RUN else -1
    is_later, rows = _steps(sample) >= since[:, None], np.flatnonzero(since >= 0)
    since[rows[_cautious_test(sample.only(is_later)[rows], alpha, None).p_value < alpha]] = -1
    before, after = (sample.only(part) for part in (~is_later, is_later))
    rates = [
        quotient(each.total.sum(axis=1), each.exposure.sum(axis=1)) for each in (after, before)
    ]
    return Levels(
        since=since,
        rates=np.where(is_later, rates[0][:, None], rates[1][:, None]),
        noise=np.ones(len(since)),
    )


def _following_recent_level(model: TrendModel, sample: Sample, alpha: float) -> TrendModel:
    """Where a series has stepped away from its fitted curve, predict from the last step on."""
    levels = levels_of(sample)
    rows = fits_lately(levels, sample, np.where(sample.used, model.rates, 0) * sample.exposure)
    leaps = _leaps(sample, (model.direction > 0) & ~rows, alpha)
    levels[leaps.since >= 0] = leaps[leaps.since >= 0]
    rows |= leaps.since >= 0
    levels, unit = levels[rows], sample.unit[rows]
    recent = sample[rows].only(_steps(sample) >= levels.since[:, None])
    clustering = clustering_of(recent, dispersion_test(recent.events, recent.level))
    error = quotient(1, recent.total.sum(axis=1, keepdims=True), np.nan)
    model[rows] = replace(
        model[rows],
        since=levels.since,
        rates=levels.rates,
        error=error + model.test.season.error[rows] / unit[:, None],
        noise=clustering.ratio * recent.unit,
        freedom=clustering.freedom,
    )
    return model
