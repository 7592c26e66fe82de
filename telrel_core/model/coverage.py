"""What stretch of time a step's rows cover, so that no row in it means that nothing happened."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

TICK = pd.Timedelta(microseconds=1)
_NIGHT = pd.Timedelta(hours=12)
_PLAUSIBLE = 0.01

CutDays = Callable[[str, pd.Period, pd.Period], pd.Series | None]
"""For a time column and a first and last day: by day, whether ``where`` can pick no row on it."""


def chance_of_silence(silence: float, length: float, rows: float) -> float:
    """The chance of so long a gap beside ``rows`` that span ``length``, at a steady rate.

    It is (length / (length + silence))^(rows - 1), or about exp(-rate x silence).

    >>> round(chance_of_silence(7, 358, rows=143), 3)
    0.064
    """
    return (length / (length + silence)) ** max(rows - 1, 0) if silence > 0 else 1.0


def openings(periods: Iterable[pd.Period], zone: object) -> pd.DatetimeIndex:
    """The first instant of each period, also where the clocks skip or repeat midnight."""
    starts = pd.PeriodIndex(periods).to_timestamp()
    return starts.tz_localize(zone, np.ones(len(starts), bool), nonexistent="shift_forward")


class Extent(NamedTuple):
    """The first and last value of a time column, and how many are known."""

    first: pd.Timestamp
    last: pd.Timestamp
    rows: int

    def allows(self, silence: pd.Timedelta) -> bool:
        """Whether so long a silence before or after these rows is plausible."""
        # Many logs are quiet at night, however busy they are by day.
        seconds = (silence - _NIGHT).total_seconds(), (self.last - self.first).total_seconds()
        return self.rows > 0 and chance_of_silence(*seconds, self.rows) >= _PLAUSIBLE


Extents = Mapping[str, Extent]


def extents_of(frame: pd.DataFrame) -> Extents:
    kinds = frame.dtypes.items()
    times = (frame[name] for name, kind in kinds if isinstance(kind, pd.DatetimeTZDtype))
    return {t.name: Extent(t.min(), t.max(), rows) for t in times if (rows := int(t.count()))}


def joined_extents(parts: Iterable[Extents]) -> Extents:
    joined: dict[str, Extent] = {}
    for name, new in (item for part in parts for item in part.items()):
        old = joined.get(name, new._replace(rows=0))
        joined[name] = Extent(min(old[0], new[0]), max(old[1], new[1]), old.rows + new.rows)
    return joined


class JudgedEnd(NamedTuple):
    """An end of a stretch that nobody stated, and that the rate of the rows had to decide."""

    is_first: bool
    period: pd.Period
    row_time: pd.Timestamp
    whole: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class Stretch:
    """The time from ``opens`` up to ``closes``, and the consecutive periods that it touches."""

    opens: pd.Timestamp
    closes: pd.Timestamp
    begins: pd.Timestamp
    ends: pd.Timestamp
    """The first and last moment that is stated, or else has a row."""
    first: pd.Period
    last: pd.Period
    judged: list[JudgedEnd]
    narrowed: bool
    """Whether ``where`` leaves less than the span that was stated."""
    untried: bool
    """Whether ``where`` tests a time in a way that cannot be followed."""
    cut_days: pd.PeriodIndex
    """The days within it that ``where`` cuts off."""

    def __len__(self) -> int:
        return self.last.ordinal - self.first.ordinal + 1

    @cached_property
    def periods(self) -> pd.PeriodIndex:
        return pd.period_range(self.first, self.last)

    @cached_property
    def edges(self) -> pd.DatetimeIndex:
        """Where the covered part of each period begins, and the last one ends."""
        return self._calendar[1:-1].insert(0, self.opens).insert(len(self), self.closes)

    @cached_property
    def holed(self) -> NDArray[np.bool_]:
        """The periods from which ``where`` cuts time that lies between the ``edges``."""
        return np.asarray(self.periods.isin(self.cut_days.asfreq(self.first.freq)))

    @cached_property
    def partial(self) -> NDArray[np.bool_]:
        moved = np.asarray(self.edges != self._calendar)
        return moved[:-1] | moved[1:] | self.holed

    @cached_property
    def _calendar(self) -> pd.DatetimeIndex:
        return openings(pd.period_range(self.first, self.last + 1), self.opens.tz).as_unit("us")


@dataclass(frozen=True, eq=False)
class Coverage:
    """The time that a step's rows cover. A group may be silent at either end of its data set."""

    whole: Extents = field(default_factory=dict)
    """By time column, over the whole data set."""
    picked: Extents | None = None
    """The same over the rows that ``where`` picked, if it tests a time."""
    where: str | None = None
    """The expression that picked the rows, in this step or in a metric before it."""
    cut_days: CutDays | None = None
    closes: pd.Timestamp | None = None
    """Where the reporting period closes, and with it every stretch."""
    runs_on: bool = False
    """Whether the data set had rows after that."""

    chance_of_silence = staticmethod(chance_of_silence)

    def stretch(
        self,
        times: pd.Series,
        frequency: str,
        since: pd.Period | None = None,
        until: pd.Period | None = None,
    ) -> Stretch | None:
        """What the column ``times`` covers, in periods of ``frequency``. None if nothing.

        An end is as stated in ``since`` or ``until``, drawn in to what ``where`` can pick. One
        that is not stated is the edge of a period, if a silence up to there is plausible.
        """
        zone, column = times.dt.tz, str(times.name)
        seen = (self.whole if self.picked is None else self.picked).get(column)
        seen = seen or Extent(times.min(), times.max(), int(times.count()))
        opens = None if since is None else openings([since], zone)[0]
        closes = None if until is None else openings([until + 1], zone)[0]
        if (close := self.closes) is not None:
            rate = self.whole.get(column, seen)
            reached = self.runs_on or rate.allows(close - rate.last)
            closes = min(closes, close) if closes else close if reached else None
        stated, cut = (opens, closes), None
        if self.picked is not None:
            cut, opens, closes = self._within_where(column, frequency, seen, opens, closes)
            # At an end that `where` does not cut, the data runs on past the rows that it picks.
            seen = seen if cut is None else self.whole.get(column, seen)
        narrowed = any(a and a != b for a, b in zip(stated, (opens, closes), strict=True))
        begins, ends = opens or seen.first, closes - TICK if closes else seen.last
        if not begins <= ends:
            return None

        first, last = (pd.Period(t.tz_localize(None), frequency) for t in (begins, ends))
        earliest, latest = openings([first, last + 1], zone)
        latest, judged = min(latest, self.closes or latest), []
        if opens is None:
            opens = earliest if seen.allows(begins - earliest) else begins
            if begins - earliest > _NIGHT:
                judged.append(JudgedEnd(True, first, begins, opens == earliest))
        if closes is None:
            # A bare date stands for its whole day.
            is_bare = (ends.hour, ends.minute, ends.second) == (0, 0, 0)
            reach = ends + pd.Timedelta(days=int(is_bare))
            closes = latest if seen.allows(latest - reach) else min(reach + TICK, latest)
            if latest - reach > _NIGHT:
                judged.append(JudgedEnd(False, last, ends, closes == latest))
        days = pd.PeriodIndex([], freq="D") if cut is None else cut.index[cut]
        return Stretch(
            opens=opens,
            closes=closes,
            begins=begins,
            ends=ends,
            first=first,
            last=last,
            judged=judged,
            narrowed=narrowed,
            untried=self.picked is not None and cut is None,
            cut_days=days[(days >= _day(begins)) & (days <= _day(ends))],
        )

    def _within_where(
        self,
        column: str,
        frequency: str,
        seen: Extent,
        opens: pd.Timestamp | None,
        closes: pd.Timestamp | None,
    ) -> tuple[pd.Series | None, pd.Timestamp | None, pd.Timestamp | None]:
        """The days that ``where`` cuts off, and the ends drawn in to the days that it leaves."""
        bounds = (*self.whole.get(column, seen)[:2], opens, closes and closes - TICK)
        times = [time for time in bounds if isinstance(time, pd.Timestamp)]
        cut = None
        if times and self.cut_days:
            first, last = (_day(time).asfreq(frequency) for time in (min(times), max(times)))
            cut = self.cut_days(column, first.asfreq("D", "start"), last.asfreq("D", "end"))
        if cut is None:
            # Only the rate is left to tell a quiet stretch from one that was cut off.
            opens = opens if opens and seen.allows(seen.first - opens) else None
            return None, opens, closes if closes and seen.allows(closes - seen.last) else None
        kept = cut.index[~cut]
        begins, ends = openings([kept[0], kept[-1] + 1], times[0].tz)
        # A test of another column may pick a row outside those days. NaT is neither less nor more.
        if cut.iloc[0]:
            begins = min(begins, seen.first)
            opens = max(begins, opens or begins)
        if cut.iloc[-1]:
            ends = max(ends, seen.last + TICK)
            closes = min(ends, closes or ends)
        return cut, opens, closes


def _day(time: pd.Timestamp) -> pd.Period:
    return pd.Period(time.date(), "D")
