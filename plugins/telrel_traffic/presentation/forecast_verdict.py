"""What a traffic forecast says: its headline, key figure and notes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Label, Result, counted, format_value, listing
from telrel_traffic.formulas.trend_and_season import FEWEST_PERIODS, MOST_PERIODS
from telrel_traffic.inputs.conversion import Traffic
from telrel_traffic.inputs.parameters import Forecasting
from telrel_traffic.inputs.projection import Projection
from telrel_traffic.inputs.route_history import KEPT, LEFT_OUT, NEW_LEVEL
from telrel_traffic.inputs.streams import stream_keys, stream_names
from telrel_traffic.inputs.working_days import months_in
from telrel_traffic.presentation.labels import CHARTED_ROUTES
from telrel_traffic.presentation.remarks import (
    ASSUMPTION,
    about_routes,
    unusual_factors,
    unusual_rows,
    working_notes,
)

ADVICE = {
    LEFT_OUT: "Far out of line with the route's history, and left out of the forecast and its "
    "backtest: {}. Mend a figure that is mistyped or incomplete; if it is right, set "
    "outliers: keep.",
    KEPT: "Far out of line with the route's history, and kept in the forecast: {}. Mend a figure "
    "that is mistyped or incomplete, or leave it blank, because it pulls the forecast with it.",
    NEW_LEVEL: "Paid minutes move to a new level, and the forecast follows them: {}. If those "
    "periods are not yet billed, leave them blank.",
}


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
        f"{_reservations(unusual, keys)}.",
        tables=tables,
        charts=sorted(result.charts, key=lambda chart: -(chart.concern or 0))[:CHARTED_ROUTES],
        notes=[*_unusual_notes(unusual, keys), *result.notes, *_route_notes(routes)],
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
    remarks = (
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
    )
    known = ((holds.to_numpy(bool, na_value=False), text) for holds, text in remarks)
    yield from about_routes(known, routes["name"])


def _unusual_notes(unusual: pd.DataFrame, keys: list[str]) -> Iterator[str]:
    for treatment, advice in ADVICE.items():
        if names := _names(unusual[unusual["treatment"] == treatment], keys):
            yield advice.format(listing(names, 10))


def _reservations(unusual: pd.DataFrame, keys: list[str]) -> str:
    """The clauses that a headline must carry."""
    clauses = {
        LEFT_OUT: "; this leaves out unusual minutes ({})",
        KEPT: "; this rests on unusual minutes ({})",
        NEW_LEVEL: "; this follows a change of level ({})",
    }
    return "".join(
        clause.format(listing(names, 2))
        for treatment, clause in clauses.items()
        if (names := _names(unusual[unusual["treatment"] == treatment], keys))
    )


def _names(rows: pd.DataFrame, keys: list[str]) -> list[str]:
    months = map(format_value, rows["month"])
    pairs = zip(stream_names(rows, keys), months, strict=True)
    return [f"{name} in {month}" if name else month for name, month in pairs]


def forecast_notes(
    frame: pd.DataFrame,
    traffic: Traffic,
    made: list[Projection],
    has_plans: bool,
    parameters: Forecasting,
) -> Iterator[str]:
    """Notes that name no routes and count no rows, so that blocks of routes agree on them."""
    yield from working_notes(frame, traffic, parameters)
    yield from (text.format("") for rows, text in unusual_rows(traffic) if rows.any())
    if has_plans:
        yield "Rows with circuits but no minutes, after a route's last minutes, are taken as plans."
    for each in made:
        ahead = each.factors
        r, h, e = ahead["weekend_ratio"], ahead["busy_hour_ratio"], ahead["efficiency"]
        yield from (text.format("") for rows, text in unusual_factors(r, h, e) if rows.any())
        if parameters.outlook.day_ratio == "extrapolate" and np.isfinite(r).any():
            yield "Where d comes from the calendar it is not extrapolated: extrapolate r instead."
        if np.isfinite(each.past_minutes[:, :-MOST_PERIODS]).any():
            yield f"Only the last {MOST_PERIODS} periods are used to forecast minutes."
