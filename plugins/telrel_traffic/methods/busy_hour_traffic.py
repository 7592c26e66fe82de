"""The metric `busy_hour_traffic`: Erlangs and circuits for each row of paid minutes."""

import numpy as np
import pandas as pd

from telrel_core import Context, Method, Result, Table
from telrel_traffic.formulas.erlang import circuits_needed, erlang_b
from telrel_traffic.inputs.columns import MINUTES_COLUMNS, MONTH
from telrel_traffic.inputs.conversion import Traffic, convert
from telrel_traffic.inputs.parameters import Conversion
from telrel_traffic.inputs.streams import find_streams, stream_keys
from telrel_traffic.presentation.labels import E506, LABELS
from telrel_traffic.presentation.remarks import working_notes
from telrel_traffic.presentation.sizing import (
    circuit_charts,
    sizing_figures,
    sizing_headline,
    sizing_notes,
)

FACTORS = (
    "weekdays",
    "non_weekdays",
    "weekend_ratio",
    "day_ratio",
    "busy_hour_ratio",
    "efficiency",
)


def compute(frame: pd.DataFrame, parameters: Conversion, context: Context) -> Result:
    traffic = convert(frame, parameters, context)
    rows = _sized(frame, traffic, parameters.blocking)
    keys = [key for key in stream_keys(rows) if key not in context.by]
    dated = "month" in rows and rows["month"].notna().any()
    latest = _latest(rows, keys) if dated else rows
    if (
        keys
        and "month" in rows
        and (lost := latest["month"].isna() & latest["erlangs"].isna()).any()
    ):
        # Periods that could not be read are most likely one route's several, not several routes.
        latest = latest[~(lost & latest.duplicated(keys))]
    summary = _totals(latest)

    equipped = bool(rows["circuits_installed"].notna().any())
    show = [*context.by, *keys, "month", "paid_minutes", "erlangs", "circuits"]
    show += ["circuits_installed", "present_blocking", "shortfall"] if equipped else ["day_ratio"]
    worst = "present_blocking" if equipped else "erlangs"
    one_series = dated and len(latest) == 1
    return Result(
        sizing_headline(latest, keys, parameters.blocking, bool(traffic.assumed)),
        {
            "summary": Table(summary, "Totals", LABELS, in_pages=False),
            "latest": Table(latest, "Each route's latest period", LABELS, show=show, rank_by=worst),
            "rows": Table(rows, "Every period", LABELS, show=show, in_pages=False),
        },
        charts=list(circuit_charts(rows if one_series else latest, keys, over_time=one_series)),
        notes=[
            *working_notes(frame, traffic, parameters),
            *sizing_notes(rows, latest, traffic, keys),
        ],
        figures=list(sizing_figures(rows, latest, summary)),
        issues=traffic.issues,
        concern=float(latest["shortfall"].sum()),
    )


def _sized(frame: pd.DataFrame, traffic: Traffic, blocking: float) -> pd.DataFrame:
    circuits = circuits_needed(traffic.erlangs, blocking)
    installed = traffic.circuits_installed
    # The user's own cells stay as they are, also on rows that had no use for them.
    factors = {name: getattr(traffic, name) for name in FACTORS}
    for name in frame.columns.intersection(FACTORS):
        factors[name] = np.where(frame[name].isna(), factors[name], frame[name])
    return frame.assign(
        **factors,
        erlangs=traffic.erlangs,
        circuits=pd.array(circuits, "Int64"),
        circuits_installed=pd.array(installed, "Int64"),
        present_blocking=erlang_b(traffic.erlangs, installed),
        shortfall=pd.array(np.maximum(circuits - installed, 0), "Int64"),
    )


def _latest(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The rows of each stream's last period. A stream with no known period keeps them all."""
    streams = find_streams(rows, keys)
    order, _ = rows["month"].factorize(sort=True)
    last = np.full(len(streams), -1)
    np.maximum.at(last, streams.of_row, order)
    return rows[order == last[streams.of_row]]


def _totals(latest: pd.DataFrame) -> pd.DataFrame:
    """Sums over the routes for which each figure is known, and how many lack their traffic."""
    counts = {name: latest[name] for name in ("circuits", "circuits_installed", "shortfall")}
    counts["routes_short"] = latest["shortfall"] > 0
    return pd.DataFrame(
        {
            "routes": [len(latest)],
            "routes_unknown": [latest["erlangs"].isna().sum()],
            "erlangs": [latest["erlangs"].sum(min_count=1)],
            **{name: pd.array([each.sum(min_count=1)], "Int64") for name, each in counts.items()},
        }
    )


BUSY_HOUR_TRAFFIC = Method(
    name="busy_hour_traffic",
    title="Busy-hour traffic and circuits",
    description="Paid minutes M become busy-hour Erlangs by A = M d h / 60e, where d is a "
    "weekday's share of the month, h the busy hour's share of that day, and e the share of "
    "circuit time that is paid for. Circuits are the fewest that keep the calls lost within the "
    "blocking target, by Erlang B.",
    compute=compute,
    parameters=Conversion,
    columns=(MONTH, *MINUTES_COLUMNS),
    references=(E506,),
)
