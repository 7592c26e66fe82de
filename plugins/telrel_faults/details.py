"""The tables behind the summary, each with the devices' key columns in front."""

from typing import Any

import numpy as np
import pandas as pd

from telrel_faults.batches import Array, unless_infinite
from telrel_faults.headlines import duration
from telrel_faults.summary import MINUTE
from telrel_faults.survey import Survey


def detail_tables(survey: Survey) -> dict[str, pd.DataFrame]:
    return {
        "orders": _orders(survey),
        "coefficients": _coefficients(survey),
        "forecast": _forecast(survey),
        "diagnostics": _diagnostics(survey),
        "autocorrelation": _autocorrelation(survey),
        "correlation": _correlation(survey),
        **_alarm_tables(survey),
    }


def _keyed(survey: Survey, devices: Array, columns: dict[str, Any]) -> pd.DataFrame:
    keys = survey.keys.take(devices).reset_index(drop=True)
    return pd.concat([keys, pd.DataFrame(columns, copy=False)], axis=1)


def _every_place(survey: Survey, places: int) -> tuple[Array, ...]:
    """The index of each fitted device at each of so many places."""
    return np.nonzero(survey.found.choice.fit.fitted[:, None].repeat(places, axis=1))


def _orders(survey: Survey) -> pd.DataFrame:
    choice = survey.found.choice
    devices, order = at = np.nonzero(choice.trials.tried)
    measures = ("sse", "mse", "mape", "r2", "bic", "theta_sum")
    columns = {name: unless_infinite(getattr(choice.trials, name)[at]) for name in measures}
    flags = {"converged": choice.trials.converged[at], "chosen": order == choice.fit.order[devices]}
    return _keyed(survey, devices, {"order": order, **columns, **flags})


def _coefficients(survey: Survey) -> pd.DataFrame:
    fit, drivers = survey.found.choice.fit, survey.fleet.chain.drivers
    lags = range(1, fit.theta.shape[1] + 1)
    terms = pd.array(["intercept", *drivers, *(f"ar{lag}" for lag in lags)], dtype="str")
    estimates = np.column_stack([fit.intercept, np.where(fit.used, fit.slopes, np.nan), fit.theta])
    listed = np.arange(len(terms)) <= len(drivers) + fit.order[:, None]
    devices, term = at = np.nonzero(listed & fit.fitted[:, None])
    columns = {"estimate": estimates[at], "std_error": fit.std_errors[at]}
    return _keyed(survey, devices, {"term": terms.take(term), **columns})


def _forecast(survey: Survey) -> pd.DataFrame:
    outlook = survey.found.outlook
    devices, step = at = _every_place(survey, outlook.forecast.shape[1])
    columns = {
        "step": step + 1,
        "time": survey.fleet.clock.times(survey.times_ahead[at]),
        "forecast": outlook.forecast[at],
        "lower": outlook.lower[at],
        "upper": outlook.upper[at],
        "probability": outlook.by_step[at],
    }
    return _keyed(survey, devices, columns)


def _diagnostics(survey: Survey) -> pd.DataFrame:
    fit, checks = survey.found.choice.fit, survey.found.checks
    names = "durbin_watson_before", "durbin_watson", "outliers", "residual_outliers", "normality_p"
    columns = {"fitted_rows": fit.rows, "iterations": fit.iterations, "sigma": fit.sigma}
    columns |= {name: getattr(checks, name) for name in names}
    devices = np.flatnonzero(fit.fitted)
    return _keyed(survey, devices, {name: values[devices] for name, values in columns.items()})


def _autocorrelation(survey: Survey) -> pd.DataFrame:
    checks = survey.found.checks
    devices, lag = at = _every_place(survey, checks.acf.shape[1])
    columns = {"acf": checks.acf[at], "pacf": checks.pacf[at], "acf_after": checks.acf_after[at]}
    return _keyed(survey, devices, {"lag": lag + 1, **columns})


def _correlation(survey: Survey) -> pd.DataFrame:
    """The upper triangle of the matrix, a pair to a row."""
    drivers = survey.fleet.chain.drivers
    first, second = np.triu_indices(1 + len(drivers), 1)
    devices, pair = _every_place(survey, len(first))
    names = pd.array([*drivers, *survey.targets], dtype="str")
    first, second = first[pair], second[pair]
    columns = {
        "variable": names.take(np.where(first == 0, len(drivers) + devices, first - 1)),
        "other": names.take(second - 1),
        "correlation": survey.found.checks.correlation[devices, first, second],
    }
    return _keyed(survey, devices, columns)


def _alarm_tables(survey: Survey) -> dict[str, pd.DataFrame]:
    if survey.alarms is None:
        return {}

    def spells(rows: pd.DataFrame, **columns: Any) -> pd.DataFrame:
        times = {name: survey.fleet.clock.times(rows[name].to_numpy()) for name in ("start", "end")}
        return _keyed(survey, rows["device"].to_numpy(), {**times, **columns})

    incidents = survey.alarms.incidents
    minutes = incidents["lead"] / MINUTE
    hit, judged = incidents["lead"].notna(), incidents["judged"]
    return {
        "incidents": spells(
            incidents,
            alarms=incidents["alarms"],
            reading=incidents["reading"],
            outcome=pd.array(np.select([hit, judged], ["hit", "miss"], "not judged"), dtype="str"),
            lead_minutes=minutes,
            lead=minutes.map({m: duration(m) for m in minutes.dropna().unique()}).astype("str"),
        ),
        "false_alarms": spells(survey.alarms.false_alarms),
    }
