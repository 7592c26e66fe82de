"""The `cable_pairs` analysis: pairs to add in each year, and whether the plan agrees."""

from dataclasses import replace
from typing import Any

import pandas as pd

from telrel_cable.inputs.columns import PLANT_COLUMNS, PROJECT_COLUMNS
from telrel_cable.inputs.entities import read_entities
from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_cable.inputs.past_counts import forecast_rows
from telrel_cable.inputs.projects import planned_projects, stray_projects, yearly_plans
from telrel_cable.presentation.caveats import forecast_doubts, hidden_relief
from telrel_cable.presentation.charts import forecast_charts
from telrel_cable.presentation.headlines import forecast_headline, key_figures
from telrel_cable.presentation.labels import REFERENCE
from telrel_cable.presentation.relief import actions, relief_table
from telrel_cable.presentation.tables import (
    first_year,
    forecast_tables,
    plan_table,
    worst_first,
    year_table,
)
from telrel_core import Context, Method, Result


def compute(frame: pd.DataFrame, params: CablePairsParameters, context: Context) -> Result:
    entities = read_entities(frame, params, context)
    years = year_table(entities, params)
    plans = yearly_plans(planned_projects(params, context), entities, context.by)
    plan = plan_table(years, plans.frame)
    if params.projects is not None:
        years = years.join(plan[["planned_pairs", "outside_bounds"]])
    first = first_year(years)
    relief = relief_table(entities.routes, first)
    tables = forecast_tables(entities, years, plan, relief)
    caveats, notes = forecast_doubts(years, params)
    total = tables["summary"].frame.iloc[0]
    hidden = hidden_relief(relief, first)
    return Result(
        forecast_headline(total, plan, relief[relief["overdue"]], params.confidence),
        tables | {"actions": actions(total, relief, plan.loc[worst_first(plan)])},
        forecast_charts(years, plan, params.confidence),
        [*entities.notes, *notes, *plans.notes],
        caveats=[*hidden, *entities.caveats, *caveats, *plans.caveats],
        figures=key_figures(total, bool(hidden)),
        issues=entities.issues,
        concern=float(total["plans_outside"] + total["routes_overdue"]),
    )


def conclude(result: Result, params: CablePairsParameters, context: Context) -> Result:
    """Only with all groups in hand can a project be known to belong to none of them."""
    entities = result.tables["entities"].frame
    strays = stray_projects(planned_projects(params, context), entities, context.by)
    return replace(result, caveats=[*result.caveats, *strays])


def as_recorded(parameters: dict[str, Any]) -> dict[str, Any]:
    """A record without `growth_from` is from a release that took growth only in pairs."""
    return {"growth_from": "pairs"} | parameters


CABLE_PAIRS = Method(
    name="cable_pairs",
    title="Cable pairs added",
    description=(
        "Estimates the pairs to be terminated on the main frames from an entity's totals: its "
        "growth, and changes in the fill at which routes are relieved and in cable size. The ideal "
        "bound holds for identical routes; the anticipated bound, against which plans are checked, "
        "comes from errors seen on real ones. Both take the forecast of growth as right."
    ),
    compute=compute,
    conclude=conclude,
    as_recorded=as_recorded,
    plans=forecast_rows,
    parameters=CablePairsParameters,
    columns=PLANT_COLUMNS,
    side_inputs={"projects": PROJECT_COLUMNS},
    references=[REFERENCE],
)
