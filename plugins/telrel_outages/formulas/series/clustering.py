"""How much more a period's figure varies than it would if outages came one at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import BySeries, Floats, Ints, Mask, Sample, quotient, sums

SHOWN, SUSPECTED = 0.05, 0.25
"""The p-values below which the data shows a departure from the plain model, or hints at one."""

# One or two storms decide the weeks' variance, so it is far less sure than that of normal values.
_WEEKS_A_FREEDOM = 6
_CONTRADICTED = 0.005
_LEAST_LEVEL = 1e-30
_EXCEPTIONAL = 6
_LEAST_OTHERS = 4


@dataclass(frozen=True)
class Dispersion(BySeries):
    """Variance over mean, and the degrees of freedom of that estimate."""

    ratio: Floats
    freedom: Floats

    def chance(self, ratio: Floats | float = 1) -> Floats:
        """The chance of so large an estimate, were the true ratio as given."""
        from scipy.special import chdtrc

        chance: Floats = chdtrc(self.freedom, self.freedom * self.ratio / ratio)
        return chance


@dataclass(frozen=True)
class Clustering(BySeries):
    """The variance over the mean that is allowed for. Plain Poisson is 1, with infinite freedom."""

    ratio: Floats
    freedom: Floats
    by_week: Mask
    """Whether the weeks of a log gave the estimate."""

    @classmethod
    def known(cls, ratio: Floats) -> "Clustering":
        return cls(ratio, np.full(len(ratio), np.inf), np.zeros(len(ratio), bool))


def dispersion_test(counts: ArrayLike, expected: ArrayLike, fitted: ArrayLike = 1) -> Dispersion:
    """Pearson's chi-squared over its degrees of freedom, after ``fitted`` parameters.

    About a constant mean, this is the sample variance over the mean.

    >>> dispersion_test([[1, 5, 9]], expected=5).ratio
    array([3.2])
    """
    y, mu = np.broadcast_arrays(np.asarray(counts, dtype=float), np.asarray(expected, dtype=float))
    freedom = (mu > 0).sum(axis=1) - np.asarray(fitted, dtype=float)
    return Dispersion(quotient(quotient((y - mu) ** 2, mu).sum(axis=1), freedom, np.nan), freedom)


def weekly_moments(
    values: Floats | None, cells: Ints, week: Ints, shape: tuple[int, int, int]
) -> tuple[Floats, Floats, Floats]:
    """The weekly fields of a ``Sample``, for a ``shape`` of series, periods and weeks in each.

    With k weeks and S_p the sum of the p-th powers of a period's values, k times the weeks' sample
    variance has a mean of S_2 and a variance of 2 (S_2^2 - S_4) / (k - 1), if timing is random.
    With no ``values``, each outage counts as 1.
    """
    size, weeks = shape[0] * shape[1], shape[2]
    busy, of_value = np.arange(min(size * weeks, len(cells))), cells * weeks + week
    if len(busy) < size * weeks:  # With many series, most weeks are empty.
        busy, of_value = np.unique(of_value, return_inverse=True)
    squared = sums(busy // weeks, sums(of_value, values, len(busy)) ** 2, size)
    first = second = fourth = sums(cells, values, size)
    if values is not None:
        second, fourth = (sums(cells, values**power, size) for power in (2, 4))
    variance = (weeks * squared - first**2).clip(min=0) / (weeks - 1)
    pairs = (second**2 - fourth).clip(min=0) / (weeks - 1)
    return variance.reshape(shape[:2]), second.reshape(shape[:2]), pairs.reshape(shape[:2])


def clustering_of(sample: Sample, between: Dispersion, doubt: float = SHOWN) -> Clustering:
    """Weigh how the weeks of each period differ against how the periods do.

    The weeks are many, and show storms. Only the periods show a rate that wanders, so where they
    vary more than the weeks explain, they decide.
    """
    squares = sample.weekly_squares.sum(axis=1)
    within = Dispersion(
        quotient(sample.weekly_variance.sum(axis=1), squares, 1),
        quotient(squares**2, sample.weekly_pairs.sum(axis=1), np.nan),
    )
    # Outages that are booked on one day of each month bunch in weeks, yet the periods agree.
    busy = Dispersion(between.ratio, np.fmin(between.freedom, (sample.total > 0).sum(axis=1) - 2))
    weekly = np.maximum(within.ratio, 1)
    storms = (within.chance() < doubt / 5) & ~(1 - busy.chance(weekly) < _CONTRADICTED)
    wanders = between.chance(np.where(storms, weekly, 1)) < np.where(storms, doubt / 5, doubt)

    periods = np.where(np.isnan(between.ratio), 0, between.freedom)
    weeks = np.maximum(within.freedom / _WEEKS_A_FREEDOM, 1)
    pooled = (weeks * weekly + periods * np.nan_to_num(between.ratio)) / (weeks + periods)
    return Clustering(
        np.select([wanders, storms], [between.ratio, np.fmax(pooled, weekly)], 1.0),
        np.select([wanders, storms], [periods, weeks + periods], np.inf),
        storms & ~wanders,
    )


def student_tail(z: ArrayLike, freedom: ArrayLike) -> Floats:
    """P(T > z). With infinite freedom, T is normal."""
    from scipy.special import ndtr, stdtr

    is_normal, below = np.isinf(freedom), np.negative(z)
    return np.where(is_normal, ndtr(below), stdtr(np.where(is_normal, 1, freedom), below))


def stricter(alpha: ArrayLike, freedom: ArrayLike) -> Floats:
    """The level that gives false alarms at ``alpha`` when the variance is only an estimate.

    It lies as far out in the normal distribution as ``alpha`` does in Student's t.

    >>> stricter(0.025, [10, np.inf]).round(4)
    array([0.0129, 0.025 ])
    """
    from scipy.special import ndtr, stdtrit

    levels, freedoms = np.broadcast_arrays(np.asarray(alpha, dtype=float), np.asarray(freedom))
    out, estimated = levels.copy(), np.isfinite(freedoms)
    out[estimated] = ndtr(stdtrit(freedoms[estimated], levels[estimated])).clip(min=_LEAST_LEVEL)
    return out


def exceptional(sample: Sample) -> Mask:
    """A period so far above all others, as a hurricane's is, that it would hide any change.

    It is six of the others' standard deviations above their mean, on a square-root scale.
    """
    rates = quotient(sample.total, sample.exposure)
    highest = rates.argsort(axis=1, kind="stable")[:, -1:] == np.arange(rates.shape[1])
    others = sample.only(~highest)
    spread = np.fmax(dispersion_test(others.events, others.level).ratio, 1) * others.unit
    rate = quotient(others.total.sum(axis=1), others.exposure.sum(axis=1))
    excess = np.sqrt(sample.total) - np.sqrt(rate[:, None] * sample.exposure)
    # With no other outage there is no unit in which to judge a total, and no level to protect.
    comparable = (others.length >= _LEAST_OTHERS) & (others.measured.sum(axis=1) >= others.length)
    found: Mask = (
        highest & comparable[:, None] & (2 * excess > _EXCEPTIONAL * spread[:, None] ** 0.5)
    )
    return found
