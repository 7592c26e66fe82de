"""The `cable_pairs` analysis: pairs to add in each year, and whether the plan agrees."""

from dataclasses import replace

import pandas as pd

from telrel_cable.declarations import COLUMNS, PROJECT_COLUMNS, REFERENCE, CablePairsParameters
from telrel_cable.entities import UNNAMED, Entities, named, read_entities
from telrel_cable.forecast import model_notes, route_table, year_table, year_totals
from telrel_cable.plan import (
    FIRST_CALENDAR_YEAR,
    UNCHECKED,
    check_plan,
    planned_projects,
    stray_projects,
)
from telrel_core import Chart, Context, KeyFigure, Label, Method, Result, Series, Table, counted

ENTITY_CHARTS = 2

LABELS = {
    "routes": Label("Routes", format=",.0f"),
    "assigned_pairs": Label("Assigned", "pairs", ",.0f"),
    "available_pairs": Label("Available", "pairs", ",.0f"),
    "cable_size": Label("Cable size", "pairs", ",.0f"),
    "growth": Label("Growth", "pairs", ",.0f"),
    "size_change": Label("Change of cable size", "pairs"),
    "fill": Label("Fill today", format=".1%"),
    "next_fill": Label("Fill at next relief", format=".1%"),
    "last_fill": Label("Fill at last relief", format=".1%"),
    "growth_term": Label("For growth", "pairs", "z,.0f"),
    "fill_term": Label("For change of fill", "pairs", "z,.0f"),
    "size_term": Label("For change of size", "pairs", "z,.0f"),
    "pairs_added": Label("Pairs to add", format=",.0f"),
    "total_pairs_added": Label("Pairs to add, all years", format=",.0f"),
    "relief_probability": Label("Share of routes relieved", format=".1%"),
    "ideal_bound": Label("Ideal bound", "±", ".0%"),
    "anticipated_bound": Label("Anticipated bound", "±", ".0%"),
    "lower": Label("Lower bound", "pairs", ",.0f"),
    "upper": Label("Upper bound", "pairs", ",.0f"),
    "planned_pairs": Label("Planned", "pairs", ",.0f"),
    "projects_unknown": Label("Projects in doubt"),
    "deviation": Label("Plan against model", format="+z.0%"),
    "relief_chance": Label("Model's chance of relief", format=".0%"),
    "years_to_relief": Label("Time to relief", "years", ",.1f"),
    "entities_unknown": Label("Entities without a forecast"),
    "last_year": Label("Last year", format=".0f"),
    "plans_checked": Label("Yearly plans checked"),
    "plans_outside": Label("Yearly plans outside the bounds"),
}


def compute(frame: pd.DataFrame, params: CablePairsParameters, context: Context) -> Result:
    entities = read_entities(frame, params, context)
    years = year_table(entities, params)
    plan = check_plan(planned_projects(params, context), entities, years, context.by)
    if params.projects is not None:
        years = years.join(plan.table[["planned_pairs", "outside_bounds"]])
    summary = _summary(entities, years, plan.table)
    total = summary.iloc[0]
    figures = [KeyFigure(LABELS["pairs_added"], total["pairs_added"], period=_year(total["year"]))]
    return Result(
        _headline(total, plan.table, params.confidence),
        _tables(entities, summary, years, plan.table, params),
        _charts(years, plan.table, params.confidence),
        [*entities.notes, *model_notes(years, params), *plan.notes],
        figures=figures if pd.notna(total["pairs_added"]) else [],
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


def _summary(entities: Entities, years: pd.DataFrame, plan: pd.DataFrame) -> pd.DataFrame:
    first, last = entities.years[0], entities.years[-1]
    opening = years[years["year"] == first]
    totals = year_totals(years)
    summary = totals.set_index("year").reindex([first]).reset_index()
    return summary.assign(
        last_year=last,
        total_pairs_added=totals["pairs_added"].sum(skipna=False, min_count=1),
        entities=len(opening),
        entities_unknown=opening["pairs_added"].isna().sum(),
        routes=opening["routes"].sum(),
        routes_left_out=entities.routes_left_out,
        plans_checked=plan["outside_bounds"].count(),
        plans_outside=plan["outside_bounds"].sum(),
    )


def _tables(
    entities: Entities,
    summary: pd.DataFrame,
    years: pd.DataFrame,
    plan: pd.DataFrame,
    params: CablePairsParameters,
) -> dict[str, Table]:
    name = [] if UNNAMED in entities.plant.index else ["entity"]

    def table(rows: pd.DataFrame, title: str, show: list[str]) -> Table:
        rows = rows.assign(entity=rows["entity"].mask(rows["entity"] == UNNAMED))
        shown = bool(show) and len(rows) > 0
        columns = [*name, *show] if show else None
        return Table(rows.reset_index(drop=True), title, LABELS, show=columns, in_pages=shown)

    first = years[years["year"] == entities.years[0]].set_index("entity")
    plant = ["assigned_pairs", "available_pairs", "cable_size", "growth", "next_fill"]
    terms = ["growth_term", "fill_term", "size_term"]
    bounds = ["anticipated_bound"] if name else ["ideal_bound", "anticipated_bound"]
    verdict = ["planned_pairs", "pairs_added", "lower", "upper", "deviation", "outside_bounds"]
    totals = ["year", "pairs_added", "lower", "upper", "last_year", "total_pairs_added"]
    tables = {
        "summary": Table(summary, "In total", LABELS, show=totals, in_pages=False),
        "entities": table(
            entities.plant.join(first[["growth", "next_fill", "size_change"]]).reset_index(),
            "The plant at the start",
            ["routes", *plant],
        ),
        "years": table(
            years, "Pairs to add", ["year", "last_fill", *terms, "pairs_added", *bounds]
        ),
        "plan": table(plan, "Planned projects against the model", ["year", *verdict]),
    }
    if entities.routes is not None:
        tables["routes"] = table(route_table(entities.routes, first, params), "Routes", show=[])
    return tables


def _year(year: float) -> str:
    return f"{year:.0f}" if year >= FIRST_CALENDAR_YEAR else f"year {year:.0f}"


def _headline(total: pd.Series, plan: pd.DataFrame, confidence: float) -> str:
    if pd.isna(total["pairs_added"]):
        return "No entity has the figures to forecast its cable pairs."
    when = _year(total["year"])
    sentence = f"No cable is needed in {when}"
    if total["pairs_added"] > 0:
        sentence = f"About {total['pairs_added']:,.0f} cable pairs are needed in {when}"
    if pd.notna(total["upper"]):
        sentence += (
            f" ({total['lower']:,.0f} to {total['upper']:,.0f} at {100 * confidence:g}% confidence)"
        )
    if total["routes_left_out"]:
        sentence += f", leaving out {counted(total['routes_left_out'], 'route')}"
    if total["entities_unknown"]:
        lacking = counted(total["entities_unknown"], "entity", "entities")
        sentence += f", with no estimate for {lacking}"

    if total["plans_outside"]:
        worst = plan.loc[_worst_first(plan)[:1]]
        deviation, year = worst["deviation"].iloc[0], worst["year"].iloc[0]
        others = total["plans_outside"] - 1
        sentence += (
            f". The plan for {_year(year)}{named(worst['entity'])} is {abs(deviation):.0%} "
            f"{'above' if deviation > 0 else 'below'} the model, outside its bounds"
        ) + (f", as {'is' if others == 1 else 'are'} {others:,.0f} more" if others else "")
    elif total["plans_checked"] < len(plan):
        undecided = counted(len(plan) - total["plans_checked"], "yearly plan")
        sentence += f". {undecided} of {len(plan):,} cannot be checked"
    elif len(plan):
        sentence += ". The plan is inside the bounds"
    return f"{sentence}."


def _worst_first(plan: pd.DataFrame) -> pd.Index:
    outside = plan[plan["outside_bounds"].fillna(False)]
    gap = (outside["planned_pairs"] - outside["pairs_added"]).abs()
    return gap.sort_values(ascending=False, kind="stable").index


def _charts(years: pd.DataFrame, plan: pd.DataFrame, confidence: float) -> list[Chart]:
    """One entity's years; or the total of several, and those whose plans stray furthest."""
    totals = year_totals(years)
    if totals.empty:
        return []
    charts, names = [], years["entity"].unique()
    if len(names) > 1:
        charts.append(_chart(totals, plan[:0], ", all entities", confidence))
        names = plan.loc[_worst_first(plan), "entity"].unique()[:ENTITY_CHARTS]
    for name in names:
        own, planned = years[years["entity"] == name], plan[plan["entity"] == name]
        charts.append(_chart(own, planned, named(own["entity"]), confidence))
    return charts


def _chart(years: pd.DataFrame, plan: pd.DataFrame, whose: str, confidence: float) -> Chart:
    # Years are labels, so that an axis never shows 2026.5.
    x, added = years["year"].astype(str).tolist(), years["pairs_added"].to_numpy()
    series = [Series("line" if len(x) > 1 else "points", "Model", x, added, role="model")]
    if years["upper"].notna().any():
        label, lower = f"{100 * confidence:g}% bounds", years["lower"].to_numpy()
        series.insert(
            0, Series("band", label, x, lower, upper=years["upper"].to_numpy(), role="model")
        )
    for outside, rows in plan.groupby(plan["outside_bounds"].fillna(False)):
        series.append(
            Series(
                "points",
                "Planned, outside the bounds" if outside else "Planned",
                rows["year"].astype(str).tolist(),
                rows["planned_pairs"].to_numpy(),
                role="alert" if outside else "data",
            )
        )
    return Chart(
        f"Cable pairs to add{whose}",
        series,
        x_label="Year",
        y_label="Pairs added in the year",
        description=f"The model calls for between {years['pairs_added'].min():,.0f} and "
        f"{years['pairs_added'].max():,.0f} pairs a year.",
    )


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
    columns=COLUMNS,
    side_inputs={"projects": PROJECT_COLUMNS},
    references=[REFERENCE],
)
