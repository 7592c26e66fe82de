"""Periods whose minutes are far out of line with their route's history, and changes of level."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from telrel_traffic.formulas.gaps import Array, known_median

SPREADS = 5
# The calendar alone moves a month by a sixth; and no route is so noisy that it hides a lost digit.
LEAST_RATIO, MOST_RATIO = 4 / 3, 5
PLAUSIBLE_PEAK = 3
"""A festival may lift a month this far, and circuits must carry it. A stray digit lifts it more."""


@dataclass(frozen=True)
class Outliers:
    """Marks with a row for each route and a column for each period."""

    odd: NDArray[np.bool_]
    """Far out of line, and not lasting, or not yet."""
    doubted: NDArray[np.bool_]
    """The odd periods that a forecast should not rest on."""
    new_level: NDArray[np.bool_]
    """The first period of a change that lasts."""


def find_outliers(history: Array, season: int) -> Outliers:
    """Compare each period with the last ordinary one, allowing for growth and for the season.

    A departure that lasts three months, or two longer periods, is a new level.

    >>> found = find_outliers(np.array([[50.0, 51, 5, 53, 54, 55, 20, 21, 21, 22, 0]]), 12)
    >>> np.flatnonzero(found.doubted).tolist(), np.flatnonzero(found.new_level).tolist()
    ([2, 10], [6])
    """
    routes, length = history.shape
    every = np.arange(routes)
    logs = np.log(np.where(history > 0, history, np.nan))
    growth, limit = _usual_change(logs, season)
    opened = np.logical_or.accumulate(history > 0, axis=1)
    # Zero has no logarithm, so it stands far below anything that the route has carried.
    logs = np.where(opened & (history == 0), known_median(logs)[:, None] - 20, logs)
    padded = np.pad(logs, ((0, 0), (2 * season, 2 * season)), constant_values=np.nan)
    other_years = season * np.array([[0], [1], [3], [4]])

    def departure(start: NDArray[np.intp], end: int) -> Array:
        """The change, less the likest of steady growth and the same change in nearby years."""
        usual = [growth * (end - start)]
        if season > 1:
            usual += list(padded[every, end + other_years] - padded[every, start + other_years])
        return np.fmin.reduce(np.abs(logs[:, end] - logs[every, start] - usual))

    odd, new_level = np.zeros((2, routes, length), bool)
    first = opened.argmax(axis=1)
    ordinary, began, run, size = first, first, np.zeros(routes, int), np.zeros(routes)
    before, peak = first, np.zeros((routes, length), bool)
    for now in range(length):
        # Coming down from a seasonal peak to the level before it is no departure.
        known = np.isfinite(logs[:, now])
        away = np.fmin(departure(ordinary, now), departure(before, now))
        rise = logs[:, now] - logs[every, ordinary]
        peak[:, now] = (rise > 0) & (rise < np.log(PLAUSIBLE_PEAK))
        allowed = np.minimum(limit * np.sqrt(np.maximum(now - ordinary, 1)), np.log(MOST_RATIO))
        # Coming back takes half the way, or noise would end a change that is near the limit.
        odd[:, now] = far = away > np.where(run > 0, np.minimum(allowed, size / 2), allowed)
        began, size = np.where(run > 0, began, now), np.where(run > 0, size, away)
        run = np.where(known & ~far, 0, run + far)
        lasting = run > (2 if season == 12 else 1)
        odd[lasting] &= np.arange(length) < began[lasting, None]
        # A level that only the first period had is that period's fault, not a change.
        opening = lasting & (ordinary == first)
        odd[opening, first[opening]] = True
        new_level[every, began] |= lasting & ~opening
        before = np.where(lasting, now, np.where(known & ~far, ordinary, before))
        ordinary = np.where(known & (lasting | ~far), now, ordinary)
        run[lasting] = 0

    # A rise at the end may be real, and leaving it out could hide a route that is filling.
    rising = (np.arange(length) > ordinary[:, None]) & (logs > logs[every, ordinary][:, None])
    erratic = odd.sum(axis=1) > np.maximum(np.isfinite(logs).sum(axis=1) / 4, 2)
    return Outliers(odd, odd & ~peak & ~rising & ~erratic[:, None], new_level)


def _usual_change(logs: Array, season: int) -> tuple[Array, Array]:
    """Each route's median change in a period, and how far from it a change may be."""
    changes = np.diff(logs)
    growth = np.nan_to_num(known_median(changes))
    deviation = known_median(np.abs(changes - growth[:, None]))
    yearly = np.abs(changes[:, season:] - changes[:, :-season])
    enough = np.isfinite(yearly).sum(axis=1) >= 8
    deviation = np.where(enough, np.fmin(deviation, known_median(yearly)), deviation)
    # 1.4826 median deviations are one standard deviation of a normal distribution.
    return growth, np.fmax(SPREADS * 1.4826 * deviation, np.log(LEAST_RATIO))
