"""The composite strategy of ITU-T E.506, Annex A: paid minutes to busy-hour Erlangs."""

import numpy as np
from numpy.typing import ArrayLike

from telrel_traffic.formulas.gaps import Array

# The only two points that A.2.4 gives, as hours of time difference and busy-hour/day ratio.
NEAR_HOURS, NEAR_RATIO = 2, 0.10
FAR_HOURS, FAR_RATIO = 7, 0.135


def busy_hour_erlangs(
    paid_minutes: ArrayLike, day_ratio: ArrayLike, hour_ratio: ArrayLike, efficiency: ArrayLike
) -> Array:
    """Mean offered busy-hour traffic, A = M d h / 60e (A-1).

    M is a month's paid minutes, d a weekday's share of them, h the busy hour's share of a weekday,
    and e the ratio of paid time to occupied time in the busy hour.

    >>> print(busy_hour_erlangs(1_200_000, 1 / 26, 0.1, 0.8).round(4))
    96.1538
    """
    busy_hour_minutes = np.multiply(paid_minutes, day_ratio) * np.asarray(hour_ratio)
    return busy_hour_minutes / (60 * np.asarray(efficiency))


def day_month_ratio(
    weekdays: ArrayLike, non_weekdays: ArrayLike, weekend_ratio: ArrayLike
) -> Array:
    """A weekday's share of its month, d, from 1/d = X + Y r (A-2).

    X and Y count the weekdays and the other days, and r is the traffic of one of those other days
    over that of a weekday.

    >>> print(1 / day_month_ratio(22, 8, 0.5))
    26.0
    """
    return 1 / (np.asarray(weekdays) + np.multiply(non_weekdays, weekend_ratio))


def busiest_day_ratio(weekend_ratio: ArrayLike) -> Array:
    """The busiest day's traffic over a weekday's (A.2.3); 1 where r is unknown.

    >>> busiest_day_ratio([0.5, 1.4, np.nan]).tolist()
    [1.0, 1.4, 1.0]
    """
    return np.fmax(weekend_ratio, 1.0)


def hour_day_ratio(time_difference_hours: ArrayLike) -> Array:
    """The busy hour's share of a day, h, from the time difference between a route's ends (A.2.4).

    The straight line between 2 and 7 hours is ours. Beyond 7 hours there is nothing to go on.

    >>> hour_day_ratio([0, 2, -4.5, 7, 8]).round(4).tolist()
    [0.1, 0.1, 0.1175, 0.135, nan]
    """
    hours = np.abs(np.asarray(time_difference_hours, float))
    return np.interp(hours, [NEAR_HOURS, FAR_HOURS], [NEAR_RATIO, FAR_RATIO], right=np.nan)
