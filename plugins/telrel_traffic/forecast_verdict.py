"""What a traffic forecast comes to, once all its routes are together."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from telrel_core import Context, KeyFigure, Label, Result, counted, format_value, listing
from telrel_traffic.growth import FEWEST_PERIODS
from telrel_traffic.projection import Forecasting
from telrel_traffic.remarks import ASSUMPTION
from telrel_traffic.streams import stream_keys, stream_names
from telrel_traffic.unusual_periods import reservations, unusual_notes
from telrel_traffic.working_days import months_in

CHARTED_ROUTES = 2


def conclude(result: Result, parameters: Forecasting, context: Context) -> Result:
    summary = result.tables["summary"].frame
    keys = stream_keys(summary, context.by)
    summary = summary.sort_values(["months_left", *keys], kind="stable", ignore_index=True)
    routes = summary.assign(name=list(stream_names(summary, keys)))
    unusual = result.tables["unusual"].frame.sort_values(
        ["month", *keys], ascending=[False, *[True] * len(keys)], ignore_index=True
    )
    judged = routes["runs_out"].notna().any()
    capacity = ["circuits_installed", "full_month", "earliest_full_month"]
    shown = ["circuits", "growth", "peak_circuits", *(capacity if judged else ["final_erlangs"])]
    by_period = ["month", "paid_minutes", "erlangs", "erlangs_low", "erlangs_high", "circuits"]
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
        "unusual": replace(result.tables["unusual"], data=unusual, in_pages=len(unusual) > 0),
    }
    soon = int((routes["months_left"] <= 12).sum())
    assumed = any(note.startswith(ASSUMPTION) for note in result.notes)
    return replace(
        result,
        headline=f"{_verdict(routes, parameters.horizon_months, assumed)}"
        f"{reservations(unusual, keys)}.",
        tables=tables,
        charts=sorted(result.charts, key=lambda chart: -(chart.concern or 0))[:CHARTED_ROUTES],
        notes=[*unusual_notes(unusual, keys), *result.notes, *_route_notes(routes)],
        figures=[KeyFigure(Label("Routes full within a year"), soon, better="lower")]
        if judged and parameters.horizon_months >= 12
        else [],
        concern=float(routes["runs_out"].sum()),
    )


def _verdict(routes: pd.DataFrame, horizon_months: int, assumed: bool) -> str:
    full = routes[routes["runs_out"].fillna(False)]
    forecast = routes[routes["final_erlangs"].notna()]
    unjudged = int(routes["runs_out"].isna().sum())
    if full.empty and forecast.empty:
        return (
            f"There is no forecast of traffic: it needs at least {FEWEST_PERIODS} periods of paid "
            "minutes that grow at a believable rate, and the conversion factors"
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
    overrun = ~routes["runs_out"] & (routes["past_peak_circuits"] > routes["circuits_installed"])
    if len(names := routes.loc[overrun.fillna(False), "name"]):
        which = listing(names, 3) if len(routes) > 1 else "it"
        sentence += f"; but a peak of the last year needed more than {which} had"
    if 0 < unjudged < len(routes):
        sentence += f"; {counted(unjudged, 'route')} cannot be judged"
    return sentence + (" (on assumed factors)" if assumed else "")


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


def _route_notes(routes: pd.DataFrame) -> Iterator[str]:
    error, naive = routes["backtest_error"], routes["last_year_error"]
    if error.notna().any():
        yield (
            f"In the backtest the forecast of minutes missed by {error.mean():.1%} on average, and "
            f"the same period of the year before by {naive.mean():.1%}."
        )
    periods = pd.PeriodIndex(routes["last_month"])
    for applies, text in (
        (
            error > 1.1 * naive + 0.005,
            "Repeating last year would have done better than the forecast{}.",
        ),
        (
            routes["seasonal"].isna(),
            f"There is no forecast from fewer than {FEWEST_PERIODS} periods of paid minutes{{}}.",
        ),
        (
            ~routes["seasonal"] & (months_in(periods) < 12),
            "No season is fitted without two years of history{}, so a seasonal peak may be missed.",
        ),
        (
            routes["last_month"] < periods.max(),
            f"The minutes end before {format_value(periods.max())}{{}}. Months left are counted "
            "from each route's own last period.",
        ),
    ):
        names = routes.loc[applies.fillna(False).astype(bool), "name"]
        if len(names):
            yield text.format("" if len(names) == len(routes) else f" ({listing(names, 3)})")
