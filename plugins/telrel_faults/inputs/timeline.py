"""From the times of readings to an even grid of steps, and back.

Times are whole microseconds since 1970 UTC. The readings of all devices lie in one array, sorted
by device and then by time.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_faults.formulas.batches import Array

DAY = 86_400_000_000
NO_TIME = np.iinfo(np.int64).min
"""What NaT is as an integer."""
_MONDAY = 4 * DAY
_MONTH = 2_629_746_000_000
_FRACTIONS = 1024


@dataclass(frozen=True)
class Clock:
    """The time zone of the readings; None if they have no times and are merely numbered."""

    zone: object | None
    as_numbers: bool = False
    """Whether times that are plain numbers, such as hours in service, are given back as such."""

    def periods(self, step: Array) -> Array:
        """[device, season]: the steps in a day, a week and a year; 0 for under two, or no dates."""
        steps = np.array([DAY, 7 * DAY, 12 * _MONTH]) / step[:, None]
        return np.where((steps >= 2) & bool(self.zone), np.rint(steps), 0.0)

    def times(self, micros: Array) -> pd.Index:
        if self.as_numbers:
            return pd.Index(np.where(micros == NO_TIME, np.nan, micros / 1e6))
        known = micros if self.zone else np.full(len(micros), NO_TIME)
        utc = pd.DatetimeIndex(known.astype("datetime64[us]"), tz="UTC")
        return utc.tz_convert(self.zone or "UTC")

    def floor(self, micros: Array, interval: int) -> Array:
        """The start of each time's interval: days start at local midnight, and weeks on Monday."""
        if interval % DAY:
            return micros - micros % interval
        wall = self._wall(micros)
        return self._utc(wall - (wall - _MONDAY) % interval)

    def advance(self, last: Array, step: Array, horizon: int) -> Array:
        """[device, step]: the times of the next steps. Days and months follow the calendar."""
        ahead = np.arange(1, horizon + 1)
        times = last[:, None] + step[:, None] * ahead
        daily = np.flatnonzero((step % DAY == 0) & (last != NO_TIME))
        if len(daily):
            wall, days = self._wall(last[daily])[:, None], step[daily, None]
            months = np.rint(days / _MONTH).astype(int)
            monthly = (months > 0) & (np.abs(days - months * _MONTH) < 1.5 * DAY)
            later = np.where(monthly, _add_months(wall, months * ahead), wall + days * ahead)
            times[daily] = self._utc(later.ravel()).reshape(later.shape)
        return np.where(last[:, None] == NO_TIME, NO_TIME, times)

    def _wall(self, micros: Array) -> Array:
        return self.times(micros).tz_localize(None).asi8 if self.zone else micros

    def _utc(self, wall: Array) -> Array:
        if not self.zone:
            return wall
        naive, first = pd.DatetimeIndex(wall.astype("datetime64[us]")), np.ones(len(wall), bool)
        return naive.tz_localize(self.zone, ambiguous=first, nonexistent="shift_forward").asi8


def is_dated(times: pd.Series | None) -> bool:
    return times is not None and pd.api.types.is_datetime64_any_dtype(times)


def as_micros(times: pd.Series) -> Array:
    """Times that are plain numbers are taken in millionths."""
    if is_dated(times):
        return pd.DatetimeIndex(times).as_unit("us").asi8
    millionths = np.rint(times.to_numpy(float, na_value=np.nan) * 1e6)
    return np.where(np.abs(millionths) < 2**61, millionths, NO_TIME).astype(np.int64)


def _add_months(wall: Array, months: Array) -> Array:
    """The same day and time in a later month; a month's last day stays the last."""

    def start(later: Array | int) -> Array:
        month = wall.astype("datetime64[us]").astype("datetime64[M]") + later
        return month.astype("datetime64[us]").astype(np.int64)

    last_day = start(months + 1) - DAY + wall % DAY
    same_day = np.minimum(start(months) + wall - start(0), last_day)
    return np.where(start(1) - wall <= DAY, last_day, same_day)


def changes(*columns: Array | pd.api.extensions.ExtensionArray) -> Array:
    """Whether each row differs from the one before it in any column, or may. The first row does."""
    differs = np.zeros(len(columns[0]), dtype=bool)
    differs[:1] = True
    for column in columns:
        unequal = column[1:] != column[:-1]
        differs[1:] |= (
            unequal if isinstance(unequal, np.ndarray) else unequal.to_numpy(bool, na_value=True)
        )
    return differs


def device_bounds(device: Array, devices: int) -> Array:
    """Of rows sorted by device, d has those from ``bounds[d]`` up to ``bounds[d + 1]``."""
    return np.searchsorted(device, np.arange(devices + 1))


def time_order(device: Array, time: Array) -> Array | slice:
    """What sorts rows by device and then by time, keeping ties in their order."""
    order: Array | slice = slice(None)
    if (device[1:] < device[:-1]).any():
        # NumPy sorts 16-bit integers by radix, in linear time.
        order = np.argsort(device.astype(np.min_scalar_type(device.max())), kind="stable")
    backwards = (np.diff(time[order]) < 0) & ~changes(device[order])[1:]
    return np.lexsort((time, device)) if backwards.any() else order


def usual_step(device: Array, time: Array, devices: int) -> Array:
    """Each device's median interval between distinct times; 1 if it has no two."""
    within, owner, gaps = ~changes(device)[1:], device[1:], np.diff(time)
    anew = np.flatnonzero(within & changes(within, gaps))
    step = np.ones(devices, dtype=np.int64)
    step[owner[anew]] = gaps[anew]
    uneven = np.bincount(owner[anew], minlength=devices) > 1
    if uneven.any():
        chosen = within & uneven[owner]
        medians = pd.Series(gaps[chosen]).groupby(owner[chosen]).quantile(interpolation="lower")
        step[medians.index] = medians.to_numpy()
    return step


def steps_from_start(device: Array, time: Array, step: Array) -> Array:
    """The place of each reading on its device's grid.

    Each interval is rounded by itself, so that jitter does not add up to a false gap. Those under
    half a step do add up, so that a burst of readings is not taken for a single step.

    >>> steps_from_start(np.zeros(6, int), np.array([0, 11, 22, 33, 35, 66]), np.array([10]))
    array([0, 1, 2, 3, 3, 6])
    """
    first = changes(device)
    intervals = np.diff(time, prepend=time[:1]) / step[device]
    intervals[first] = 0.0
    # Whole fractions add up exactly, so that one device's sum leaves no trace in the next.
    uneven = np.flatnonzero(intervals != 1)
    odd = intervals[uneven]
    elapsed = np.full(len(time), _FRACTIONS)
    elapsed[uneven] = np.ceil(_FRACTIONS * np.where(odd < 0.5, odd, (odd.clip(max=1e9) + 0.5) // 1))
    elapsed.cumsum(out=elapsed)
    starts = np.flatnonzero(first)
    elapsed -= elapsed[starts].repeat(np.diff(starts, append=len(time)))
    return (elapsed + _FRACTIONS // 2) // _FRACTIONS
