"""Silences that the outages around them make implausible."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from telrel_outages.formulas.arrays import BySeries, Floats, Ints, Mask, quotient

Times = NDArray[np.int64]
DAY = 86_400_000_000
"""In microseconds."""

_IMPLAUSIBLE = 0.001
_NEIGHBOURS = 30
_LEAST_AROUND = 20
_SHORTEST_DAYS = 7
_LEAST_SHARE = 0.1
_BUSY_COUNT = 15
_THIN = 0.05


@dataclass(frozen=True)
class Gaps(BySeries):
    series: Ints
    opens: Times
    closes: Times
    """The outages on either side."""
    usual: Floats
    """The mean gap around it."""

    def spoil(self, edges: Times) -> Mask:
        """For each gap, the periods that lose more to it than its ordinary ends would take."""
        lost = np.diff(edges.clip(self.opens[:, None], self.closes[:, None]), axis=1)
        lengths = np.diff(edges)
        harmless = np.maximum(_LEAST_SHARE * lengths, 3 * self.usual[:, None])
        spoilt: Mask = (lost > harmless) | (lost == lengths)
        return spoilt


def implausible_gaps(times: Times, series: Ints, least_days: int = 0) -> Gaps:
    """Gaps that a steady rate would leave in fewer than one log in a thousand.

    The rate is that of days with an outage, so a storm is one event. It is taken from the quieter
    side of the gap, so a fall to a lower level is no gap. If n gaps around it cover a time L, the
    chance of a gap g is (L / (L + g))^n. Each side needs ``least_days`` busy days.
    """
    order = np.lexsort((times, series))
    times, series = times[order], series[order]
    is_first = np.ones(len(times), bool)
    is_first[1:] = (np.diff(times // DAY) != 0) | (np.diff(series) != 0)
    firsts = np.flatnonzero(is_first)
    days, of_day = times[firsts] // DAY, series[firsts]
    after = np.flatnonzero((np.diff(days) > _SHORTEST_DAYS) & (np.diff(of_day) == 0)) + 1
    before, owner = after - 1, of_day[after]
    start, stop = (np.searchsorted(of_day, owner, side) for side in ("left", "right"))
    early = np.minimum(before - start, _NEIGHBOURS)
    late = np.minimum(stop - 1 - after, _NEIGHBOURS)
    usual = np.maximum(
        quotient(days[before] - days[before - early], early),
        quotient(days[after + late] - days[after], late),
    )
    length, around = days[after] - days[before], early + late
    chance = (1 + quotient(length, usual * around)) ** -around.astype(float)
    found = (chance * (stop - start) < _IMPLAUSIBLE) & (np.minimum(early, late) >= least_days)
    # A burst of a few days shows no rate.
    found &= around >= _LEAST_AROUND
    # A log that is written up once a month has many long gaps, and none of them is a hole.
    for at in np.flatnonzero(found):
        near = np.diff(days[before[at] - early[at] : after[at] + late[at] + 1])
        found[at] = (2 * near > length[at]).sum() <= 3
    resumes = firsts[after[found]]
    return Gaps(owner[found], times[resumes - 1], times[resumes], usual[found] * DAY)


def implausible_zeros(counts: Floats) -> Mask:
    """Runs of 0 with a busy period on either side, in a series that is seldom anything but busy."""
    places, width = np.arange(counts.shape[1]), counts.shape[1]
    earlier = np.maximum.accumulate(np.where(counts > 0, places, -1), axis=1)
    later = np.minimum.accumulate(np.where(counts > 0, places, width)[:, ::-1], axis=1)[:, ::-1]
    busy = np.pad(counts >= _BUSY_COUNT, ((0, 0), (0, 1)))
    between = np.take_along_axis(busy, earlier, 1) & np.take_along_axis(busy, later, 1)
    is_steady = busy.sum(axis=1) >= 0.9 * (counts > 0).sum(axis=1)
    found: Mask = (counts == 0) & between & is_steady[:, None]
    return found


def thin_periods(counts: Floats) -> int:
    """How many periods at the start each hold under a twentieth of what is usual after them.

    >>> thin_periods(np.array([3, 0, 4, 250, 20, 180, 800])), thin_periods(np.array([9, 40, 90]))
    (3, 0)
    """
    highest = np.maximum.accumulate(counts)
    for length in np.flatnonzero(highest[:-1] < _THIN * counts[1:])[::-1] + 1:
        usual = np.median(counts[length:])
        if len(counts) - length > 1 and max(highest[length - 1], 1) < _THIN * usual:
            return int(length)
    return 0
