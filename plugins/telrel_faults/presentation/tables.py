"""The tables behind the summary, with the devices' key columns in front, and which pages show."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from telrel_core import Table
from telrel_faults.formulas.batches import Array, unless_infinite
from telrel_faults.formulas.model_names import MODELS
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.presentation.headline import duration
from telrel_faults.presentation.labels import key_columns, labelled
from telrel_faults.presentation.summary import MINUTE, Assessed, Status

FEWEST_RANKED = 5
"""The ranking lists every device that will or may cross, and is filled up to this length."""
OUTLOOK = [
    "status",
    "last_value",
    "fault_level",
    "first_fault_time",
    "earliest_fault_time",
    "fault_probability",
    "skill",
]


def detail_tables(assessed: Assessed) -> dict[str, pd.DataFrame]:
    return {
        "models": _models(assessed),
        "orders": _orders(assessed),
        "coefficients": _coefficients(assessed),
        "forecast": _forecast(assessed),
        "diagnostics": _diagnostics(assessed),
        "autocorrelation": _autocorrelation(assessed),
        "correlation": _correlation(assessed),
        **_alarm_tables(assessed),
    }


def _keyed(assessed: Assessed, devices: Array, columns: dict[str, Any]) -> pd.DataFrame:
    keys = assessed.keys.take(devices).reset_index(drop=True)
    return pd.concat([keys, pd.DataFrame(columns, copy=False)], axis=1)


def _every_place(assessed: Assessed, places: int) -> tuple[Array, ...]:
    """The index of each fitted device at each of so many places."""
    return np.nonzero(assessed.found.choice.fit.fitted[:, None].repeat(places, axis=1))


def _models(assessed: Assessed) -> pd.DataFrame:
    weights = assessed.outlook.weights * assessed.modelled[:, None]
    devices, model = np.nonzero(weights > 0)
    heaviest_first = np.lexsort((-weights[devices, model], devices))
    devices, model = at = devices[heaviest_first], model[heaviest_first]
    columns = {"weight": weights[at], "relative_error": assessed.outlook.relative_errors[at]}
    return _keyed(assessed, devices, {"model": pd.array(MODELS, "str").take(model), **columns})


def _orders(assessed: Assessed) -> pd.DataFrame:
    choice = assessed.found.choice
    devices, order = at = np.nonzero(choice.trials.tried)
    measures = ("sse", "mse", "mape", "r2", "bic", "theta_sum")
    columns = {name: unless_infinite(getattr(choice.trials, name)[at]) for name in measures}
    flags = {"converged": choice.trials.converged[at], "chosen": order == choice.fit.order[devices]}
    return _keyed(assessed, devices, {"order": order, **columns, **flags})


def _coefficients(assessed: Assessed) -> pd.DataFrame:
    fit, drivers = assessed.found.choice.fit, assessed.fleet.chain.drivers
    lags = range(1, fit.theta.shape[1] + 1)
    terms = pd.array(["intercept", *drivers, *(f"ar{lag}" for lag in lags)], dtype="str")
    estimates = np.column_stack([fit.intercept, np.where(fit.used, fit.slopes, np.nan), fit.theta])
    listed = np.arange(len(terms)) <= len(drivers) + fit.order[:, None]
    devices, term = at = np.nonzero(listed & fit.fitted[:, None])
    columns = {"estimate": estimates[at], "std_error": fit.std_errors[at]}
    return _keyed(assessed, devices, {"term": terms.take(term), **columns})


def _forecast(assessed: Assessed) -> pd.DataFrame:
    outlook = assessed.outlook
    devices, step = at = np.nonzero(
        assessed.modelled[:, None].repeat(outlook.forecast.shape[1], axis=1)
    )
    columns = {
        "step": step + 1,
        "time": assessed.fleet.clock.times(assessed.times_ahead[at]),
        "forecast": outlook.forecast[at],
        "lower": outlook.lower[at],
        "upper": outlook.upper[at],
        "probability": outlook.by_step[at],
    }
    return _keyed(assessed, devices, columns)


def _diagnostics(assessed: Assessed) -> pd.DataFrame:
    fit, checks = assessed.found.choice.fit, assessed.found.diagnostics
    names = "durbin_watson_before", "durbin_watson", "outliers", "residual_outliers", "normality_p"
    columns = {"fitted_rows": fit.rows, "iterations": fit.iterations, "sigma": fit.sigma}
    columns |= {name: getattr(checks, name) for name in names}
    devices = np.flatnonzero(fit.fitted)
    return _keyed(assessed, devices, {name: values[devices] for name, values in columns.items()})


def _autocorrelation(assessed: Assessed) -> pd.DataFrame:
    checks = assessed.found.diagnostics
    devices, lag = at = _every_place(assessed, checks.acf.shape[1])
    columns = {"acf": checks.acf[at], "pacf": checks.pacf[at], "acf_after": checks.acf_after[at]}
    return _keyed(assessed, devices, {"lag": lag + 1, **columns})


def _correlation(assessed: Assessed) -> pd.DataFrame:
    """The upper triangle of the matrix, a pair to a row."""
    drivers = assessed.fleet.chain.drivers
    first, second = np.triu_indices(1 + len(drivers), 1)
    devices, pair = _every_place(assessed, len(first))
    names = pd.array([*drivers, *assessed.targets], dtype="str")
    first, second = first[pair], second[pair]
    columns = {
        "variable": names.take(np.where(first == 0, len(drivers) + devices, first - 1)),
        "other": names.take(second - 1),
        "correlation": assessed.found.diagnostics.correlation[devices, first, second],
    }
    return _keyed(assessed, devices, columns)


def _alarm_tables(assessed: Assessed) -> dict[str, pd.DataFrame]:
    if assessed.alarms is None:
        return {}

    def spells(rows: pd.DataFrame, **columns: Any) -> pd.DataFrame:
        times = {
            name: assessed.fleet.clock.times(rows[name].to_numpy()) for name in ("start", "end")
        }
        return _keyed(assessed, rows["device"].to_numpy(), {**times, **columns})

    incidents = assessed.alarms.incidents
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
        "false_alarms": spells(assessed.alarms.false_alarms),
    }


def for_pages(
    tables: Mapping[str, Table], summary: pd.DataFrame, params: FaultParameters
) -> dict[str, Table]:
    """The tables with the ranked ``summary`` and its selections, and what pages show of each."""
    keys, status = key_columns(summary), summary["status"]
    threatened = status.isin([Status.WILL_CROSS, Status.MAY_CROSS])
    clear = summary.index[status == Status.CLEAR][: max(FEWEST_RANKED - threatened.sum(), 0)]
    selections = {
        "at_risk": threatened | summary.index.isin(clear),
        "past_level": status == Status.PAST,
        "not_fitted": status == Status.NOT_FITTED,
    }
    tables = {name: labelled(name, summary[rows]) for name, rows in selections.items()} | {**tables}
    tables["summary"] = replace(labelled("summary", summary), show=[*keys, *OUTLOOK])
    for name, columns in _page_columns(summary, params).items():
        if name in tables and len(tables[name]):
            show = None if columns is None else [*keys, *columns]
            tables[name] = replace(tables[name], in_pages=True, show=show)
    return tables


def _page_columns(summary: pd.DataFrame, params: FaultParameters) -> dict[str, list[str] | None]:
    """The tables that pages show. A fleet gets its ranking; one device gets its model."""
    outlook, timed = OUTLOOK, summary["last_time"].notna().any()
    if not timed:
        outlook = [*OUTLOOK[:3], "first_fault_step", *OUTLOOK[5:]]
    if not (params.has_level and params.horizon):
        outlook = ["last_value", *["final_forecast", "skill"] * bool(params.horizon), "order"]
        outlook += ["met_threshold"] * bool(params.holdout) + ["converged"]
    blended = bool(summary["backtested"].any())
    if blended:
        outlook = [
            *(name for name in outlook if name not in ("order", "met_threshold", "converged")),
            "model",
        ]
    incidents = ["start", "alarms", "reading", "outcome", "lead"]
    if len(summary) == 1:
        orders = ["order", "sse", "mse", "mape", "r2", "bic", "chosen"]
        return {
            "summary": outlook,
            **({"models": ["model", "weight", "relative_error"]} if blended else {}),
            **({"orders": orders} if params.holdout else {}),
            "coefficients": None,
            "diagnostics": ["sigma", "durbin_watson", "outliers", "normality_p"],
            "incidents": incidents,
        }
    return {
        "at_risk" if params.has_level and params.horizon else "summary": outlook,
        "past_level": [*["last_time"] * bool(timed), "last_value", "fault_level", "final_forecast"],
        "not_fitted": ["readings", "reason"],
        "incidents": incidents,
    }
