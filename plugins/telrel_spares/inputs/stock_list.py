"""A stock list in the models' terms: units in service, a chance of failure, and a risk limit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, RowIssue, counted
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.formulas.spare_levels import (
    FIT_HOURS,
    HOURS_A_MONTH,
    SpareLevel,
    failure_probability,
    spare_level,
)
from telrel_spares.inputs.columns import NEEDED
from telrel_spares.inputs.parameters import SparesParameters

DAYS_A_MONTH = HOURS_A_MONTH / 24
OPTIONAL = [("station",), ("part",), ("spares_held",), ("unit_cost",)]


@dataclass(frozen=True)
class StockList:
    rows: pd.DataFrame
    """The input, with the parameters that stand in for columns written into it."""
    lines: pd.DataFrame
    """``units``, ``fit``, ``months`` and ``p``; and what each other rate or interval comes to."""
    params: SparesParameters
    issues: list[RowIssue]
    notes: list[str]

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


def read_stock_list(frame: pd.DataFrame, params: SparesParameters, context: Context) -> StockList:
    """Bring rates and intervals to one unit, and refuse the impossible."""
    rows, notes = _with_parameters(frame, params, context)
    given = rows.reindex(columns=[name for names in NEEDED for name in names]).astype(float)
    lines = given[[]].assign(
        units=given["active_units"],
        from_mtbf=FIT_HOURS / given["mtbf_hours"],
        from_days=given["repair_days"] / DAYS_A_MONTH,
        from_weeks=7 * given["repair_weeks"] / DAYS_A_MONTH,
    )
    lines["fit"] = given["fit"].fillna(lines["from_mtbf"])
    lines["months"] = given["repair_months"].fillna(lines["from_days"]).fillna(lines["from_weeks"])
    lines["p"] = failure_probability(lines["fit"], lines["months"])
    if len(certain := lines[lines["p"] >= 1]):
        fit, months, p = certain[["fit", "months", "p"]].iloc[0]
        raise InputError(
            f"{fit:,.0f} FIT over {months:,.4g} months gives a failure probability of {p:,.3g}, "
            "and it must be under 1. Check the units: fit is failures in 1e9 hours, and "
            "mtbf_hours is in hours.",
            rows=certain.index,
        )
    issues = [
        RowIssue(unknown, f"the {what} is unknown", next(name for name in names if name in rows))
        for (names, what), term in zip(NEEDED.items(), ("units", "fit", "months"), strict=True)
        if (unknown := lines[term].isna()).any()
    ]
    stock = StockList(rows, lines, params, issues, notes)
    if len(too_long := lines["months"][stock.max_risk() >= 1]):
        raise InputError(
            f"A repair interval of {too_long.iloc[0]:,.4g} months is not shorter than "
            f"system_life_years ({params.system_life_years:g}).",
            rows=too_long.index,
        )
    return stock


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
