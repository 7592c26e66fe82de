"""What more spares, or a faster repair, would buy."""

import numpy as np
import pandas as pd

from telrel_core import Chart, Series
from telrel_spares.levels import SpareLevel, spare_level
from telrel_spares.risk import MODELS
from telrel_spares.stock_list import SparesParameters, StockList, line_names

CURVE_LINES = 10
CURVE_POINTS = 25


def level_for(
    stock: StockList, params: SparesParameters, model: str, repair_share: float = 1
) -> SpareLevel:
    """Each line's spares by one model, with its repair interval cut to a share of today's."""
    # One run-out in a life is a smaller risk in each of more, shorter intervals.
    limit = stock.max_risk * (repair_share if params.system_life_years else 1)
    floor = np.where(stock.units == 0, 0, params.min_spares)
    return spare_level(MODELS[model], stock.units, stock.p * repair_share, limit, floor)


def repair_savings(stock: StockList, rows: pd.DataFrame, params: SparesParameters) -> pd.DataFrame:
    """Totals at today's repair interval and at each shorter one."""
    today = rows["spares"].astype(float)
    price = rows.get("unit_cost", np.nan)
    records = []
    for share in sorted({1.0, *params.shorter_repair}, reverse=True):
        needed = today
        if share < 1:
            needed = pd.Series(level_for(stock, params, params.model, share).spares, rows.index)
        saved = today - needed
        value = priced(saved, price)
        unpriced = value.sum() == 0 and value.count() < saved.count()
        record = {
            "repair_share": share,
            "spares": needed.sum(min_count=1),
            "spares_saved": saved.sum(min_count=1),
            "value_saved": np.nan if unpriced else value.sum(min_count=1),
            "lines_unknown": needed.isna().sum(),
            "value_unknown": value.isna().sum(),
        }
        if "spares_held" in rows:
            record["shortfall"] = (needed - rows["spares_held"]).clip(lower=0).sum(min_count=1)
        records.append(record)
    return pd.DataFrame(records)


def priced(packs: pd.Series, unit_cost: pd.Series | float) -> pd.Series:
    """The price of some packs. No packs cost nothing, whatever their price."""
    return (packs * unit_cost).mask(packs == 0, 0)


def risk_curves(rows: pd.DataFrame) -> pd.DataFrame:
    """Each model's risk against spares, for the lines most at risk or, without stock, largest.

    The index is each line's position in ``rows``, and the worst line comes first.
    """
    lines = rows.reset_index(drop=True).reindex(
        columns=[
            *(name for name in ("station", "part") if name in rows),
            *("active_units", "failure_probability", "spares", "spares_held", "held_risk"),
        ]
    )
    lines = lines[lines["active_units"] * lines["failure_probability"] > 0]
    lines = lines.sort_values(["held_risk", "spares"], ascending=False).head(CURVE_LINES)
    marked = lines[["spares", "spares_held"]].astype(float)
    margin = 2 + np.floor(np.sqrt(marked["spares"]) / 2)
    least = (marked.min(axis=1) - margin + 1).clip(lower=0)
    counts = np.linspace(least, marked["spares"] + margin, CURVE_POINTS, axis=1).round()

    curves = lines.loc[lines.index.repeat(CURVE_POINTS)].assign(spares=counts.ravel().astype(int))
    curves = curves[~curves.set_index("spares", append=True).index.duplicated()]
    risks = {
        f"risk_{name}": model(
            curves["spares"], curves["active_units"], curves["failure_probability"]
        )
        for name, model in MODELS.items()
    }
    return curves.drop(columns=["failure_probability", "spares_held", "held_risk"]).assign(**risks)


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


def percent(risk: float) -> str:
    """A risk in prose: 2%, 0.25%, or 1e-09 where a percentage would be all zeros."""
    return f"{100 * risk:.3g}%" if risk >= 1e-5 else f"{risk:.3g}"
