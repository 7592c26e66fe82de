"""The time that a step's `where` cuts off, in which no outage does not mean none happened."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, column_key, counted, evaluate
from telrel_outages.inputs.clock import TICK, day_of, openings
from telrel_outages.inputs.stray_dates import PLAUSIBLE, chance_of_silence, is_plausible

_CALENDAR = {"year", "quarter", "month", "week", "period"}
# A name in quotes, or a word that is neither inside a string nor a function's.
_NAMES = re.compile(r""""([^"]*)"|'[^']*'|(\w+)(?!\s*\(|\w)""")
_MOST_DAYS = 40_000
_WEEK = 7


@dataclass(frozen=True)
class PickedDays:
    """Consecutive days on the wall clock, and those on which `where` could pick no outage."""

    days: pd.PeriodIndex
    cut: NDArray[np.bool_]

    def touching(
        self, periods: pd.PeriodIndex, first: pd.Period, last: pd.Period
    ) -> NDArray[np.bool_]:
        """The periods with a day that is cut off, from the day ``first`` to the day ``last``."""
        cut = self.days[self.cut & (self.days >= first) & (self.days <= last)]
        return np.asarray(periods.isin(cut.asfreq(periods.freq)))


def within_where(
    log: pd.DataFrame,
    context: Context,
    frequency: str,
    seen: tuple[pd.Timestamp, pd.Timestamp],
    opens: pd.Timestamp | None,
    closes: pd.Timestamp | None,
) -> tuple[PickedDays | None, pd.Timestamp | None, pd.Timestamp | None]:
    """The days that a `where` on time picks, and the span's ends drawn in to them."""
    zone = context.timezone
    times = (*context.whole_spans.get("start", seen), opens, closes and closes - TICK)
    days = [day_of(time.tz_convert(zone)) for time in times if isinstance(time, pd.Timestamp)]
    if not days:
        return None, opens, closes
    reach = min(days).asfreq(frequency), max(days).asfreq(frequency)
    picked = _picked_days(log, context.where or "", *reach)
    if picked is None:
        # Only the rate is left to tell a quiet stretch from one that was cut off.
        outages = context.span_rows.get("start", 0)
        if opens is not None and not (outages and is_plausible(seen[0] - opens, seen, outages)):
            opens = None
        if closes is not None and not (outages and is_plausible(closes - seen[1], seen, outages)):
            closes = None
        return None, opens, closes
    kept = picked.days[~picked.cut]
    first, last = openings(pd.PeriodIndex([kept[0], kept[-1] + 1]), zone)
    # A test of the end may pick an outage that began earlier. NaT is neither less nor more.
    if picked.cut[0]:
        first = min(first, seen[0])
        opens = max(first, opens or first)
    if picked.cut[-1]:
        last = max(last, seen[1] + TICK)
        closes = min(last, closes or last)
    return picked, opens, closes


def _picked_days(
    log: pd.DataFrame, where: str, first: pd.Period, last: pd.Period
) -> PickedDays | None:
    """Try `where` on an outage in each hour of these periods. None if it cannot be tried."""
    words = {column_key(word) for found in _NAMES.findall(where) for word in found}
    tested = {name: str(kind) for name, kind in log.dtypes.items() if name in words}
    days = pd.period_range(first.asfreq("D", "start"), last.asfreq("D", "end"))
    if _CALENDAR & tested.keys() or len(days) > _MOST_DAYS:
        return None
    allowed = _allowed(where, tuple(tested.items()), days[0], len(days))
    return None if allowed is None else PickedDays(days, _long_cuts(allowed))


@lru_cache(maxsize=16)
def _allowed(
    where: str, tested: tuple[tuple[str, str], ...], first: pd.Period, days: int
) -> NDArray[np.bool_] | None:
    # `evaluate` works in UTC, so the wall clock is passed off as that.
    hours = pd.Series(pd.date_range(first.start_time, periods=24 * days, freq="h", tz="UTC"))
    unknown = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in tested})
    unknown = unknown.reindex(hours.index)
    # A test of length, such as end - start, fails when all times are one. Then only start is set.
    for names in (unknown.select_dtypes("datetimetz").columns, ["start"]):
        try:
            verdicts = evaluate(where, unknown.assign(**dict.fromkeys(names, hours)))
        except ValueError:
            return None
        possible = verdicts.astype("boolean").fillna(True).to_numpy(bool)
        if possible.any():
            return np.asarray(possible.reshape(days, 24).any(axis=1))
    return None


def _long_cuts(allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Weekends, or the days of a storm, leave a period whole. So do weekends at either end."""
    run = np.cumsum(np.diff(allowed, prepend=allowed[0]))
    length = np.bincount(run)[run]
    is_short = ~allowed & (length < _WEEK) & (run > 0) & (run < run[-1])
    return np.asarray(~allowed & (length > length[is_short].max(initial=0)))


def quiet_end_notes(counts: NDArray[np.intp], noun: str, untried: bool) -> list[str]:
    """A `where` on text, such as a fiscal year, may pick a stretch of time that cannot be seen.

    Where it is known to test a time and was ``untried``, any empty end is suspect.
    """
    busy = np.flatnonzero(counts)
    if not len(busy):
        return []
    quiet = {"first": busy[0], "last": len(counts) - 1 - busy[-1]}
    length, below = busy[-1] - busy[0] + 1, 1 if untried else PLAUSIBLE
    ends = [
        f"the {end} {counted(periods, noun)}"
        for end, periods in quiet.items()
        if chance_of_silence(periods, length, counts.sum() + 1) < below
    ]
    if not ends:
        return []
    return [
        f"`where` picks no outage in {' and '.join(ends)}, which count as 0. If it picks a "
        "stretch of time, set `span` to that stretch."
    ]
