"""The forecast by year, by route and in total, and the plan set against it."""

import numpy as np
import pandas as pd

from telrel_cable.formulas.error_bounds import anticipated_bound, ideal_bound
from telrel_cable.formulas.pair_model import positive, project_pairs, relief_chance
from telrel_cable.inputs.columns import COUNTS
from telrel_cable.inputs.entities import UNNAMED, Entities
from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_cable.presentation.labels import LABELS
from telrel_core import Table


def year_table(entities: Entities, params: CablePairsParameters) -> pd.DataFrame:
    """A row for each entity and year: the plant at its start, the pairs added, and the bounds."""
    plant, count = entities.plant, len(entities.years)
    n, w, p, s = (plant[name].to_numpy(float) for name in ("routes", *COUNTS))
    ahead = project_pairs(n, w, p, s, **entities.forecasts, impedance=params.impedance)
    by_year = {
        "assigned_pairs": ahead.assigned,
        "available_pairs": ahead.available,
        "cable_size": ahead.cable_size,
        **entities.forecasts,
        "last_fill": ahead.last_fill,
        "growth_term": ahead.terms.growth,
        "fill_term": ahead.terms.fill,
        "size_term": ahead.terms.size,
        "pairs_added": ahead.pairs_added,
    }
    years = pd.DataFrame(
        {
            "entity": plant.index.repeat(count),
            "year": np.tile(entities.years, len(plant)),
            "routes": n.repeat(count),
            **{name: values.ravel() for name, values in by_year.items()},
        }
    )
    added = years["pairs_added"]
    share = params.relief_probability or added / positive(years["routes"] * years["cable_size"])
    years["relief_probability"] = share
    # The bounds are shares of the estimate, and say nothing where that is no cable at all.
    share = years["relief_probability"].where(added > 0)
    years["ideal_bound"] = ideal_bound(years["routes"], share, params.confidence)
    years["anticipated_bound"] = bound = anticipated_bound(
        years["routes"], share, params.confidence, params.scaled_error
    )
    return years.assign(lower=added * np.maximum(1 - bound, 0), upper=added * (1 + bound))


def first_year(years: pd.DataFrame) -> pd.DataFrame:
    return years[years["year"] == years["year"].min()].set_index("entity")


def year_totals(years: pd.DataFrame) -> pd.DataFrame:
    """Pairs added by year, by all the entities that have an estimate for the first.

    Their errors, being independent, add in squares.
    """
    years = years[years["pairs_added"].notna().groupby(years["entity"]).transform("first")]
    added = years["pairs_added"]
    squares = ((years["upper"] - added) ** 2).where(added > 0, 0)
    total = added.groupby(years["year"]).sum(skipna=False)
    margin = np.sqrt(squares.groupby(years["year"]).sum(skipna=False)).where(total > 0)
    return pd.DataFrame(
        {"pairs_added": total, "lower": (total - margin).clip(lower=0), "upper": total + margin}
    ).reset_index()


def plan_table(years: pd.DataFrame, plans: pd.DataFrame) -> pd.DataFrame:
    """The paper's top-down check: each year's planned pairs against its anticipated bounds."""
    table = years[["entity", "year", "pairs_added", "lower", "upper"]].join(plans, how="inner")
    table["deviation"] = table["planned_pairs"] / positive(table["pairs_added"]) - 1
    above, below = table["planned_pairs"] > table["upper"], table["planned_pairs"] < table["lower"]
    # Projects in doubt can only add pairs, so a plan that is already too high stays so.
    decided = above | (table["upper"].notna() & (table["projects_unknown"] == 0))
    table["outside_bounds"] = (above | below).astype("boolean").where(decided)
    return table


def worst_first(plan: pd.DataFrame) -> pd.Index:
    outside = plan[plan["outside_bounds"].fillna(False)]
    gap = (outside["planned_pairs"] - outside["pairs_added"]).abs()
    return gap.sort_values(ascending=False, kind="stable").index


def forecast_tables(
    entities: Entities, years: pd.DataFrame, plan: pd.DataFrame, relief: pd.DataFrame
) -> dict[str, Table]:
    name = [] if UNNAMED in entities.plant.index else ["entity"]

    def table(rows: pd.DataFrame, title: str, show: list[str]) -> Table:
        rows = rows.assign(entity=rows["entity"].mask(rows["entity"] == UNNAMED))
        shown = bool(show) and len(rows) > 0
        columns = [*name, *show] if show else None
        return Table(rows.reset_index(drop=True), title, LABELS, show=columns, in_pages=shown)

    summary = _summary(entities, years, plan)
    summary = summary.assign(routes_overdue=relief["overdue"].sum(), routes_due=len(relief))
    first = first_year(years)
    start = entities.plant.join(first[["growth", "next_fill", "size_change"]]).reset_index()
    terms = ["last_fill", "growth_term", "fill_term", "size_term", "pairs_added"]
    bounds = ["anticipated_bound"] if name else ["ideal_bound", "anticipated_bound"]
    verdict = ["planned_pairs", "pairs_added", "lower", "upper", "deviation", "outside_bounds"]
    totals = ["year", "pairs_added", "lower", "upper", "last_year", "total_pairs_added"]
    tables = {
        "summary": Table(summary, "In total", LABELS, show=totals, in_pages=False),
        "entities": table(
            start, "The plant at the start", ["routes", *COUNTS, "growth", "next_fill"]
        ),
        "years": table(years, "Pairs to add", ["year", *terms, *bounds]),
        "plan": table(plan, "Planned projects against the model", ["year", *verdict]),
    }
    if entities.by_route:
        tables["routes"] = table(_routes(entities.routes, first), "Routes", show=[])
    due = ["route", "fill", "next_fill", "growth", "years_to_full", "relief_pairs"]
    tables["relief"] = table(relief, "Routes due relief within a year", show=[])
    tables["overdue"] = table(relief[relief["overdue"]], "Growing routes past the relief fill", due)
    return tables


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


def _routes(routes: pd.DataFrame, first: pd.DataFrame) -> pd.DataFrame:
    """Each route's chance of relief in the first year. ``first`` is that year, by entity."""
    routes = routes[routes["summed"]]
    entity = first.reindex(routes["entity"]).set_axis(routes.index)
    table = routes.reindex(columns=["entity", "route", *COUNTS, "growth", "next_fill", "last_fill"])
    table = table.fillna({name: entity[name] for name in ("last_fill", "next_fill")})
    w, p, s, g, f, a = (table[name] for name in (*COUNTS, "growth", "next_fill", "last_fill"))
    return table.assign(
        fill=w / p,
        relief_chance=relief_chance(p, s, a, g, f),
        years_to_relief=(p * f - w).clip(lower=0) / positive(g),
    )
