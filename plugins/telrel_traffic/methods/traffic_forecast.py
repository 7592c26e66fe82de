"""The analysis `traffic_forecast`: Erlangs and circuits ahead, and when each route runs out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result, Table
from telrel_traffic.inputs.columns import MINUTES_COLUMNS, MONTH
from telrel_traffic.inputs.conversion import convert
from telrel_traffic.inputs.parameters import Forecasting
from telrel_traffic.inputs.projection import project
from telrel_traffic.inputs.route_history import (
    LEFT_OUT,
    dated_periods,
    find_cohorts,
    planned_rows,
    stray_rows,
    treatments,
    unused_rows,
)
from telrel_traffic.inputs.streams import (
    find_streams,
    pooling_notes,
    refuse_long_span,
    refuse_repeats,
    stream_keys,
)
from telrel_traffic.inputs.working_days import months_in
from telrel_traffic.presentation.forecast_charts import route_charts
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
from telrel_traffic.presentation.forecast_verdict import conclude, forecast_notes
from telrel_traffic.presentation.labels import E506, LABELS


def compute(frame: pd.DataFrame, parameters: Forecasting, context: Context) -> Result:
    periods = dated_periods(frame)
    frame = frame.assign(month=periods)
    months = months_in(periods)
    steps = -(-parameters.horizon_months // months)
    if steps > context.limits.horizon:
        raise InputError(
            f"That is {steps:,} periods ahead, and limits.horizon allows "
            f"{context.limits.horizon:,}.",
            parameter="horizon_months",
        )
    keys = stream_keys(frame, context.by)
    dated = frame[periods.notna()]
    refuse_repeats(dated, keys, "month")
    refuse_long_span(dated["month"], periods.dropna().asi8, "periods", context.limits.periods)
    strays = stray_rows(frame, keys)
    frame = frame.drop(strays)
    periods = pd.PeriodIndex(frame["month"])

    traffic = convert(frame, parameters, context)
    streams = find_streams(frame, keys)
    treatment = treatments(periods, traffic.paid_minutes, streams, parameters.outliers == "keep")
    doubted = treatment == LEFT_OUT
    traffic = replace(
        traffic,
        paid_minutes=np.where(doubted, np.nan, traffic.paid_minutes),
        erlangs=np.where(doubted, np.nan, traffic.erlangs),
    )
    has_minutes = np.isfinite(traffic.paid_minutes) & periods.notna()
    made = [
        project(cohort, traffic, parameters)
        for cohort in find_cohorts(periods, has_minutes, streams, steps)
    ]
    summary = joined([summary_part(each, months) for each in made], SUMMARY, periods.dtype)
    summary = summary.reindex(range(len(streams)))
    forecast = joined([forecast_part(each) for each in made], FORECAST, periods.dtype)
    tested = joined([backtest_part(each, months) for each in made], BACKTEST, periods.dtype)
    plans = planned_rows(frame, summary, streams).difference(frame.index[doubted])
    summary, unusual = with_unusual(summary, frame.assign(treatment=treatment), streams)
    tables = {
        "summary": (summary, "When each route runs out"),
        "forecast": (forecast, "The forecast"),
        "backtest": (tested, "Backtest"),
        "unusual": (unusual, "Periods out of line with their route's history"),
    }
    return Result(
        "The routes are forecast, and yet to be compared.",
        {name: Table(streams.keyed(rows), title, LABELS) for name, (rows, title) in tables.items()},
        charts=list(route_charts(made, summary, streams, parameters)),
        notes=[
            *dict.fromkeys(forecast_notes(frame, traffic, made, len(plans) > 0, parameters)),
            *([] if context.by else pooling_notes(frame, keys)),
        ],
        issues=list(unused_rows(frame, traffic, plans, strays, frame.index[doubted])),
    )


TRAFFIC_FORECAST = Method(
    name="traffic_forecast",
    title="Traffic forecast",
    description="Each route's paid minutes are forecast by trend and season, apart from the slow "
    "conversion factors, and then turned into busy-hour Erlangs and Erlang B circuits. A route is "
    "full in the first period that needs more circuits than it has. The backtest forecasts the "
    "latest history from what preceded it, and gives the mean absolute percentage error.",
    compute=compute,
    conclude=conclude,
    takes_groups=True,
    parameters=Forecasting,
    columns=(replace(MONTH, required=True), *MINUTES_COLUMNS),
    references=(E506,),
)
