"""Rows of traffic as one series for each route, and the rows that do not belong in it."""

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
    """The routes whose traffic is of one kind and ends in one period, so that they go together."""

    streams: NDArray[np.intp]
    periods: pd.PeriodIndex
    """From the earliest on record to the end of the horizon."""
    known: int
    """How many of the periods are history."""
    rows: NDArray[np.intp]
    """The position of each route's input row for each period, or -1."""
    measured: bool
    """The series are measured Erlangs, and not paid minutes."""

    def take(self, values: Array) -> Array:
        """A value of each input row, laid out by route and period; NaN where there is no row."""
        return np.append(values, np.nan)[self.rows]


def _has_traffic(frame: pd.DataFrame) -> pd.Series:
    return frame.filter(["paid_minutes", "erlangs"]).notna().any(axis=1)


def only_circuits(frame: pd.DataFrame) -> pd.Series:
    """The rows that give circuits and no traffic."""
    return frame.filter(["circuits_installed"]).notna().any(axis=1) & ~_has_traffic(frame)


def series_of(traffic: Traffic) -> Array:
    """What is forecast: each row's paid minutes, or its Erlangs where they were measured."""
    return np.where(traffic["measured"] > 0, traffic["erlangs"], traffic["paid_minutes"])


def find_cohorts(
    periods: pd.PeriodIndex, traffic: Traffic, streams: Streams, steps: int
) -> Iterator[Cohort]:
    """Group the routes by their last period with traffic. A route without any is in no cohort."""
    ordinal, dated = periods.asi8, periods.notna()
    known = np.isfinite(series_of(traffic)) & dated
    rows = pd.DataFrame({"end": ordinal, "measured": traffic["measured"] > 0})
    ends = rows[known].groupby(streams.of_row[known]).max()
    for (end, measured), members in ends.groupby(["end", "measured"]).groups.items():
        numbers = members.to_numpy()
        own = np.flatnonzero(np.isin(streams.of_row, numbers) & dated & (ordinal <= end + steps))
        first = ordinal[own].min()
        span = pd.PeriodIndex.from_ordinals(np.arange(first, end + steps + 1), freq=periods.freq)
        places = np.full((len(numbers), len(span)), -1)
        places[np.searchsorted(numbers, streams.of_row[own]), ordinal[own] - first] = own
        yield Cohort(numbers, span, len(span) - steps, places, measured)


def stray_rows(frame: pd.DataFrame, keys: list[str]) -> pd.Index:
    """A route's first or last traffic, if it stands over three years from all its others."""
    known = _has_traffic(frame)
    rows = frame[frame["month"].notna() & known].sort_values("month")
    month = pd.Series(pd.PeriodIndex(rows["month"]).asfreq("M").asi8, rows.index)
    by_route = month.groupby(find_streams(rows, keys).of_row)
    before, after = by_route.diff(), -by_route.diff(-1)
    alone = ((before > 36) & after.isna()) | ((after > 36) & before.isna())
    return rows.index[alone & (by_route.transform("size") > FEWEST_PERIODS)]


def treatments(
    periods: pd.PeriodIndex, traffic: Traffic, streams: Streams, keep: bool
) -> NDArray[np.object_]:
    """What becomes of each input row: left out, kept, a new level, or "" for an ordinary row."""
    treatment, series = np.full(len(periods), "", object), series_of(traffic)
    for cohort in find_cohorts(periods, traffic, streams, 0):
        rows = cohort.rows[:, -MOST_PERIODS:]
        found = find_outliers(cohort.take(series)[:, -MOST_PERIODS:], 12 // months_in(periods))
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


def planned_rows(frame: pd.DataFrame, keys: list[str]) -> pd.Series:
    """The rows after a route's last traffic that give circuits: its planned additions."""
    known = _has_traffic(frame)
    route = find_streams(frame, keys).of_row
    last = frame["month"].where(known).groupby(route).transform("max")
    return (frame["month"] > last) & only_circuits(frame)


def unused_rows(
    frame: pd.DataFrame, traffic: Traffic, plans: pd.Series, strays: pd.Index, doubted: pd.Series
) -> Iterator[RowIssue]:
    if len(strays):
        yield RowIssue(strays, "it is years from the route's other rows: a mistyped year?", "month")
    if doubted.any():
        column = "paid_minutes" if "paid_minutes" in frame else "erlangs"
        yield RowIssue(doubted, "it is far out of line with the route's history", column)
    undated = frame["month"].isna()
    if undated.any():
        yield RowIssue(undated, "the month is unknown", "month")
    for issue in traffic.issues:
        rows = issue.rows if issue.invalid else issue.rows.difference(frame.index[undated | plans])
        if len(rows):
            yield replace(issue, rows=rows)
