"""The `spares` metric: stock needed, against stock held."""

from typing import Any, get_args

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Method, Result, listing
from telrel_spares.inputs.columns import COLUMNS
from telrel_spares.inputs.parameters import Ignorable, SparesParameters
from telrel_spares.inputs.stock_list import read_stock_list
from telrel_spares.presentation.caveats import model_doubts, stock_doubts
from telrel_spares.presentation.charts import risk_chart, station_chart
from telrel_spares.presentation.headlines import actions, spares_headline
from telrel_spares.presentation.labels import LABELS, REFERENCE
from telrel_spares.presentation.spares_tables import risk_curves, sizes, spares_tables


def compute(frame: pd.DataFrame, params: SparesParameters, context: Context) -> Result:
    stock = read_stock_list(frame, params, context)
    added = sizes(stock)
    rows = stock.rows.assign(**added)
    curves = risk_curves(rows)
    tables = spares_tables(stock, rows, curves, params.shorter_repair)
    total = tables["summary"].frame.astype(float).iloc[0]

    charts = []
    if "stations" in tables and tables["stations"].frame["spares"].count() > 1:
        charts.append(station_chart(tables["stations"].frame))
    if len(curves):
        charts.append(risk_chart(curves, rows, params.model))
    caveats, notes = stock_doubts(stock)
    relied_on = np.fmax(rows["spares"].astype(float), stock.lines.get("held", np.nan))
    model_caveats, model_notes = model_doubts(stock, relied_on, rows["spares_exact"].astype(float))
    notes += model_notes
    if replaced := [name for name in added if name in frame]:
        notes.append(
            f"Results replace the input's own {listing(replaced)}. Stock is read from "
            "`spares_held`, and prices from `unit_cost`."
        )
    shown = ["shortfall", "cost"] if total.get("cost", 0) > 0 else ["spares", "shortfall"]
    if total.get("coverable"):
        shown = ["shortfall", "coverable"]  # The cost would count spares that need not be bought.
    known = total.reindex(shown).dropna()
    return Result(
        spares_headline(total, params),
        tables | {"actions": actions(rows, total, bool(model_caveats))},
        charts,
        notes,
        figures=[
            KeyFigure(LABELS[name], value, better=None if name == "coverable" else "lower")
            for name, value in known.items()
        ],
        caveats=caveats + model_caveats,
        issues=stock.issues,
        concern=float(total.get("lines_short", 0)),
    )


def as_recorded(parameters: dict[str, Any]) -> dict[str, Any]:
    """A record without `ignore` is from a release that read none of those columns."""
    return {"ignore": list(get_args(Ignorable))} | parameters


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
    as_recorded=as_recorded,
    parameters=SparesParameters,
    columns=COLUMNS,
    references=[REFERENCE],
)
