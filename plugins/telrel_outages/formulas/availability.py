"""User-weighted availability: the share of all user-minutes in which users had service."""

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats


def user_minutes_between(
    edges: ArrayLike, starts: ArrayLike, minutes: ArrayLike, users: ArrayLike
) -> Floats:
    """The user-minutes lost between each edge and the next. All times are in minutes.

    An outage that runs past an edge is shared among the periods that it touches.

    >>> user_minutes_between([0, 100, 200], starts=[10, 90], minutes=[5, 30], users=[2, 10])
    array([110., 200.])
    """
    bounds, begins, weights = (np.asarray(v, dtype=float) for v in (edges, starts, users))

    def lost_since(times: Floats) -> Floats:
        """By each edge, the user-minutes that outages from these times would cost, unending."""
        passed = np.searchsorted(bounds, times)
        down, offset = (
            np.bincount(passed, w, len(bounds) + 1)[:-1] for w in (weights, weights * times)
        )
        return np.cumsum(down) * bounds - np.cumsum(offset)

    lost = lost_since(begins) - lost_since(begins + np.asarray(minutes, dtype=float))
    return np.diff(lost).round(3).clip(min=0)


def availability(user_minutes: ArrayLike, subscribers: ArrayLike, minutes: ArrayLike) -> Floats:
    """A = 1 - user-minutes lost / (subscribers x minutes).

    >>> float(availability(5_256_000, subscribers=100_000, minutes=525_600))
    0.9999
    """
    return 1 - np.divide(user_minutes, np.multiply(subscribers, minutes, dtype=float))
