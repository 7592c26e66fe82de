"""A stock list: its columns and parameters, and the models' inputs as read from them."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from telrel_core import (
    Column,
    Context,
    InputError,
    Parameters,
    RowIssue,
    counted,
    format_value,
    listing,
    or_percent,
)
from telrel_spares.levels import FIT_HOURS, HOURS_A_MONTH, failure_probability

MOST_UNITS = 1e9
USUAL_RISK = 0.02
DAYS_A_MONTH = HOURS_A_MONTH / 24

COLUMNS = (
    Column("station", "id", "Where the spares are kept.", aliases=("site", "depot")),
    Column("part", "id", "The type of pack.", aliases=("part_number", "circuit_pack")),
    Column(
        "active_units",
        "integer",
        "Packs of this type in service at the station.",
        aliases=("units", "units_in_service", "installed_units"),
        minimum=0,
        maximum=MOST_UNITS,
    ),
    Column(
        "fit",
        "number",
        "One pack's failure rate, in failures in 1e9 hours.",
        aliases=("fits", "fit_rate", "failure_rate_fit", "failure_rate_fits"),
        minimum=0,
    ),
    Column(
        "mtbf_hours",
        "number",
        "One pack's mean time between failures, where `fit` is not given.",
        unit="hours",
        aliases=("mtbf",),
        above=0,
    ),
    Column(
        "repair_months",
        "number",
        "From a failure until the repaired pack is back in stock, in months of 730 hours.",
        unit="months",
        aliases=("repair_interval_months", "repair_time_months"),
        above=0,
    ),
    Column(
        "repair_days",
        "number",
        "The same in days, where `repair_months` is not given.",
        unit="days",
        aliases=("repair_interval_days", "repair_time_days"),
        above=0,
    ),
    Column(
        "repair_weeks",
        "number",
        "The same in weeks, where neither is given.",
        unit="weeks",
        aliases=("repair_interval_weeks", "repair_time_weeks"),
        above=0,
    ),
    Column(
        "spares_held",
        "integer",
        "Spares that the station owns, those away for repair included.",
        aliases=("held", "stock", "spares_in_stock"),
        minimum=0,
        maximum=MOST_UNITS,
    ),
    Column("unit_cost", "number", "The price of one pack.", aliases=("unit_price",), minimum=0),
)


Share: TypeAlias = Annotated[float, *or_percent(gt=0, lt=1)]


class SparesParameters(Parameters):
    model: Literal["simple", "distributed", "exact"] = "distributed"
    """The model that sets `spares`, `risk` and the shortfall. All three are reported."""
    max_risk: Share | None = USUAL_RISK
    """The chance of having no spare when one is needed, in a repair interval, to stay under."""
    system_life_years: float | None = Field(None, gt=0)
    """In place of `max_risk`, one run-out in this life: repair interval / life, line by line."""
    min_spares: int = Field(1, ge=0, le=MOST_UNITS)
    """The fewest spares for a part that has units in service."""
    shorter_repair: list[Share] = Field([0.75, 0.5, 0.25], max_length=20)
    """Repair intervals to try, as shares of today's."""
    station: str | None = None
    """The station, where a row gives none."""
    part: str | None = None
    """The part, where a row gives none."""
    active_units: int | None = Field(None, ge=0, le=MOST_UNITS)
    """Packs in service, where a row gives none."""
    fit: float | None = Field(None, ge=0)
    """Failures in 1e9 hours, where a row gives no failure rate."""
    mtbf_hours: float | None = Field(None, gt=0)
    """Mean time between failures, in place of `fit`."""
    repair_months: float | None = Field(None, gt=0)
    """The repair interval, where a row gives none."""
    repair_days: float | None = Field(None, gt=0)
    """The repair interval, in place of `repair_months`."""
    repair_weeks: float | None = Field(None, gt=0)
    """The repair interval, in place of `repair_months`."""
    spares_held: int | None = Field(None, ge=0, le=MOST_UNITS)
    """Spares owned, where a row gives none."""
    unit_cost: float | None = Field(None, ge=0)
    """The price of one pack, where a row gives none."""

    @model_validator(mode="before")
    @classmethod
    def _default_risk_yields_to_a_life(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("max_risk") is None:
            by_life = given.get("system_life_years") is not None
            return given | {"max_risk": None if by_life else USUAL_RISK}
        return given

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for names in (("max_risk", "system_life_years"), *NEEDED):
            given = [name for name in names if getattr(self, name) is not None]
            if len(given) > 1:
                raise ValueError(
                    f"give {given[0]} or {given[1]}, not both. If one comes from under methods, "
                    "remove it there or set it to null there"
                )
        return self


# Columns that stand for one another, and what each group tells.
NEEDED = {
    ("active_units",): "number of active units",
    ("fit", "mtbf_hours"): "failure rate",
    ("repair_months", "repair_days", "repair_weeks"): "repair interval",
}
OPTIONAL = [("station",), ("part",), ("spares_held",), ("unit_cost",)]


@dataclass(frozen=True)
class StockList:
    """The input rows, with the parameters that stand in for columns written into them."""

    rows: pd.DataFrame
    units: pd.Series
    fit: pd.Series
    repair_months: pd.Series
    p: pd.Series
    max_risk: pd.Series
    issues: list[RowIssue]
    notes: list[str]


def read_stock_list(frame: pd.DataFrame, params: SparesParameters, context: Context) -> StockList:
    """Bring rates and intervals to one unit, refuse the impossible, and note the unusual."""
    rows, notes = _with_parameters(frame, params, context)
    given = rows.reindex(columns=[name for names in NEEDED for name in names]).astype(float)
    from_mtbf, from_days = FIT_HOURS / given["mtbf_hours"], given["repair_days"] / DAYS_A_MONTH
    from_weeks = 7 * given["repair_weeks"] / DAYS_A_MONTH
    units = given["active_units"]
    fit = given["fit"].fillna(from_mtbf)
    months = given["repair_months"].fillna(from_days).fillna(from_weeks)
    p = pd.Series(failure_probability(fit.to_numpy(), months.to_numpy()), rows.index)
    if (certain := p >= 1).any():
        raise InputError(
            f"{fit[certain].iloc[0]:,.0f} FIT over {months[certain].iloc[0]:,.4g} months gives a "
            f"failure probability of {p[certain].iloc[0]:,.3g}, and it must be under 1. Check the "
            "units: fit is failures in 1e9 hours, and mtbf_hours is in hours.",
            rows=rows.index[certain],
        )

    issues = [
        RowIssue(rows.index[unknown], f"the {what} is unknown", next(n for n in names if n in rows))
        for (names, what), values in zip(NEEDED.items(), (units, fit, months), strict=True)
        if (unknown := values.isna()).any()
    ]
    unusual = {
        "`fit` and `mtbf_hours` disagree, and `fit` was used": _differ(fit, from_mtbf),
        "`repair_months` and `repair_days` disagree, and the months were used": _differ(
            months, from_days
        ),
        "`repair_weeks` disagrees with the months or days, and was not used": _differ(
            months, from_weeks
        ),
        "The failure rate is under 1 FIT, which is unusually low": fit < 1,
        "The repair interval is over two years, which is unusually long": months > 24,
        "A pack's chance of failing within one repair interval is over 25%, which is unusually "
        "high": p > 0.25,
        "One part is listed more than once at a station; each line is sized alone, though one "
        "shared stock would need fewer spares": _repeated(rows),
    }
    notes += [note_on(rows[which], what) for what, which in unusual.items() if which.any()]
    return StockList(rows, units, fit, months, p, _max_risk(months, params), issues, notes)


def line_names(rows: pd.DataFrame) -> list[str]:
    """What a person would call each line: "Amplifier at Norfolk"."""
    names = []
    for line in rows.reindex(columns=["part", "station", "active_units"]).itertuples():
        part = line.part if pd.notna(line.part) else f"{format_value(line.active_units)} units"
        names.append(f"{part} at {line.station}" if pd.notna(line.station) else str(part))
    return names


def note_on(rows: pd.DataFrame, what: str, most: int = 5) -> str:
    """A statement about some lines, followed by the first few of them."""
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"{what} ({counted(len(rows), 'line')}): {listing(line_names(rows.head(most)))}{more}."


def _with_parameters(
    frame: pd.DataFrame, params: SparesParameters, context: Context
) -> tuple[pd.DataFrame, list[str]]:
    """A parameter fills an absent column or a blank cell, but never one that could not be read."""
    filled, notes = {}, []
    for names in (*OPTIONAL, *NEEDED):
        present = [name for name in names if name in frame]
        stated = next((name for name in names if getattr(params, name) is not None), None)
        if stated and present:
            blank = frame[present].isna().all(axis=1)
            for name in present:
                blank &= ~frame.index.isin(context.unknown.get(name, ()))
            cells = frame.get(stated, pd.Series(np.nan, frame.index))
            if blank.any():
                filled[stated] = cells.mask(blank, getattr(params, stated))
            notes.append(
                f"The column `{present[0]}` wins over the parameter `{stated}`, which fills "
                f"{counted(blank.sum(), 'blank cell')}."
            )
        elif stated:
            filled[stated] = getattr(params, stated)
        elif not present and names in NEEDED:
            raise InputError(
                f"There is no {NEEDED[names]}. Give {' or '.join(names)} as a column, or as a "
                "parameter if it is the same for all rows. If a header of another name holds it, "
                f'map that on the data set, as in columns: {{{names[0]}: "its header"}}.'
            )
    return frame.assign(**filled), notes


def _max_risk(months: pd.Series, params: SparesParameters) -> pd.Series:
    if params.system_life_years is None:
        return pd.Series(params.max_risk, months.index)
    risk = months / (12 * params.system_life_years)
    if (too_long := risk >= 1).any():
        raise InputError(
            f"A repair interval of {months[too_long].iloc[0]:,.4g} months is not shorter than "
            f"system_life_years ({params.system_life_years:g}).",
            rows=months.index[too_long],
        )
    return risk


def _differ(used: pd.Series, other: pd.Series) -> pd.Series:
    """Further apart than rounding explains."""
    return np.abs(used - other) > 0.05 * used


def _repeated(rows: pd.DataFrame) -> pd.Series:
    if "part" not in rows or "station" not in rows:
        return pd.Series(False, rows.index)
    keys = rows[["station", "part"]]
    return keys.duplicated() & keys.notna().all(axis=1)
