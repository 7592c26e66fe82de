"""Spares by station, and risk against spares, against money, and before and after a plan."""

import pandas as pd

from telrel_core import Chart, Series
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.presentation.labels import line_names, percent

MOST_BARS = 12


def station_chart(stations: pd.DataFrame) -> Chart:
    # A surplus of one part does not cover another, so stock is drawn as shortfall, not as held.
    short = "shortfall" in stations and bool(stations["shortfall"].gt(0).any())
    column, what = ("shortfall", "Spares short") if short else ("spares", "Spares needed")
    top = stations.dropna(subset=column).nlargest(MOST_BARS, column)
    names = top["station"].fillna("Unknown").tolist()
    return Chart(
        f"{what} by station",
        [Series("bars", "", names, top[column].to_numpy(float))],
        x_label="Station",
        y_label=what,
        description=f"{names[0]} has the most, {top[column].iloc[0]:,}.",
        horizontal=True,
    )


def risk_chart(curves: pd.DataFrame, rows: pd.DataFrame, chosen: str) -> Chart:
    """The first of the ``risk_curves``, with the line's limit and its stock."""
    curve, line = curves.loc[[curves.index[0]]], rows.iloc[[curves.index[0]]]
    [name] = line_names(line)
    second = "distributed" if chosen == "exact" else "exact"
    series = [
        Series(
            "line",
            f"{model.capitalize()} model",
            curve["spares"].to_numpy(),
            100 * curve[f"risk_{model}"].where(lambda risk: risk > 0).to_numpy(),
            role="data" if model == chosen else "model" if model == second else "reference",
        )
        for model in MODELS
    ]
    limit, needed = line["max_risk"].iloc[0], line["spares"].iloc[0]
    series.append(Series("level", "Limit", y=[100 * limit], role="alert"))
    if "spares_held" in line and (held := line["spares_held"].iloc[0]) <= curve["spares"].max():
        series.append(Series("mark", "Held", x=[held], role="warning"))
    return Chart(
        f"Risk against spares: {name}",
        series,
        x_label="Spares",
        y_label="Risk in a repair interval (%)",
        description=f"Risk falls with each spare, and is under {percent(limit)} at {needed:,}.",
        log_y=True,
    )


def plan_chart(short: pd.DataFrame) -> Chart:
    """The lines that were most at risk, before and after."""
    top = short.nlargest(MOST_BARS, "held_risk")
    names, before, after = line_names(top), top["held_risk"], top["planned_risk"]
    return Chart(
        "Risk on the lines that are short, before and after the plan",
        [
            Series("bars", "As held", names, 100 * before.to_numpy(), role="warning"),
            Series("bars", "After the plan", names, 100 * after.to_numpy()),
        ],
        x_label="Line",
        y_label="Risk in a repair interval (%)",
        description=f"{names[0]} goes from {percent(before.iloc[0])} to {percent(after.iloc[0])}.",
        horizontal=True,
    )


def budget_chart(curve: pd.DataFrame, total: pd.Series) -> Chart:
    risk = curve["risk"].where(curve["risk"] > 0).to_numpy()
    series = [
        Series("line", "Spent in order of merit", curve["cost"].to_numpy(), risk, role="model"),
        Series("points", "This plan", [total["cost"]], [total["planned_risk"]]),
        Series("mark", "Budget", x=[total["budget"]], role="reference"),
    ]
    return Chart(
        "Risk against money",
        series,
        x_label="Money spent, after transfers",
        y_label=f"Sum of the lines' {'weighted ' * bool(total['weighted'])}risks",
        description=f"Spending {total['cost']:,.0f} leaves a sum of {total['planned_risk']:.3g}.",
        log_y=bool(total["planned_risk"] > 0),
    )
