"""Rows of paid minutes as one series for each route, and the rows that do not belong in it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import InputError, RowIssue
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.formulas.outliers import find_outliers
from telrel_traffic.formulas.trend_and_season import FEWEST_PERIODS, MOST_PERIODS
from telrel_traffic.inputs.conversion import Traffic, read_periods
from telrel_traffic.inputs.streams import Streams, find_streams
from telrel_traffic.inputs.working_days import months_in

LEFT_OUT, KEPT, NEW_LEVEL = "left out", "kept", "new level"


@dataclass(frozen=True)
class Cohort:
    """The routes whose minutes end in the same period, and so share a calendar ahead."""

    streams: NDArray[np.intp]
    periods: pd.PeriodIndex
    """From the earliest on record to the end of the horizon."""
    known: int
    """How many of the periods are history."""
    rows: NDArray[np.intp]
    """The position of each route's input row for each period, or -1."""

    def take(self, values: Array) -> Array:
        """A value of each input row, laid out by route and period; NaN where there is no row."""
        return np.append(values, np.nan)[self.rows]


def find_cohorts(
    periods: pd.PeriodIndex, has_minutes: NDArray[np.bool_], streams: Streams, steps: int
) -> Iterator[Cohort]:
    """Group the routes by their last period with minutes. A route without any is in no cohort."""
    ordinal, dated = periods.asi8, periods.notna()
    ends = pd.Series(ordinal[has_minutes]).groupby(streams.of_row[has_minutes]).max()
    for end, members in ends.groupby(ends).groups.items():
        numbers = members.to_numpy()
        own = np.flatnonzero(np.isin(streams.of_row, numbers) & dated & (ordinal <= end + steps))
        first = ordinal[own].min()
        span = pd.PeriodIndex.from_ordinals(np.arange(first, end + steps + 1), freq=periods.freq)
        rows = np.full((len(numbers), len(span)), -1)
        rows[np.searchsorted(numbers, streams.of_row[own]), ordinal[own] - first] = own
        yield Cohort(numbers, span, len(span) - steps, rows)


def stray_rows(frame: pd.DataFrame, keys: list[str]) -> pd.Index:
    """A route's first or last minutes, if they stand over three years from all its others."""
    rows = frame[frame["month"].notna() & frame["paid_minutes"].notna()].sort_values("month")
    periods = pd.PeriodIndex(rows["month"])
    month = pd.Series(periods.asi8 * months_in(periods), rows.index)
    by_route = month.groupby(find_streams(rows, keys).of_row)
    before, after = by_route.diff(), -by_route.diff(-1)
    alone = ((before > 36) & after.isna()) | ((after > 36) & before.isna())
    return rows.index[alone & (by_route.transform("size") > FEWEST_PERIODS)]


def treatments(
    periods: pd.PeriodIndex, minutes: Array, streams: Streams, keep: bool
) -> NDArray[np.object_]:
    """What becomes of each input row: one of the keys of ``ADVICE``, or "" for an ordinary row."""
    treatment = np.full(len(periods), "", object)
    for cohort in find_cohorts(periods, np.isfinite(minutes) & periods.notna(), streams, 0):
        rows = cohort.rows[:, -MOST_PERIODS:]
        found = find_outliers(cohort.take(minutes)[:, -MOST_PERIODS:], 12 // months_in(periods))
        treatment[rows[found.new_level]] = NEW_LEVEL
        treatment[rows[found.odd]] = KEPT
        treatment[rows[found.doubted]] = KEPT if keep else LEFT_OUT
    return treatment


def dated_periods(frame: pd.DataFrame) -> pd.PeriodIndex:
    periods = read_periods(frame)
    if periods is not None:
        return periods
    if frame["month"].isna().all():
        return pd.PeriodIndex([None] * len(frame), freq="M")
    raise InputError(
        "A forecast needs the year of each month, for its season and its calendar. Write months "
        "as in 2025-01, or add a column year.",
        column="month",
    )


def planned_rows(frame: pd.DataFrame, summary: pd.DataFrame, streams: Streams) -> pd.Index:
    """The rows after a route's last minutes that give circuits: its planned additions."""
    if "circuits_installed" not in frame:
        return frame.index[:0]
    later = frame["month"] > summary["last_month"].array[streams.of_row]
    return frame.index[later & frame["circuits_installed"].notna()]


def unused_rows(
    frame: pd.DataFrame, traffic: Traffic, plans: pd.Index, strays: pd.Index, doubted: pd.Index
) -> Iterator[RowIssue]:
    if len(strays):
        yield RowIssue(strays, "it is years from the route's other rows: a mistyped year?", "month")
    if len(doubted):
        yield RowIssue(doubted, "it is far out of line with the route's history", "paid_minutes")
    undated = frame.index[frame["month"].isna()]
    if len(undated):
        yield RowIssue(undated, "the month is unknown", "month")
    for issue in traffic.issues:
        rows = issue.rows if issue.invalid else issue.rows.difference(undated.union(plans))
        if len(rows):
            yield replace(issue, rows=rows)
