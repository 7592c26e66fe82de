"""Finding each row's conversion factors: from its columns, the parameters or the calendar."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, InputError, RowIssue, column_key
from telrel_traffic.formulas.composite import (
    FAR_HOURS,
    busy_hour_erlangs,
    day_month_ratio,
    hour_day_ratio,
)
from telrel_traffic.formulas.erlang import MOST_ERLANGS
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.parameters import (
    ASSUMED,
    DAY_COUNTS,
    MEASURE_IT,
    PERIOD_MONTHS,
    Conversion,
)
from telrel_traffic.inputs.working_days import DayCounts, months_in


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


def convert(frame: pd.DataFrame, parameters: Conversion, context: Context) -> Traffic:
    """The busy-hour traffic of each row, with an issue for every row that has none."""
    source = _Source(frame, parameters, context)
    periods = read_periods(frame)
    header = column_key(context.headers.get("month", ""))
    months = _months_per_row(frame, periods, parameters.period, header)
    calendar = (
        DayCounts(source.unknown, source.unknown)
        if periods is None
        else parameters.count_days(periods)
    )
    minutes = source.cells("paid_minutes")
    source.report(np.isnan(minutes), "the paid minutes are unknown", "paid_minutes")
    # With no period read, such as a bare "Jan", the header or the parameter gives their length.
    told = (parameters.period or header in PERIOD_MONTHS) and "month" in frame
    if len(context.unknown.get("month", ())) and not (told and frame["month"].isna().all()):
        # Blank periods are as long as the others, so they need one that could be read.
        unread = frame.index.isin(context.unknown["month"]) | frame["month"].isna().all()
        source.report(unread, "the period is unknown; write it as in 2025-01 or 2025Q1", "month")
        minutes = np.where(unread, np.nan, minutes)

    day_ratio, weekend_ratio = source.given("day_ratio", "weekend_ratio")
    source.report_unknown(
        _fill(day_ratio, weekend_ratio),
        "weekend_ratio" if "weekend_ratio" in frame else "day_ratio",
    )
    days = _days(source, calendar, months, needed=np.isnan(day_ratio), dated=periods is not None)
    day_ratio = _fill(day_ratio, day_month_ratio(*days, weekend_ratio))

    hour_ratio, difference = source.given("busy_hour_ratio", "time_difference_hours")
    hour_ratio = _fill(hour_ratio, hour_day_ratio(difference))
    source.report(np.abs(difference) > FAR_HOURS, MEASURE_IT, "time_difference_hours")
    source.report_unknown(
        hour_ratio, "busy_hour_ratio" if "busy_hour_ratio" in frame else "time_difference_hours"
    )

    (efficiency,) = source.given("efficiency")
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
        circuits_installed=source.given("circuits_installed")[0],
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


def _months_per_row(
    frame: pd.DataFrame, periods: pd.PeriodIndex | None, stated: str | None, header: str
) -> int:
    known = "month" in frame and frame["month"].notna().any()
    if periods is not None and known:
        if stated and PERIOD_MONTHS[stated] != months_in(periods):
            raise InputError(
                f"The rows' periods are not {stated}s. Leave period unset, or write them as in "
                "2025-01, 2025Q1 or 2025.",
                parameter="period",
            )
        return months_in(periods)
    if stated is None and header in PERIOD_MONTHS:
        return PERIOD_MONTHS[header]
    if known and stated is None:
        raise InputError(
            "These bare numbers could be months or quarters. Write them as in 2025-01 or 2025Q1, "
            "add a column year, or set period to month or quarter.",
            column="month",
        )
    return PERIOD_MONTHS[stated or "month"]


class _Source:
    """Looks factors up, and gives each row that lacks one the first reason found."""

    def __init__(self, frame: pd.DataFrame, parameters: Conversion, context: Context) -> None:
        self.frame, self.parameters = frame, parameters
        self.unknown = np.full(len(frame), np.nan)
        self.assumed: list[str] = []
        self.issues: list[RowIssue] = []
        self._unread = context.unknown
        self._reported = np.zeros(len(frame), bool)

    def cells(self, name: str) -> Array:
        if name not in self.frame:
            return self.unknown
        return self.frame[name].to_numpy(float, na_value=np.nan)

    def blank(self, name: str) -> NDArray[np.bool_]:
        """The rows that say nothing. Only they are filled in: never a value that was refused."""
        if name not in self.frame or name not in self._unread:
            return np.full(len(self.frame), name not in self.frame)
        return np.isnan(self.cells(name)) & ~self.frame.index.isin(self._unread[name])

    def lacks(self, name: str) -> NDArray[np.bool_]:
        """The rows for which neither a cell nor the parameter says anything."""
        return self.blank(name) & (getattr(self.parameters, name) is None)

    def given(self, *names: str) -> list[Array]:
        """Columns in order of preference, then parameters. A row gets at most one of the values."""
        settings = {name: getattr(self.parameters, name) for name in names}
        if all(name not in self.frame and settings[name] is None for name in names):
            assumed = [name for name in names if name in ASSUMED]
            settings |= {name: ASSUMED[name] for name in assumed}
            self.assumed += assumed
        values, still_open = {}, np.ones(len(self.frame), bool)
        for name in names:
            values[name] = np.where(still_open, self.cells(name), np.nan)
            still_open &= self.blank(name)
        if chosen := next((name for name in names if settings[name] is not None), None):
            values[chosen][still_open] = settings[chosen]
        return list(values.values())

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
    source: _Source, calendar: DayCounts, months: int, needed: NDArray[np.bool_], dated: bool
) -> DayCounts:
    """X and Y where d has to be worked out. Given one of them, the other is the month's rest."""
    (x,), (y,) = source.given("weekdays"), source.given("non_weekdays")
    if months > 1:
        # The cells may count the whole period's days, which are too many for any one month.
        own_x = x >= 14 * months
        own_y = np.where(np.isnan(x), y > np.sqrt(months) * calendar.non_weekdays, own_x)
        own_y &= ~source.blank("non_weekdays")
        x, y = np.where(own_x, x / months, x), np.where(own_y, y / months, y)
    counted = all(
        name in source.frame or getattr(source.parameters, name) is not None for name in DAY_COUNTS
    )
    if needed.any() and not (dated or counted or "day_ratio" in source.frame):
        raise InputError(
            "The days of the month are not known. Give a column month with the year in it, as in "
            "2025-01; or both weekdays and non_weekdays; or day_ratio."
        )
    lacks_x, lacks_y = map(source.lacks, DAY_COUNTS)
    length = calendar.weekdays + calendar.non_weekdays
    x = np.where(lacks_x, np.where(lacks_y, calendar.weekdays, length - y), x)
    y = np.where(lacks_y, length - x, y)
    impossible = needed & ((x + y > 31 + 1e-9) | (x <= 0) | (y < 0))
    column = "weekdays" if "weekdays" in source.frame else "non_weekdays"
    source.report(impossible, "weekdays and non_weekdays do not fit in the period", column, True)
    for name in source.frame.columns.intersection(DAY_COUNTS):
        gap = np.isnan(source.cells(name)) & np.isnan(x + y)
        source.report(needed & gap, f"{name} is unknown", name)
    source.report(needed & np.isnan(x + y), "the month is unknown", "month")
    return DayCounts(*np.where(needed & ~impossible, [x, y], np.nan))


def _fill(values: Array, fallback: Array) -> Array:
    return np.where(np.isnan(values), fallback, values)
