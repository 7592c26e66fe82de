"""Each row's busy-hour Erlangs: as measured, or from its paid minutes and conversion factors."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, InputError, RowIssue, column_key
from telrel_traffic.formulas.composite import (
    busiest_day_ratio,
)
from telrel_traffic.formulas.erlang import offered_erlangs
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.paid_minutes import CONVERTED, from_minutes, months_per_row
from telrel_traffic.inputs.parameters import (
    Conversion,
    Forecasting,
)
from telrel_traffic.inputs.row_values import RowValues, or_else
from telrel_traffic.inputs.working_days import months_in

_NAMES_OTHER = re.compile(r"(^|_)(ccs|minutes|mou|calls|[kmg]bps)($|_)")
_NAMES_LINKS = re.compile(r"(^|_)(e1|t1|ds1|ds3|pri)(s?$|s_)")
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
    _refuse_other_units(present, context)
    if len(present) == 1:
        return np.full(len(frame), present == ["erlangs"])
    known = frame[names].notna().groupby(of_row).transform("any")
    return (known["erlangs"] & ~known["paid_minutes"]).to_numpy()


def convert(
    frame: pd.DataFrame, measured: NDArray[np.bool_], parameters: Conversion, context: Context
) -> Traffic:
    """The busy-hour traffic of each row, with an issue for every row that has none."""
    source, paid = (
        RowValues(frame, parameters, context),
        RowValues(frame[~measured], parameters, context),
    )
    periods = read_periods(frame)
    if measured.all() and "erlangs" in frame:
        months = months_in(periods) if periods is not None else 0
        converted = pd.DataFrame(columns=CONVERTED, dtype=float)
    else:
        header = column_key(context.headers.get("month", ""))
        months = months_per_row(frame, periods, parameters.period, header)
        converted = from_minutes(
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
            measured, np.nan, or_else(rows["weekend_ratio"].to_numpy(), stated)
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


def _refuse_other_units(present: list[str], context: Context) -> None:
    """Headers whose words name a unit of this field, which the reader has not converted."""

    def names(column: str, unit: re.Pattern[str]) -> bool:
        header = column_key(context.headers.get(column, ""))
        return column not in context.units and bool(unit.search(header))

    headers = context.headers
    if _NAMES_ERLANGS.search(column_key(headers.get("paid_minutes", ""))):
        raise InputError(
            f'"{headers["paid_minutes"]}" is busy-hour traffic, and not minutes. Map it to the '
            "column erlangs in place of paid_minutes.",
            column="paid_minutes",
        )
    if "erlangs" in present and names("erlangs", _NAMES_OTHER):
        raise InputError(
            f'"{headers["erlangs"]}" is not in Erlangs. For the CCS of the busy hour, set units: '
            "{erlangs: CCS}. Divide its minutes by 60. A month's minutes go in the column "
            "paid_minutes.",
            column="erlangs",
        )
    for column in ("circuits_installed", "module_size"):
        if names(column, _NAMES_LINKS):
            raise InputError(
                f'"{headers[column]}" seems to count links, and not circuits. Multiply it by the '
                "circuits of a link, 30 for an E1 or 24 for a T1. If it counts circuits already, "
                f"set units: {{{column}: circuits}}.",
                column=column,
            )
