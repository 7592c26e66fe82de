"""The chance of running out of spares within one repair interval, by three models.

Throughout, M is the number of spares, n the number of active units, and p the chance that one
unit fails within an interval. Each risk is built from upper tails and never as one minus a number
near one, so that a risk of 1e-30 is as accurate as one of 2%.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
RiskModel = Callable[[ArrayLike, ArrayLike, ArrayLike], Array]

# Of the distributed model's terms, those that leave s spares in hand fall off like 1 / s!, and the
# slowest, k = 1, like 2 ** -M. Past this depth neither shows in a double.
DEPTH = 64
NEGLIGIBLE = 1e-16


def simple_risk(spares: ArrayLike, units: ArrayLike, p: ArrayLike) -> Array:
    """More failures in an interval than spares: P(Bin(n, p) > M) (Wang and Dean, equation 1).

    >>> print(f"{simple_risk(1, 8, 0.0219):.3%}")
    1.230%
    """
    from scipy.special import betainc

    m, n, p = _arrays(spares, units, p)
    return np.where(m >= n, 0 * p, betainc(m + 1, np.maximum(n - m, 1), p))


def distributed_risk(spares: ArrayLike, units: ArrayLike, p: ArrayLike) -> Array:
    """The risk when the k packs that failed in the interval before come back evenly spaced.

    Their returns cut this interval into k + 1 parts, of which part j tolerates M - k + j failures:

        risk = P(Bin(n, p) > M)
             + sum over k <= M of P(Bin(n, p) = k) (1 - prod over j <= k of
                                                        P(Bin(n, p / (k + 1)) <= M - k + j))

    >>> print(f"{distributed_risk(2, 8, 0.0219):.3%}")
    0.217%
    """
    shaped = _arrays(spares, units, p)
    m, n, p = (values.ravel() for values in shaped)
    over = simple_risk(m, n, p)
    # With k = 0 the interval stays whole, and the simple model applies to it.
    risk = over * (1 + np.exp(n * np.log1p(-p)))
    most = np.minimum(m, n)
    rows = np.flatnonzero(np.isfinite(risk))
    for depth in range(DEPTH):
        rows = rows[most[rows] > depth]
        if not rows.size:
            break
        k = most[rows] - depth
        at_least_k = simple_risk(k - 1, n[rows], p[rows])
        risk[rows] += (at_least_k - over[rows]) * _risk_after(k, m[rows], n[rows], p[rows])
        over[rows] = at_least_k
    return np.minimum(risk, 1).reshape(shaped[0].shape)


def exact_risk(spares: ArrayLike, units: ArrayLike, p: ArrayLike) -> Array:
    """More than M packs away at some moment, with Poisson failures and a fixed repair time.

    This is Naus's scan statistic over two intervals. With f and F the Poisson mass and
    distribution at mean np:

        risk = 1 - F(M)^2 + f(M + 1) (M f(M - 1) + (M - np) F(M - 2))

    >>> print(f"{exact_risk(2, 8, 0.0219):.3%}")
    0.295%
    """
    from scipy.special import gammaln, pdtr, pdtrc, xlogy

    m, n, p = _arrays(spares, units, p)
    mean = n * p

    def mass(count: Array) -> Array:
        return np.exp(xlogy(count, mean) - mean - gammaln(count + 1))

    over = pdtrc(m, mean)
    well_under = np.where(m >= 2, pdtr(np.maximum(m - 2, 0), mean), 0)
    straddling = mass(m + 1) * (m * mass(np.maximum(m - 1, 0)) + (m - mean) * well_under)
    return np.clip(over * (2 - over) + straddling, 0, 1)


MODELS: dict[str, RiskModel] = {
    "simple": simple_risk,
    "distributed": distributed_risk,
    "exact": exact_risk,
}


def _risk_after(k: Array, m: Array, n: Array, p: Array) -> Array:
    """The chance that some part of an interval runs out, after one with k >= 1 failures."""
    share = p / (k + 1)
    odds = share / (1 - share)
    tolerated = m - k + 1
    risk = simple_risk(tolerated - 1, n, share)
    tail = simple_risk(tolerated, n, share)
    mass = risk - tail
    risk += (1 - risk) * tail
    # Each further part tolerates one failure more, so its tail is the last less one mass. What the
    # subtraction loses is small beside the first tail, which the risk already holds.
    rows = np.arange(k.size)
    while (going := (tolerated < m[rows]) & (mass > NEGLIGIBLE * risk[rows])).any():
        rows, tolerated, mass, tail = rows[going], tolerated[going], mass[going], tail[going]
        mass *= odds[rows] * np.maximum(n[rows] - tolerated, 0) / (tolerated + 1)
        tolerated += 1
        tail = np.maximum(tail - mass, 0)
        risk[rows] += (1 - risk[rows]) * tail
    return risk


def _arrays(*values: ArrayLike) -> tuple[Array, ...]:
    return np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
