"""Control limits for a count of outages (ATIS draft report on outage analysis, section 8.1).

A count is Poisson, or negative binomial if ``dispersion``, its variance over its mean, exceeds 1.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class ControlLimits:
    """The lower and upper control limits. ``lcl`` is NaN where there is none."""

    lcl: Floats
    ucl: Floats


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
    # Many groups share few means.
    cases, inverse = _distinct(mu, ratio, level)
    mu, ratio, level = cases
    # By Bernstein's inequality, neither limit lies beyond this.
    bound = np.ceil(mu + np.sqrt(-2 * np.log(level) * mu * ratio) - 2 * np.log(level) * ratio)
    upper = _least(lambda u, i: chance_above(u, mu[i], ratio[i]) <= level[i], bound)[inverse]
    below = np.where(chance_at_most(0, mu, ratio) > level, 0, bound)
    lower = _least(lambda x, i: chance_at_most(x, mu[i], ratio[i]) > level[i], below)[inverse] - 1
    return ControlLimits(
        np.where(known & (lower >= 0), lower + 0.5, np.nan), np.where(known, upper + 0.5, np.nan)
    )


def _distinct(*arrays: Floats) -> tuple[Floats, Ints]:
    """The distinct combinations of the arrays' elements, and which of them each place holds."""
    cases = np.stack([each.ravel() for each in arrays])
    order = np.lexsort(cases)
    is_new = np.diff(cases[:, order], prepend=np.nan).any(axis=0)
    inverse = np.empty(len(order), np.intp)
    inverse[order] = np.cumsum(is_new) - 1
    return cases[:, order[is_new]], inverse.reshape(arrays[0].shape)


def _least(holds: Callable[[Floats, Mask], Mask], high: Floats) -> Floats:
    """The least whole number from 0 to ``high`` at which a condition, once true, holds."""
    low, high = np.zeros_like(high), high.copy()
    for _ in range(int(np.max(high, initial=0)).bit_length()):
        open_ = low < high
        middle = (low[open_] + high[open_]) // 2
        found = holds(middle, open_)
        low[open_] = np.where(found, low[open_], middle + 1)
        high[open_] = np.where(found, middle, high[open_])
    return high
