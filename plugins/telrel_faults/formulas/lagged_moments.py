"""A series and its lags, reduced to a small matrix with the same cross-products.

Every regression of the Cochrane-Orcutt procedure is among linear combinations of y, x and their
lags. So it can be run on a square root of their cross-products, whatever the series' length.
"""

from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.batches import (
    CACHE_CELLS,
    Array,
    PerDevice,
    alike,
    all_known,
    how_many,
    padded_width,
    slices,
)
from telrel_faults.formulas.least_squares import devices_last

CONSTANT = 1e-13
"""A column is constant if it varies by less than this share of its mean."""
RIDGE = 1e-13
"""Exceeds the rounding in cross-products, so that Cholesky never refuses a singular matrix."""
WELL_CONDITIONED = 1e-5
"""The least share of a column's variance that the others may leave, for Cholesky to be trusted."""


@dataclass(frozen=True, eq=False)
class Standardised(PerDevice):
    """Columns z with mean 0 and variance 1 over the steps at which all of them are known."""

    values: Array
    """[device, column, time]; zero at the other steps, and throughout a constant column."""
    known: Array
    count: Array
    mean: Array
    scale: Array
    varies: Array
    sums: Array
    """[device, column]: what rounding leaves of zero."""
    products: Array
    """[device, lag, a, b]: the sum over t of z[a, t] z[b, t - lag]."""


@dataclass(frozen=True, eq=False)
class LaggedMoments:
    """Lags 0 to q of standardised columns, over the steps at which all those lags are known."""

    rows: Array
    mean: Array
    """[lag, column, device]"""
    root: Array
    """[lag, column, :, device]: short vectors with the dot products of the centred columns."""


def standardise(series: Array, lags: int = 0) -> Standardised:
    """Centre and scale ``series[device, column, time]``, and sum its lagged products."""
    devices, columns, steps = series.shape
    known, count = np.empty((devices, steps), dtype=bool), np.empty(devices, dtype=int)
    values, products = np.empty(series.shape), np.zeros((devices, lags + 1, columns, columns))
    mean, deviation, sums = np.zeros((3, devices, columns))
    ones = np.ones(steps)
    for part in slices(devices, columns * steps, CACHE_CELLS):
        z = values[part]
        z[:] = series[part]
        known[part] = all_known(z)
        count[part] = how_many(known[part])
        gaps = np.flatnonzero(~known[part, None].repeat(columns, axis=1))
        size = np.maximum(count[part, None], 1)
        z.put(gaps, 0.0)
        mean[part] = np.vecdot(z, ones) / size
        z -= mean[part, :, None]
        z.put(gaps, 0.0)
        spread = np.sqrt(np.vecdot(z, z) / size)
        deviation[part] = np.where(spread > CONSTANT * np.abs(mean[part]), spread, np.inf)
        z *= 1 / deviation[part, :, None]
        sums[part] = np.vecdot(z, ones)
        for lag in range(min(lags + 1, steps)):
            products[part, lag] = np.vecdot(z[:, :, None, lag:], z[:, None, :, : steps - lag])
    varies = np.isfinite(deviation)
    scale = np.where(varies, deviation, 1.0)
    return Standardised(values, known, count, mean, scale, varies, sums, products)


def unbroken(known: Array, order: int) -> Array:
    """Whether each step and the ``order`` steps before it are known, so that no lag spans a gap.

    >>> unbroken(np.array([[1, 1, 0, 1, 1, 1]], dtype=bool), 1).astype(int)
    array([[0, 1, 0, 0, 1, 1]])
    """
    # As one long row, which is faster. Only the first steps then see another device's last.
    whole = known.copy(order="C")
    steps, in_a_row = known.ravel(), whole.ravel()
    for lag in range(1, order + 1):
        in_a_row[lag:] &= steps[:-lag]
    whole[:, :order] = False
    return whole


def lagged_moments(data: Standardised, order: int) -> LaggedMoments:
    """The moments of lags 0 to ``order``: by Cholesky, or by QR where that would lose digits."""
    devices, columns, steps = data.values.shape
    size = (order + 1) * columns
    lag, column = np.divmod(np.arange(size), columns)
    later = np.where(lag[:, None] <= lag, column[:, None], column)
    places = (np.abs(lag[:, None] - lag) * columns + later) * columns
    places += column[:, None] + column - later
    products = np.take(data.products.reshape(devices, -1), places, axis=1)
    sums = np.tile(data.sums, order + 1)

    # Those sums run over every window of lags. Few windows meet an end or a gap, so it is quicker
    # to take them out than to add up the rest anew for each order.
    known = np.concatenate([data.known, np.zeros((devices, order), dtype=bool)], axis=1)
    whole = unbroken(known, order)
    if order:
        broken = known.copy()
        for shift in range(1, order + 1):
            broken.ravel()[shift:] |= known.ravel()[:-shift]  # The padding parts devices.
        broken &= ~whole
        for width, same in alike(padded_width(how_many(broken))):
            members = np.arange(devices)[same]
            for part in slices(len(members), size * max(width, size), CACHE_CELLS):
                chosen = members[part]
                windows = _windows(data.values, chosen, broken[chosen], order, width)
                products[chosen] -= windows @ windows.mT
                sums[chosen] -= np.einsum("dsw->ds", windows)
    rows = how_many(whole)
    mean = sums / np.maximum(rows, 1)[:, None]
    products -= np.einsum("da,db->dab", sums, mean)

    total = np.maximum(data.count, 1)[:, None]
    products.reshape(devices, size * size)[:, :: size + 1] += RIDGE * total
    root = np.linalg.cholesky(products)
    pivots = root.diagonal(axis1=1, axis2=2) ** 2
    delicate = np.flatnonzero((pivots < WELL_CONDITIONED * total).any(axis=1) & (rows > 0))
    for part in slices(len(delicate), size * steps, CACHE_CELLS):
        chosen = delicate[part]
        windows = _windows(data.values, chosen, whole[chosen], order, max(steps, size))
        mean[chosen] = windows.sum(axis=2) / rows[chosen, None]
        windows -= mean[chosen, :, None] * (np.arange(windows.shape[2]) < rows[chosen, None, None])
        root[chosen] = np.swapaxes(np.linalg.qr(windows.mT, mode="r"), 1, 2)
    shape = (devices, order + 1, columns)
    mean, root = mean.reshape(shape), root.reshape(*shape, size)
    return LaggedMoments(rows, devices_last(mean), devices_last(root))


def _windows(values: Array, devices: Array, ends: Array, order: int, width: int) -> Array:
    """[device, lag and column, window] for the windows that end where ``ends`` is true, then 0."""
    _, columns, steps = values.shape
    time = np.full((len(devices), width), -1)
    time[np.arange(width) < how_many(ends)[:, None]] = np.flatnonzero(ends) % ends.shape[1]
    # Gathered as [lag, column, device and window], since NumPy is slow along a short last axis.
    time = time.ravel() - np.arange(order + 1)[:, None, None]
    starts = (devices.repeat(width) * columns + np.arange(columns)[:, None]) * steps
    windows = values.take(starts + time, mode="clip")
    windows *= ((time >= 0) & (time < steps)).astype(float)
    return windows.reshape(-1, len(devices), width).swapaxes(0, 1)
