"""The `spares_plan` analysis: what to move between stations, and what to buy."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Label, Method, Result, Table
from telrel_spares.formulas.budget import ROUNDING, Allocation, allocate, share_surplus
from telrel_spares.inputs.columns import COLUMNS, WEIGHT
from telrel_spares.inputs.parameters import PlanParameters
from telrel_spares.inputs.plan_lines import choices, plan_lines
from telrel_spares.inputs.stock_list import read_stock_list
from telrel_spares.presentation.caveats import (
    model_doubts,
    price_doubts,
    stock_doubts,
    stranded_surplus,
)
from telrel_spares.presentation.charts import budget_chart, plan_chart
from telrel_spares.presentation.headlines import plan_headline
from telrel_spares.presentation.labels import REFERENCE
from telrel_spares.presentation.plan_tables import (
    Plan,
    budget_curve,
    plan_for,
    plan_summary,
    plan_tables,
    summary_table,
)
from telrel_spares.presentation.spares_tables import field_rates

CURVE_REACH = 1.5


def compute(frame: pd.DataFrame, params: PlanParameters, context: Context) -> Result:
    stock = read_stock_list(frame, params, context)
    lines, issues = plan_lines(stock, params, context)
    plan = to_limit = plan_for(lines, lines["spares"], params.model)
    tables, spending = field_rates(stock), {}
    if params.budget is not None and len(lines):
        reach = CURVE_REACH * max(params.budget, to_limit.lines["cost"].sum())
        plan, allocation = _within_budget(lines, params, params.budget, reach)
        curve = budget_curve(allocation, reach)
        tables["budget_curve"] = Table(curve, "Risk against money", in_pages=False)
        spending = {"budget": params.budget, "cost_to_limit": to_limit.cost}
        spending["risk_floor"] = allocation.floor
    summary = plan_summary(plan, len(frame)) | spending
    total = pd.Series(summary, dtype=float)

    charts = [budget_chart(curve, total)] if spending and len(curve) > 1 else []
    if total["lines_short"]:
        charts.append(plan_chart(plan.lines[lines["spares_held"] < lines["spares"]]))
    caveats, notes = stock_doubts(stock)
    caveats += price_doubts(lines[to_limit.lines["cost"].isna()], bool(spending))
    caveats += stranded_surplus(plan.lines) if params.transfers else []
    if params.model != "exact":
        held = plan.lines["planned_spares"]
        relied_on = held.where(held >= lines["spares"]).reindex(frame.index)
        exact = pd.Series(stock.level("exact").spares, frame.index)
        model_caveats, model_notes = model_doubts(stock, relied_on, exact)
        caveats, notes = caveats + model_caveats, notes + model_notes
    if spending and context.by:
        notes.append("Each group has the whole budget to itself.")
    figure = KeyFigure(Label("Cost of spares to buy", format=",.0f"), total["cost"], better="lower")
    return Result(
        plan_headline(total, params),
        {"summary": summary_table(summary)} | tables | plan_tables(plan, params),
        charts,
        notes,
        caveats=caveats,
        figures=[figure] if pd.notna(figure.value) else [],
        issues=issues,
        concern=total["lines_short"],
    )


def _within_budget(
    lines: pd.DataFrame, params: PlanParameters, budget: float, reach: float
) -> tuple[Plan, Allocation]:
    kept, ladders, supply = choices(lines, params, reach)
    best = allocate(ladders, supply, budget)
    plan = plan_for(lines, kept + best.added, params.model)
    if plan.lines["cost"].sum() > budget * ROUNDING:
        # Some stations pay more than their part's lowest price.
        own = (lines["spares_held"] - kept).to_numpy()
        price = lines["unit_cost"].fillna(np.inf).to_numpy()
        supply = share_surplus(ladders, supply, own, price, budget)
        best = replace(allocate(ladders, supply, budget), floor=best.floor)
        plan = plan_for(lines, kept + best.added, params.model)
    # Surplus that no line asks for stays where it is, and lowers the risk there at any budget.
    idle = ladders.total(best.added) - plan.risk
    return plan, replace(best, floor=max(best.floor - idle, 0), risks=(best.risks - idle).clip(0))


SPARES_PLAN = Method(
    name="spares_plan",
    title="Spares to move and buy",
    description=(
        "Risk is the chance that a station has no spare when a pack fails, within one repair "
        "interval. Stock above what a station needs goes to the stations that lack it, and the "
        "rest is bought. A budget goes where it lowers the sum of the risks most. Transfers are "
        "taken to be free, and a shared depot to deliver at once."
    ),
    compute=compute,
    parameters=PlanParameters,
    columns=(*COLUMNS, WEIGHT),
    references=[REFERENCE],
)
