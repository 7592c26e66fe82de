"""One length for each outage, from what the log states and from its start and end."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, Prepared, RowIssue, counted
from telrel_outages.formulas.arrays import Floats, Mask
from telrel_outages.inputs.cells import numbers, row_issues
from telrel_outages.inputs.log.doubts import doubt, notes_and_caveats, reported_rows
from telrel_outages.inputs.log.tidying import is_tidied

# Clock times are cut to the minute, and hours are often rounded to one decimal.
_MINUTE_SLACK = 1.0
_HOUR_SLACK = 3.0
# For each unit, its minutes and the slack that its rounding needs.
_OTHER_UNITS = {
    "milliseconds": (1 / 60_000, _MINUTE_SLACK),
    "seconds": (1 / 60, _MINUTE_SLACK),
    "hours": (60, _HOUR_SLACK),
}
_MANY = 0.1
CENTURY_MINUTES = 100 * 365 * 1440
"""A mistyped duration must not give a time that no output can hold."""


def with_duration(log: pd.DataFrame, context: Context) -> Prepared:
    """The stated duration where there is one, or else the time from start to end."""
    is_stated = "duration_minutes" in log or "duration_hours" in log
    if "start" not in log and not is_stated:
        return Prepared(log)
    if "start" in log and "end" in log:
        elapsed = ((log["end"] - log["start"]) / pd.Timedelta(minutes=1)).to_numpy()
    else:
        elapsed = np.broadcast_to(np.nan, len(log))
    minutes, remarks = elapsed, []
    issues: list[RowIssue] = []
    if is_stated:
        minutes, issues = _stated_minutes(log, context)
        if unit := _unit_shown(log, minutes, elapsed, context):
            minutes = minutes * _OTHER_UNITS[unit][0]
            header = context.headers.get("duration_minutes", "duration")
            remarks.append(f'"{header}" is read in {unit}, as the starts and ends show it to be.')
        # A merge has compared the two already, unless a column was computed since.
        changes = [name for name in context.transforms if name in ("merge_outages", "derive")]
        if changes[-1:] != ["merge_outages"]:
            differs = _contradicted(log, minutes, elapsed, unit)
            reason = "differs from the time between start and end; the stated duration is used"
            issues += row_issues(log, differs, reason, "duration_minutes", invalid=True)
            words = "For {}, the stated duration is used though the start and end disagree with it."
            mend = "If it is in another unit, say which under the data set's units."
            remarks += doubt(differs, reported_rows(log, context), words, mend, share=_MANY)
    timed = ~np.isnan(elapsed) & (np.isnan(minutes) | (not is_stated))
    minutes = np.where(timed, elapsed, minutes)

    mend = "Give the times, or a duration."
    if timed.any() and all(are_bare_dates(rows).all() for rows in (log.head(100), log)):
        words = "Starts and ends have no time of day, so lengths from them are whole days."
        # A time that says 00:00 may be true.
        remarks.append(Caveat(words, mend) if len(context.bare_dates.get("start", ())) else words)
    # One date for both ends says that the outage took under a day, not that it took no time.
    same_day = timed & (elapsed == 0)
    if same_day.any():
        same_day[same_day] = are_bare_dates(log.loc[same_day, ["start", "end"]])
        minutes[same_day] = np.nan
        words = "The length is unknown for {} with the same date for start and end, and no time."
        remarks += doubt(same_day, reported_rows(log, context), words, mend, share=_MANY)
    log = log.drop(columns="duration_hours", errors="ignore")
    notes, caveats = notes_and_caveats(remarks)
    return Prepared(log.assign(duration_minutes=minutes), issues, notes, caveats=caveats)


def without_length(log: pd.DataFrame, context: Context) -> Prepared:
    """An end that was filled in with the start pulls every time to restore down."""
    instant = numbers(log, "duration_minutes") == 0
    if not instant.any():
        return Prepared(log)
    reported = reported_rows(log, context)
    told = reported if instant[reported].any() else np.ones(len(log), bool)
    count = instant[told].sum()
    words = (
        f"Downtime and times to restore may be too low: {count:,} of "
        f"{counted(told.sum(), 'outage')} {'has' if count == 1 else 'have'} no length."
    )
    mend = "Mend each end that equals its start, or leave such rows out with where."
    notes, caveats = notes_and_caveats(doubt(instant, reported, words, mend, share=_MANY))
    return Prepared(log, notes=notes, caveats=caveats)


def with_end(log: pd.DataFrame, _: Context) -> Prepared:
    """The end, for a log that has no such column. In one that has, a blank says something."""
    if "start" not in log or "end" in log:
        return Prepared(log)
    minutes = numbers(log, "duration_minutes")
    ended = (minutes < CENTURY_MINUTES) & log["start"].notna().to_numpy()
    if "ongoing" in log and ended.any():
        # The duration of an open outage is only its length so far.
        flags = log["ongoing"]
        closed = flags.isna() if flags.dtype == "str" else (flags == 0).fillna(False)
        ended &= closed.to_numpy(bool)
    if not ended.any():
        return Prepared(log)
    lengths = np.where(ended, minutes * 60e6, np.nan).round().astype("timedelta64[us]")
    return Prepared(log.assign(end=log["start"] + lengths))


def are_bare_dates(log: pd.DataFrame, times: Sequence[str] = ("start", "end")) -> Mask:
    """The rows in which none of these times has a time of day."""
    bare = np.ones(len(log), dtype=bool)
    for name in times:
        # Bare dates are few, and it is slow to find each time's offset.
        codes, distinct = pd.factorize(log[name], use_na_sentinel=False)
        clock = distinct.tz_localize(None)
        bare &= ~(clock > clock.normalize())[codes]
    return bare


def _stated_minutes(log: pd.DataFrame, context: Context) -> tuple[Floats, list[RowIssue]]:
    stated = numbers(log, "duration_minutes")
    if "duration_hours" not in log:
        return stated, []
    given = ~np.isnan(stated)
    stated = _join_hours(numbers(log, "duration_hours"), stated)
    reason = "neither the remainder of duration_hours nor the same duration in minutes"
    issues = row_issues(log, given & np.isnan(stated), reason, "duration_minutes", invalid=True)
    # Blank hours are none, but beside unknown hours the minutes may be only a remainder.
    stated[log.index.isin(context.unknown.get("duration_hours", ())) & (stated < 60)] = np.nan
    return stated, issues


def _unit_shown(log: pd.DataFrame, stated: Floats, elapsed: Floats, context: Context) -> str | None:
    """The unit of a duration that names none, where nearly all starts and ends show it."""
    header = context.headers.get("duration_minutes", "minutes")
    is_named = context.units.get("duration_minutes") or "min" in header.lower()
    if is_named or "duration_hours" in log or not is_tidied(context):
        return None
    both = (stated > 0) & (elapsed > 0)
    stated, elapsed = stated[both], elapsed[both]
    if not both.any() or np.mean(np.abs(stated - elapsed) <= _MINUTE_SLACK) > 0.5:
        return None
    for unit, (minutes, slack) in _OTHER_UNITS.items():
        fits = np.abs(stated * minutes - elapsed) <= slack
        # The slack alone would let any short outage fit.
        if (
            fits.mean() >= 1 - _MANY
            and 0.8 < minutes * stated[fits].sum() / elapsed[fits].sum() < 1.25
        ):
            return unit
    return None


def _contradicted(log: pd.DataFrame, stated: Floats, elapsed: Floats, unit: str | None) -> Mask:
    slack: float | Floats = _OTHER_UNITS[unit][1] if unit else _MINUTE_SLACK
    if "duration_hours" in log:
        slack = np.where(np.isnan(numbers(log, "duration_minutes")), _HOUR_SLACK, _MINUTE_SLACK)
    differs = np.abs(stated - elapsed) > slack
    if differs.any():
        # Bare dates say too little about the length to contradict it by less than a day.
        bare = are_bare_dates(log.loc[differs, ["start", "end"]])
        differs[differs] = ~bare | (np.abs(stated - elapsed)[differs] >= 1440)
    return differs


def _join_hours(hours: Floats, minutes: Floats) -> Floats:
    """Hours plus their remainder. Some logs give the whole duration in both units instead.

    >>> _join_hours(np.array([2, 1.5, 2, np.nan, 5]), np.array([15, 90, np.nan, 40, 90]))
    array([135.,  90., 120.,  40.,  nan])
    """
    whole = hours % 1 == 0
    restated = np.abs(60 * hours - minutes) <= np.where(whole, 59, _HOUR_SLACK)
    return np.select(
        [np.isnan(minutes), np.isnan(hours) | (hours == 0), whole & (minutes < 60), restated],
        [60 * hours, minutes, 60 * hours + minutes, minutes],
        np.nan,
    )
