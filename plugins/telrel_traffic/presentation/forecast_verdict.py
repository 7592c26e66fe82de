"""What a traffic forecast says: its headline and key figure, and the tables that it shows."""

from dataclasses import replace

import pandas as pd

from telrel_core import Context, KeyFigure, Label, Result, counted, format_value, listing
from telrel_traffic.formulas.trend_and_season import FEWEST_PERIODS
from telrel_traffic.inputs.parameters import Forecasting
from telrel_traffic.inputs.streams import stream_keys, stream_names
from telrel_traffic.inputs.working_days import months_in
from telrel_traffic.presentation.forecast_doubts import route_remarks, unusual_remarks
from telrel_traffic.presentation.labels import CHARTED_ROUTES
from telrel_traffic.presentation.orders import order_in_words, order_table
from telrel_traffic.presentation.remarks import notes_and_caveats


def conclude(result: Result, parameters: Forecasting, context: Context) -> Result:
    summary = result.tables["summary"].frame
    keys = stream_keys(summary, context.by)
    summary = summary.sort_values(["months_left", *keys], kind="stable", ignore_index=True)
    # An order is late once its month has begun, whether by the clock or by the data.
    today = pd.Period(context.as_of.strftime("%Y-%m"), "M")
    due, last = summary["order_by"], summary["last_month"].dt.asfreq("M")
    summary["order_late"] = ((due <= today) | (due <= last)).astype("boolean").where(due.notna())
    routes = summary.assign(name=list(stream_names(summary, keys)))
    unusual = result.tables["unusual"].frame.sort_values(
        ["month", *keys], ascending=[False, *[True] * len(keys)], ignore_index=True
    )
    judged = routes["runs_out"].notna().any()
    capacity = ["circuits_installed", "full_month", "earliest_full_month"]
    shown = ["circuits", "growth", "peak_circuits", *(capacity if judged else ["final_erlangs"])]
    by_period = ["month", "erlangs", "erlangs_low", "erlangs_high", "circuits"]
    ordered = ["circuits_installed", "peak_circuits", "full_month", "order_modules"]
    ordered += ["order_circuits", "lead_time_months", "order_by", "order_late"]
    measure = "erlangs" if unusual["paid_minutes"].isna().any() else "paid_minutes"
    tables = {
        **result.tables,
        "summary": replace(
            result.tables["summary"], data=summary, show=[*keys, *shown, "backtest_error"]
        ),
        "forecast": replace(
            result.tables["forecast"],
            show=[*by_period, *(["shortfall"] if judged else [])],
            in_pages=len(routes) == 1,
        ),
        "backtest": replace(result.tables["backtest"], in_pages=False),
        "unusual": replace(
            result.tables["unusual"],
            data=unusual,
            show=[*keys, "month", measure, "treatment"],
            in_pages=len(unusual) > 0,
        ),
        "orders": order_table(summary.sort_values("order_by", kind="stable"), keys, ordered),
    }
    soon = int((routes["months_left"] <= 12).sum())
    period = context.reporting_period
    figure = KeyFigure(
        Label("Routes full within a year"),
        soon,
        period=period.label if period else "",
        better="lower",
    )
    said = [
        *result.caveats,
        *unusual_remarks(unusual, routes, keys),
        *result.notes,
        *route_remarks(routes, parameters, context),
    ]
    return replace(
        result,
        headline=f"{_verdict(routes, parameters.horizon_months)}{_order(routes)}.",
        tables=tables,
        charts=sorted(result.charts, key=lambda chart: -(chart.concern or 0))[:CHARTED_ROUTES],
        figures=[figure] if judged and parameters.horizon_months >= 12 else [],
        concern=float(routes["runs_out"].sum()),
        **notes_and_caveats(said),
    )


def _verdict(routes: pd.DataFrame, horizon_months: int) -> str:
    full = routes[routes["runs_out"].fillna(False)]
    forecast = routes[routes["final_erlangs"].notna()]
    unjudged = int(routes["runs_out"].isna().sum())
    if full.empty and forecast.empty:
        return (
            f"There is no forecast: it needs at least {FEWEST_PERIODS} periods of traffic that "
            "grows at a believable rate and, for paid minutes, the conversion factors"
        )
    months = months_in(pd.PeriodIndex(routes["last_month"]))
    within = f"within {counted(-(-horizon_months // months) * months, 'month')}"
    if len(routes) == 1:
        sentence = _one_route(routes.iloc[0], within)
    elif len(full):
        when = (
            f"{row.name} {'in ' + format_value(row.full_month) if row.months_left else 'already'}"
            for row in full.itertuples()
        )
        verb = "runs" if len(full) == 1 else "run"
        sentence = f"{len(full):,} of {len(routes):,} routes {verb} out of circuits {within}: "
        sentence += listing(when, 3)
    elif unjudged < len(routes):
        sentence = f"No route runs out of circuits {within}"
    else:
        sentence = (
            f"Busy-hour traffic on {counted(len(forecast), 'route')} is forecast to reach "
            f"{forecast['final_erlangs'].sum():,.1f} Erlangs {within}"
        )
    soonest = routes["earliest_full_month"].min()
    if full.empty and pd.notna(soonest) and soonest <= routes["last_month"].max() + 12 // months:
        first = routes.loc[routes["earliest_full_month"] == soonest, "name"]
        which = listing(first, 2) if len(routes) > 1 else "it"
        sentence += f", though at worst {which} could be full in {format_value(soonest)}"
    overrun = ~routes["runs_out"] & (routes["past_peak_circuits"] > routes["circuits_installed"])
    if len(names := routes.loc[overrun.fillna(False), "name"]):
        which = listing(names, 3) if len(routes) > 1 else "it"
        sentence += f"; but a peak of the last year needed more than {which} had"
    if 0 < unjudged < len(routes):
        sentence += f"; {counted(unjudged, 'route')} cannot be judged"
    return sentence


def _one_route(route: pd.Series, within: str) -> str:
    now, installed = format_value(route["last_month"]), format_value(route["circuits_installed"])
    name = route["name"] or "The route"
    if pd.isna(route["runs_out"]):
        return (
            f"Busy-hour traffic is forecast to go from {format_value(route['erlangs'], ',.1f')} "
            f"Erlangs in {now} to {route['final_erlangs']:,.1f} {within}, and to need up to "
            f"{format_value(route['peak_circuits'])} circuits"
        )
    if not route["runs_out"]:
        most = counted(route["peak_circuits"], "circuit")
        return f"{name} does not run out {within}: it will need up to {most}"
    if route["months_left"] == 0:
        needed = counted(route["circuits"], "circuit")
        return f"{name} is already full: {now} needed {needed}, with {installed} installed"
    likely, earliest = format_value(route["full_month"]), format_value(route["earliest_full_month"])
    sooner = "" if earliest == likely else f", or at the earliest in {earliest}"
    return f"{name} runs out of circuits in {likely}{sooner}"


def _order(routes: pd.DataFrame) -> str:
    """The clause that says what to order, and by when."""
    orders = routes[routes["order_circuits"].fillna(0) > 0]
    if orders.empty:
        return ""
    clause, first = f"; {order_in_words(orders)}", orders["order_by"].min()
    late = orders[orders["order_late"].fillna(False)]
    if pd.isna(first):
        return clause
    which = "" if (orders["order_by"] == first).all() else "the first "
    if len(late) == len(orders):
        return f"{clause} now ({which}due by {format_value(first)})"
    if len(late):
        return f"{clause}, those for {listing(late['name'], 2)} now"
    return f"{clause}{',' if which else ''} {which}by {format_value(first)}"
