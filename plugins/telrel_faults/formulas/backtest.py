"""Replaying the past: forecasts from earlier origins, by models that saw nothing later."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from telrel_faults.formulas.ar_forecast import last_known
from telrel_faults.formulas.batches import Array, ratio
from telrel_faults.formulas.chains import Forecaster
from telrel_faults.formulas.crossing import Levels

SKILL_SHARE = 4
"""Skill is measured over the last quarter of a series, with a model that has seen none of it."""
ORIGINS_PER_HORIZON = 4
"""Origins any closer together would tell much the same."""
WARNING_FITS = 16
WARNING_READINGS = 30
"""A model that has seen fewer readings gives no warnings."""


def outcomes(values: Array, origins: Array, horizon: int) -> Array:
    """[device, origin, step]: the readings that followed each origin; NaN beyond the last."""
    padded = np.pad(values, ((0, 0), (0, horizon)), constant_values=np.nan)
    return padded.take(origins[:, None] + np.arange(1, horizon + 1), axis=1)


def forecast_skill(forecaster: Forecaster, series: Array, horizon: int) -> Array:
    """1 - (squared error of the model) / (squared error of "same as the last value").

    Both are summed over steps 1 to ``horizon`` from rolling origins. 1 is perfect, and 0 or less is
    no skill. The drivers are forecast too.
    """
    devices, _, steps = series.shape
    tested = steps // SKILL_SHARE
    horizon = min(horizon, tested)
    if horizon == 0:
        return np.full(devices, np.nan)
    origins = np.arange(steps - tested - 1, steps - 1, -(-horizon // ORIGINS_PER_HORIZON))
    paths, actual = (
        forecaster.replay(series, origins, horizon),
        outcomes(series[:, 0], origins, horizon),
    )
    latest = last_known(series[:, 0])[:, origins, None]
    errors = [(actual - forecast).reshape(devices, -1) for forecast in (paths, latest)]
    unknown = np.isnan(errors[0]) | np.isnan(errors[1])
    errors[0][unknown] = errors[1][unknown] = 0.0
    model, naive = (np.vecdot(each, each) for each in errors)
    return np.maximum(1 - ratio(model, naive), np.finfo(float).min)


@dataclass(frozen=True, eq=False)
class PastWarnings:
    """[device, time]: the readings from which a forecast was replayed, and those that warned."""

    watched: Array
    warned: Array


def past_warnings(
    replay: Callable[[Array, Array, int], Array], series: Array, levels: Levels, horizon: int
) -> PastWarnings:
    """A reading warns if it is within its levels and the forecast from it crosses one."""
    devices, _, steps = series.shape
    cuts = np.unique(np.linspace(0, steps, WARNING_FITS + 1).astype(int))
    watched, crosses = np.zeros((2, devices, steps), dtype=bool)
    for cut, end in pairwise(cuts[cuts >= WARNING_READINGS]):
        origins = np.arange(cut - 1, end - 1)
        paths = replay(series[..., :end], origins, horizon)
        ready = (np.isfinite(series[:, 0, :cut]).sum(axis=1) >= WARNING_READINGS) & levels.any
        watched[:, origins] = ready[:, None] & ~np.isnan(paths[..., 0])
        crosses[:, origins] = levels.passed(paths).any(axis=2)
    watched &= np.isfinite(series[:, 0])
    return PastWarnings(watched, watched & crosses & ~levels.passed(series[:, 0]))
