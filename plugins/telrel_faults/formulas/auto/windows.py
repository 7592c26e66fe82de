"""Means and medians over a series' recent steps, leaving out those that are unknown."""

from collections.abc import Sequence

import numpy as np

from telrel_faults.formulas.batches import Array, ratio, zero_filled


class RunningSums:
    """Of ``values[device, time]``, from which the mean of any window follows."""

    def __init__(self, values: Array) -> None:
        self._sums = np.zeros((2, len(values), values.shape[1] + 1))
        self._sums[0, :, 1:], self._sums[1, :, 1:] = zero_filled(values), np.isfinite(values)
        self._sums.cumsum(axis=2, out=self._sums)

    def trailing_mean(self, origins: Array, length: int) -> Array:
        """[device, origin, 1]: the mean of the known values in the last ``length`` steps."""
        ends, starts = origins + 1, (origins + 1 - length).clip(0)
        total, count = self._sums.take(ends, axis=2) - self._sums.take(starts, axis=2)
        return ratio(total, count)[..., None]


def median_of_few(arrays: Sequence[Array]) -> Array:
    """Cell by cell. NumPy is slow to sort along a short axis, so whole arrays are swapped.

    >>> median_of_few(np.array([[4.0, np.nan, np.nan], [1, 5, np.nan], [2, 2, np.nan]]))
    array([2. , 3.5, nan])
    """
    ordered = list(arrays)
    for end in range(1, len(ordered)):
        for at in range(end, 0, -1):
            pair = ordered[at - 1], ordered[at]
            ordered[at - 1], ordered[at] = np.fmin(*pair), np.maximum(*pair)  # NaN goes last.
    median = ordered[0]
    for last in range(1, len(ordered)):
        under, over = ordered[last // 2], ordered[(last + 1) // 2]
        middle = under + 0.5 * (over - under) if last % 2 else under
        median = np.where(np.isnan(ordered[last]), median, middle)
    return median
