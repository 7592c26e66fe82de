"""Finding each row's conversion factors: from its columns, the parameters or the calendar."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import InputError, RowIssue
from telrel_traffic.composite import FAR_HOURS, busy_hour_erlangs, day_month_ratio, hour_day_ratio
from telrel_traffic.erlang import MOST_ERLANGS, Array
from telrel_traffic.paid_minutes import ASSUMED, MEASURE_IT, Conversion
from telrel_traffic.working_days import DayCounts, months_in


@dataclass(frozen=True)
class Traffic:
    """Each row's factors, and the Erlangs that follow. NaN is unknown, or not used."""

    paid_minutes: Array
    weekdays: Array
    non_weekdays: Array
    weekend_ratio: Array
    day_ratio: Array
    busy_hour_ratio: Array
    efficiency: Array
    erlangs: Array
    circuits_installed: Array
    time_difference_hours: Array
    """Known only where h was taken from it."""
    calendar: DayCounts
    """The real days of each row's month, whether or not they were used."""
    months_per_row: int
    assumed: list[str]
    issues: list[RowIssue]


def convert(frame: pd.DataFrame, parameters: Conversion) -> Traffic:
    """The busy-hour traffic of each row, with an issue for every row that has none."""
    source = _Source(frame, parameters)
    periods = read_periods(frame)
    months = 1 if periods is None else months_in(periods)
    calendar = (
        DayCounts(source.unknown, source.unknown)
        if periods is None
        else parameters.count_days(periods)
    )
    minutes = source.given("paid_minutes")
    source.report(np.isnan(minutes), "the paid minutes are unknown", "paid_minutes")

    day_ratio, weekend_ratio = source.either("day_ratio", "weekend_ratio")
    days = _days(source, calendar, needed=np.isnan(day_ratio), dated=periods is not None)
    day_ratio = _fill(day_ratio, day_month_ratio(days.weekdays, days.non_weekdays, weekend_ratio))
    source.report_unknown(day_ratio, "weekend_ratio" if "weekend_ratio" in frame else "day_ratio")

    hour_ratio, difference = source.either("busy_hour_ratio", "time_difference_hours")
    hour_ratio = _fill(hour_ratio, hour_day_ratio(difference))
    source.report(np.abs(difference) > FAR_HOURS, MEASURE_IT, "time_difference_hours")
    source.report_unknown(
        hour_ratio, "busy_hour_ratio" if "busy_hour_ratio" in frame else "time_difference_hours"
    )

    efficiency = source.given("efficiency", assume=True)
    source.report_unknown(efficiency, "efficiency")

    with np.errstate(over="ignore"):
        erlangs = busy_hour_erlangs(minutes / months, day_ratio, hour_ratio, efficiency)
    absurd = erlangs > MOST_ERLANGS
    source.report(absurd, f"it gives over {MOST_ERLANGS:,.0f} Erlangs", "paid_minutes", True)
    return Traffic(
        paid_minutes=np.where(absurd, np.nan, minutes),
        weekdays=days.weekdays,
        non_weekdays=days.non_weekdays,
        weekend_ratio=weekend_ratio,
        day_ratio=day_ratio,
        busy_hour_ratio=hour_ratio,
        efficiency=efficiency,
        erlangs=np.where(absurd, np.nan, erlangs),
        circuits_installed=source.given("circuits_installed"),
        time_difference_hours=difference,
        calendar=calendar,
        months_per_row=months,
        assumed=source.assumed,
        issues=source.issues,
    )


def read_periods(frame: pd.DataFrame) -> pd.PeriodIndex | None:
    """The rows' months, quarters or years; None if they have no place on the calendar."""
    if "month" not in frame or not isinstance(frame["month"].dtype, pd.PeriodDtype):
        return None
    periods = pd.PeriodIndex(frame["month"])
    if months_in(periods):
        return periods
    if periods.isna().all():
        return periods.asfreq("M")
    raise InputError(
        "These are days or weeks, and the paid minutes must be totals for months, quarters or "
        "years. Add them up by month, or write each month as in 2025-01.",
        rows=frame.index[periods.notna()][:1],
        column="month",
    )


class _Source:
    """Looks factors up, and gives each row that lacks one the first reason found."""

    def __init__(self, frame: pd.DataFrame, parameters: Conversion) -> None:
        self.frame, self.parameters = frame, parameters
        self.unknown = np.full(len(frame), np.nan)
        self.assumed: list[str] = []
        self.issues: list[RowIssue] = []
        self._reported = np.zeros(len(frame), bool)

    def has(self, name: str) -> bool:
        return name in self.frame or getattr(self.parameters, name) is not None

    def given(self, name: str, assume: bool = False) -> Array:
        # A parameter never fills a column's gaps: a gap may be a value refused as impossible.
        if name in self.frame:
            return self.frame[name].to_numpy(float, na_value=np.nan)
        if self.has(name):
            return np.full_like(self.unknown, getattr(self.parameters, name))
        if assume and name in ASSUMED:
            self.assumed.append(name)
            return np.full_like(self.unknown, ASSUMED[name])
        return self.unknown

    def either(self, factor: str, substitute: str) -> list[Array]:
        """A factor, and what it can be worked out from on the rows that lack it."""
        names = (factor, substitute)
        if any(name in self.frame for name in names):
            values = [self.given(name) if name in self.frame else self.unknown for name in names]
        else:
            assume = not any(map(self.has, names))
            values = [self.given(name, assume) for name in names]
        return [values[0], np.where(np.isnan(values[0]), values[1], np.nan)]

    def report(
        self, rows: NDArray[np.bool_], reason: str, column: str, invalid: bool = False
    ) -> None:
        fresh = rows if invalid else rows & ~self._reported
        if fresh.any():
            cell = column if column in self.frame else None
            self.issues.append(RowIssue(self.frame.index[fresh], reason, cell, invalid=invalid))
            self._reported |= fresh

    def report_unknown(self, values: Array, column: str) -> None:
        self.report(np.isnan(values), f"{column} is unknown", column)


def _days(
    source: _Source, calendar: DayCounts, needed: NDArray[np.bool_], dated: bool
) -> DayCounts:
    """X and Y where d has to be worked out. Given one of them, the other is the month's rest."""
    has_x, has_y = source.has("weekdays"), source.has("non_weekdays")
    if needed.any() and not (dated or (has_x and has_y) or "day_ratio" in source.frame):
        raise InputError(
            "The days of the month are not known. Give a column month with the year in it, as in "
            "2025-01; or both weekdays and non_weekdays; or day_ratio."
        )
    x, y = source.given("weekdays"), source.given("non_weekdays")
    length = calendar.weekdays + calendar.non_weekdays
    if not has_x:
        x = length - y if has_y else calendar.weekdays
    if not has_y:
        y = length - x
    impossible = needed & ((x + y > 31 + 1e-9) | (x <= 0) | (y < 0))
    column = "weekdays" if has_x else "non_weekdays"
    source.report(impossible, "weekdays and non_weekdays do not fit in the month", column, True)
    for name in ("weekdays", "non_weekdays"):
        if name in source.frame:
            source.report(needed & np.isnan(source.given(name)), f"{name} is unknown", name)
    source.report(needed & np.isnan(x + y), "the month is unknown", "month")
    return DayCounts(*np.where(needed & ~impossible, [x, y], np.nan))


def _fill(values: Array, fallback: Array) -> Array:
    return np.where(np.isnan(values), fallback, values)
