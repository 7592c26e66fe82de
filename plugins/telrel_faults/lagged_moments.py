"""A series and its lags, reduced to a small matrix with the same cross-products.

Every regression of the Cochrane-Orcutt procedure is among linear combinations of y, x and their
lags. So it can be run on a square root of their cross-products, whatever the series' length.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from telrel_faults.batches import Array, PerDevice, slices

CACHE_CELLS = 60_000
CONSTANT = 1e-13
"""A column is constant if it varies by less than this share of its mean."""
RIDGE = 1e-13
"""Exceeds the rounding in cross-products, so that Cholesky never refuses a singular matrix."""
WELL_CONDITIONED = 1e-5
"""The least share of a column's variance that the others may leave, for Cholesky to be trusted."""


@dataclass(frozen=True, eq=False)
class Standardised(PerDevice):
    """Columns with mean 0 and variance 1 over the steps at which all of them are known."""

    values: Array
    """[device, column, time]; zero at the other steps, and throughout a constant column."""
    known: Array
    mean: Array
    scale: Array
    varies: Array


@dataclass(frozen=True, eq=False)
class LaggedMoments(PerDevice):
    """Lags 0 to q of standardised columns, over the steps at which all those lags are known."""

    rows: Array
    mean: Array
    """[device, lag, column]"""
    root: Array
    """[device, lag, column, :], vectors with the dot products of the centred lagged columns."""

    def up_to(self, order: int) -> "LaggedMoments":
        """The moments of fewer lags, over the same steps."""
        lags, columns = order + 1, self.mean.shape[2]
        root = np.ascontiguousarray(self.root[:, :lags, :, : lags * columns])
        return LaggedMoments(self.rows, self.mean[:, :lags], root)


def standardise(series: Array) -> Standardised:
    """Centre and scale ``series[device, column, time]``."""
    known = np.isfinite(series).all(axis=1)
    weights = known[:, None].astype(float)
    count = np.maximum(weights.sum(-1), 1)
    values = np.array(series, dtype=float, order="C")
    np.copyto(values, 0.0, where=~known[:, None])
    mean = np.vecdot(values, weights) / count
    values -= mean[..., None]
    values *= weights
    deviation = np.sqrt(np.vecdot(values, values) / count)
    varies = deviation > CONSTANT * np.abs(mean)
    scale = np.where(varies, deviation, 1.0)
    values *= (varies / scale)[..., None]
    return Standardised(values, known, mean, scale, varies)


def unbroken(known: Array, order: int) -> Array:
    """Whether each step and the ``order`` steps before it are known, so that no lag spans a gap.

    >>> unbroken(np.array([[1, 1, 0, 1, 1, 1]], dtype=bool), 1).astype(int)
    array([[0, 1, 0, 0, 1, 1]])
    """
    whole = known.copy()
    whole[:, :order] = False
    for lag in range(1, order + 1):
        whole[:, lag:] &= known[:, :-lag]
    return whole


def lagged_moments(data: Standardised, order: int) -> LaggedMoments:
    """The moments of lags 0 to ``order``: by Cholesky, or by QR where that would lose digits."""
    devices, columns, steps = data.values.shape
    size = (order + 1) * columns
    usable = unbroken(data.known, order)[:, order:]
    rows = np.count_nonzero(usable, axis=1)
    mean, products = np.zeros((devices, size)), np.zeros((devices, size, size))
    if steps > order:
        for part in slices(devices, size * steps, CACHE_CELLS):
            weights = usable[part].astype(float)
            lagged = _lagged(data.values[part], weights, order)
            mean[part] = np.matmul(lagged, weights[..., None])[..., 0]
            np.matmul(lagged, lagged.mT, out=products[part])
    mean /= np.maximum(rows, 1)[:, None]
    products -= (rows[:, None] * mean)[:, :, None] * mean[:, None, :]

    total = np.maximum(np.count_nonzero(data.known, axis=1), 1)[:, None]
    products.reshape(devices, size * size)[:, :: size + 1] += RIDGE * total
    root = np.linalg.cholesky(products)
    pivots = root.diagonal(axis1=1, axis2=2) ** 2
    delicate = np.flatnonzero((pivots < WELL_CONDITIONED * total).any(axis=1) & (rows > 0))
    for part in slices(len(delicate), size * steps, CACHE_CELLS):
        chosen = delicate[part]
        weights = usable[chosen].astype(float)
        centred = _lagged(data.values[chosen], weights, order)
        centred -= mean[chosen, :, None] * weights[:, None]
        triangle = np.linalg.qr(centred.mT, mode="r")
        root[chosen] = 0.0
        root[chosen, :, : triangle.shape[1]] = triangle.mT
    shape = (devices, order + 1, columns)
    return LaggedMoments(rows, mean.reshape(shape), root.reshape(*shape, size))


def _lagged(values: Array, weights: Array, order: int) -> Array:
    """[device, lag and column, time], with zero at the steps that have no weight."""
    devices, steps = weights.shape
    shifted = sliding_window_view(values, steps, axis=2)[:, :, ::-1].swapaxes(1, 2)
    return np.multiply(shifted, weights[:, None, None], order="C").reshape(devices, -1, steps)
