"""The arithmetic of the outage index (ATIS draft report on outage analysis, section 6)."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from telrel_outages.formulas.arrays import Floats


def s_curve(x: ArrayLike, knee: float, at_knee: float, ceiling: float) -> Floats:
    """telrel's stand-in for a weight curve: S-shaped, and smooth in value and slope at the knee.

    With k the knee and room = ceiling - at_knee::

        x <= k:  w = at_knee (x / k)^2
        x >  k:  w = ceiling - room / (1 + 2 at_knee (x - k) / (k room))

    >>> s_curve([15, 30, 120], knee=30, at_knee=1, ceiling=2.5)
    array([0.25, 1.  , 2.2 ])
    """
    ratio = np.asarray(x, dtype=float) / knee
    room = ceiling - at_knee
    rising = at_knee * np.minimum(ratio, 1) ** 2
    return rising + (room - room / (1 + 2 * at_knee / room * np.maximum(ratio - 1, 0)))


def curve_through(x: ArrayLike, points: ArrayLike) -> Floats:
    """Straight lines from the origin through the (x, weight) points; level after the last.

    >>> curve_through([15, 45, 500], [(30, 1), (60, 2)])
    array([0.5, 1.5, 2. ])
    """
    table = np.asarray(points, dtype=float)
    if table[0, 0] > 0:
        table = np.vstack([(0, 0), table])
    return np.interp(np.asarray(x, dtype=float), table[:, 0], table[:, 1])


def largest_measure(measures: Iterable[Floats], length: int) -> tuple[Floats, NDArray[np.int8]]:
    """The largest known of several measures in customers, and its position among them, or -1.

    The first wins a tie.

    >>> largest_measure([np.array([5, np.nan]), np.array([667, np.nan])], 2)
    (array([667.,  nan]), array([ 1, -1], dtype=int8))
    """
    customers = np.full(length, np.nan)
    measure = np.full(length, -1, dtype=np.int8)
    for position, values in enumerate(measures):
        larger = ~np.isnan(values) & ~(customers >= values)
        np.copyto(customers, values, where=larger)
        measure[larger] = position
    return customers, measure
