"""The tables of a traffic forecast."""

import numpy as np
import pandas as pd

from telrel_traffic.formulas.erlang import MOST_ERLANGS
from telrel_traffic.formulas.gaps import Array, known_mean
from telrel_traffic.inputs.projection import Projection
from telrel_traffic.inputs.route_history import KEPT, NEW_LEVEL
from telrel_traffic.inputs.streams import Streams
from telrel_traffic.presentation.orders import in_modules

PERIOD, COUNT, FLAG = "period", "Int64", "boolean"


def joined(parts: list[pd.DataFrame], types: dict[str, str], period_type: object) -> pd.DataFrame:
    """The cohorts' parts as one table, ordered by stream; with its columns even if it is empty."""
    rows = pd.concat(parts).sort_index(kind="stable") if parts else pd.DataFrame()
    kinds = {name: period_type if kind == PERIOD else kind for name, kind in types.items()}
    return rows.reindex(columns=list(types)).astype(kinds)


SUMMARY = {
    "last_month": PERIOD,
    "erlangs": "float",
    **dict.fromkeys(["circuits", "circuits_installed", "past_peak_circuits"], COUNT),
    **dict.fromkeys(["growth", "final_erlangs"], "float"),
    "peak_circuits": COUNT,
    "runs_out": FLAG,
    "full_month": PERIOD,
    "months_left": COUNT,
    "earliest_full_month": PERIOD,
    **dict.fromkeys(["seasonal", "compound", "last_month_unusual"], FLAG),
    **dict.fromkeys(["backtest_error", "last_year_error", "lead_time_months"], "float"),
    **dict.fromkeys(["modules", "order_modules", "order_circuits"], COUNT),
    "order_by": "period[M]",
}
FORECAST = {
    "month": PERIOD,
    **dict.fromkeys(["paid_minutes", "paid_minutes_low", "paid_minutes_high"], "float"),
    **dict.fromkeys(["weekend_ratio", "day_ratio", "busy_hour_ratio", "efficiency"], "float"),
    **dict.fromkeys(["erlangs", "erlangs_low", "erlangs_high"], "float"),
    **dict.fromkeys(["circuits", "circuits_low", "circuits_high"], COUNT),
    **dict.fromkeys(["circuits_installed", "shortfall", "modules"], COUNT),
}
BACKTEST = {
    **dict.fromkeys(["months_ahead", "forecasts"], COUNT),
    **dict.fromkeys(["backtest_error", "last_year_error", "coverage"], "float"),
}


def summary_part(made: Projection, months: int) -> pd.DataFrame:
    """A row for each route of a cohort. ``months`` is the length of a period."""
    now = made.cohort.known - 1
    periods, installed = made.cohort.periods[now:], made.installed[:, now:]

    def periods_left(circuits: Array, erlangs: Array) -> Array:
        needed = np.column_stack([made.past_circuits[:, -1], circuits])
        absurd = np.column_stack([made.past_erlangs[:, -1], erlangs]) > MOST_ERLANGS
        short = (needed > installed) | (absurd & np.isfinite(installed))
        return np.where(short.any(axis=1), short.argmax(axis=1), np.nan)

    def period_after(steps: Array) -> pd.PeriodIndex:
        return periods[np.nan_to_num(steps).astype(int)].where(np.isfinite(steps))

    left = periods_left(made.circuits[1], made.erlangs[1])
    judged = np.isfinite(made.circuits[1] + installed[:, 1:]).all(axis=1)
    forecast = np.isfinite(made.forecast.minutes[:, 0])
    needed = np.column_stack([made.past_circuits[:, -1], made.circuits[1]])
    shortfall = np.fmax.reduce(np.maximum(needed - installed, 0), axis=1)
    lead = np.ceil(made.lead_time_months - 1e-9)
    full = period_after(left).asfreq("M", "start")
    test = made.backtest
    surprise = (test.covered[:, -1:, 0] == 0) & (test.error[:, -1:, 0] > 0.2)
    if made.cohort.known <= 24 // months:
        surprise &= ~made.forecast.seasonal[:, None]  # The backtest had too little for a season.
    columns = {
        "last_month": periods[0],
        "erlangs": made.past_erlangs[:, -1],
        "circuits": made.past_circuits[:, -1],
        "circuits_installed": installed[:, 0],
        "past_peak_circuits": np.fmax.reduce(made.past_circuits[:, -(12 // months) :], axis=1),
        "growth": _growth(made, 12 // months),
        "final_erlangs": np.where(np.isnan(made.circuits[1]), np.nan, made.erlangs[1])[:, -1],
        "peak_circuits": made.circuits[1].max(axis=1),
        "runs_out": np.where(np.isfinite(left), 1, np.where(judged, 0, np.nan)),
        "full_month": period_after(left),
        "months_left": left * months,
        "earliest_full_month": period_after(periods_left(made.circuits[2], made.erlangs[2])),
        "seasonal": np.where(forecast, made.forecast.seasonal, np.nan),
        "compound": np.where(forecast, made.forecast.compound, np.nan),
        "last_month_unusual": surprise.any(axis=1),
        "backtest_error": known_mean(test.error, axis=(1, 2)),
        "last_year_error": known_mean(test.last_year_error, axis=(1, 2)),
        "lead_time_months": made.lead_time_months,
        **in_modules(
            made.circuits[1].max(axis=1),
            np.where(judged | (shortfall > 0), shortfall, np.nan),
            made.module_size,
        ),
        "order_by": (full - np.nan_to_num(lead).astype(int)).where(np.isfinite(lead)),
    }
    return pd.DataFrame(columns, index=made.cohort.streams)


def with_unusual(
    summary: pd.DataFrame, rows: pd.DataFrame, streams: Streams
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The summary with its count of unusual periods, and those periods, indexed by stream.

    ``rows`` are the input rows with their ``treatment``.
    """
    rows = rows[["month", "paid_minutes", "treatment", "erlangs"]].set_axis(streams.of_row)
    own = summary.reindex(rows.index)
    # The backtest sees a smaller miss than the search for outliers does, but only at the end.
    missed = own["last_month_unusual"].fillna(False) & (rows["month"] == own["last_month"])
    treatment = rows["treatment"].mask(missed & (rows["treatment"] == ""), KEPT).astype("str")
    latest = (rows["month"] >= own["last_month"]) & ~treatment.isin(["", NEW_LEVEL])
    summary = summary.assign(
        last_month_unusual=latest.groupby(level=0).any().astype(FLAG),
        unusual_periods=(treatment != "").groupby(level=0).sum().astype(COUNT),
    )
    unusual = rows.assign(treatment=treatment)[treatment != ""]
    return summary, unusual.sort_values("month").sort_index(kind="stable")


def forecast_part(made: Projection) -> pd.DataFrame:
    """A row for each route and period ahead."""
    cohort = made.cohort
    ahead, installed = cohort.periods[cohort.known :], made.installed[:, cohort.known :]
    minutes = {
        "paid_minutes": made.forecast.minutes,
        "paid_minutes_low": made.forecast.low,
        "paid_minutes_high": made.forecast.high,
    }
    columns = {
        **({} if cohort.measured else minutes),
        **made.factors,
        **dict(zip(["erlangs_low", "erlangs", "erlangs_high"], made.erlangs, strict=True)),
        **dict(zip(["circuits_low", "circuits", "circuits_high"], made.circuits, strict=True)),
        "circuits_installed": installed,
        "shortfall": np.maximum(made.circuits[1] - installed, 0),
        "modules": np.ceil(made.circuits[1] / made.module_size[:, None]),
    }
    months = ahead[np.tile(np.arange(len(ahead)), len(cohort.streams))]
    return _unrolled(made, columns).assign(month=months)


def backtest_part(made: Projection, months: int) -> pd.DataFrame:
    """A row for each route and distance ahead."""
    test = made.backtest
    forecasts = np.isfinite(test.error).sum(axis=1)
    columns = {
        "months_ahead": np.broadcast_to(np.arange(months, 13, months), forecasts.shape),
        "forecasts": forecasts,
        "backtest_error": known_mean(test.error, axis=1),
        "last_year_error": known_mean(test.last_year_error, axis=1),
        "coverage": known_mean(test.covered, axis=1),
    }
    return _unrolled(made, columns)


def _unrolled(made: Projection, columns: dict[str, Array]) -> pd.DataFrame:
    width = next(iter(columns.values())).shape[1]
    flat = {name: values.ravel() for name, values in columns.items()}
    return pd.DataFrame(flat, index=np.repeat(made.cohort.streams, width))


def _growth(made: Projection, season: int) -> Array:
    """The traffic forecast for the coming year over that of the same periods a year before."""
    ahead = made.forecast.minutes[:, :season]
    padded = np.pad(made.history, ((0, 0), (season, 0)), constant_values=np.nan)
    before = padded[:, -season:][:, : ahead.shape[1]]
    both = np.isfinite(ahead + before)
    then, coming = (np.where(both, values, 0).sum(axis=1) for values in (before, ahead))
    return coming / np.where(then > 0, then, np.nan) - 1
