"""Counts of several years, reduced to the latest plant and the growth that led to it."""

from dataclasses import dataclass, field

import pandas as pd

from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_core import Caveat, Context, InputError, RowIssue, counted


@dataclass(frozen=True)
class Latest:
    rows: pd.DataFrame
    """One row for each route or entity, if the input was a history; else the input."""
    stale: pd.Series | bool = False
    """The rows that are older than the latest count."""
    issues: list[RowIssue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)


def latest_counts(frame: pd.DataFrame, params: CablePairsParameters, context: Context) -> Latest:
    """Growth is the least-squares slope of the assigned pairs, unless the latest row gives it."""
    whose = _whose(frame)
    ends = _ends(frame).where(frame["assigned_pairs"].notna())
    repeated = ("routes" in frame or "route" in frame) and _varies(ends, whose)
    if not _is_history(frame, whose, repeated, params):
        by_period = repeated and params.growth_from != "pairs"
        return Latest(frame.assign(year=calendar_years(frame)) if by_period else frame)

    issues = []
    if period := context.reporting_period:
        # The core cuts periods and times, but `year` is a mere number to it.
        later = calendar_years(frame) > period.last.year
        issues.append(RowIssue(later, "was counted after the reporting period"))
        frame, whose, ends = frame[~later], whose[~later], ends[~later]
        if ends.isna().all():
            raise InputError(f"There is no count of the pairs up to {period.label}.")
    latest = ends.max()
    recent = ends.where(ends >= latest - params.history_years - 1e-6)
    time, pairs = recent, frame["assigned_pairs"].where(recent.notna())
    time, pairs = (each - each.groupby(whose).transform("mean") for each in (time, pairs))
    spread = (time**2).groupby(whose).transform("sum")
    slope = (time * pairs).groupby(whose).transform("sum") / spread.where(spread > 1e-9)

    own_latest = ends.groupby(whose).transform("max")
    last = (ends == own_latest) | (own_latest.isna() & ~whose.duplicated())
    given = frame.reindex(columns=["growth", "growth_rate"])
    from_history = given.isna().all(axis=1) | (params.growth_from == "history")
    start = int(latest + 0.5)  # The calendar year that holds most of the twelve months to come.
    rows = frame.assign(year=start, growth=given["growth"].mask(from_history, slope))[last]

    notes = [f"The plant is that of the latest count, and the forecast starts in {start}."]
    if params.growth is None and from_history[last].any():
        years = counted(round(latest - recent.min(), 1), "year")
        notes.append(f"Growth follows the trend of the assigned pairs over {years}.")
    caveats = _doubts(frame["assigned_pairs"], whose, ends, context)
    unused = RowIssue(ends.isna() & ~last, "its year or its assigned pairs are unknown")
    return Latest(rows, own_latest[last] < latest, [*issues, unused], notes, caveats)


def forecast_rows(frame: pd.DataFrame) -> pd.Series:
    """The rows that give a period's growth for a plant that was counted once."""
    stated = frame.reindex(columns=["growth", "growth_rate"]).notna().any(axis=1)
    return stated & (not _varies(frame["assigned_pairs"], _whose(frame)))


def calendar_years(frame: pd.DataFrame) -> pd.Series:
    """The `year` column, or else the year of each `period`."""
    if "year" in frame or "period" not in frame:
        return frame.reindex(columns=["year"])["year"]
    periods = frame["period"]
    dated = isinstance(periods.dtype, pd.PeriodDtype)
    return (periods.dt.year.where(periods.notna()) if dated else periods).astype(float)


def _doubts(pairs: pd.Series, whose: pd.Series, ends: pd.Series, context: Context) -> list[str]:
    """Reasons not to take the latest count for the plant."""
    latest = ends.max()
    caveats: list[str] = []
    if latest > context.as_of.year + 1:
        caveats.append(
            Caveat(
                f"The counts run to {latest - 1:.0f}, which has not begun, and are taken as real.",
                mend="If they are forecasts, leave them out with `where`.",
            )
        )
    previous = ends[ends < latest].max()
    both = pd.concat(
        [pairs[ends == end].groupby(whose).sum() for end in (previous, latest)], axis=1
    )
    before, after = both.dropna().sum()
    if not before / 2 <= after <= before * 2:
        caveats.append(
            Caveat(
                f"The assigned pairs go from {before:,.0f} to {after:,.0f} in the latest count, "
                "which may be incomplete or in another unit.",
                mend="Correct that count, or leave it out with `where`.",
            )
        )
    return caveats


def _whose(frame: pd.DataFrame) -> pd.Series:
    """A number for each route or, where rows are totals, each entity."""
    keys = frame.reindex(columns=["entity"] if "routes" in frame else ["entity", "route"])
    return keys.groupby(list(keys), dropna=False).ngroup()


def _ends(frame: pd.DataFrame) -> pd.Series:
    """When each count was taken, in years: 2026.0 is the end of 2025."""
    if "period" in frame and isinstance(frame["period"].dtype, pd.PeriodDtype):
        after = (frame["period"] + 1).dt.start_time
        return after.dt.year + (after.dt.month - 1) / 12 + (after.dt.day - 1) / 365
    return calendar_years(frame) + 1


def _is_history(
    frame: pd.DataFrame, whose: pd.Series, repeated: bool, params: CablePairsParameters
) -> bool:
    """Rows by year that state growth are forecasts, unless one growth goes with several counts."""
    if params.growth_from == "history" and not repeated:
        raise InputError(
            "Growth from history needs the assigned pairs of each route or entity in two years or "
            "more.",
            parameter="growth_from",
        )
    if params.growth_from != "auto" or not repeated:
        return params.growth_from == "history"
    growth = frame.reindex(columns=["growth", "growth_rate"])
    unstated = growth.isna().all(axis=None)
    if "routes" in frame and "year" in frame:
        return unstated and params.growth is None
    one_growth = growth.groupby(whose).nunique().sum(axis=1).max() <= 1
    return unstated or (one_growth and _varies(frame["assigned_pairs"], whose))


def _varies(values: pd.Series, whose: pd.Series) -> bool:
    return bool(values.groupby(whose).nunique().max() > 1)
