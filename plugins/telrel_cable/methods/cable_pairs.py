"""The `cable_pairs` analysis: pairs to add in each year, and whether the plan agrees."""

from dataclasses import replace

import pandas as pd

from telrel_cable.inputs.columns import PLANT_COLUMNS, PROJECT_COLUMNS
from telrel_cable.inputs.entities import read_entities
from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_cable.inputs.projects import UNCHECKED, planned_projects, stray_projects, yearly_plans
from telrel_cable.presentation.charts import forecast_charts
from telrel_cable.presentation.labels import LABELS, REFERENCE
from telrel_cable.presentation.tables import forecast_tables, plan_table, year_table
from telrel_cable.presentation.wording import forecast_headline, forecast_notes, year_name
from telrel_core import Context, KeyFigure, Method, Result


def compute(frame: pd.DataFrame, params: CablePairsParameters, context: Context) -> Result:
    entities = read_entities(frame, params, context)
    years = year_table(entities, params)
    plans = yearly_plans(planned_projects(params, context), entities, context.by)
    plan = plan_table(years, plans.frame)
    if params.projects is not None:
        years = years.join(plan[["planned_pairs", "outside_bounds"]])
    tables = forecast_tables(entities, years, plan, params)
    total = tables["summary"].frame.iloc[0]
    figure = KeyFigure(LABELS["pairs_added"], total["pairs_added"], period=year_name(total["year"]))
    return Result(
        forecast_headline(total, plan, params.confidence),
        tables,
        forecast_charts(years, plan, params.confidence),
        [*entities.notes, *forecast_notes(years, params), *plans.notes],
        figures=[figure] if pd.notna(figure.value) else [],
        issues=entities.issues,
        concern=float(total["plans_outside"]),
    )


def conclude(result: Result, params: CablePairsParameters, context: Context) -> Result:
    """Only with all groups in hand can a project be known to belong to none of them."""
    entities = result.tables["entities"].frame
    notes = stray_projects(planned_projects(params, context), entities, context.by)
    notes = [*result.notes, *notes]
    caveat = " Some projects could not be checked." * any(n.startswith(UNCHECKED) for n in notes)
    return replace(result, headline=result.headline + caveat, notes=notes)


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
    parameters=CablePairsParameters,
    columns=PLANT_COLUMNS,
    side_inputs={"projects": PROJECT_COLUMNS},
    references=[REFERENCE],
)
