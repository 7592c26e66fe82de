"""Ready counts, laid out by group and period."""

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, InputError, listing
from telrel_outages.formulas.arrays import Floats, Mask, first_of, last_of, sums
from telrel_outages.formulas.series.gaps import implausible_zeros
from telrel_outages.inputs.cells import numbers, row_issues
from telrel_outages.inputs.period_parameters import FREQUENCIES, period_or_number
from telrel_outages.inputs.period_tables import (
    ordinals,
    overlapping,
    period_name,
    periods_of,
    run_of_periods,
)
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.series.parameters import SeriesParameters
from telrel_outages.inputs.series.sizes import NetworkSizes
from telrel_outages.inputs.series.tally import Tally, period_text


def ready_counts(
    table: pd.DataFrame, groups: Groups, parameters: SeriesParameters, context: Context
) -> Tally:
    if parameters.measure != "count":
        raise InputError(
            "Ready counts do not tell each outage's own value. Give the log, or measure: count.",
            parameter="measure",
        )
    stated = _row_periods(table)
    dated, counts, span = stated.notna().to_numpy(), numbers(table, "count"), parameters.span
    inside = dated.copy()
    inside[dated] = overlapping(pd.Index(stated[dated]), span.from_, span.to, "span")
    sizes = None
    if isinstance(name := parameters.exposure, str) and "exposure" not in context.inputs:
        every = np.arange(len(groups))
        sizes = NetworkSizes.of(stated, _size_column(table, name), groups.codes, every)

    periods = _unbroken(stated[inside], context)
    shape = len(groups), len(periods)
    cells = groups.codes[inside] * shape[1] + periods.get_indexer(stated[inside])
    rows, added = (
        np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape)
        for weights in (None, counts[inside])
    )
    places = np.arange(shape[1])
    present = (places >= first_of(rows > 0)[:, None]) & (places <= last_of(rows > 0)[:, None])
    count, partial = np.where(rows > 0, added, np.nan), _cut_by_span(periods, parameters) & present
    if parameters.period and isinstance(periods, pd.PeriodIndex) and len(periods):
        periods, present, count, partial = _lengthen(
            periods, present, count, partial, parameters.period
        )
    repeated = "Rows of the same period are added up. To keep them apart, use `by`."
    tally = Tally(
        groups=groups,
        periods=periods,
        present=present,
        partial=partial,
        count=count,
        measured=count,
        total=count,
        squares=count,
        missing=np.zeros_like(present),
        sizes=sizes,
        undated=sums(groups.codes, np.nan_to_num(counts) * ~dated, len(groups)),
        issues=[
            *row_issues(table, ~dated, "period unknown"),
            *row_issues(table, dated & ~inside, "outside the stated span"),
            *row_issues(table, inside & np.isnan(counts), "count unknown", "count"),
        ],
        remarks=[repeated] if (rows > 1).any() else [],
    )
    if parameters.silences != "quiet":
        tally.own_remarks.update(_doubted_zeros(tally))
    return tally


def _doubted_zeros(tally: Tally) -> dict[int, list[str]]:
    """A count of 0 is the user's own word, so it stands. But a pivot table writes 0 for nothing."""
    zeros = implausible_zeros(tally.count)
    mend = "Leave an unknown count blank; or, if there really was no outage, set `silences: quiet`."
    doubt = "The count is 0 in {}, between busy periods, which may be missing data."
    return {
        group: [Caveat(doubt.format(tally.named(zeros[group], 3)), mend)]
        for group in np.flatnonzero(zeros.any(axis=1)).tolist()
    }


def _row_periods(table: pd.DataFrame) -> pd.Series:
    if (periods := periods_of(table)) is not None:
        return periods
    if list(table.columns) == ["count"] or table.empty:
        return pd.Series(np.arange(1, len(table) + 1), table.index)
    raise InputError(
        f"The counts have no period. The columns are {listing(table.columns, 12)}; name the one "
        "that holds periods such as 2025 Q1, or their numbers: `columns: {period: ...}`."
    )


def _size_column(table: pd.DataFrame, name: str) -> Floats:
    if name not in table or not pd.api.types.is_numeric_dtype(table[name]):
        raise InputError(
            f'"{name}" is neither a data set nor a column of numbers. The columns are '
            f"{listing(table.columns, 12)}.",
            parameter="exposure",
        )
    return np.where(table[name] > 0, numbers(table, name), np.nan)


def _unbroken(stated: pd.Series, context: Context) -> pd.Index:
    """Every period from the first to the last, so that a missing row shows as unknown."""
    known = pd.Index(stated).unique().sort_values()
    if known.empty:
        return known
    steps = ordinals(known)
    length = int(steps[-1] - steps[0] + 1)
    if length > context.limits.periods:
        middle = np.median(steps)
        stray = known[0] if middle - steps[0] > steps[-1] - middle else known[-1]
        raise InputError(
            f"From {period_text(known[0])} to {period_text(known[-1])} there are {length:,} "
            f"periods, and limits.periods is {context.limits.periods:,}. If {period_text(stray)} "
            "is mistyped, mend it; otherwise set `span` or raise the limit.",
            rows=stated.index[stated == stray][:1],
            column="period" if stated.name == "period" else None,
        )
    return run_of_periods(known, steps[0], length)


def _cut_by_span(periods: pd.Index, parameters: SeriesParameters) -> Mask:
    """The periods in the middle of which the stated span opens or closes."""
    partial = np.zeros(len(periods), dtype=bool)
    if isinstance(periods, pd.PeriodIndex):
        first, last = (
            t and period_or_number(t) for t in (parameters.span.from_, parameters.span.to)
        )
        if isinstance(first, pd.Period):
            partial |= periods.start_time < first.start_time
        if isinstance(last, pd.Period):
            partial |= periods.end_time > last.end_time
    return partial


def _lengthen(
    short: pd.PeriodIndex, present: Mask, counts: Floats, partial: Mask, name: str
) -> tuple[pd.PeriodIndex, Mask, Floats, Mask]:
    """Add counts up into longer periods. One that lacks its first or last part is partial."""
    long = short.asfreq(FREQUENCIES[name], "start")
    if (long != short.asfreq(FREQUENCIES[name], "end")).any():
        raise InputError(
            f"Counts by {period_name(short)} cannot be turned into counts by {name}. Leave "
            "`period` out, or give the log.",
            parameter="period",
        )
    cut = partial | ~present
    cut[:, 0] |= short[0].start_time > long[0].start_time
    cut[:, -1] |= short[-1].end_time < long[-1].end_time
    firsts = np.unique(long.asi8, return_index=True)[1]
    added = np.add.reduceat(np.where(present, counts, 0), firsts, axis=1)
    present, cut = (np.logical_or.reduceat(each, firsts, axis=1) for each in (present, cut))
    return long[firsts], present, np.where(present, added, np.nan), cut & present
