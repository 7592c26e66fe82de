"""Pairs to add against the plan, and the model's error by impedance."""

import pandas as pd

from telrel_cable.formulas.calibration import IMPEDANCES
from telrel_cable.inputs.entities import named
from telrel_cable.presentation.tables import worst_first, year_totals
from telrel_core import Chart, Series

ENTITY_CHARTS = 2
CHART_CEILING = 3.0


def forecast_charts(years: pd.DataFrame, plan: pd.DataFrame, confidence: float) -> list[Chart]:
    """One entity's years; or the total of several, and those whose plans stray furthest."""
    totals = year_totals(years)
    if totals.empty or (plan.empty and not totals["pairs_added"].any()):
        return []
    charts, names = [], years["entity"].unique()
    if len(names) > 1:
        charts.append(_chart(totals, plan[:0], ", all entities", confidence))
        names = plan.loc[worst_first(plan), "entity"].unique()[:ENTITY_CHARTS]
    for name in names:
        own, planned = years[years["entity"] == name], plan[plan["entity"] == name]
        charts.append(_chart(own, planned, named(own["entity"]), confidence))
    return charts


def _chart(years: pd.DataFrame, plan: pd.DataFrame, whose: str, confidence: float) -> Chart:
    # Years are labels, so that an axis never shows 2026.5.
    x, added = years["year"].astype(str).tolist(), years["pairs_added"].to_numpy()
    series = [Series("line" if len(x) > 1 else "points", "Model", x, added, role="model")]
    if years["upper"].notna().any():
        label = f"{100 * confidence:g}% bounds"
        lower, upper = years[["lower", "upper"]].to_numpy().T
        series.insert(0, Series("band", label, x, lower, upper=upper, role="model"))
    for outside, rows in plan.groupby(plan["outside_bounds"].fillna(False)):
        label = "Planned, outside the bounds" if outside else "Planned"
        x, planned = rows["year"].astype(str).tolist(), rows["planned_pairs"].to_numpy()
        series.append(Series("points", label, x, planned, role="alert" if outside else "data"))
    return Chart(
        f"Cable pairs to add{whose}",
        series,
        x_label="Year",
        y_label="Pairs added in the year",
        description=f"The model calls for between {years['pairs_added'].min():,.0f} and "
        f"{years['pairs_added'].max():,.0f} pairs a year.",
    )


def calibration_chart(curves: pd.DataFrame, best: float) -> Chart:
    # Where an estimate nears 0 its error is huge, and would flatten the rest of the chart.
    ceiling = max(CHART_CEILING, 2 * curves["error_90"].min())
    percent = 100 * curves.where(curves.abs() <= ceiling)
    return Chart(
        "Model error by impedance",
        [
            Series("line", "90th percentile", IMPEDANCES, percent["error_90"].to_numpy()),
            Series("line", "Median", IMPEDANCES, percent["error_50"].to_numpy(), role="model"),
            Series("line", "Bias", IMPEDANCES, percent["bias"].to_numpy(), role="reference"),
            Series("mark", "Best", x=[best], role="good"),
        ],
        x_label="Impedance",
        y_label="Error at 200 routes (%)",
        description=f"The 90th percentile of the error is least at an impedance of {best:g}.",
    )
