"""From a log as it was read to one row an outage, with one duration and one count of users."""

from functools import reduce

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from telrel_core import Context, Prepared, RowIssue, counted, listing
from telrel_outages.log_columns import USER_FIELDS

Floats = NDArray[np.float64]

_STAGES = ["notification", "initial", "final", "withdrawn"]
# Clock times are cut to the minute, and hours are often rounded to one decimal.
_MINUTE_SLACK = 1.0
_HOUR_SLACK = 3.0
_BLOCK = 2**16


def prepare(frame: pd.DataFrame, context: Context) -> Prepared:
    """Settle superseded reports, then fill `duration_minutes` and `users`."""
    reports = _latest_reports(frame)
    timed = _with_duration(reports.frame, context)
    log = timed.frame
    if fields := [name for name in USER_FIELDS[1:] if name in log]:
        counts = (numbers(log, name) for name in ("users", *fields))
        log = log.assign(users=reduce(np.fmax, counts))
    return Prepared(log, [*reports.issues, *timed.issues], [*reports.notes, *_repeated_ids(log)])


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    """A column as floats, not to be written to. One that is absent is unknown throughout."""
    if column not in frame:
        return np.broadcast_to(np.nan, len(frame))
    return np.asarray(frame[column].astype("float64"))


def row_issues(
    frame: pd.DataFrame,
    marked: NDArray[np.bool_],
    reason: str,
    column: str | None = None,
    *,
    invalid: bool = False,
) -> list[RowIssue]:
    """An issue for the marked rows, if there are any."""
    if not marked.any():
        return []
    return [RowIssue(frame.index[marked], reason, column, invalid=invalid)]


def _latest_reports(frame: pd.DataFrame) -> Prepared:
    """Keep, for each id, its latest stage; of two at one stage, the later row."""
    if "report_type" not in frame:
        return Prepared(frame)
    stage = pd.Index(_STAGES).get_indexer(frame["report_type"])
    outage = pd.factorize(frame["id"])[0] if "id" in frame else np.full(len(frame), -1)
    named = outage >= 0

    withdrawn = stage == _STAGES.index("withdrawn")
    withdrawn |= named & np.isin(outage, outage[withdrawn])
    staged = np.flatnonzero(named & (stage >= 0) & ~withdrawn)
    precedence = stage[staged] * len(frame) + staged
    latest = np.zeros(outage.max(initial=-1) + 1, dtype=np.int64)
    np.maximum.at(latest, outage[staged], precedence)
    replaced = np.zeros(len(frame), dtype=bool)
    replaced[staged] = precedence < latest[outage[staged]]

    notes = []
    if replaced.any() or withdrawn.any():
        notes.append(
            f"Left out: {counted(replaced.sum(), 'report')} replaced by a later one of the same "
            f"id, and {counted(withdrawn.sum(), 'report')} withdrawn."
        )
    if unmatched := (~named & np.isin(stage, [0, 1])).sum():
        notes.append(
            f"With no id to match to a final report, {counted(unmatched, 'early report')} stayed "
            "in the log, so an outage may be counted twice. Name the id under `columns`."
        )
    issues = [
        *row_issues(frame, replaced, "is replaced by a later report of the same id", "report_type"),
        *row_issues(frame, withdrawn, "belongs to a report that was withdrawn", "report_type"),
    ]
    return Prepared(frame[~(replaced | withdrawn)] if issues else frame, issues, notes)


def _repeated_ids(log: pd.DataFrame) -> list[str]:
    if "id" not in log or _endings_differ(log["id"]):
        return []
    repeated = log["id"][log["id"].duplicated()].dropna().unique()
    if not len(repeated):
        return []
    return [
        f"{counted(len(repeated), 'id')} on more than one row ({listing(repeated[:3])}"
        f"{', ...' if len(repeated) > 3 else ''}): with no report_type to tell which row stands, "
        "each counts as an outage."
    ]


def _endings_differ(ids: pd.Series) -> bool:
    """Whether the last eight bytes alone tell all ids apart.

    They usually do, and sorting them as integers is ten times faster than hashing the text.
    """
    text = pa.chunked_array(pa.array(ids.dropna().astype("str"))).cast(pa.large_binary())
    endings = np.empty(len(text), np.uint64)
    for first in range(0, len(text), _BLOCK):
        part = pc.binary_slice(text.slice(first, _BLOCK).combine_chunks(), -8, 2**30)
        padded = pc.ascii_lpad(part.view(pa.large_string()), 8)
        endings[first : first + _BLOCK] = np.frombuffer(padded.buffers()[2], np.uint64, len(part))
    endings.sort()
    return bool((endings[1:] != endings[:-1]).all())


def _with_duration(log: pd.DataFrame, context: Context) -> Prepared:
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
