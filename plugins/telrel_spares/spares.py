"""The `spares` metric: stock needed, against stock held."""

import numpy as np
import pandas as pd

from telrel_core import (
    Chart,
    Context,
    KeyFigure,
    Label,
    Method,
    Result,
    Series,
    Table,
    counted,
    listing,
)
from telrel_spares.risk import MODELS
from telrel_spares.stock_list import COLUMNS, SparesParameters, StockList, note_on, read_stock_list
from telrel_spares.totals import LACKING, grand_total, totals_by
from telrel_spares.trade_offs import (
    level_for,
    percent,
    priced,
    repair_savings,
    risk_chart,
    risk_curves,
)

CHART_STATIONS = 12

LABELS = {
    "active_units": Label("In service", format=",.0f"),
    "fit": Label("Failure rate", "FIT"),
    "mtbf_hours": Label("MTBF", "hours"),
    "repair_months": Label("Repair interval", "months"),
    "repair_days": Label("Repair interval", "days"),
    "failure_probability": Label("Chance that a pack fails in an interval"),
    "max_risk": Label("Risk limit"),
    "spares": Label("Spares needed", format=",.0f"),
    "risk": Label("Risk"),
    **{f"spares_{model}": Label(f"Needed, {model} model", format=",.0f") for model in MODELS},
    **{f"risk_{model}": Label(f"Risk, {model} model") for model in MODELS},
    "spares_held": Label("Spares held", format=",.0f"),
    "held_risk": Label("Risk as held"),
    "shortfall": Label("Spares short", format=",.0f"),
    "cost": Label("Cost of shortfall", format=",.0f"),
    "lines_unknown": Label("Lines not sized"),
    "shortfall_unknown": Label("Lines of unknown shortfall"),
    "cost_unknown": Label("Lines of unknown cost"),
    "repair_share": Label("Repair interval", "share of today's", ".0%"),
    "spares_saved": Label("Spares saved", format=",.0f"),
    "value_saved": Label("Value saved", format=",.0f"),
    "value_unknown": Label("Lines of unknown value"),
}


def compute(frame: pd.DataFrame, params: SparesParameters, context: Context) -> Result:
    stock = read_stock_list(frame, params, context)
    added = _size(stock, params)
    rows = stock.rows.assign(**added)
    summary = grand_total(rows)
    total = summary.astype(float).iloc[0]
    curves = risk_curves(rows)
    tables = _tables(rows, summary, repair_savings(stock, rows, params), curves)

    charts = []
    if "stations" in tables and tables["stations"].frame["spares"].count() > 1:
        charts.append(_station_chart(tables["stations"].frame))
    if len(curves):
        charts.append(risk_chart(curves, rows, params.model))

    notes = list(stock.notes)
    if (under := (rows["spares_exact"] > rows["spares"]).fillna(False)).any():
        notes.append(note_on(rows[under], f"The exact model needs more than the {params.model}"))
    if replaced := [name for name in added if name in frame]:
        notes.append(
            f"Results replace the input's own {listing(replaced)}. Stock is read from "
            "`spares_held`, and prices from `unit_cost`."
        )
    shown = ["shortfall", "cost"] if total.get("cost", 0) > 0 else ["spares", "shortfall"]
    return Result(
        _headline(total, params),
        tables,
        charts,
        notes,
        figures=[
            KeyFigure(LABELS[name], total[name], better="lower")
            for name in shown
            if pd.notna(total.get(name))
        ],
        issues=stock.issues,
        concern=float(total.get("lines_short", 0)),
    )


def _size(stock: StockList, params: SparesParameters) -> pd.DataFrame:
    """The columns that the metric adds to each line."""
    levels = {model: level_for(stock, params, model) for model in MODELS}
    added = pd.DataFrame({"failure_probability": stock.p, "max_risk": stock.max_risk})
    for suffix, model in (("", params.model), *((f"_{model}", model) for model in MODELS)):
        added[f"spares{suffix}"] = pd.array(levels[model].spares, dtype="Int64")
        added[f"risk{suffix}"] = levels[model].risk
    if "spares_held" in stock.rows:
        held = stock.rows["spares_held"].astype(float)
        shortfall = (levels[params.model].spares - held).clip(lower=0)
        added["held_risk"] = MODELS[params.model](held, stock.units, stock.p)
        added["shortfall"] = shortfall.astype("Int64")
        added["cost"] = priced(shortfall, stock.rows.get("unit_cost", np.nan))
    return added


def _tables(
    rows: pd.DataFrame, summary: pd.DataFrame, savings: pd.DataFrame, curves: pd.DataFrame
) -> dict[str, Table]:
    has_stock, has_prices = "spares_held" in rows, "unit_cost" in rows
    cost = ["cost"] if has_stock and has_prices else []
    if has_stock:
        rank_by, line_results = "held_risk", ["spares_held", "held_risk", "shortfall", *cost]
    else:
        rank_by, line_results = "spares", ["risk", *(f"spares_{model}" for model in MODELS)]
    # Each count of unknown lines includes the one before it, so the pages need only the last.
    lacking = LACKING["cost" if cost else "shortfall" if has_stock else "spares"]
    totals = ["lines", "spares", "spares_held", "lines_short", "shortfall", *cost]
    totals += [lacking] if summary[lacking].any() else []

    tables = {
        "summary": Table(summary, "All stock", LABELS, show=totals, in_pages=False),
        "rows": Table(
            rows,
            "Stock lines",
            LABELS | _risk_labels(rows),
            show=["station", "part", "active_units", "spares", *line_results],
            rank_by=rank_by,
        ),
    }
    for key in ("station", "part"):
        if key in rows:
            frame = totals_by(rows, key)
            tables[f"{key}s"] = Table(
                frame,
                f"Totals by {key}",
                LABELS,
                show=[key, *totals],
                rank_by="shortfall" if has_stock else "spares",
                in_pages=1 < len(frame) < len(rows),
            )
    saved = ["repair_share", "spares", "spares_saved", "shortfall"]
    saved += ["value_saved"] if has_prices else []
    lacking = "value_unknown" if has_prices else "lines_unknown"
    saved += [lacking] if savings[lacking].any() else []
    tables["repair_savings"] = Table(
        savings, "What a faster repair would save", LABELS, show=saved, in_pages=len(savings) > 1
    )
    tables["risk_curves"] = Table(
        curves.reset_index(drop=True),
        "Risk against spares",
        LABELS | {"spares": Label("Spares")},
        in_pages=False,
    )
    return tables


def _risk_labels(rows: pd.DataFrame) -> dict[str, Label]:
    """Percentages, unless the limit is so small that they would all read as zero."""
    spec = ".1e" if (rows["max_risk"] < 1e-3).any() else ".2%"
    return {
        name: Label(label.text, format=spec) for name, label in LABELS.items() if "risk" in name
    }


def _headline(total: pd.Series, params: SparesParameters) -> str:
    sized = total["lines"] - total["lines_unknown"]
    if not sized:
        return "No stock line has the units, failure rate and repair interval to size its spares."
    if params.max_risk:
        target = f"a risk under {percent(params.max_risk)}"
    elif params.system_life_years:
        target = f"at most one run-out in {counted(params.system_life_years, 'year')}"

    if pd.isna(total.get("shortfall")):
        lacking = total["lines_unknown"]
        sentence = (
            f"Holding {counted(sized, 'stock line')} to {target} takes "
            f"{counted(total['spares'], 'spare')}"
        )
    else:
        lacking = total["shortfall_unknown"]
        checked = counted(total["lines"] - lacking, "line")
        sentence = f"Stock is enough for {target} on {checked}, with none short"
        if total["lines_short"]:
            sentence = (
                f"Stock is short on {total['lines_short']:,.0f} of {checked}: {target} takes "
                f"{counted(total['shortfall'], 'more spare')}"
            )
        unpriced = total["cost_unknown"] - lacking
        if unpriced < total["lines_short"]:
            sentence += f", costing {total['cost']:,.0f}"
            sentence += f" without {counted(unpriced, 'unpriced line')}" if unpriced else ""
    if lacking:
        return f"{sentence}. This leaves out {counted(lacking, 'line')} with an unknown input."
    return f"{sentence}."


def _station_chart(stations: pd.DataFrame) -> Chart:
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


SPARES = Method(
    name="spares",
    title="Spare levels",
    description=(
        "Risk is the chance that a station has no spare when a pack fails, within one repair "
        "interval. The simple model starts each interval with a full shelf; the distributed model "
        "allows for packs still away from the interval before; the exact model follows every "
        "failure and return. All assume independent failures at a constant rate."
    ),
    compute=compute,
    parameters=SparesParameters,
    columns=COLUMNS,
    references=[
        'H. Wang and B. Dean, "A Distributed Binomial Model for Determining Sparing Levels"'
    ],
)
