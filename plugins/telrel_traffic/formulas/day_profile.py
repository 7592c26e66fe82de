"""From calls to hourly load, and from hourly load to the factors of E.506 (A.2.7)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from telrel_traffic.formulas.gaps import Array, known_mean


@dataclass(frozen=True)
class DayProfile:
    """Mean minutes in each of the 24 clock hours of one kind of day; NaN if none was sampled."""

    paid: Array
    occupied: Array
    days: int


class Factors(NamedTuple):
    """What a sample of days says about a route. NaN is unknown."""

    busy_hour: float
    weekend_ratio: float
    busy_hour_ratio: float
    efficiency: float
    erlangs: float


def minutes_by_hour(starts: Array, lengths: Array, hours: int) -> Array:
    """Split calls across the hours that they span, and add up each hour's minutes.

    Both arguments are in minutes, ``starts`` from the beginning of hour 0.

    >>> minutes_by_hour(np.array([50.0, 70]), np.array([80.0, 5]), 3).tolist()
    [10.0, 65.0, 10.0]
    """
    ends = starts + lengths
    first, last = (starts // 60).astype(int), (ends // 60).astype(int)
    spans = last > first

    def total(hour: NDArray[np.intp], minutes: Array | None = None) -> Array:
        return np.bincount(hour, minutes, minlength=hours)[:hours].astype(float)

    opening = total(first, np.where(spans, 60 * (first + 1) - starts, lengths))
    closing = total(last[spans], ends[spans] - 60 * last[spans])
    calls_throughout = np.cumsum(total(first[spans] + 1) - total(last[spans]))
    return opening + closing + 60 * calls_throughout


def mean_day(paid: Array, occupied: Array) -> DayProfile:
    """The mean of days given as rows of 24 hours, each hour over the days that record it.

    An hour that no day records is taken to have no traffic.
    """
    means = np.array([known_mean(paid, axis=0), known_mean(occupied, axis=0)])
    means = np.where(np.isnan(means) & np.isfinite(means).any(axis=1, keepdims=True), 0, means)
    return DayProfile(means[0], means[1], len(paid))


def measure_factors(weekday: DayProfile, non_weekday: DayProfile) -> Factors:
    """The factors of a route, from its mean days.

    The busy hour is the clock hour with most paid time on the mean weekday, and h is its share of
    that day. r compares the two days' paid time. Only e looks at occupied time.
    """
    day = weekday.paid.sum()
    if not day > 0:
        return Factors(*[np.nan] * 5)
    hour = int(weekday.paid.argmax())
    paid, occupied = weekday.paid[hour], weekday.occupied[hour]
    return Factors(
        busy_hour=hour,
        weekend_ratio=non_weekday.paid.sum() / day,
        busy_hour_ratio=paid / day,
        efficiency=paid / occupied if occupied > 0 else np.nan,
        erlangs=occupied / 60,
    )
