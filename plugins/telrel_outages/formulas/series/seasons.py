"""Whether outages follow the time of year, by Poisson regression on many series at once.

A season is one wave a year, or else a factor for each month or quarter. It is fitted beside a
trend, so that neither is taken for the other.
"""

from dataclasses import dataclass

import numpy as np

from telrel_outages.formulas.arrays import BySeries, Floats, Ints, Mask, Sample, quotient
from telrel_outages.formulas.series.clustering import SUSPECTED, clustering_of, dispersion_test
from telrel_outages.formulas.series.shifts import deviance, likeliest_step

SEASON_SHOWN = 0.02
LEAST_YEARS = 1.5
_LEAST_PERIODS = 8
_LEAST_EVENTS = 20
_RIDGE = 0.1  # Keeps the factor of a month with no outage finite.
_MOST_ROUNDS = 30


@dataclass(frozen=True)
class Calendar:
    """Where in the year each period lies."""

    turn: Floats
    """Its middle, from 0 to 1."""
    slot: Ints
    """Its month or quarter, from 0."""
    periods_a_year: int

    def wave(self) -> Floats:
        return np.column_stack([np.cos(2 * np.pi * self.turn), np.sin(2 * np.pi * self.turn)])

    def slots(self) -> Floats:
        return np.eye(min(self.periods_a_year, 12))[self.slot]


@dataclass(frozen=True, kw_only=True)
class Season(BySeries):
    terms: Floats
    """How many parameters it takes; 0 where there is no season."""
    factor: Floats
    """By what it multiplies each period's mean."""
    error: Floats
    """What it adds to the variance of the logarithm of that mean, for Poisson events."""
    trend_z: Floats
    """The signed root of the deviance that a trend explains beyond it."""

    @classmethod
    def none(cls, sample: Sample) -> "Season":
        count, shape = len(sample.total), sample.total.shape
        return cls(
            terms=np.zeros(count),
            factor=np.ones(shape),
            error=np.zeros(shape),
            trend_z=np.zeros(count),
        )

    @property
    def found(self) -> Mask:
        return self.terms > 0


@dataclass(frozen=True)
class _Fit:
    coefficients: Floats
    information: Floats
    means: Floats
    deviance: Floats


def season_of(sample: Sample, calendar: Calendar | None, doubt: float = SEASON_SHOWN) -> Season:
    """The season of each series that shows one with a p-value below ``doubt``."""
    season = Season.none(sample)
    if calendar is None:
        return season
    is_hint, years = doubt > SEASON_SHOWN, sample.length / calendar.periods_a_year
    # Six quarters may hint at a season, but are too few to measure one.
    is_long = (years >= LEAST_YEARS) & (is_hint | (sample.length >= _LEAST_PERIODS))
    if (rows := is_long & (sample.events.sum(axis=1) >= _LEAST_EVENTS)).any():
        season[rows] = _chosen(sample[rows], calendar, doubt, years[rows])
    if not is_hint and (found := np.flatnonzero(season.found)).size:
        # One bad period is no season, so the others must show it too, if less clearly.
        part = sample[found]
        highest = quotient(part.total, part.exposure).argmax(axis=1)
        others = part.only(np.arange(len(calendar.turn)) != highest[:, None])
        lone = found[~_chosen(others, calendar, 5 * doubt, years[found]).found]
        season[lone] = Season.none(sample[lone])
    return season


def _chosen(sample: Sample, calendar: Calendar, doubt: float, years: Floats) -> Season:
    from scipy.special import fdtrc

    time = np.arange(len(calendar.turn))[:, None] / calendar.periods_a_year
    wave, slots = calendar.wave(), calendar.slots()
    plain, waved, slotted = (
        _regress(sample, np.hstack([time, terms]), free=1) for terms in (time[:, :0], wave, slots)
    )
    stepped = deviance(sample.events, sample.level) - likeliest_step(sample).gain

    def beats(fit: _Fit, terms: int, rival: Floats, extra: int, level: float) -> Mask:
        between = dispersion_test(sample.events, fit.means, 2 + terms)
        noise = clustering_of(sample, between, SUSPECTED)
        ratio = (rival - fit.deviance).clip(min=0) / extra / noise.ratio
        # One step looks like a trend with a season. Akaike's criterion tells them apart.
        is_step = stepped < fit.deviance + 2 * (terms - 1) * noise.ratio
        found: Mask = (fdtrc(extra, np.fmin(noise.freedom, 1e6), ratio) < level) & ~is_step
        return found

    many = slots.shape[1] - 1
    has_wave = beats(waved, 2, plain.deviance, 2, doubt / 2)
    has_slots = (years >= 2) & np.where(
        has_wave,
        beats(slotted, many, waved.deviance, many - 2, SUSPECTED / 2),
        beats(slotted, many, plain.deviance, many, doubt / 2),
    )
    season = Season.none(sample)
    for rows, design, fit, terms in ((has_wave, wave, waved, 2), (has_slots, slots, slotted, many)):
        if not rows.any():
            continue
        part = sample[rows]
        level = _regress(part, design, free=0)
        columns = np.hstack([np.ones_like(time), design])
        variance = ((columns @ np.linalg.inv(level.information)) * columns).sum(axis=2)
        gain = (level.deviance - fit.deviance[rows]).clip(min=0)
        season[rows] = Season(
            terms=np.full(rows.sum(), float(terms)),
            factor=np.exp(fit.coefficients[rows, 2:] @ design.T),
            error=(variance - quotient(1, part.events.sum(axis=1))[:, None]).clip(min=0),
            trend_z=np.sign(fit.coefficients[rows, 1]) * np.sqrt(gain),
        )
    return season


def _regress(sample: Sample, terms: Floats, free: int) -> _Fit:
    """Newton's method on a constant and the ``terms``, all but the first ``free`` under a ridge."""
    design = np.hstack([np.ones((len(terms), 1)), terms])
    size = design.shape[1]
    products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    ridge = np.where(np.arange(size) > free, _RIDGE, 1e-6)
    coefficients = np.zeros((len(sample.total), size))
    information = np.zeros((len(coefficients), size, size))
    means, rows = sample.level.copy(), np.arange(len(coefficients))
    for _ in range(_MOST_ROUNDS):
        information[rows] = (means[rows] @ products).reshape(-1, size, size) + np.diag(ridge)
        score = (sample.events[rows] - means[rows]) @ design - ridge * coefficients[rows]
        move = np.linalg.solve(information[rows], score[:, :, None])[:, :, 0]
        reach = np.abs((move @ design.T) * sample.used[rows]).max(axis=1)
        coefficients[rows] += move / np.maximum(reach / 2, 1)[:, None]
        means[rows] = sample.level[rows] * np.exp((coefficients[rows] @ design.T).clip(-200, 200))
        if not len(rows := rows[reach > 1e-6]):
            break
    return _Fit(coefficients, information, means, deviance(sample.events, means))
