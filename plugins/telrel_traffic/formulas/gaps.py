"""Arrays in which NaN marks a gap: their means, and their values carried on."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def known_mean(values: Array, axis: int | tuple[int, ...]) -> Array:
    """The mean of the known values, or NaN where there are none, without numpy's warning."""
    count = np.isfinite(values).sum(axis=axis)
    return np.nansum(values, axis=axis) / np.where(count > 0, count, np.nan)


def known_median(values: Array) -> Array:
    """Each row's, or NaN where it has no values, without numpy's warning."""
    some = np.isfinite(values).any(axis=1)
    medians = np.full(len(values), np.nan)
    if some.any():
        medians[some] = np.nanmedian(values[some], axis=1)
    return medians


def carry_forward(values: Array) -> Array:
    """Fill each row's gaps with the last value before them."""
    latest = np.where(np.isnan(values), 0, np.arange(values.shape[1]))
    return np.take_along_axis(values, np.maximum.accumulate(latest, axis=1), axis=1)


def extrapolate(history: Array, steps: int) -> Array:
    """Each row's least-squares line through its known values, carried on for ``steps``.

    >>> extrapolate(np.array([[0.70, np.nan, 0.72]]), 2).round(2)
    array([[0.73, 0.74]])
    """
    length = history.shape[1]
    time = np.where(np.isfinite(history), np.arange(length), np.nan)
    mean_time, mean = (known_mean(values, axis=1)[:, None] for values in (time, history))
    spread = np.nansum((time - mean_time) ** 2, axis=1, keepdims=True)
    together = np.nansum((time - mean_time) * (history - mean), axis=1, keepdims=True)
    slope = together / np.where(spread > 0, spread, np.inf)
    return mean + slope * (np.arange(length, length + steps) - mean_time)
