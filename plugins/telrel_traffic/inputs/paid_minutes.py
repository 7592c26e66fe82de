"""From the minutes paid for in a period to the Erlangs of its busy hour."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import InputError
from telrel_traffic.formulas.composite import (
    FAR_HOURS,
    busy_hour_erlangs,
    day_month_ratio,
    hour_day_ratio,
)
from telrel_traffic.formulas.erlang import MOST_ERLANGS
from telrel_traffic.inputs.parameters import (
    DAY_COUNTS,
    MEASURE_IT,
    PERIOD_MONTHS,
)
from telrel_traffic.inputs.row_values import RowValues, or_else
from telrel_traffic.inputs.working_days import DayCounts, months_in

FACTORS = (*DAY_COUNTS, "weekend_ratio", "day_ratio", "busy_hour_ratio", "efficiency")
CONVERTED = ["paid_minutes", *FACTORS, "erlangs", "time_difference_hours", "month_days"]


def from_minutes(
    source: RowValues, periods: pd.PeriodIndex | None, months: int, header: str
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
        or_else(day_ratio, weekend_ratio),
        "weekend_ratio" if "weekend_ratio" in frame else "day_ratio",
    )
    days = _days(source, calendar, months, needed=np.isnan(day_ratio), dated=periods is not None)
    day_ratio = or_else(day_ratio, day_month_ratio(*days, weekend_ratio))

    hour_ratio, difference = source.given("busy_hour_ratio", "time_difference_hours")
    hour_ratio = or_else(hour_ratio, hour_day_ratio(difference))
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
    return pd.DataFrame(dict(zip(CONVERTED, values, strict=True)), frame.index)


def months_per_row(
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


def _days(
    source: RowValues, calendar: DayCounts, months: int, needed: NDArray[np.bool_], dated: bool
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
