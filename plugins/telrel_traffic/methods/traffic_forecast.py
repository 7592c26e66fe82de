"""The analysis `traffic_forecast`: Erlangs and circuits ahead, and what to order by when."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result, Table
from telrel_traffic.inputs.circuit_groups import join_directions, monthly_peaks
from telrel_traffic.inputs.columns import LEAD_TIME, MONTH, TRAFFIC_COLUMNS
from telrel_traffic.inputs.conversion import convert, measured_rows
from telrel_traffic.inputs.parameters import Forecasting
from telrel_traffic.inputs.projection import project
from telrel_traffic.inputs.route_history import (
    LEFT_OUT,
    dated_periods,
    find_cohorts,
    only_circuits,
    planned_rows,
    stray_rows,
    treatments,
    unused_rows,
)
from telrel_traffic.inputs.streams import (
    find_streams,
    pooled_columns,
    refuse_long_span,
    refuse_repeats,
    stream_keys,
    with_route,
)
from telrel_traffic.presentation.forecast_charts import route_charts
from telrel_traffic.presentation.forecast_doubts import (
    forecast_remarks,
    lead_time_caveats,
    pooling_caveat,
)
from telrel_traffic.presentation.forecast_tables import (
    BACKTEST,
    FORECAST,
    SUMMARY,
    backtest_part,
    forecast_part,
    joined,
    summary_part,
    with_unusual,
)
from telrel_traffic.presentation.forecast_verdict import conclude
from telrel_traffic.presentation.labels import E506, LABELS
from telrel_traffic.presentation.remarks import (
    few_readings,
    notes_and_caveats,
    unusual_rows,
    working_remarks,
)


def compute(frame: pd.DataFrame, parameters: Forecasting, context: Context) -> Result:
    frame = with_route(frame, context.by).assign(month=dated_periods(frame))
    keys = stream_keys(frame, context.by)
    strays = stray_rows(frame, keys)
    kept = frame.drop(strays)
    measured = measured_rows(kept, parameters, context, find_streams(kept, keys).of_row)
    converted = convert(kept, measured, parameters, context)
    steps = _steps(frame, keys, converted.months_per_row, parameters, context)
    groups = join_directions(kept, converted, keys, parameters, context)
    groups, sparse = monthly_peaks(groups, keys)

    traffic, months = groups.traffic, converted.months_per_row
    periods, streams = pd.PeriodIndex(groups.frame["month"]), find_streams(groups.frame, keys)
    treatment = treatments(periods, traffic, streams, parameters.outliers == "keep")
    history = traffic.rows.assign(month=periods, treatment=treatment)
    doubted = history.index[treatment == LEFT_OUT]
    trusted = replace(traffic, rows=traffic.rows.copy())
    trusted.rows.loc[doubted, ["paid_minutes", "erlangs"]] = np.nan
    made = [
        project(cohort, trusted, parameters)
        for cohort in find_cohorts(periods, trusted, streams, steps)
    ]

    summary = joined([summary_part(each, months) for each in made], SUMMARY, periods.dtype)
    summary, unusual = with_unusual(summary.reindex(range(len(streams))), history, streams)
    forecast = joined([forecast_part(each) for each in made], FORECAST, periods.dtype)
    tested = joined([backtest_part(each, months) for each in made], BACKTEST, periods.dtype)
    tables = {
        "summary": (summary, "When each route runs out"),
        "forecast": (forecast, "The forecast"),
        "backtest": (tested, "Backtest"),
        "unusual": (unusual, "Periods out of line with their route's history"),
    }
    plans = planned_rows(kept, keys)
    current = (history["month"] == summary["last_month"].array[streams.of_row]).to_numpy()
    remarks = [*unusual_rows(groups, keys, parameters), few_readings(sparse & current)]
    said = [
        *working_remarks(kept, converted, parameters),
        *forecast_remarks(remarks, current, made, bool(plans.any()), parameters),
        *lead_time_caveats(kept, context),
        *([] if context.by else map(pooling_caveat, pooled_columns(kept, keys))),
    ]
    return Result(
        "The routes are forecast, and yet to be compared.",
        {name: Table(streams.keyed(rows), title, LABELS) for name, (rows, title) in tables.items()},
        charts=list(route_charts(made, summary, streams, parameters)),
        issues=list(unused_rows(kept, traffic, plans, strays, groups.of_row.isin(doubted))),
        **notes_and_caveats(said),
    )


def _steps(
    frame: pd.DataFrame, keys: list[str], months: int, parameters: Forecasting, context: Context
) -> int:
    """The periods to look ahead, once it is sure that the history and they can be laid out."""
    steps = -(-parameters.horizon_months // months)
    if steps > context.limits.horizon:
        raise InputError(
            f"That is {steps:,} periods ahead, and limits.horizon allows "
            f"{context.limits.horizon:,}.",
            parameter="horizon_months",
        )
    dated = frame[frame["month"].notna()]
    refuse_repeats(dated, keys, "month")
    numbers = pd.PeriodIndex(dated["month"]).asfreq("M").asi8 // months
    refuse_long_span(dated["month"], numbers, "periods", context.limits.periods)
    return steps


TRAFFIC_FORECAST = Method(
    name="traffic_forecast",
    title="Traffic forecast",
    description="Each route's paid minutes, or measured Erlangs, are forecast by trend and season "
    "and turned into Erlang B circuits. A route is full in the first period that needs more "
    "circuits than it has. The order covers its greatest need within the horizon, and is due a "
    "lead time before it is full. The backtest forecasts the latest history from what preceded "
    "it, and gives the mean absolute percentage error.",
    compute=compute,
    conclude=conclude,
    as_recorded=lambda recorded: {"trend": "undamped", "traffic_from": "paid_minutes"} | recorded,
    plans=only_circuits,
    takes_groups=True,
    parameters=Forecasting,
    columns=(replace(MONTH, required=True), *TRAFFIC_COLUMNS, LEAD_TIME),
    references=(E506,),
)
