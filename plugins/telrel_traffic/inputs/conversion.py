"""Each row's busy-hour Erlangs: as measured, or from its paid minutes and conversion factors."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, InputError, RowIssue, column_key
from telrel_traffic.formulas.composite import (
    FAR_HOURS,
    busiest_day_ratio,
    busy_hour_erlangs,
    day_month_ratio,
    hour_day_ratio,
)
from telrel_traffic.formulas.erlang import MOST_ERLANGS, offered_erlangs
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.parameters import (
    ASSUMED,
    DAY_COUNTS,
    MEASURE_IT,
    PERIOD_MONTHS,
    Conversion,
    Forecasting,
)
from telrel_traffic.inputs.working_days import DayCounts, months_in

FACTORS = (*DAY_COUNTS, "weekend_ratio", "day_ratio", "busy_hour_ratio", "efficiency")
_CONVERTED = ["paid_minutes", *FACTORS, "erlangs", "time_difference_hours", "month_days"]
_NAMES_OTHER = re.compile(r"(^|_)(ccs|minutes|mou|calls|[kmg]bps)($|_)")
_NAMES_ERLANGS = re.compile(r"(^|_)(erl|erlangs?|ccs)($|_)")


@dataclass(frozen=True)
class Traffic:
    """What the rows of a table come to."""

    rows: pd.DataFrame
    """With the table's index. NaN is unknown, or not used.

    `measured`, `paid_minutes`, the `FACTORS`, the `erlangs` of a weekday, `circuits_installed`,
    `module_size`; `time_difference_hours` where h came from it;
    `stated_weekend_ratio`, also where d was given in its place; `month_days`, by the calendar; and
    `erlangs_unused`, those measured on a row that is sized on its minutes.
    """
    months_per_row: int
    assumed: list[str]
    issues: list[RowIssue]

    def __getitem__(self, name: str) -> Array:
        return self.rows[name].to_numpy(float)


def measured_rows(
    frame: pd.DataFrame, parameters: Conversion, context: Context, of_row: NDArray[np.intp]
) -> NDArray[np.bool_]:
    """The rows that are sized on measured Erlangs. Those with one number in ``of_row`` go alike."""
    names = ["paid_minutes", "erlangs"]
    present = [
        name for name in names if name in frame and parameters.traffic_from in (name, "auto")
    ]
    if not present:
        wanted = (
            " or ".join(names) if parameters.traffic_from == "auto" else parameters.traffic_from
        )
        raise InputError(
            f"There is no column {wanted}. For the minutes paid for in a month, set columns: "
            "{paid_minutes: HEADER}. For the traffic measured in the busy hour, in Erlangs, set "
            "columns: {erlangs: HEADER}."
        )
    header = context.headers.get("paid_minutes", "")
    if _NAMES_ERLANGS.search(column_key(header)):
        raise InputError(
            f'"{header}" is busy-hour traffic, and not minutes. Give it in Erlangs, as the column '
            "erlangs in place of paid_minutes.",
            column="paid_minutes",
        )
    header = context.headers.get("erlangs", "")
    if (
        "erlangs" in present
        and "erlangs" not in context.units
        and _NAMES_OTHER.search(column_key(header))
    ):
        raise InputError(
            f'"{header}" is not in Erlangs. Give the CCS of the busy hour divided by 36, or its '
            "minutes divided by 60. A month's minutes go in the column paid_minutes.",
            column="erlangs",
        )
    if len(present) == 1:
        return np.full(len(frame), present == ["erlangs"])
    known = frame[names].notna().groupby(of_row).transform("any")
    return (known["erlangs"] & ~known["paid_minutes"]).to_numpy()


def convert(
    frame: pd.DataFrame, measured: NDArray[np.bool_], parameters: Conversion, context: Context
) -> Traffic:
    """The busy-hour traffic of each row, with an issue for every row that has none."""
    source, paid = (
        _Source(frame, parameters, context),
        _Source(frame[~measured], parameters, context),
    )
    periods = read_periods(frame)
    if measured.all() and "erlangs" in frame:
        months = months_in(periods) if periods is not None else 0
        converted = pd.DataFrame(columns=_CONVERTED, dtype=float)
    else:
        header = column_key(context.headers.get("month", ""))
        months = _months_per_row(frame, periods, parameters.period, header)
        converted = _from_minutes(
            paid, None if periods is None else periods[~measured], months, header
        )

    (installed,), given = source.given("circuits_installed"), source.cells("erlangs")
    erlangs = np.where(measured, given, np.nan)
    source.report(measured & np.isnan(given), "the Erlangs are unknown", "erlangs")
    if parameters.erlangs_are == "carried":
        erlangs = offered_erlangs(erlangs, installed)
        source.report(
            measured & (given >= installed), "the circuits cannot carry so much", "erlangs", True
        )
        source.report(
            measured & np.isnan(erlangs), "carried traffic needs the circuits installed", "erlangs"
        )
    rows = converted.reindex(frame.index)
    stated = source.given("weekend_ratio", assume=False)[0]
    rows = rows.assign(
        measured=measured,
        erlangs=np.where(measured, erlangs, rows["erlangs"]),
        circuits_installed=installed,
        module_size=source.given("module_size")[0],
        stated_weekend_ratio=np.where(
            measured, np.nan, _fill(rows["weekend_ratio"].to_numpy(), stated)
        ),
        erlangs_unused=np.where(measured | (parameters.traffic_from != "auto"), np.nan, given),
    )
    if isinstance(parameters, Forecasting):
        rows["lead_time_months"] = source.given("lead_time_months")[0]
    return Traffic(rows, months or 1, paid.assumed, [*paid.issues, *source.issues])


def sized_erlangs(erlangs: Array, weekend_ratio: Array, parameters: Conversion) -> Array:
    """A weekday's Erlangs as those of the day that is sized."""
    busiest = parameters.size_for == "busiest_day"
    return erlangs * busiest_day_ratio(weekend_ratio) if busiest else erlangs


def read_periods(frame: pd.DataFrame) -> pd.PeriodIndex | None:
    """The rows' periods; None if they have no place on the calendar."""
    if "month" not in frame or not isinstance(frame["month"].dtype, pd.PeriodDtype):
        return None
    periods = pd.PeriodIndex(frame["month"])
    return periods.asfreq("M") if periods.isna().all() and not months_in(periods) else periods


def _from_minutes(
    source: "_Source", periods: pd.PeriodIndex | None, months: int, header: str
) -> pd.DataFrame:
    frame, parameters = source.frame, source.parameters
    calendar = (
        DayCounts(source.unknown, source.unknown)
        if periods is None
        else parameters.count_days(periods)
    )
    minutes = source.cells("paid_minutes")
    source.report(np.isnan(minutes), "the paid minutes are unknown", "paid_minutes")
    # With no period read, such as a bare "Jan", the header or the parameter gives their length.
    told = (parameters.period or header in PERIOD_MONTHS) and "month" in frame
    if len(source.unread.get("month", ())) and not (told and frame["month"].isna().all()):
        # Blank periods are as long as the others, so they need one that could be read.
        unread = frame.index.isin(source.unread["month"]) | frame["month"].isna().all()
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
    minutes, erlangs = np.where(absurd, np.nan, [minutes, erlangs])
    factors = *days, weekend_ratio, day_ratio, hour_ratio, efficiency
    values = minutes, *factors, erlangs, difference, np.add(*calendar)
    return pd.DataFrame(dict(zip(_CONVERTED, values, strict=True)), frame.index)


def _months_per_row(
    frame: pd.DataFrame, periods: pd.PeriodIndex | None, stated: str | None, header: str
) -> int:
    known = "month" in frame and frame["month"].notna().any()
    if periods is not None and known:
        if not months_in(periods):
            raise InputError(
                "These are days or weeks, and the paid minutes must be totals for months, quarters "
                "or years. Add them up by month, or write each month as in 2025-01.",
                rows=frame.index[periods.notna()][:1],
                column="month",
            )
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
        self.unread = context.unknown
        self._reported = np.zeros(len(frame), bool)

    def cells(self, name: str) -> Array:
        if name not in self.frame:
            return self.unknown
        return self.frame[name].to_numpy(float, na_value=np.nan)

    def blank(self, name: str) -> NDArray[np.bool_]:
        """The rows that say nothing. Only they are filled in: never a value that was refused."""
        if name not in self.frame or name not in self.unread:
            return np.full(len(self.frame), name not in self.frame)
        return np.isnan(self.cells(name)) & ~self.frame.index.isin(self.unread[name])

    def lacks(self, name: str) -> NDArray[np.bool_]:
        """The rows for which neither a cell nor the parameter says anything."""
        return self.blank(name) & (getattr(self.parameters, name) is None)

    def given(self, *names: str, assume: bool = True) -> list[Array]:
        """Columns in order of preference, then parameters. A row gets at most one of the values."""
        settings = {name: getattr(self.parameters, name) for name in names}
        if assume and all(name not in self.frame and settings[name] is None for name in names):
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
