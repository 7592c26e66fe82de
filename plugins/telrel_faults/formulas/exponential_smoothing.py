"""Additive exponential smoothing of many series with gaps, in error-correction form.

    error = x - (level + trend + season)
    level += trend + alpha error,    trend += beta error,    season += gamma error

A missing reading has an error of zero, so the state just moves on a step.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from telrel_faults.formulas.ar_forecast import Noise, Projection
from telrel_faults.formulas.batches import Array, known_mean, slices, zero_filled

STATE_CELLS = 1_000_000
LEVEL_WEIGHTS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
TREND_SHARES = (0.0, 0.01, 0.05, 0.2, 1.0)
SEASON_SHARES = (0.0, 0.1, 0.3)


@dataclass(frozen=True, eq=False)
class Weights:
    """Candidates for alpha, beta and gamma, matched by position."""

    level: Array
    trend: Array
    season: Array


def brown_weights() -> Weights:
    """Brown's double smoothing with constant a is Holt's with weights a (2 - a) and a squared."""
    a = np.array(LEVEL_WEIGHTS)
    return Weights(a * (2 - a), a**2, np.zeros_like(a))


def holt_winters_weights(seasonal: bool) -> Weights:
    """A grid over the usual region of the three weights."""
    grid = product(LEVEL_WEIGHTS, TREND_SHARES, SEASON_SHARES if seasonal else (0.0,))
    level, trend, season = np.array(list(grid)).T
    return Weights(level, level * trend, (1 - level) * season)


class _State:
    """Level, trend and seasonal terms, as [device, candidate]."""

    def __init__(self, level: Array, pattern: Array, weights: Weights) -> None:
        candidates = weights.level.shape[-1]
        self.weights = weights
        self.level = level[:, None].repeat(candidates, axis=1)
        self.trend = np.zeros_like(self.level)
        self.pattern = pattern.T[..., None].repeat(candidates, axis=2)

    def take(self, step: int, readings: Array) -> Array:
        """Move on by one reading, and return what had been predicted for it."""
        season = self.pattern[step % len(self.pattern)]
        predicted = self.level + self.trend + season
        error = zero_filled(readings[:, None] - predicted)
        self.level += self.trend + self.weights.level * error
        self.trend += self.weights.trend * error
        season += self.weights.season * error
        return predicted


def smooth(
    series: Array, cut: int, origins: Array, horizon: int, candidates: Weights, season: int
) -> Projection:
    """Forecast with the weights that have the least one-step squared error before ``cut``."""
    devices, steps = series.shape
    season = min(season, cut)
    pattern = _seasonal_pattern(series[:, :cut], season)
    first = np.isfinite(series).argmax(axis=1)
    level = series[np.arange(devices), first] - pattern[np.arange(devices), first % season]

    squares = np.zeros((devices, len(candidates.level)))
    for part in slices(devices, season * len(candidates.level), STATE_CELLS):
        state = _State(level[part], pattern[part], candidates)
        for step, readings in enumerate(series[part, :cut].T):
            squares[part] += zero_filled(readings[:, None] - state.take(step, readings)) ** 2
    best = squares.argmin(axis=1)[:, None]
    weights = Weights(candidates.level[best], candidates.trend[best], candidates.season[best])

    state, ahead = _State(level, pattern, weights), np.arange(1, horizon + 1)
    places = {int(origin): place for place, origin in enumerate(origins)}
    predicted, paths = np.empty((devices, steps)), np.empty((devices, len(origins), horizon))
    for step, readings in enumerate(series.T):
        predicted[:, step] = state.take(step, readings)[:, 0]
        if step in places:
            seasons = state.pattern[(step + ahead) % season, :, 0].T
            paths[:, places[step]] = state.level + state.trend * ahead + seasons

    def noise() -> Noise:
        errors, lag = series - predicted, np.arange(horizon)
        psi = weights.level + weights.trend * lag + weights.season * (lag % season == 0)
        response = np.sqrt(known_mean(errors**2))[:, None] * np.where(lag == 0, 1.0, psi)
        return Noise(errors, response, np.empty((devices, 0, horizon)))

    return Projection(np.where(np.isfinite(series), series, predicted), paths, noise)


def _seasonal_pattern(series: Array, season: int) -> Array:
    """[device, phase]: the mean of each phase, less the drift; zeros without two whole seasons."""
    devices, steps = series.shape
    drift = zero_filled(known_mean(series[:, season:] - series[:, :-season])) / season
    level = np.full((devices, -(-steps // season) * season), np.nan)
    level[:, :steps] = series - drift[:, None] * np.arange(steps)
    means = known_mean(np.ascontiguousarray(level.reshape(devices, -1, season).mT))
    seen_twice = np.isfinite(series).sum(axis=1) >= 2 * season
    return zero_filled(means - known_mean(means)[:, None]) * seen_twice[:, None]
