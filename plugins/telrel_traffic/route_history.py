"""Rows of paid minutes, arranged as one series for each route."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_traffic.erlang import Array
from telrel_traffic.growth import FEWEST_PERIODS
from telrel_traffic.streams import Streams, find_streams
from telrel_traffic.working_days import months_in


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
