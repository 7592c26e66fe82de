"""Control limits for a count of outages (ATIS draft report on outage analysis, section 8.1).

A count is Poisson, or negative binomial if ``dispersion``, its variance over its mean, exceeds 1.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats, Mask


@dataclass(frozen=True)
class ControlLimits:
    """The lower and upper control limits. ``lcl`` is NaN where there is none."""

    lcl: Floats
    ucl: Floats


@dataclass(frozen=True)
class Dispersion:
    """Variance over mean, and the chance of one so large among Poisson counts."""

    ratio: float
    p_value: float


def chance_above(x: ArrayLike, mean: ArrayLike, dispersion: ArrayLike = 1) -> Floats:
    """P(X > x), for x of 0 or more.

    >>> float(chance_above(65, mean=51).round(6))
    0.024623
    """
    return _tail(x, mean, dispersion, upper=True)


def chance_at_most(x: ArrayLike, mean: ArrayLike, dispersion: ArrayLike = 1) -> Floats:
    """P(X <= x), for x of 0 or more.

    >>> float(chance_at_most(37, mean=51).round(6))
    0.024997
    """
    return _tail(x, mean, dispersion, upper=False)


def _tail(x: ArrayLike, mean: ArrayLike, dispersion: ArrayLike, upper: bool) -> Floats:
    from scipy.special import betainc, pdtr, pdtrc

    k, mu, ratio = (np.asarray(v, dtype=float) for v in (x, mean, dispersion))
    clustered = (ratio > 1 + 1e-9) & (mu > 0)
    k = np.floor(k)
    poisson: Floats = pdtrc(k, mu) if upper else pdtr(k, mu)
    if not clustered.any():
        return poisson
    ratio = np.where(clustered, ratio, 2)
    size, p = mu / (ratio - 1), 1 / ratio
    tail = betainc(k + 1, size, 1 - p) if upper else betainc(size, k + 1, p)
    return np.where(clustered, tail, poisson)


def count_limits(mean: ArrayLike, alpha: ArrayLike, dispersion: ArrayLike = 1) -> ControlLimits:
    """Limits halfway between whole numbers, each passed with a chance of at most ``alpha``.

    UCL = u + 0.5 for the least u with P(X > u) <= alpha, and LCL = l + 0.5 for the greatest l with
    P(X <= l) <= alpha. The arguments broadcast.

    >>> count_limits(51, alpha=[0.025, 0.005])
    ControlLimits(lcl=array([37.5, 33.5]), ucl=array([65.5, 70.5]))
    """
    mu, level, ratio = np.broadcast_arrays(
        *(np.asarray(v, dtype=float) for v in (mean, alpha, dispersion))
    )
    known = np.isfinite(mu) & np.isfinite(ratio)
    mu, ratio = np.where(known, mu, 0), np.where(known, np.maximum(ratio, 1), 1)
    # By Chebyshev's inequality, neither limit lies beyond this.
    bound = np.ceil(mu + np.sqrt(mu * ratio / level))
    upper = _least(lambda u: chance_above(u, mu, ratio) <= level, bound)
    lower = _least(lambda x: chance_at_most(x, mu, ratio) > level, bound) - 1
    return ControlLimits(
        np.where(known & (lower >= 0), lower + 0.5, np.nan), np.where(known, upper + 0.5, np.nan)
    )


def _least(holds: Callable[[Floats], Mask], high: Floats) -> Floats:
    """The least whole number from 0 to ``high`` at which a condition, once true, holds."""
    low = np.zeros_like(high)
    for _ in range(int(np.max(high, initial=0)).bit_length()):
        middle = (low + high) // 2
        found = holds(middle)
        low, high = np.where(found, low, middle + 1), np.where(found, middle, high)
    return high


def dispersion_test(counts: ArrayLike, expected: ArrayLike, fitted: int = 1) -> Dispersion:
    """Pearson's chi-squared over its degrees of freedom, after ``fitted`` parameters.

    About a constant mean, this is the sample variance over the mean.

    >>> dispersion_test([1, 5, 9], expected=5).ratio
    3.2
    """
    from scipy.special import chdtrc

    y, mu = np.broadcast_arrays(np.asarray(counts, dtype=float), np.asarray(expected, dtype=float))
    y, mu = y[mu > 0], mu[mu > 0]
    freedom = len(y) - fitted
    if freedom < 1:
        return Dispersion(np.nan, np.nan)
    statistic = float(np.sum((y - mu) ** 2 / mu))
    return Dispersion(statistic / freedom, float(chdtrc(freedom, statistic)))
