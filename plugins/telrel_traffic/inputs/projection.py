"""Traffic and its factors carried forward apart, and then turned into Erlangs and circuits."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from telrel_core import parse_period
from telrel_traffic.formulas.backtest import Backtest, backtest
from telrel_traffic.formulas.composite import busy_hour_erlangs, day_month_ratio
from telrel_traffic.formulas.erlang import circuits_needed
from telrel_traffic.formulas.gaps import Array, carry_forward
from telrel_traffic.formulas.trend_and_season import MinutesForecast, forecast_minutes
from telrel_traffic.inputs.conversion import Traffic, sized_erlangs
from telrel_traffic.inputs.parameters import ASSUMED, Forecasting, Outlook
from telrel_traffic.inputs.route_history import Cohort, series_of
from telrel_traffic.inputs.working_days import DayCounts


@dataclass(frozen=True)
class Projection:
    """A cohort's past and future. Each array has a row a route and a column a period."""

    cohort: Cohort
    history: Array
    """Paid minutes, or measured Erlangs. The forecast and the backtest are of these."""
    past_erlangs: Array
    past_circuits: Array
    installed: Array
    """Over all the cohort's periods, so that planned additions are in it."""
    module_size: Array
    lead_time_months: Array
    """These two have one value for each route."""
    forecast: MinutesForecast
    factors: dict[str, Array]
    erlangs: Array
    """Low, middle and high, along the first axis."""
    circuits: Array
    """The same."""
    backtest: Backtest


def project(cohort: Cohort, traffic: Traffic, parameters: Forecasting) -> Projection:
    """Forecast one cohort from the ``traffic`` of all input rows."""
    known, months = cohort.known, traffic.months_per_row
    steps, season = len(cohort.periods) - known, 12 // months
    # The backtest looks a year ahead, however short the horizon.
    span = pd.period_range(cohort.periods[0], periods=known + max(steps, season))
    calendar = parameters.count_days(span)
    history = cohort.take(series_of(traffic))[:, :known]
    # A fixed r keeps the minutes' forecast apart from the factors, and the backtest from hindsight.
    busy_days = calendar.weekdays + ASSUMED["weekend_ratio"] * calendar.non_weekdays

    def forecast_from(past: Array, steps: int) -> MinutesForecast:
        return forecast_minutes(
            past,
            steps,
            season,
            confidence=parameters.confidence,
            growth=parameters.growth,
            busy_days=None if cohort.measured else busy_days[: past.shape[1] + steps],
            trend=parameters.trend,
        )

    def latest(name: str) -> Array:
        return carry_forward(cohort.take(traffic[name]))[:, -1]

    forecast = forecast_from(history, steps)
    bounds = np.array([forecast.low, forecast.minutes, forecast.high])
    past_weekend = cohort.take(traffic["stated_weekend_ratio"])[:, :known]
    if cohort.measured:
        factors, erlangs = {}, bounds
    else:
        factors = _factors_ahead(cohort, traffic, calendar, parameters)
        d, h, e = factors["day_ratio"], factors["busy_hour_ratio"], factors["efficiency"]
        r = factors["weekend_ratio"]
        r = np.where(np.isnan(r), carry_forward(past_weekend)[:, -1:], r)
        erlangs = sized_erlangs(busy_hour_erlangs(bounds / months, d, h, e), r, parameters)
    past_erlangs = sized_erlangs(
        cohort.take(traffic["erlangs"])[:, :known], past_weekend, parameters
    )
    cuts = -(-parameters.backtest_months // months)
    return Projection(
        cohort=cohort,
        history=history,
        past_erlangs=past_erlangs,
        past_circuits=circuits_needed(past_erlangs, parameters.blocking),
        installed=carry_forward(cohort.take(traffic["circuits_installed"])),
        module_size=latest("module_size"),
        lead_time_months=latest("lead_time_months"),
        forecast=forecast,
        factors=factors,
        erlangs=erlangs,
        circuits=circuits_needed(erlangs, parameters.blocking),
        backtest=backtest(history, cuts, season, partial(forecast_from, steps=season)),
    )


def _factors_ahead(
    cohort: Cohort, traffic: Traffic, calendar: DayCounts, parameters: Forecasting
) -> dict[str, Array]:
    ahead = cohort.periods[cohort.known :]
    start = parse_period(parameters.planned_from) if parameters.planned_from else ahead[0]
    in_force = ahead.asfreq("M", "start") >= start.asfreq("M", "start")
    past = {name: cohort.take(traffic[name])[:, : cohort.known] for name in Outlook.model_fields}
    # A route whose latest d was given outright keeps it, whatever r it had before that.
    from_r = np.where(np.isnan(past["day_ratio"]), np.nan, np.isfinite(past["weekend_ratio"]))
    past["weekend_ratio"][carry_forward(from_r)[:, -1] == 0] = np.nan
    factors = {name: parameters.outlook.project(name, past[name], in_force) for name in past}

    # Fixed day counts hold ahead as they did in the past; otherwise each month has its own.
    future = slice(cohort.known, len(cohort.periods))
    x, y = calendar.weekdays[future], calendar.non_weekdays[future]
    fixed_x, fixed_y = parameters.weekdays, parameters.non_weekdays
    weekdays = fixed_x or (x if fixed_y is None else np.maximum(x + y - fixed_y, 1))
    others = np.maximum(x + y - weekdays, 0) if fixed_y is None else fixed_y
    from_calendar = day_month_ratio(weekdays, others, factors["weekend_ratio"])
    planned = in_force & isinstance(parameters.outlook.day_ratio, float)
    direct = planned | np.isnan(from_calendar)
    factors["day_ratio"] = np.where(direct, factors["day_ratio"], from_calendar)
    factors["weekend_ratio"] = np.where(direct, np.nan, factors["weekend_ratio"])
    return factors
