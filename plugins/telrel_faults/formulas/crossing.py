"""Whether, when and how probably a forecast crosses its fault level."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from telrel_faults.formulas.batches import Array, PerDevice, ratio, slices

PATHS = 2048
MOST_STEPS = 512
"""Over a longer horizon, simulated paths are checked at this many evenly spaced steps."""
CLOSE_ENOUGH = 0.005
"""Where the bounds on a probability are this close, it is not simulated."""
SIMULATION_CELLS = 250_000


@dataclass(frozen=True, eq=False)
class Levels(PerDevice):
    """The fault levels of each device; NaN where it has none."""

    below: Array
    above: Array

    @property
    def any(self) -> Array:
        return np.isfinite(self.below) | np.isfinite(self.above)

    def passed(self, values: Array) -> Array:
        """Whether each of ``values[device, ...]`` lies beyond a level."""
        return (self.below > values.T).T | (self.above < values.T).T


@dataclass(frozen=True, eq=False)
class ForecastErrors(PerDevice):
    """A forecast's error as a sum of independent standard normal terms."""

    responses: Array
    """[device, source, lag]: each source adds a new term at every step, with this echo."""
    loadings: Array
    """[device, factor, step]: each factor adds one term for the whole path."""

    @property
    def deviation(self) -> Array:
        """[device, step]: the standard deviation of the error."""
        echoes = (self.responses**2).sum(axis=1).cumsum(axis=1)
        return np.sqrt(echoes + (self.loadings**2).sum(axis=1))

    def covariance(self, steps: Array) -> Array:
        """[device, step, step] among the chosen steps, counted from 0."""
        lags = steps[:, None] - np.arange(steps[-1] + 1)
        loadings = np.ascontiguousarray(self.loadings[..., steps])
        total = loadings.mT @ loadings
        for response in self.responses.swapaxes(0, 1):
            effects = np.take(response, np.maximum(lags, 0), axis=1) * (lags >= 0)
            total += effects @ effects.mT
        return total


def first_step(crossed: Array) -> Array:
    """The first true step along the last axis, counted from 1; NaN if there is none."""
    return np.where(crossed.any(axis=-1), crossed.argmax(axis=-1) + 1.0, np.nan)


def step_probability(forecast: Array, deviation: Array, levels: Levels) -> Array:
    """[device, step]: the probability that the reading at each step is beyond a level."""
    from scipy.special import ndtr

    total = np.zeros_like(forecast)
    for excess in (levels.below[:, None] - forecast, forecast - levels.above[:, None]):
        chance = np.where(deviation == 0, excess > 0, ndtr(ratio(excess, deviation)))
        total += np.where(np.isnan(excess), 0.0, chance)
    return np.where(levels.any[:, None] & np.isfinite(forecast), np.minimum(total, 1.0), np.nan)


def crossing_probability(
    forecast: Array, errors: ForecastErrors, levels: Levels, by_step: Array
) -> Array:
    """The probability that at least one reading within the horizon is beyond a level.

    It is no less than the largest probability ``by_step`` and no more than their sum. Between
    those bounds it is the share of simulated paths that cross.
    """
    least, most = np.fmax.reduce(by_step, axis=1), np.minimum(by_step.sum(axis=1), 1.0)
    horizon, deviation = forecast.shape[1], errors.deviation
    steps = np.linspace(0, horizon - 1, min(horizon, MOST_STEPS)).round().astype(int)
    open_question = (most - least > CLOSE_ENOUGH) & np.isfinite(deviation).all(axis=1)
    doubtful, probability = np.flatnonzero(open_question), least.copy()
    for part in slices(len(doubtful), len(steps) * max(PATHS, horizon), SIMULATION_CELLS):
        chosen = doubtful[part]
        scale = np.where(deviation[chosen] > 0, deviation[chosen], 1.0)[:, steps, None]
        correlation = errors[chosen].covariance(steps) / scale / scale.mT
        # Standardised paths need no more than single precision, which halves the work.
        factor = np.linalg.cholesky(correlation + 1e-9 * np.eye(len(steps))).astype(np.float32)
        paths, crossed = factor @ _draws(len(steps)), np.zeros((len(chosen), PATHS), dtype=bool)
        for level, beyond in ((levels.below, np.less), (levels.above, np.greater)):
            if np.isfinite(level[chosen]).any():
                distance = (level[chosen, None] - forecast[chosen][:, steps])[..., None] / scale
                crossed |= beyond(paths, distance.clip(-99, 99).astype(np.float32)).any(axis=1)
        probability[chosen] = crossed.mean(axis=1).clip(least[chosen], most[chosen])
    return probability


@lru_cache(maxsize=1)
def _draws(steps: int) -> Array:
    """A Latin hypercube of standard normal values, the same for every device and every run."""
    from scipy.special import ndtri

    strata = np.tile(ndtri((np.arange(PATHS) + 0.5) / PATHS), (steps, 1))
    return np.random.default_rng(0).permuted(strata, axis=1).astype(np.float32)
