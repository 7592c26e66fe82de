"""From a log as it was read to one row an outage, with one duration and one count of users."""

from functools import reduce

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Prepared, RowIssue, column_key, counted, listing
from telrel_outages.formulas.arrays import Floats, Mask
from telrel_outages.inputs.cells import numbers, row_issues
from telrel_outages.inputs.log_columns import ELEMENT_COLUMNS, SIZE_COLUMNS, USER_FIELDS
from telrel_outages.inputs.standing_reports import standing_reports

# Clock times are cut to the minute, and hours are often rounded to one decimal.
_MINUTE_SLACK = 1.0
_HOUR_SLACK = 3.0
# A mistyped duration must not give a time that no output can hold.
_CENTURY_MINUTES = 100 * 365 * 1440


def prepare(frame: pd.DataFrame, context: Context) -> Prepared:
    """Settle superseded reports, then fill `duration_minutes`, `end` and `users`."""
    reports = standing_reports(_with_element_columns(frame), context)
    timed = _with_duration(reports.frame, context)
    log = _with_end(timed.frame)
    if fields := [name for name in USER_FIELDS[1:] if name in log]:
        counts = (numbers(log, name) for name in ("users", *fields))
        log = log.assign(users=reduce(np.fmax, counts))
    return Prepared(log, [*reports.issues, *timed.issues], [*reports.notes, *timed.notes])


def require_log(frame: pd.DataFrame) -> None:
    """Refuse a table in which nothing describes an outage."""
    if not any(name in frame for name in ("start", "duration_minutes", *SIZE_COLUMNS)):
        raise InputError(
            "This is not a log of outages: no column gives a start, a duration or a size. Its "
            f"columns are {listing(frame.columns, 12)}. Name yours under `columns`, as in "
            '`columns: {start: "Opened", end: "Closed", users: "Subs hit"}`.'
        )


def _with_element_columns(log: pd.DataFrame) -> pd.DataFrame:
    """`element`, `planned` and `ongoing`, each from the one column that has another name of it."""
    for column in ELEMENT_COLUMNS:
        found = [key for key in map(column_key, column.aliases) if key in log]
        if column.name not in log and len(found) == 1:
            log = log.assign(**{column.name: log[found[0]]})
    return log


def _with_duration(log: pd.DataFrame, context: Context) -> Prepared:
    """The stated duration where there is one, or else the time from start to end."""
    is_stated = "duration_minutes" in log or "duration_hours" in log
    if "start" not in log and not is_stated:
        return Prepared(log)
    if "start" in log and "end" in log:
        elapsed = ((log["end"] - log["start"]) / pd.Timedelta(minutes=1)).to_numpy()
    else:
        elapsed = np.broadcast_to(np.nan, len(log))
    minutes, issues = _stated_minutes(log, elapsed, context) if is_stated else (elapsed, [])
    timed = ~np.isnan(elapsed) & (np.isnan(minutes) | (not is_stated))
    minutes = np.where(timed, elapsed, minutes)

    # One date for both ends says that the outage took under a day, not that it took no time.
    same_day = timed & (elapsed == 0)
    notes = []
    if timed.any() and all(_are_bare_dates(rows).all() for rows in (log.head(100), log)):
        notes.append("Starts and ends have no time of day, so lengths from them are whole days.")
    if same_day.any():
        same_day[same_day] = _are_bare_dates(log.loc[same_day, ["start", "end"]])
    if same_day.any():
        minutes[same_day] = np.nan
        notes.append(
            f"The length is unknown for {counted(same_day.sum(), 'outage')} with the same date "
            "for start and end, and no time of day. Give the times, or a duration."
        )
    log = log.drop(columns="duration_hours", errors="ignore")
    return Prepared(log.assign(duration_minutes=minutes), issues, notes)


def _with_end(log: pd.DataFrame) -> pd.DataFrame:
    """The end, for a log that has no such column. In one that has, a blank says something."""
    if "start" not in log or "end" in log:
        return log
    minutes = numbers(log, "duration_minutes")
    ended = (minutes < _CENTURY_MINUTES) & log["start"].notna().to_numpy()
    if "ongoing" in log and ended.any():
        # The duration of an open outage is only its length so far.
        flags = log["ongoing"]
        closed = flags.isna() if flags.dtype == "str" else (flags == 0).fillna(False)
        ended &= closed.to_numpy(bool)
    if not ended.any():
        return log
    lengths = np.where(ended, minutes * 60e6, np.nan).round().astype("timedelta64[us]")
    return log.assign(end=log["start"] + lengths)


def _are_bare_dates(log: pd.DataFrame) -> Mask:
    """The rows in which neither start nor end has a time of day."""
    bare = np.ones(len(log), dtype=bool)
    for name in ("start", "end"):
        # Bare dates are few, and it is slow to find each time's offset.
        codes, times = pd.factorize(log[name], use_na_sentinel=False)
        clock = times.tz_localize(None)
        bare &= ~(clock > clock.normalize())[codes]
    return bare


def _stated_minutes(
    log: pd.DataFrame, elapsed: Floats, context: Context
) -> tuple[Floats, list[RowIssue]]:
    stated = numbers(log, "duration_minutes")
    slack: float | Floats = _MINUTE_SLACK
    issues = []
    if "duration_hours" in log:
        slack = np.where(np.isnan(stated), _HOUR_SLACK, _MINUTE_SLACK)
        given = ~np.isnan(stated)
        stated = _join_hours(numbers(log, "duration_hours"), stated)
        reason = "neither the remainder of duration_hours nor the same duration in minutes"
        issues += row_issues(
            log, given & np.isnan(stated), reason, "duration_minutes", invalid=True
        )
        # Blank hours are none, but beside unknown hours the minutes may be only a remainder.
        stated[log.index.isin(context.unknown.get("duration_hours", ())) & (stated < 60)] = np.nan

    differs = np.abs(stated - elapsed) > slack
    if differs.any():
        # Bare dates say too little about the length to contradict it by less than a day.
        bare = _are_bare_dates(log.loc[differs, ["start", "end"]])
        differs[differs] = ~bare | (np.abs(stated - elapsed)[differs] >= 1440)
    reason = "differs from the time between start and end; the stated duration is used"
    issues += row_issues(log, differs, reason, "duration_minutes", invalid=True)
    return stated, issues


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
