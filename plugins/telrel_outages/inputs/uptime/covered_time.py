"""The time over which availability is taken, and where a log's outages lie in it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from telrel_core import Context, ReportingPeriod, format_value
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers
from telrel_outages.formulas.spells import Spells, cut, union
from telrel_outages.inputs.cells import microseconds, numbers, still_open
from telrel_outages.inputs.timeline import Timeline
from telrel_outages.inputs.uptime.parameters import (
    DAYS,
    ServiceHours,
    minutes_of_day,
    public_holidays,
)

MINUTE = 60_000
"""Time is counted in whole milliseconds, since a worksheet's 12 minutes may be 11.999999997."""
EARLIER, PREVIOUS, REPORTED = range(3)


@dataclass(frozen=True, kw_only=True)
class CoveredTime:
    """The periods that a log covers, in milliseconds from the first one's opening."""

    opens: pd.Timestamp
    periods: pd.PeriodIndex
    partial: Mask
    holed: Mask
    edges: Integers
    reporting_period: ReportingPeriod | None

    @property
    def length(self) -> int:
        return int(self.edges[-1])

    @property
    def closes(self) -> pd.Timestamp:
        return self.moments(self.edges)[-1]

    def offsets(self, times: pd.Series | pd.DatetimeIndex, blank: float = np.nan) -> np.ndarray:
        since = microseconds(times).astype(float) - self.opens.as_unit("us").asm8.astype(np.int64)
        return np.where(pd.isna(times), blank, np.rint(since / 1000))

    def moments(self, offsets: Integers) -> pd.DatetimeIndex:
        return self.opens + pd.to_timedelta(offsets, "ms")

    def spells(self, keys: Integers | int, starts: np.ndarray, ends: np.ndarray) -> Spells:
        return Spells.of(keys, starts.clip(0, self.length), ends.clip(0, self.length))

    @property
    def previous_period(self) -> ReportingPeriod | None:
        """As long a stretch just before the reporting period, if both are covered whole."""
        if (period := self.reporting_period) is None or not self._covers(period):
            return None
        before = period_before(period)
        return before if self._covers(before) else None

    @property
    def stages(self) -> Integers:
        """The edges of what is EARLIER, of the PREVIOUS stretch, and of what is REPORTED."""
        last = self.reporting_period
        opens = [p.opens if p else self.opens for p in (self.previous_period or last, last)]
        inner = self.offsets(pd.DatetimeIndex(opens)).clip(0, self.length)
        return np.array([0, *inner, self.length], np.int64)

    @property
    def label(self) -> str:
        """What is reported on: the reporting period, whole periods, or else days."""
        if self.reporting_period and self._covers(self.reporting_period):
            return self.reporting_period.label
        if len(self.periods) and not self.reporting_period and not self.partial[[0, -1]].any():
            ends = [format_value(period) for period in self.periods[[0, -1]]]
        else:
            days = self.moments(self.stages[REPORTED:] - np.arange(2))
            ends = list(days.strftime("%Y-%m-%d"))
        return " to ".join(dict.fromkeys(ends))

    def hours(self, stated: ServiceHours | None) -> Spells:
        """The time in which service is owed. A period from which `where` cuts days has none."""
        owed = Spells.of(0, 0, self.length) if stated is None else self._opening_hours(stated)
        if not self.holed.any():
            return union(owed)
        pieces, _, period = cut(owed, self.edges)
        return union(pieces.pick(~self.holed[period]))

    def _opening_hours(self, hours: ServiceHours) -> Spells:
        first, last = self.moments(np.array([0, self.length])).tz_localize(None).normalize()
        days = pd.date_range(first - pd.Timedelta(days=1), last)
        days = days[days.day_of_week.isin([DAYS.index(day) for day in hours.days])]
        if hours.country:
            off = public_holidays(hours.country, range(first.year - 1, last.year + 1))
            days = days[~days.isin(pd.DatetimeIndex(off))]
        opens, closes = minutes_of_day(hours.from_), minutes_of_day(hours.to)
        clocks = (days + pd.Timedelta(minutes=m) for m in (opens, closes + 1440 * (closes < opens)))
        return self.spells(0, *map(self.on_the_clock, clocks))

    def on_the_clock(self, clocks: pd.DatetimeIndex, blank: float = np.nan) -> np.ndarray:
        """The first moment at which the local clock shows each time, or has passed it."""
        summer = np.ones(len(clocks), bool)
        return self.offsets(clocks.tz_localize(self.opens.tz, summer, "shift_forward"), blank)

    def _covers(self, period: ReportingPeriod) -> bool:
        opens, closes = self.offsets(pd.DatetimeIndex([period.opens, period.closes]))
        return bool(opens >= 0 and closes <= self.length)


def period_before(period: ReportingPeriod) -> ReportingPeriod:
    """As long a stretch, which ends where this one begins."""
    steps = (period.last.asfreq(period.first.freq, "end") - period.first).n + 1
    return replace(period, first=period.first - steps, last=period.first - 1)


def covered_time(timeline: Timeline, context: Context) -> CoveredTime:
    """A timeline's periods, just as it has them."""
    return CoveredTime(
        opens=pd.Timestamp(timeline.edges[0], unit="us", tz="UTC").tz_convert(context.timezone),
        periods=timeline.periods,
        partial=timeline.partial,
        holed=np.broadcast_to(timeline.holed, len(timeline.periods)),
        edges=-((timeline.edges[0] - timeline.edges) // 1000),
        reporting_period=context.reporting_period,
    )


def observed(time: CoveredTime, log: pd.DataFrame, context: Context) -> CoveredTime:
    """With no time that is yet to come, and with the last outage whole where it ends the log."""
    if not len(time.periods):
        return time
    starts = time.offsets(log["start"], blank=-np.inf)
    ends = starts + np.fmax(numbers(log, "duration_minutes") * MINUTE, 1)
    closes = float(time.length)
    # Only the row that ends the log: an earlier and longer one would add time that nobody watched.
    if (is_last := np.isin(time.length - starts, (0, 1))).any():
        whole = time.on_the_clock((time.periods[-1:] + 1).to_timestamp())[0]
        closes = min(ends[is_last].max(), whole)
    now = time.offsets(pd.DatetimeIndex([context.as_of]))[0]
    closes = round(min(closes, max(now, ends.max(initial=0))))
    kept = int(np.sum(time.edges[:-1] < closes))
    partial = time.partial[:kept].copy()
    partial[kept - 1 :] |= closes < time.edges[kept]
    edges = np.append(time.edges[:kept], closes)
    return replace(
        time, periods=time.periods[:kept], partial=partial, holed=time.holed[:kept], edges=edges
    )


@dataclass(frozen=True)
class Placed:
    """Each row of a log in covered time. NaN is unknown."""

    starts: np.ndarray
    ends: np.ndarray
    is_open: Mask

    def touching(self, opens: int, closes: int) -> Mask:
        """The rows that begin in this time, or are known to run into it."""
        return (self.starts < closes) & ((self.starts >= opens) | (self.ends > opens))


def placed(log: pd.DataFrame, time: CoveredTime, context: Context, runs_on: bool = True) -> Placed:
    """An outage that is still open runs to `as_of`, or for as long as the log says, if longer."""
    starts, is_open = time.offsets(log["start"]), still_open(log, context) & runs_on
    ends = starts + np.rint(numbers(log, "duration_minutes") * MINUTE)
    now = time.offsets(pd.DatetimeIndex([context.as_of]))[0]
    ends[is_open] = np.fmax(ends[is_open], np.maximum(starts[is_open], now))
    return Placed(starts, ends, is_open)
