"""The series that a control chart or a trend works on, from a log or from ready counts."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Column, Context, InputError, RowIssue, column_key, format_value, listing
from telrel_outages.formulas.arrays import Floats, Mask, Sample
from telrel_outages.inputs.cells import numbers, row_issues
from telrel_outages.inputs.log_columns import LOG_COLUMNS
from telrel_outages.inputs.measures import COUNTED, Measure, measure_of
from telrel_outages.inputs.period_parameters import FREQUENCIES, period_or_number
from telrel_outages.inputs.period_tables import (
    COUNT,
    PERIOD,
    ordinals,
    overlapping,
    period_name,
    periods_of,
    run_of_periods,
    sizes_in,
    stated_sizes,
    sum_by_period,
)
from telrel_outages.inputs.series_parameters import SeriesParameters
from telrel_outages.inputs.timeline import place_outages, undated_notes

SERIES_COLUMNS = (*LOG_COLUMNS, PERIOD, COUNT)
_TAKEN = {column_key(name) for c in SERIES_COLUMNS for name in (c.name, *c.aliases)}


def exposure_column(parameters: SeriesParameters) -> list[Column]:
    """The column that `exposure` may name. A data set's name must not take a log's header."""
    name = parameters.exposure
    if not isinstance(name, str) or column_key(name) in _TAKEN:
        return []
    return [Column(name, "number", "The size of the network in the period.", above=0)]


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Consecutive periods and what happened in each. NaN is unknown."""

    periods: pd.Index
    partial: Mask
    count: Floats
    measure: Measure = COUNTED
    measured: Floats
    """The outages whose measure is known."""
    total: Floats
    """The sum of the measure, which for the measure `count` is the count."""
    position: NDArray[np.intp] | None = None
    """The period of each of the measure's values."""
    sizes: pd.Series | None = None
    """The network's size by its own periods, which may reach into the future."""
    undated: float = 0
    """The outages whose period is unknown."""
    issues: list[RowIssue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def exposure(self, periods: pd.Index | None = None) -> Floats:
        periods = self.periods if periods is None else periods
        if self.sizes is None:
            return np.ones(len(periods))
        return sizes_in(periods, self.sizes, "exposure")

    @property
    def usable(self) -> Mask:
        """The periods that are whole and known."""
        return ~self.partial & ~np.isnan(self.total) & ~np.isnan(self.exposure())

    def sample(self, chosen: Mask) -> Sample:
        """The chosen periods, which must be usable, as the formulas take them."""
        values, places = self.measure.values, np.flatnonzero(chosen)
        if values is not None:
            values = values[np.append(chosen, False)[self.position] & ~np.isnan(values)]
        return Sample(
            steps=places - places[:1],
            exposure=self.exposure()[chosen],
            count=self.count[chosen],
            measured=self.measured[chosen],
            total=self.total[chosen],
            values=values,
        )

    def table(self) -> pd.DataFrame:
        """The columns with which a table of periods opens."""
        table = pd.DataFrame({"period": self.periods, "count": pd.array(self.count, "Int64")})
        if self.measure is not COUNTED:
            table["total"] = self.total
        return table if self.sizes is None else table.assign(exposure=self.exposure())


def named_periods(periods: pd.Index, most: int = 5) -> str:
    """The first few periods, for a sentence."""
    return listing(map(period_text, periods), most)


def period_text(period: object) -> str:
    """A period's name in a sentence."""
    return format_value(period) if isinstance(period, pd.Period) else f"period {period}"


def tally_periods(frame: pd.DataFrame, parameters: SeriesParameters, context: Context) -> Tally:
    """Count a log by period, or take ready counts as they are, and attach the exposure."""
    is_ready = "count" in frame and ("period" in frame or "start" not in frame)
    if not is_ready and "start" not in frame:
        raise InputError(
            "Give a log with a `start`, or ready counts with a `period` and a `count`. The columns "
            f'are {listing(frame.columns, 12)}; name yours, as in `columns: {{start: "Opened"}}`.'
        )
    tally = (_ready_counts if is_ready else _count_log)(frame, parameters, context)
    effect = "the figure of any period, and what is expected of it, may be too low"
    tally.notes.extend(undated_notes(tally.undated, effect, "period" if is_ready else "start"))
    stated = parameters.exposure
    if stated is not None and tally.sizes is None:
        sizes = stated_sizes(stated, context.inputs.get("exposure"), "exposure")
        tally = replace(tally, sizes=sizes)

    for lacking, what in ((tally.total, tally.measure.noun), (tally.exposure(), "exposure")):
        if (unknown := np.isnan(lacking) & ~tally.partial).any():
            tally.notes.append(
                f"The {what} is unknown for {named_periods(tally.periods[unknown])}, which "
                f"{'is' if unknown.sum() == 1 else 'are'} left out."
            )
    return tally


def _count_log(log: pd.DataFrame, parameters: SeriesParameters, context: Context) -> Tally:
    timeline = place_outages(log, parameters, context)
    measure = measure_of(log, parameters.measure, context)
    count = measured = total = timeline.add_up()
    issues, notes = list(timeline.issues), [*timeline.notes, *measure.notes]
    if "period" in context.unknown and "period" in log and log["period"].isna().all():
        header = context.headers.get("period", "period")
        notes.append(
            f'A log is divided by its `start`, so the column "{header}" is not used. To keep it '
            f'as text, with no problems listed, rename it: `columns: {{shift: "{header}"}}`.'
        )
    if "count" in log:
        notes.append("Each row is one outage; the column `count` is used only beside a `period`.")
    if measure.values is not None:
        known = ~np.isnan(measure.values)
        measured = timeline.add_up(known)
        total = timeline.add_up(np.where(known, measure.values, 0))
        total[(measured == 0) & (count > 0)] = np.nan
        unknown = ~known & (timeline.position < len(count))
        what = measure.label.text.lower()
        issues += row_issues(log, unknown, f"not in the total ({what} unknown)")
        if unknown.any():
            notes.append(
                f"The totals leave out outages of unknown {what}, so the true ones may be higher."
            )
    return Tally(
        periods=timeline.periods,
        partial=timeline.partial,
        count=count,
        measure=measure,
        measured=measured,
        total=total,
        position=timeline.position,
        undated=timeline.undated,
        issues=issues,
        notes=notes,
    )


def _ready_counts(table: pd.DataFrame, parameters: SeriesParameters, context: Context) -> Tally:
    if parameters.measure != "count":
        raise InputError(
            "Ready counts do not tell each outage's own value. Give the log, or measure: count.",
            parameter="measure",
        )
    stated = _row_periods(table)
    issues = row_issues(table, stated.isna().to_numpy(), "period unknown")
    inside = stated.notna().to_numpy(copy=True)
    span = parameters.span
    inside[inside] = overlapping(pd.Index(stated[inside]), span.from_, span.to, "span")
    issues += row_issues(table, stated.notna().to_numpy() & ~inside, "outside the stated span")

    sizes = None
    if isinstance(name := parameters.exposure, str) and "exposure" not in context.inputs:
        sizes = sum_by_period(stated, _size_column(table, name))
    counts = numbers(table, "count")
    blank = inside & np.isnan(counts)
    issues += row_issues(table, blank, "count unknown", "count")

    notes = []
    if stated[inside].duplicated().any():
        notes.append("Rows of the same period are added up. To keep them apart, use `by`.")
    sums = sum_by_period(stated[inside], counts[inside])
    periods = _unbroken(sums.index, stated[inside], context)
    sums = sums.reindex(periods)
    partial = _cut_by_span(periods, parameters)
    if parameters.period and isinstance(periods, pd.PeriodIndex) and len(periods):
        sums, partial = _lengthen(sums, partial, parameters.period)
    count = sums.to_numpy(float)
    return Tally(
        periods=sums.index,
        partial=partial,
        count=count,
        measured=count,
        total=count,
        sizes=sizes,
        undated=float(np.nansum(counts[stated.isna()])),
        issues=issues,
        notes=notes,
    )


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


def _unbroken(known: pd.Index, stated: pd.Series, context: Context) -> pd.Index:
    """Every period from the first to the last, so that a missing row shows as unknown."""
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


def _lengthen(counts: pd.Series, partial: Mask, name: str) -> tuple[pd.Series, Mask]:
    """Add counts up into longer periods. One that lacks its first or last part is partial."""
    short = counts.index
    if period_name(short) == name:
        return counts, partial
    long = short.asfreq(FREQUENCIES[name], "start")
    if (long != short.asfreq(FREQUENCIES[name], "end")).any():
        raise InputError(
            f"Counts by {period_name(short)} cannot be turned into counts by {name}. Leave "
            "`period` out, or give the log.",
            parameter="period",
        )
    cut = partial.copy()
    cut[0] |= short[0].start_time > long[0].start_time
    cut[-1] |= short[-1].end_time < long[-1].end_time
    return counts.groupby(long).sum(skipna=False), pd.Series(cut).groupby(long).any().to_numpy()
