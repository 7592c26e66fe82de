"""The analysis `traffic_forecast`: Erlangs and circuits ahead, and when each route runs out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Chart, Context, InputError, Method, Result, RowIssue, Table
from telrel_traffic.conversion import Traffic, convert, read_periods
from telrel_traffic.forecast_tables import (
    BACKTEST,
    FORECAST,
    SUMMARY,
    backtest_part,
    forecast_part,
    route_chart,
    summary_part,
    with_unusual,
)
from telrel_traffic.forecast_verdict import CHARTED_ROUTES, conclude
from telrel_traffic.growth import MOST_PERIODS
from telrel_traffic.labels import E506, LABELS
from telrel_traffic.paid_minutes import MINUTES_COLUMNS, MONTH
from telrel_traffic.projection import Forecasting, Projection, project
from telrel_traffic.remarks import unusual_factors, unusual_rows, working_notes
from telrel_traffic.route_history import find_cohorts, stray_rows
from telrel_traffic.streams import (
    Streams,
    find_streams,
    pooling_notes,
    refuse_long_span,
    refuse_repeats,
    stream_keys,
    stream_names,
)
from telrel_traffic.unusual_periods import LEFT_OUT, treatments
from telrel_traffic.working_days import months_in


def compute(frame: pd.DataFrame, parameters: Forecasting, context: Context) -> Result:
    periods = _dated(frame)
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
    summary = SUMMARY.join([summary_part(each, months) for each in made], periods.dtype)
    summary = summary.reindex(range(len(streams)))
    forecast = FORECAST.join([forecast_part(each) for each in made], periods.dtype)
    tested = BACKTEST.join([backtest_part(each, months) for each in made], periods.dtype)
    plans = _plans(frame, summary, streams).difference(frame.index[doubted])
    summary, unusual = with_unusual(summary, frame.assign(treatment=treatment), streams)
    summary_table, forecast_table, backtest_table, unusual_table = (
        Table(streams.keys.reindex(rows.index).assign(**rows).reset_index(drop=True), title, LABELS)
        for rows, title in (
            (summary, "When each route runs out"),
            (forecast, "The forecast"),
            (tested, "Backtest"),
            (unusual, "Periods out of line with their route's history"),
        )
    )
    return Result(
        "The routes are forecast, and yet to be compared.",
        {
            "summary": summary_table,
            "forecast": forecast_table,
            "backtest": backtest_table,
            "unusual": unusual_table,
        },
        charts=list(_charts(made, summary, streams, parameters)),
        notes=[
            *dict.fromkeys(_notes(frame, traffic, made, len(plans) > 0, parameters)),
            *([] if context.by else pooling_notes(frame, keys)),
        ],
        issues=list(_issues(frame, traffic, plans, strays, frame.index[doubted])),
    )


def _dated(frame: pd.DataFrame) -> pd.PeriodIndex:
    periods = read_periods(frame)
    if periods is not None:
        return periods
    if frame["month"].isna().all():
        return pd.PeriodIndex([None] * len(frame), freq="M")
    raise InputError(
        "A forecast needs the year of each month, for its season and its calendar. Write months "
        "as in 2025-01, or add a column year.",
        column="month",
    )


def _plans(frame: pd.DataFrame, summary: pd.DataFrame, streams: Streams) -> pd.Index:
    """The rows after a route's last minutes that give circuits: its planned additions."""
    if "circuits_installed" not in frame:
        return frame.index[:0]
    later = frame["month"] > summary["last_month"].array[streams.of_row]
    return frame.index[later & frame["circuits_installed"].notna()]


def _issues(
    frame: pd.DataFrame, traffic: Traffic, plans: pd.Index, strays: pd.Index, doubted: pd.Index
) -> Iterator[RowIssue]:
    if len(strays):
        yield RowIssue(strays, "it is years from the route's other rows: a mistyped year?", "month")
    if len(doubted):
        yield RowIssue(doubted, "it is far out of line with the route's history", "paid_minutes")
    undated = frame.index[frame["month"].isna()]
    if len(undated):
        yield RowIssue(undated, "the month is unknown", "month")
    for issue in traffic.issues:
        rows = issue.rows if issue.invalid else issue.rows.difference(undated.union(plans))
        if len(rows):
            yield replace(issue, rows=rows)


def _notes(
    frame: pd.DataFrame,
    traffic: Traffic,
    made: list[Projection],
    has_plans: bool,
    parameters: Forecasting,
) -> Iterator[str]:
    """Notes that name no routes and count no rows, so that blocks of routes agree on them."""
    yield from working_notes(frame, traffic, parameters)
    yield from map(str, unusual_rows(traffic))
    if has_plans:
        yield "Rows with circuits but no minutes, after a route's last minutes, are taken as plans."
    for each in made:
        ahead = each.factors
        r, h, e = ahead["weekend_ratio"], ahead["busy_hour_ratio"], ahead["efficiency"]
        yield from map(str, unusual_factors(r, h, e))
        if parameters.outlook.day_ratio == "extrapolate" and np.isfinite(r).any():
            yield "Where d comes from the calendar it is not extrapolated: extrapolate r instead."
        if np.isfinite(each.past_minutes[:, :-MOST_PERIODS]).any():
            yield f"Only the last {MOST_PERIODS} periods are used to forecast minutes."


def _charts(
    made: list[Projection], summary: pd.DataFrame, streams: Streams, parameters: Forecasting
) -> Iterator[Chart]:
    """The routes that run out soonest, and after them the largest."""
    drawn = summary[summary["peak_circuits"].notna()]
    left = drawn["months_left"].astype(float).fillna(np.inf)
    concern = 1 / (1 + left) + 1e-9 * np.log1p(drawn["final_erlangs"])
    for stream, value in concern.nlargest(CHARTED_ROUTES).items():
        own = next(each for each in made if stream in each.cohort.streams)
        row = int(np.searchsorted(own.cohort.streams, stream))
        (name,) = stream_names(streams.keys.loc[[stream]], list(streams.keys))
        yield route_chart(own, row, name, parameters.confidence, value)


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
