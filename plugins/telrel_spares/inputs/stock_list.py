"""A stock list in the models' terms: units in service, a chance of failure, and spares held."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, RowIssue, counted
from telrel_spares.formulas.field_rate import field_fit, field_fit_bounds
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.formulas.spare_levels import (
    FIT_HOURS,
    HOURS_A_MONTH,
    HOURS_A_YEAR,
    SpareLevel,
    failure_probability,
    spare_level,
)
from telrel_spares.inputs.columns import HOLDINGS, INTERVALS, RATES
from telrel_spares.inputs.parameters import StockParameters

DAYS_A_MONTH = HOURS_A_MONTH / 24
# What a parameter may stand in for. One that gives a repair interval comes before a lead time.
STAND_INS = [
    *((name,) for name in ("station", "part", "unit_cost", "observed_years", "active_units")),
    ("spares_held", "on_hand"),
    RATES,
    INTERVALS[:-1],
]
# For each input of the models: its name and meaning, its columns, and the one to which a header of
# another name is safely mapped, since that column takes no number without a unit.
NEEDED = {
    "units": ("number of active units", "packs in service", ("active_units",), "active_units"),
    "fit": ("failure rate", "that of one pack", (*RATES, "field_fit"), "failure_rate"),
    "months": ("repair interval", "until a failed pack is back in stock", INTERVALS, "repair_time"),
}
UNITS = {
    "failure_rate": 'FIT, "per million hours" or "%/year"',
    "repair_time": "days, weeks or months",
    "lead_time": "days, weeks or months",
}


@dataclass(frozen=True)
class StockList:
    rows: pd.DataFrame
    """The input, with stand-in parameters, the sum of the stock and the field's rate added."""
    lines: pd.DataFrame
    """``units``, ``sheet_fit``, the ``fit`` planned on, whether it is ``from_field``, ``months``,
    ``p``, and ``held`` where stock is given."""
    rates: pd.DataFrame
    """Each rate that is given, in FIT."""
    intervals: pd.DataFrame
    """Each interval that is given, in months."""
    params: StockParameters
    issues: list[RowIssue]
    notes: list[str]

    def has(self, column: str) -> bool:
        return column in self.rows and column not in self.params.ignore

    @property
    def observed(self) -> bool:
        """Whether the field's rate is known."""
        return self.has("returns") and self.has("observed_years")

    def outside_bounds(self, confidence: float | None = None) -> pd.Series:
        """The lines whose data sheet's rate lies outside the bounds of the field's."""
        unit_years = self.lines["units"] * self.rows["observed_years"]
        confidence = confidence or self.params.confidence
        lower, upper = field_fit_bounds(self.rows["returns"], unit_years, confidence)
        return (self.lines["sheet_fit"] < lower) | (self.lines["sheet_fit"] > upper)

    def max_risk(self, repair_share: float = 1) -> pd.Series:
        """One run-out in a life is a smaller risk in each of more, shorter intervals."""
        if life := self.params.system_life_years:
            return self.lines["months"] / (12 * life) * repair_share
        return pd.Series(self.params.max_risk, self.lines.index)

    def level(self, model: str, repair_share: float = 1) -> SpareLevel:
        """Each line's spares by one model, with its repair interval cut to a share of today's."""
        units, p = self.lines["units"], self.lines["p"] * repair_share
        floor = np.where(units == 0, 0, self.params.min_spares)
        return spare_level(MODELS[model], units, p, self.max_risk(repair_share), floor)


def read_stock_list(frame: pd.DataFrame, params: StockParameters, context: Context) -> StockList:
    """Bring rates and intervals to one unit, add up the stock, and refuse the impossible."""
    rows, notes = _with_parameters(
        frame.drop(columns=params.ignore, errors="ignore"), params, context
    )
    rows = _with_field_rate(rows, params)
    for what, meaning, names, safe in NEEDED.values():
        if not any(name in rows for name in names):
            raise InputError(
                f"There is no {what} ({meaning}). Give {' or '.join(names[:2])} as a column, or as "
                "a parameter if it is the same for all rows. If a header of another name holds it, "
                f'map that on the data set, as in columns: {{{safe}: "its header"}}.'
            )
    rates = rows.reindex(columns=RATES).astype(float)
    rates["mtbf_hours"] = FIT_HOURS / rates["mtbf_hours"]
    rates["annual_failure_rate"] *= FIT_HOURS / HOURS_A_YEAR
    days = rows.reindex(columns=INTERVALS).astype(float) * [1, 1, 7, 1, 1]
    intervals = days / [1, *[DAYS_A_MONTH] * 4]
    # A repair time that says "Unknown" is not the lead time.
    intervals["lead_time"] = intervals["lead_time"].mask(_unknown(rows, INTERVALS[:-1], context))

    lines = pd.DataFrame({"units": rows["active_units"].astype(float)})
    lines["sheet_fit"] = _first(rates, rows, context)
    lines["months"] = _first(intervals, rows, context)
    lines["fit"] = _rate_planned_on(lines["sheet_fit"], rows, params)
    lines["from_field"] = lines["fit"].notna() & (lines["fit"] != lines["sheet_fit"])
    lines["p"] = failure_probability(lines["fit"], lines["months"])
    if "on_hand" in rows:
        rows["spares_held"] = _stock_held(rows, context)
    if "spares_held" in rows:
        lines["held"] = rows["spares_held"].astype(float)
    issues = [
        RowIssue(unknown, f"the {what} is unknown", next((n for n in names if n in frame), None))
        for term, (what, _, names, _) in NEEDED.items()
        if (unknown := lines[term].isna()).any()
    ]
    stock = StockList(frame.assign(**rows), lines, rates, intervals, params, issues, notes)
    _refuse_the_impossible(stock)
    return stock


def part_numbers(parts: pd.Series) -> np.ndarray:
    """A number for each part, whatever its case, and one for each line that names none."""
    codes, names = pd.factorize(parts.astype("str").str.lower())
    return np.where(codes < 0, len(names) + np.arange(len(codes)), codes)


def _with_parameters(
    frame: pd.DataFrame, params: StockParameters, context: Context
) -> tuple[pd.DataFrame, list[str]]:
    """A parameter fills an absent column or a blank cell, but never one that could not be read."""
    filled, notes = {}, []
    for names in STAND_INS:
        present = [name for name in names if name in frame]
        stated = next((name for name in names if getattr(params, name, None) is not None), None)
        if stated and present:
            blank = frame[present].isna().all(axis=1) & ~_unknown(frame, names, context)
            cells = frame.get(stated, pd.Series(np.nan, frame.index))
            if blank.any():
                filled[stated] = cells.mask(blank, getattr(params, stated))
            notes.append(
                f"The column `{present[0]}` wins over the parameter `{stated}`, which fills "
                f"{counted(blank.sum(), 'blank cell')}."
            )
        elif stated:
            filled[stated] = getattr(params, stated)
    return frame.assign(**filled), notes


def _with_field_rate(rows: pd.DataFrame, params: StockParameters) -> pd.DataFrame:
    if not {"returns", "observed_years", "active_units"} <= set(rows):
        if params.plan_on != "data_sheet":
            raise InputError(
                "The field's rate needs `returns` and `observed_years`.", parameter="plan_on"
            )
        return rows
    unit_years = rows["active_units"] * rows["observed_years"]
    lower, upper = field_fit_bounds(rows["returns"], unit_years, params.confidence)
    rate = field_fit(rows["returns"], unit_years)
    return rows.assign(field_fit=rate, field_fit_lower=lower, field_fit_upper=upper)


def _rate_planned_on(sheet: pd.Series, rows: pd.DataFrame, params: StockParameters) -> pd.Series:
    """A line that has only one of the two rates uses that."""
    if "returns" not in rows or "observed_years" not in rows:
        return sheet
    field = rows["field_fit_upper" if params.plan_on == "field_upper" else "field_fit"]
    if params.plan_on == "higher":
        return np.fmax(sheet, field)
    return sheet.fillna(field) if params.plan_on == "data_sheet" else field.fillna(sheet)


def _first(alternatives: pd.DataFrame, rows: pd.DataFrame, context: Context) -> pd.Series:
    """Each line's first known value. One that has no unit of its own must have been given one."""
    chosen = pd.Series(np.nan, alternatives.index)
    for name, values in alternatives.items():
        # Without its unit, a rate of "4%" could not even be read.
        written = values.notna() | (_unknown(rows, (name,), context) & (name in RATES))
        if name in UNITS and name not in context.units and written[chosen.isna()].any():
            raise InputError(
                f'"{context.headers.get(name, name)}" has no unit. Put that in brackets in the '
                f"header, or on the data set as units: {{{name}: its unit}}. It may be "
                f"{UNITS[name]}."
            )
        chosen = chosen.fillna(values)
    return chosen


def _stock_held(rows: pd.DataFrame, context: Context) -> pd.Series:
    """A total that the list gives, or else the sum of its parts. A blank shelf is not known."""
    away = rows.reindex(columns=HOLDINGS[1:]).sum(axis=1)
    summed = (rows["on_hand"] + away).mask(_unknown(rows, HOLDINGS, context))
    return rows["spares_held"].fillna(summed) if "spares_held" in rows else summed


def _unknown(rows: pd.DataFrame, names: tuple[str, ...], context: Context) -> pd.Series:
    """The lines on which one of these cells says "Unknown" or could not be read."""
    found = pd.Series(False, rows.index)
    for name in (name for name in names if name in rows):
        found |= rows.index.isin(context.unknown.get(name, ()))
    return found


def _refuse_the_impossible(stock: StockList) -> None:
    if len(certain := stock.lines[stock.lines["p"] >= 1]):
        fit, months, p = certain[["fit", "months", "p"]].iloc[0]
        raise InputError(
            f"{fit:,.0f} FIT over {months:,.4g} months gives a failure probability of {p:,.3g}, "
            "and it must be under 1. Check the units: unless the header or `units` says otherwise, "
            "fit is failures in 1e9 hours, and an MTBF is in hours.",
            rows=certain.index,
        )
    if len(too_long := stock.lines["months"][stock.max_risk() >= 1]):
        raise InputError(
            f"A repair interval of {too_long.iloc[0]:,.4g} months is not shorter than "
            f"system_life_years ({stock.params.system_life_years:g}).",
            rows=too_long.index,
        )
