"""What is normal for a control chart: what a baseline gives reason to expect of each period."""

from dataclasses import dataclass, replace

import numpy as np

from telrel_outages.formulas.arrays import (
    BySeries,
    Floats,
    Ints,
    Mask,
    Sample,
    at,
    first_of,
    last_of,
    quotient,
)
from telrel_outages.formulas.series.clustering import (
    Clustering,
    clustering_of,
    dispersion_test,
    exceptional,
)
from telrel_outages.formulas.series.seasons import Calendar, Season, season_of
from telrel_outages.formulas.series.shifts import LASTING, fits_lately, levels_of
from telrel_outages.formulas.series.trend import fit_trends
from telrel_outages.formulas.series.trend_model import Distribution

LEAST_PERIODS = 3
SHORT_BASELINE = 8
FEW_OUTAGES = 20
LEAST_VALUES = 10
_LONGEST_SETTLING = 26
_CELLS_AT_ONCE = 250_000


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How a chart learns from its baseline."""

    distribution: Distribution
    rolling: bool
    """Whether each period has a baseline of its own, of the periods before it."""
    least_periods: int
    is_count: bool
    calendar: Calendar | None = None
    mean: float | None = None
    """The expected figure at the first known exposure, where it is given and not estimated."""


@dataclass(frozen=True, kw_only=True)
class Baseline(BySeries):
    used: Mask
    left_out: Mask
    """An exceptional period."""
    since: Ints
    """The step at which it starts afresh, or -1."""
    rate: Floats
    """The figure for a unit of exposure, but for the season. NaN with too little history."""
    season: Season
    clustering: Clustering
    events: Floats
    is_rough: Mask
    """Whether the limits allow for the error of the rate."""


@dataclass(frozen=True, kw_only=True)
class Norm(BySeries):
    """How each period's figure is distributed while nothing has changed."""

    expected: Floats
    clustering: Floats
    freedom: Floats
    error: Floats
    """The variance of ``expected``, over the variance of the period's own figure."""
    prior: Floats
    """What Jeffreys' prior adds to an expected count, so that none so far is not none ever."""
    is_rough: Mask
    first: Ints
    last: Ints
    left_out: Ints
    """The ends of the period's baseline, and an exceptional period that it lacks, or -1."""


def baseline_of(sample: Sample, exposure: Floats, rules: Rules) -> Baseline:
    """Learn from the periods of each row. ``exposure`` is that of all periods."""
    if rules.distribution != "auto":
        counts = sample.measured
        level = quotient(counts.sum(axis=1), sample.exposure.sum(axis=1))[:, None] * sample.exposure
        ratio = np.ones(len(counts))
        if rules.distribution == "negative_binomial":
            # Only the outages with a value are in a total, and fewer outages cluster less.
            ratio = np.fmax(dispersion_test(counts, level).ratio, 1)
        return _baseline(sample, exposure, rules, Season.none(sample), Clustering.known(ratio))

    left_out = exceptional(sample)
    sample = sample.only(~left_out)
    baseline = _shown_by(sample, exposure, rules)
    if rules.rolling and rules.mean is None:
        since = _settled_step(sample.scaled(baseline.season.factor), rules.calendar)
        if (rows := since >= 0).any():
            recent = sample[rows].only(np.arange(exposure.shape[1]) >= since[rows, None])
            baseline[rows] = replace(_shown_by(recent, exposure[rows], rules), since=since[rows])
    return replace(baseline, left_out=left_out & (last_of(left_out) > baseline.since)[:, None])


def _shown_by(sample: Sample, exposure: Floats, rules: Rules) -> Baseline:
    is_estimated = rules.mean is None
    season = season_of(sample, rules.calendar if is_estimated else None)
    between = dispersion_test(sample.events, sample.scaled(season.factor).level, 1 + season.terms)
    if not is_estimated:
        # A few periods are no ground to overrule a stated norm.
        between.ratio[sample.length < SHORT_BASELINE] = np.nan
    baseline = _baseline(sample, exposure, rules, season, clustering_of(sample, between))
    outages = sample.measured.sum(axis=1)
    is_short = (sample.length < SHORT_BASELINE) | (outages < FEW_OUTAGES)
    is_plain = ~is_short & ~season.found & (baseline.clustering.ratio == 1) & rules.is_count
    if is_estimated and not rules.is_count:
        baseline.rate[outages < LEAST_VALUES] = np.nan
    return replace(baseline, is_rough=~is_plain & is_estimated)


def _baseline(
    sample: Sample, exposure: Floats, rules: Rules, season: Season, clustering: Clustering
) -> Baseline:
    if rules.mean is None:
        rate = quotient(sample.total.sum(axis=1), (sample.exposure * season.factor).sum(axis=1))
        rate[sample.length < rules.least_periods] = np.nan
    else:
        rate = rules.mean / at(exposure, first_of(exposure > 0))
        if not rules.is_count and rules.mean > 0:
            rate[~sample.total.any(axis=1)] = np.nan
    return Baseline(
        used=sample.used.copy(),
        left_out=np.zeros_like(sample.used),
        since=np.full(len(rate), -1),
        rate=rate,
        season=season,
        clustering=clustering,
        events=sample.events.sum(axis=1),
        is_rough=np.zeros(len(rate), bool),
    )


def _settled_step(sample: Sample, calendar: Calendar | None) -> Ints:
    """Where a level began that has lasted long enough to be the norm, or -1."""
    since = np.full(len(sample.total), -1)
    settling = np.clip(calendar.periods_a_year if calendar else 0, LASTING, _LONGEST_SETTLING)
    rows = np.flatnonzero((sample.length > settling) & (sample.events.sum(axis=1) >= FEW_OUTAGES))
    sample, steps = sample[rows], np.arange(sample.total.shape[1], dtype=float)
    levels = levels_of(sample)
    lasted = (sample.used & (steps >= levels.since[:, None])).sum(axis=1)
    settled = (levels.since >= 0) & (lasted >= settling)
    rows, sample, levels = rows[settled], sample[settled], levels[settled]
    trend = fit_trends(sample.total, steps, sample.exposure).expected(steps, sample.exposure)
    since[rows] = np.where(fits_lately(levels, sample, trend), levels.since, -1)
    return since


def norm_of(sample: Sample, exposure: Floats, rules: Rules) -> Norm:
    """The norm of every period, from the baseline periods in ``sample`` that may judge it."""
    series, periods = exposure.shape
    if not rules.rolling or not exposure.size:
        every = np.broadcast_to(np.arange(periods), exposure.shape)
        return _norm(baseline_of(sample, exposure, rules), exposure, every, rules)
    # Each period of each series becomes a series of its own, which ends just before it.
    batch, parts = max(_CELLS_AT_ONCE // periods, 1), []
    for start in range(0, exposure.size, batch):
        rows, judged = np.divmod(np.arange(start, min(start + batch, exposure.size)), periods)
        history = sample[rows].only(np.arange(periods) < judged[:, None])
        baseline = baseline_of(history, exposure[rows], rules)
        parts.append(vars(_norm(baseline, exposure[rows], judged[:, None], rules)))
    return Norm(
        **{name: np.vstack([p[name] for p in parts]).reshape(series, periods) for name in parts[0]}
    )


def _norm(baseline: Baseline, exposure: Floats, periods: Ints, rules: Rules) -> Norm:
    def of_period(values: Floats) -> Floats:
        return np.take_along_axis(values, periods, axis=1)

    def throughout(values: Floats | Ints | Mask) -> np.ndarray:
        return np.repeat(values[:, None], periods.shape[1], axis=1)

    sizes = exposure * baseline.season.factor
    share = quotient(of_period(sizes), np.where(baseline.used, sizes, 0).sum(axis=1)[:, None])
    share *= rules.mean is None
    return Norm(
        expected=baseline.rate[:, None] * of_period(sizes),
        clustering=throughout(baseline.clustering.ratio),
        freedom=throughout(baseline.clustering.freedom),
        error=share * (1 + baseline.events[:, None] * of_period(baseline.season.error)),
        prior=share / 2,
        is_rough=throughout(baseline.is_rough),
        first=throughout(first_of(baseline.used)),
        last=throughout(last_of(baseline.used)),
        left_out=throughout(last_of(baseline.left_out)),
    )
