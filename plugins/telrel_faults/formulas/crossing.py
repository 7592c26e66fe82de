"""Whether, when and how probably a forecast crosses its fault level."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from telrel_faults.formulas.batches import CACHE_CELLS, Array, PerDevice, how_many, ratio, slices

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

    @cached_property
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


def chances(
    forecast: Array, deviation: Array, levels: Levels, cdf: Callable[[Array], Array]
) -> Array:
    """[side, device, step]: the chance of a reading under the lower level, and over the upper."""
    excess = np.stack([levels.below[:, None] - forecast, forecast - levels.above[:, None]])
    chance = np.where(deviation == 0, excess > 0, cdf(ratio(excess, deviation)))
    return np.where(np.isnan(excess), 0.0, chance)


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
    for part in slices(len(doubtful), len(steps) * horizon, SIMULATION_CELLS):
        chosen = doubtful[part]
        scale = np.where(deviation[chosen] > 0, deviation[chosen], 1.0)[:, steps, None]
        correlation = errors[chosen].covariance(steps) / scale / scale.mT
        factor = np.linalg.cholesky(correlation + 1e-9 * np.eye(len(steps)))
        below, above = (
            (level[chosen, None] - forecast[chosen][:, steps])[..., None] / scale
            for level in (levels.below, levels.above)
        )
        probability[chosen] = _share_crossing(factor, below, above).clip(
            least[chosen], most[chosen]
        )
    return probability


def _share_crossing(factor: Array, below: Array, above: Array) -> Array:
    # Standardised paths need no more than single precision, which halves the work.
    factor, draws = factor.astype(np.float32), _draws(factor.shape[1])
    sides = [
        (level.clip(-99, 99).astype(np.float32), beyond)
        for level, beyond in ((below, np.less), (above, np.greater))
        if not np.isnan(level).all()
    ]
    crossed = np.zeros((len(factor), PATHS), dtype=bool)
    for part in slices(len(factor), draws.size, CACHE_CELLS):
        paths = factor[part] @ draws
        for level, beyond in sides:
            crossed[part] |= beyond(paths, level[part]).any(axis=1)
    return how_many(crossed) / PATHS


@lru_cache(maxsize=1)
def _draws(steps: int) -> Array:
    """A Latin hypercube of standard normal values, the same for every device and every run."""
    from scipy.special import ndtri

    strata = np.tile(ndtri((np.arange(PATHS) + 0.5) / PATHS), (steps, 1))
    return np.random.default_rng(0).permuted(strata, axis=1).astype(np.float32)
