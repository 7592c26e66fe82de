"""Availability: the share of all the minutes of users, or of elements, that had service."""

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats


def user_minutes_between(
    edges: ArrayLike,
    starts: ArrayLike,
    minutes: ArrayLike,
    users: ArrayLike,
    group: ArrayLike = 0,
    groups: int = 1,
) -> Floats:
    """The user-minutes between each edge and the next, group by group. Times are in minutes.

    A spell that runs past an edge is shared among the periods that it touches.

    >>> user_minutes_between([0, 100, 200], starts=[10, 90], minutes=[5, 30], users=[2, 10])
    array([110., 200.])
    """
    bounds, begins, weights = (np.asarray(v, dtype=float) for v in (edges, starts, users))

    def lost_since(times: Floats) -> Floats:
        """By each edge, the user-minutes that outages from these times would cost, unending."""
        width = len(bounds) + 1
        passed = np.searchsorted(bounds, times) + np.multiply(group, width)
        down, offset = (
            np.bincount(passed, w, groups * width).reshape(groups, width)[:, :-1].cumsum(axis=1)
            for w in (weights, weights * times)
        )
        return down * bounds - offset

    lost = lost_since(begins) - lost_since(begins + np.asarray(minutes, dtype=float))
    return np.diff(lost).round(3).clip(min=0).ravel()


def ratio(part: ArrayLike, whole: ArrayLike) -> Floats:
    """One over the other, and unknown where there is no whole."""
    return np.divide(part, np.where(np.greater(whole, 0), whole, np.nan))


def share_up(lost: ArrayLike, offered: ArrayLike) -> Floats:
    """A = 1 - time lost / time in service. It is exactly 1 only where nothing was lost.

    It is rounded, so that a loss of just what a target allows does not fall short of it.

    >>> share_up([21.6, 0, 0], [43_200, 43_200, 0]).tolist()
    [0.9995, 1.0, nan]
    """
    share = np.round(1 - ratio(lost, offered), 15)
    return share.clip(0, np.where(np.greater(lost, 0), 1 - 1e-15, 1))
