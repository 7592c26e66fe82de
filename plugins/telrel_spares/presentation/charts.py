"""Spares by station, and risk against spares."""

import pandas as pd

from telrel_core import Chart, Series
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.presentation.wording import line_names, percent

CHART_STATIONS = 12


def station_chart(stations: pd.DataFrame) -> Chart:
    # A surplus of one part does not cover another, so stock is drawn as shortfall, not as held.
    short = "shortfall" in stations and bool(stations["shortfall"].gt(0).any())
    column, what = ("shortfall", "Spares short") if short else ("spares", "Spares needed")
    top = stations.dropna(subset=column).nlargest(CHART_STATIONS, column)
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
