"""Bell and Blum's model of the cable pairs added at the main frames. Equation numbers are theirs.

An entity has N routes, W assigned and P available pairs, and a mean last cable of S pairs. In a
year its assigned pairs grow by G, routes are relieved at a mean fill of F, and S changes by dS.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

PAPER_IMPEDANCE = 0.6


@dataclass(frozen=True)
class PairsAdded:
    """The three terms of equation 19."""

    growth: Array
    fill: Array
    size: Array

    @property
    def total(self) -> Array:
        """Their sum, which is negative where the plant has more cable than it needs."""
        return self.growth + self.fill + self.size


@dataclass(frozen=True)
class Projection:
    """The plant at the start of each year and the pairs added in it. Years are the last axis."""

    assigned: Array
    available: Array
    cable_size: Array
    last_fill: Array
    terms: PairsAdded
    pairs_added: Array


def last_fill(
    routes: ArrayLike, assigned: ArrayLike, available: ArrayLike, cable_size: ArrayLike
) -> Array:
    """The mean fill at last relief, A = W / (P - N S / 2) (25). NaN unless that is positive.

    >>> float(last_fill(400, 2_397_000, 3_000_000, 900))
    0.85
    """
    n, w, p, s = as_arrays(routes, assigned, available, cable_size)
    return positive(w) / positive(p - n * positive(s) / 2)


def pairs_added(
    routes: ArrayLike,
    available: ArrayLike,
    last_fill: ArrayLike,
    growth: ArrayLike,
    next_fill: ArrayLike,
    size_change: ArrayLike = 0,
    impedance: ArrayLike = PAPER_IMPEDANCE,
) -> PairsAdded:
    """Next year's pairs, dP = G / A + (1 - theta) P (1 - F / A) + N dS (19).

    >>> round(float(pairs_added(400, 3_000_000, 0.85, 102_000, 0.867, 10).total))
    100000
    """
    n, p, a, g, f, ds, theta = as_arrays(
        routes, available, last_fill, growth, next_fill, size_change, impedance
    )
    return PairsAdded(g / a, (1 - theta) * p * (1 - f / a), n * ds)


def project_pairs(
    routes: ArrayLike,
    assigned: ArrayLike,
    available: ArrayLike,
    cable_size: ArrayLike,
    growth: ArrayLike,
    next_fill: ArrayLike,
    size_change: ArrayLike = 0,
    impedance: float = PAPER_IMPEDANCE,
) -> Projection:
    """Apply the model year after year: W += G, P += dP, S += dS, and A anew.

    G, F and dS have years on their last axis. Cable is never taken out, so a negative dP adds
    nothing; nor does a year in which no pair is assigned at the start or at the end.

    >>> project_pairs(400, 2_397_000, 3e6, 900, [102_000] * 2, 0.867, 10).pairs_added.round(2)
    array([100000.  , 107766.53])
    """
    plant = (each[..., None] for each in as_arrays(routes, assigned, available, cable_size))
    n, w, p, s, g, f, ds = map(np.copy, as_arrays(*plant, growth, next_fill, size_change))
    a, added = np.empty((2, *w.shape))
    for year in range(w.shape[-1]):
        now, last = (..., year), (..., year - 1)
        if year:
            w[now] = np.maximum(w[last] + g[last], 0)
            p[now], s[now] = p[last] + added[last], s[last] + ds[last]
        a[now] = last_fill(n[now], w[now], p[now], s[now])
        terms = pairs_added(n[now], p[now], a[now], g[now], f[now], ds[now], impedance)
        added[now] = np.where((w[now] == 0) & (g[now] <= 0), 0, np.maximum(terms.total, 0))
    return Projection(w, p, s, a, pairs_added(n, p, a, g, f, ds, impedance), added)


def compounded(assigned: ArrayLike, pairs: Array, rate: Array) -> Array:
    """Each year's G = pairs + rate x W, where W has grown by the years before (the last axis).

    >>> compounded(1000, np.zeros(3), np.full(3, 0.1))
    array([100., 110., 121.])
    """
    w, growth = np.asarray(assigned, dtype=float), pairs.copy()
    for year in range(growth.shape[-1]):
        growth[..., year] += np.where(rate[..., year] == 0, 0, rate[..., year] * w)
        w = np.maximum(w + growth[..., year], 0)
    return growth


def relief_chance(
    available: ArrayLike,
    cable_size: ArrayLike,
    last_fill: ArrayLike,
    growth: ArrayLike,
    next_fill: ArrayLike,
) -> Array:
    """One route's chance of a new cable next year, 1 + (1 - t) / t_ss, held to [0, 1] (13).

    Its relief cycle is t = (p (f - a) + s a) / g, and t_ss = s a / g in the steady state. A route
    that does not grow has no cycle, and is not relieved.

    >>> float(relief_chance(7500, 900, 0.8, 180, 0.8))
    0.25
    """
    p, s, a, g, f = as_arrays(available, cable_size, last_fill, growth, next_fill)
    return np.where(g <= 0, 0, np.clip((g + p * (a - f)) / positive(s * a), 0, 1))


def as_arrays(*values: ArrayLike) -> tuple[Array, ...]:
    return np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))


def positive(values: ArrayLike) -> Array:
    """The values, with NaN for those that are 0 or less."""
    return np.where(np.greater(values, 0), values, np.nan)
