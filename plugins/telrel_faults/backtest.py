"""Replaying the past: forecasts from earlier origins, by models that saw nothing later."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from telrel_faults.batches import Array, ratio
from telrel_faults.chains import Forecaster
from telrel_faults.crossing import Levels
from telrel_faults.order_search import fit_by_bic
from telrel_faults.projection import FittedSeries
from telrel_faults.recursion import last_known

SKILL_SHARE = 4
"""Skill is measured over the last quarter of a series."""
SKILL_FITS = 2
SKILL_ORIGINS = 64
"""The most origins for each fit. Neighbouring origins tell much the same."""
WARNING_FITS = 16
WARNING_READINGS = 30
"""A model that has seen fewer readings gives no warnings."""


@dataclass(frozen=True, eq=False)
class Replay:
    """The forecasts of one fit, from the origins between it and the next."""

    origins: Array
    paths: Array
    """[device, origin, step]; NaN for a device that could not yet be fitted."""
    readings: Array
    """How many readings each device had at the fit."""


def replay(
    forecaster: Forecaster, series: Array, cuts: Array, horizon: int, most_origins: int
) -> Iterator[Replay]:
    """Choose and fit every model anew before each cut, and forecast until the next one."""
    for cut, end in zip(cuts, [*cuts[1:], series.shape[2]], strict=True):
        origins = np.arange(cut - 1, end - 1, -(-(end - cut) // most_origins))
        seen = series[..., :end]
        columns = forecaster.chain.model_columns(seen)
        model = FittedSeries(fit_by_bic(columns[..., :cut], forecaster.search), columns)
        forecast = forecaster.forecast(
            seen, model, fit_by_bic, cut=cut, origins=origins, horizon=horizon
        )
        yield Replay(origins, forecast.paths, np.isfinite(seen[:, 0, :cut]).sum(axis=1))


def forecast_skill(forecaster: Forecaster, series: Array, horizon: int) -> Array:
    """1 - (squared error of the model) / (squared error of "same as the last value").

    Both are summed over steps 1 to ``horizon`` from rolling origins. 1 is perfect, and 0 or less is
    no skill. The drivers are forecast too.
    """
    devices, _, steps = series.shape
    tested = steps // SKILL_SHARE
    horizon = min(horizon, tested)
    cuts = np.unique(np.linspace(steps - tested, steps, SKILL_FITS, endpoint=False).astype(int))
    if horizon == 0:
        return np.full(devices, np.nan)
    target = np.concatenate([series[:, 0], np.full((devices, horizon), np.nan)], axis=1)
    latest = last_known(series[:, 0])
    model_squares, naive_squares = np.zeros(devices), np.zeros(devices)
    for past in replay(forecaster, series, cuts, horizon, SKILL_ORIGINS):
        actual = np.take(target, past.origins[:, None] + np.arange(1, horizon + 1), axis=1)
        model, naive = actual - past.paths, actual - latest[:, past.origins, None]
        unscored = np.isnan(model) | np.isnan(naive)
        for errors, squares in ((model, model_squares), (naive, naive_squares)):
            flat = np.where(unscored, 0.0, errors).reshape(devices, -1)
            squares += np.vecdot(flat, flat)
    return 1 - ratio(np.minimum(model_squares, np.finfo(float).max), naive_squares)


@dataclass(frozen=True, eq=False)
class PastWarnings:
    """[device, time]: the readings from which a forecast was replayed, and those that warned."""

    watched: Array
    warned: Array


def past_warnings(
    forecaster: Forecaster, series: Array, levels: Levels, horizon: int
) -> PastWarnings:
    """A reading warns if it is within its levels and the forecast from it crosses one."""
    devices, _, steps = series.shape
    cuts = np.unique(np.linspace(0, steps, WARNING_FITS, endpoint=False).astype(int))[1:]
    watched, crosses = np.zeros((2, devices, steps), dtype=bool)
    for past in replay(forecaster, series, cuts, horizon, steps) if len(cuts) else ():
        ready = (past.readings >= WARNING_READINGS) & levels.any
        watched[:, past.origins] = ready[:, None] & ~np.isnan(past.paths[..., 0])
        crosses[:, past.origins] = levels.passed(past.paths).any(axis=2)
    watched &= np.isfinite(series[:, 0])
    return PastWarnings(watched, watched & crosses & ~levels.passed(series[:, 0]))
