"""Choosing the few points of a long series that look the same as all of them."""

import numpy as np
from numpy.typing import NDArray

from telrel_reports.charts.axes import Floats

Indices = NDArray[np.intp]
MOST_POINTS = 1200


def outline(*columns: Floats, most: int = MOST_POINTS) -> Indices:
    """The ends of a line and, for each stretch, its lowest and highest points and first gap.

    >>> outline(np.array([1, 1, 9, 1, 1, 1, 0, 1, 1, 1.0]), most=4).tolist()
    [0, 2, 5, 6, 9]
    """
    count = len(columns[0])
    if count <= most:
        return np.arange(count)
    stretch = -(-2 * count // most)
    starts = np.arange(0, count, stretch)
    kept = [np.array([0, count - 1])]
    for values in columns:
        rows = np.pad(values, (0, -count % stretch), mode="edge").reshape(-1, stretch)
        gaps = np.isnan(rows)
        kept += [
            starts + np.where(gaps, np.inf, rows).argmin(axis=1),
            starts + np.where(gaps, -np.inf, rows).argmax(axis=1),
            (starts + gaps.argmax(axis=1))[gaps.any(axis=1)],
        ]
    return np.unique(np.concatenate(kept))


def scatter(x: Floats, y: Floats, most: int = MOST_POINTS) -> Indices:
    """One point from each occupied cell of a grid, so that a lone outlier is always kept."""
    kept = np.flatnonzero(~np.isnan(x + y))
    cells = 256
    while len(kept) > most:
        cell = _bins(x[kept], cells) * (cells + 1) + _bins(y[kept], cells)
        occupant = np.full((cells + 1) ** 2, -1)
        occupant[cell] = kept
        kept = np.sort(occupant[occupant >= 0])
        cells = cells * 3 // 4
    return kept


def _bins(values: Floats, count: int) -> Indices:
    return ((values - values.min()) / (np.ptp(values) or 1) * count).astype(np.intp)
