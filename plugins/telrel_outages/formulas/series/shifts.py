"""Steps in the rate of outages: where the likeliest lies, and whether chance explains it."""

from dataclasses import dataclass

import numpy as np

from telrel_outages.formulas.arrays import (
    BySeries,
    Floats,
    Ints,
    Mask,
    Sample,
    at,
    last_of,
    quotient,
)
from telrel_outages.formulas.series.clustering import (
    SUSPECTED,
    Dispersion,
    clustering_of,
    student_tail,
)

SHORTEST_RUN = 3
LASTING = 8
"""The periods after which a new level is the norm."""
_STEP_ALPHA = 0.005
_MOST_STEPS = 4
_MOST_OF_A_RUN = 0.75
_BETTER_FIT = 4  # In deviance: about the 5% point of chi-squared with one degree of freedom.


@dataclass(frozen=True, kw_only=True)
class Step(BySeries):
    since: Ints
    """The first period at the new rate."""
    before: Floats
    after: Floats
    """The two rates, as events for a unit of exposure."""
    gain: Floats
    """The deviance that a second rate explains."""
    dates: Ints
    """How many dates were tried."""

    def rates(self, periods: int) -> Floats:
        is_new = np.arange(periods) >= self.since[:, None]
        return np.where(is_new, self.after[:, None], self.before[:, None])


@dataclass(frozen=True, kw_only=True)
class Shift(BySeries):
    """A run of periods at another level than the baseline's, up to the latest."""

    since: Ints
    """Its first period, or -1 where there is none."""
    mean: Floats
    usual: Floats
    """Its mean figure, and what that would have been at the earlier level."""
    p_value: Floats


@dataclass(frozen=True, kw_only=True)
class Levels(BySeries):
    """A series as a staircase."""

    since: Ints
    """Where the last level begins, or -1 where there is only one."""
    rates: Floats
    """For each period, the total for a unit of exposure."""
    noise: Floats
    """The variance over the mean about those rates."""


def deviance(y: Floats, mu: Floats) -> Floats:
    """Twice the Poisson log-likelihood by which the means ``mu`` fall short of a perfect fit."""
    total: Floats = _gain(y, mu).sum(axis=1)
    return total


def likeliest_step(sample: Sample, earlier: Mask | None = None, rate: Floats | None = None) -> Step:
    """The date that best parts the ``earlier`` periods before it from all the periods after it.

    A known ``rate``, in events, stands in for the earlier periods.
    """
    earlier = sample.used if earlier is None else earlier & sample.used
    parts = sample.events, sample.exposure, np.ones_like(sample.exposure) * sample.used
    y1, e1, n1 = (np.cumsum(each * earlier, axis=1) - each * earlier for each in parts)
    y2, e2, n2 = (np.cumsum(each[:, ::-1], axis=1)[:, ::-1] for each in parts)
    tried = sample.used & (n2 >= SHORTEST_RUN)
    after = quotient(y2, e2)
    if rate is None:
        tried &= n1 >= SHORTEST_RUN
        before, common = quotient(y1, e1), quotient(y1 + y2, e1 + e2)
        gains = _gain(y1, common * e1) + _gain(y2, common * e2)
    else:
        before = np.broadcast_to(rate[:, None], y2.shape)
        gains = _gain(y2, before * e2)
    gains = np.where(tried, gains.clip(min=0), -1)
    since = last_of(tried & (gains == gains.max(axis=1, keepdims=True, initial=0)))
    return Step(
        since=since,
        before=np.nan_to_num(at(before, since)),
        after=np.nan_to_num(at(after, since)),
        gain=np.nan_to_num(at(gains, since)),
        dates=tried.sum(axis=1),
    )


def _gain(y: Floats, mu: Floats) -> Floats:
    from scipy.special import xlogy

    gain: Floats = 2 * (xlogy(y, y / np.maximum(mu, 1e-200)) - y + mu)
    return gain


def _tested(sample: Sample, step: Step) -> tuple[Floats, Floats]:
    """The step's one-sided p-value, allowing for the dates tried, and the noise about it.

    Noise is judged from each period to the next, so that a further step is not taken for it.
    """
    places = np.arange(sample.used.shape[1])
    fitted = step.rates(len(places)) * sample.exposure
    residuals = quotient(sample.events - fitted, np.sqrt(fitted))
    latest = np.maximum.accumulate(np.where(sample.used, places, -1), axis=1)[:, :-1]
    jumps = residuals[:, 1:] - np.take_along_axis(residuals, latest, axis=1)
    squares = np.where(sample.used[:, 1:] & (latest >= 0), jumps**2, 0).sum(axis=1)
    # Neighbouring differences share a period, which leaves two thirds of the freedom.
    freedom = (fitted > 0).sum(axis=1) - 2.0
    between = Dispersion(quotient(squares / 2, freedom, np.nan), freedom * 2 / 3)
    noise = clustering_of(sample, between, SUSPECTED)
    tail = student_tail(np.sqrt(step.gain / noise.ratio), noise.freedom)
    return np.where(step.since >= 0, tail * step.dates, 1).clip(max=1), noise.ratio


def shift_of(sample: Sample, baseline: Mask, alpha: float, rate: Floats | None = None) -> Shift:
    """A run that lasts to the sample's end, and is no mere bad period among ordinary ones."""
    from scipy.special import ndtri

    if rate is None:
        sample = sample.only(_at_the_norm(sample, baseline))
    step = likeliest_step(sample, baseline, None if rate is None else rate / sample.unit)
    p_value, noise = _tested(sample, step)
    in_run = sample.used & (np.arange(sample.used.shape[1]) >= step.since[:, None])
    run, sign = sample.only(in_run), np.sign(step.after - step.before)
    usual = step.before[:, None] * run.exposure
    excess = sign[:, None] * (sample.events * in_run - usual)
    others = excess.sum(axis=1) - excess.max(axis=1, initial=0)
    spread = np.sqrt(noise * usual.sum(axis=1) * (1 - quotient(1, run.length)))
    found = (
        (p_value < alpha)
        & ((excess > 0).sum(axis=1) >= _MOST_OF_A_RUN * run.length)
        & (at(excess, last_of(in_run)) > 0)
        & (others > -ndtri(alpha) * spread)
    )
    return Shift(
        since=np.where(found, step.since, -1),
        mean=quotient(run.total.sum(axis=1), run.length),
        usual=quotient(usual.sum(axis=1), run.length) * sample.unit,
        p_value=np.where(found, p_value, 1),
    )


def _at_the_norm(sample: Sample, baseline: Mask) -> Mask:
    """A level that makes up most of a long baseline is its norm. What came before it is not."""
    is_later = np.arange(baseline.shape[1]) >= likeliest_step(sample, baseline).since[:, None]
    later, earlier = ((baseline & sample.used & part).sum(axis=1) for part in (is_later, ~is_later))
    kept: Mask = is_later | (later <= np.maximum(earlier, LASTING))[:, None]
    return kept


def levels_of(sample: Sample) -> Levels:
    """Split each series at a clear step, and then again what follows that step."""
    places, count = np.arange(sample.used.shape[1]), len(sample.used)
    levels = Levels(
        since=np.full(count, -1), rates=np.zeros_like(sample.total), noise=np.ones(count)
    )
    rows, rest = np.arange(count), sample
    for depth in range(_MOST_STEPS):
        step = likeliest_step(rest)
        p_value, noise = _tested(rest, step)
        if not (found := p_value < _STEP_ALPHA).any():
            break
        rows, step, rest = rows[found], step[found], rest[found]
        rates = step.rates(len(places)) * rest.unit[:, None]
        settled = places < (levels.since[rows, None] if depth else 0)
        levels[rows] = Levels(
            since=step.since,
            rates=np.where(settled, levels.rates[rows], rates),
            noise=noise[found] * rest.unit,
        )
        rest = rest.only(places >= step.since[:, None])
    return levels


def fits_lately(levels: Levels, sample: Sample, rival: Floats) -> Mask:
    """Whether the last level fits its own periods clearly better than the ``rival`` means do."""
    recent = sample.used & (np.arange(sample.used.shape[1]) >= levels.since[:, None])
    totals = sample.total * recent
    own = deviance(totals, levels.rates * sample.exposure * recent)
    other = deviance(totals, np.where(recent, rival, 0))
    return (levels.since >= 0) & ~(other - own <= _BETTER_FIT * levels.noise)
