"""The metric `busy_hour_traffic`: Erlangs and circuits for each row of traffic."""

import numpy as np
import pandas as pd

from telrel_core import Context, Method, Result, Table
from telrel_traffic.formulas.erlang import circuits_needed, erlang_b
from telrel_traffic.inputs.circuit_groups import Groups, join_directions, monthly_peaks
from telrel_traffic.inputs.columns import MONTH, TRAFFIC_COLUMNS
from telrel_traffic.inputs.conversion import Traffic, convert, measured_rows, sized_erlangs
from telrel_traffic.inputs.paid_minutes import FACTORS
from telrel_traffic.inputs.parameters import Conversion
from telrel_traffic.inputs.streams import find_streams, stream_keys, with_route
from telrel_traffic.presentation.labels import E506, LABELS
from telrel_traffic.presentation.orders import in_modules, order_table
from telrel_traffic.presentation.remarks import (
    few_readings,
    notes_and_caveats,
    unusual_rows,
    working_remarks,
)
from telrel_traffic.presentation.sizing import (
    circuit_charts,
    sizing_figures,
    sizing_headline,
    sizing_remarks,
)


def compute(frame: pd.DataFrame, parameters: Conversion, context: Context) -> Result:
    frame = with_route(frame, context.by)
    measured = measured_rows(frame, parameters, context, np.arange(len(frame)))
    traffic = convert(frame, measured, parameters, context)
    streams = stream_keys(frame)
    groups = join_directions(frame, traffic, streams, parameters, context)
    every = _sized(groups, parameters)
    rows = (
        every
        if len(every) == len(frame)
        else _by_direction(frame, traffic, groups, every, parameters)
    )
    groups, sparse = monthly_peaks(groups, streams)
    sized = every.loc[groups.frame.index].assign(**groups.frame.filter(["month"]))

    keys = [key for key in streams if key not in context.by]
    dated = "month" in sized and sized["month"].notna().any()
    latest, ended = _latest(sized, keys, context) if "month" in sized else (sized, sized[:0])
    summary = _totals(latest)

    equipped = bool(rows["circuits_installed"].notna().any())
    show = [*context.by, *keys, "month", "paid_minutes", "erlangs", "circuits"]
    show += ["modules"] if latest["modules"].notna().any() else []
    if equipped:
        show += ["circuits_installed", "present_blocking", "shortfall"]
    elif not measured.all():
        show += ["day_ratio"]
    worst = "present_blocking" if equipped else "erlangs"
    one_series = dated and len(latest) == 1 and ended.empty
    remarks = [*unusual_rows(groups, streams, parameters), few_readings(sparse)]
    said = [
        *working_remarks(frame, traffic, parameters),
        *sizing_remarks(sized, latest, ended, remarks, keys),
    ]
    ordered = ["circuits", "circuits_installed", "order_modules", "order_circuits"]
    return Result(
        sizing_headline(sized, latest, keys, parameters, bool(traffic.assumed), context),
        {
            "summary": Table(summary, "Totals", LABELS, in_pages=False),
            "latest": Table(latest, "Each route's latest period", LABELS, show=show, rank_by=worst),
            "rows": Table(rows, "Every period", LABELS, show=show, in_pages=False),
            "orders": order_table(latest.sort_values(worst, ascending=False), keys, ordered),
        },
        charts=list(circuit_charts(sized if one_series else latest, keys, over_time=one_series)),
        figures=list(sizing_figures(sized, latest, summary)),
        issues=groups.traffic.issues,
        concern=float(latest["shortfall"].sum()),
        **notes_and_caveats(said),
    )


def _sized(groups: Groups, parameters: Conversion) -> pd.DataFrame:
    traffic = groups.traffic
    rows = _with_erlangs(groups.frame, traffic, parameters)
    if len(rows) < len(groups.of_row) and "paid_minutes" in rows:
        rows = rows.assign(**traffic.rows[["paid_minutes", *FACTORS]])
    erlangs, installed = rows["erlangs"].to_numpy(), traffic["circuits_installed"]
    circuits = circuits_needed(erlangs, parameters.blocking)
    shortfall = np.maximum(circuits - installed, 0)
    modules = in_modules(circuits, shortfall, traffic["module_size"])
    if "modules" in rows and np.isnan(traffic["module_size"]).all():
        del modules["modules"]
    return rows.assign(
        circuits=pd.array(circuits, "Int64"),
        circuits_installed=pd.array(installed, "Int64"),
        present_blocking=erlang_b(erlangs, installed),
        shortfall=pd.array(shortfall, "Int64"),
        **modules,
    )


def _with_erlangs(frame: pd.DataFrame, traffic: Traffic, parameters: Conversion) -> pd.DataFrame:
    # The user's own cells stay as they are, also on rows that had no use for them.
    factors = {name: traffic[name] for name in FACTORS}
    for name in frame.columns.intersection(FACTORS):
        factors[name] = np.where(frame[name].isna(), factors[name], frame[name])
    erlangs = sized_erlangs(traffic["erlangs"], traffic["stated_weekend_ratio"], parameters)
    return frame.drop(columns="erlangs", errors="ignore").assign(**factors, erlangs=erlangs)


def _by_direction(
    frame: pd.DataFrame,
    traffic: Traffic,
    groups: Groups,
    sized: pd.DataFrame,
    parameters: Conversion,
) -> pd.DataFrame:
    """The input rows with their own Erlangs, and the figures of the circuits that they share."""
    shared = sized.loc[groups.of_row].set_axis(frame.index)
    names = ["circuits", "circuits_installed", "present_blocking", "shortfall", "modules"]
    return _with_erlangs(frame, traffic, parameters).assign(
        group_erlangs=shared["erlangs"], **shared[[*names, "order_modules", "order_circuits"]]
    )


def _latest(
    rows: pd.DataFrame, keys: list[str], context: Context
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of each stream's last period; and apart, those before the reporting period.

    A stream with no known period keeps all its rows.
    """
    if period := context.reporting_period:
        rows = rows[~period.after(rows["month"])]
    streams = find_streams(rows, keys)
    order, _ = rows["month"].factorize(sort=True)
    last = np.full(len(streams), -1)
    np.maximum.at(last, streams.of_row, order)
    latest = rows[order == last[streams.of_row]]
    if keys and (lost := latest["month"].isna() & latest["erlangs"].isna()).any():
        # Periods that could not be read are most likely one route's several, not several routes.
        latest = latest[~(lost & latest.duplicated(keys))]
    earlier = period.before(latest["month"]) if period else np.zeros(len(latest), bool)
    return latest[~earlier], latest[earlier]


def _totals(latest: pd.DataFrame) -> pd.DataFrame:
    """Sums over the routes for which each figure is known, and how many lack their traffic."""
    counts = {name: latest[name] for name in ("circuits", "circuits_installed", "shortfall")}
    counts["routes_short"] = latest["shortfall"] > 0
    if latest["order_modules"].notna().any():
        counts |= {name: latest[name] for name in ("order_modules", "order_circuits")}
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
    "circuit time that is paid for. Measured Erlangs are taken as they are. Circuits are the "
    "fewest that keep the calls lost within the blocking target, by Erlang B.",
    compute=compute,
    as_recorded=lambda recorded: {"traffic_from": "paid_minutes"} | recorded,
    parameters=Conversion,
    columns=(MONTH, *TRAFFIC_COLUMNS),
    references=(E506,),
)
