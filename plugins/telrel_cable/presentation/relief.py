"""The routes that are due a cable, whatever their entity's total says; and what to do."""

import numpy as np
import pandas as pd

from telrel_cable.formulas.pair_model import positive
from telrel_cable.inputs.entities import named
from telrel_cable.presentation.labels import year_name
from telrel_core import Table, counted, listing

ACTION_PLANS = 5


def relief_table(routes: pd.DataFrame, first: pd.DataFrame) -> pd.DataFrame:
    """Growing routes that are past their relief fill, or reach it within a year; fullest first.

    A route with no growth of its own grows if its entity does. ``first`` is the first year.
    """
    entity = first.reindex(routes["entity"]).set_axis(routes.index)
    w, p, s, g = (
        routes[name] for name in ("assigned_pairs", "available_pairs", "cable_size", "growth")
    )
    f = routes["next_fill"].fillna(entity["next_fill"])
    room = (p * f - w).round(6)
    table = routes[["entity", "route"]].assign(
        fill=w / p,
        next_fill=f,
        growth=g,
        overdue=room <= 0,
        years_to_relief=room.clip(lower=0) / positive(g),
        years_to_full=(p - w) / positive(g),
        relief_pairs=s * np.maximum(np.ceil(((w + g.fillna(0)) / f - p) / s), 1),
    )
    due = (g.fillna(entity["growth"]) > 0) & (room <= g.fillna(0)) & (w <= p)
    return table[due].sort_values(["overdue", "fill"], ascending=False, kind="stable")


def route_names(routes: pd.DataFrame, most: int = 3) -> str:
    """ "Elm (97% full), Oak (96% full)", with the entity where there are several."""
    several = routes["entity"].nunique() > 1
    names = [
        f"{'A route' if pd.isna(each.route) else each.route}"
        f"{f' in {each.entity}' * several} ({each.fill:.0%} full)"
        for each in routes.head(most).itertuples()
    ]
    return listing(names, most) + (
        f" and {len(routes) - most:,} more" if len(routes) > most else ""
    )


def actions(total: pd.Series, relief: pd.DataFrame, outside: pd.DataFrame) -> Table:
    """``outside`` holds the yearly plans that are outside their bounds, the worst first."""
    said, when = [], year_name(total["year"])
    overdue, coming = relief[relief["overdue"]], relief[~relief["overdue"]]
    if len(overdue):
        routes = counted(len(overdue), "route")
        said.append(f"Relieve {routes} now{_pairs(overdue)}: {route_names(overdue, 10)}.")
    if len(coming):
        soonest = coming.sort_values("years_to_relief", kind="stable")
        said.append(
            f"Prepare relief for {counted(len(coming), 'route')} that will reach the relief fill "
            f"in {when}{_pairs(coming)}. First: {route_names(soonest)}."
        )
    for at, plan in outside.head(ACTION_PLANS).iterrows():
        said.append(
            f"Review the plan for {year_name(plan['year'])}{named(outside['entity'][[at]])}: it "
            f"has {plan['planned_pairs']:,.0f} pairs, where the model expects "
            f"{plan['lower']:,.0f} to {plan['upper']:,.0f}."
        )
    if len(outside) > ACTION_PLANS:
        said.append(f"Review {counted(len(outside) - ACTION_PLANS, 'more yearly plan')}.")
    if total["pairs_added"] > 0:
        # The routes that are due take whole cables, whatever the model expects on average.
        pairs = max(total["pairs_added"], relief["relief_pairs"].sum())
        ready = f", and be ready for {total['upper']:,.0f}" if total["upper"] > pairs else ""
        said.append(f"Provide for about {pairs:,.0f} pairs in all in {when}{ready}.")
    return Table(pd.DataFrame({"action": said}, dtype="str"), "What to do", in_pages=bool(said))


def _pairs(routes: pd.DataFrame) -> str:
    pairs = routes["relief_pairs"].sum(skipna=False)
    return f", with {pairs:,.0f} pairs" if pd.notna(pairs) else ""
