"""An outage's length, from its stated duration or from its start and end."""

import numpy as np
import pandas as pd

from telrel_core import Context, Prepared
from telrel_outages.cells import numbers, row_issues
from telrel_outages.weights import Floats

# Clock times are cut to the minute, and hours are often rounded to one decimal.
_MINUTE_SLACK = 1.0
_HOUR_SLACK = 3.0


def with_duration(log: pd.DataFrame, context: Context) -> Prepared:
    """The stated duration where there is one, or else the time from start to end."""
    is_stated = "duration_minutes" in log or "duration_hours" in log
    if "start" not in log and not is_stated:
        return Prepared(log)
    elapsed = np.broadcast_to(np.nan, len(log))
    if "start" in log and "end" in log:
        elapsed = ((log["end"] - log["start"]) / pd.Timedelta(minutes=1)).to_numpy()
    if not is_stated:
        return Prepared(log.assign(duration_minutes=elapsed))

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
        doubted = log.loc[differs, ["start", "end"]]
        bare = np.logical_and(*(times == times.dt.normalize() for _, times in doubted.items()))
        differs[differs] = ~np.asarray(bare) | (np.abs(stated - elapsed)[differs] >= 1440)
    reason = "differs from the time between start and end; the stated duration is used"
    issues += row_issues(log, differs, reason, "duration_minutes", invalid=True)
    log = log.drop(columns="duration_hours", errors="ignore")
    return Prepared(
        log.assign(duration_minutes=np.where(np.isnan(stated), elapsed, stated)), issues
    )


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
