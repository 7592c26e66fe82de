"""Intervals and probabilities from the errors of a backtest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from telrel_faults.formulas.ar_forecast import last_known
from telrel_faults.formulas.auto.blend import recency
from telrel_faults.formulas.batches import Array, known_mean, ratio, zero_filled
from telrel_faults.formulas.crossing import Levels

MEMORY = 0.5
"""An error counts half as much as one that is later by this share of the backtest."""
BLUR = 0.5
"""Each past error stands for its neighbours within about this share of their spread."""
MIRRORED = 0.25
FEWEST_FREEDOM = 3


@dataclass(frozen=True, eq=False)
class PastErrors:
    """``errors[device, origin, step]``, which may stop short of the ``horizon``."""

    errors: Array
    origins: Array
    horizon: int

    @cached_property
    def deviation(self) -> Array:
        """[device, step]: the root mean square error, smoothed about a power of the step."""
        reach, weights = self.errors.shape[2], recency(self.origins, MEMORY)
        seen = weights @ np.isfinite(self.errors)
        variance = ratio(weights @ zero_filled(self.errors) ** 2, seen, 0.0)
        x, y = np.log(np.arange(1, self.horizon + 1)), np.log(np.where(variance > 0, variance, 1))
        share = seen * (variance > 0) / np.sqrt(np.arange(1, reach + 1))
        share = ratio(share, share.sum(axis=1, keepdims=True), 0.0)
        dx = x - np.vecdot(share, x[:reach])[:, None]
        power = ratio(
            np.vecdot(share * y, dx[:, :reach]), np.vecdot(share, dx[:, :reach] ** 2), 1.0
        )
        # From independent noise, whose variance stays, to a slope that wanders.
        law = np.exp(np.vecdot(share, y)[:, None] + power.clip(0, 3)[:, None] * dx)
        near = np.exp(-2 * (x[:reach, None] - x) ** 2) + 1e-9
        factor = ratio((seen * variance / law[:, :reach])[:, None] @ near, seen[:, None] @ near)
        return np.sqrt(law * factor[:, 0])

    @cached_property
    def standardised(self) -> Array:
        """The errors in standard deviations. An unknown one is taken from the step before."""
        reach = self.errors.shape[2]
        scores = ratio(self.errors, self.deviation[:, None, :reach], 0.0)
        scores[np.isnan(self.errors)] = np.nan
        return last_known(scores.reshape(-1, reach)).reshape(scores.shape)

    @cached_property
    def freedom(self) -> Array:
        """About how many independent errors lie behind the deviation at each step."""
        reach, count = self.errors.shape[2], np.isfinite(self.errors).any(axis=2).sum(axis=1)
        stride = np.ptp(self.origins) / max(len(self.origins) - 1, 1)
        # The mean of a path varies as much as one step does if its steps all move together.
        together = known_mean(known_mean(self.standardised) ** 2).clip(1 / reach, 1)
        # Windows that overlap tell half as much again as those that would fit end to end.
        independent = 1.5 * count * np.minimum(stride / (reach * together), 3)
        # However the steps move together, the first few do not overlap from origin to origin.
        apart = count[:, None] * np.minimum(stride / np.arange(1, self.horizon + 1), 1)
        return np.fmax(np.fmax(independent, count.clip(1, FEWEST_FREEDOM))[:, None], apart)

    def crossing_probability(self, forecast: Array, deviation: Array, levels: Levels) -> Array:
        """The share of past errors that would carry the forecast across a level, smoothed.

        Each path of errors also counts a little upside down, since a run of luck may turn.
        """
        paths = self.standardised.take(np.arange(self.horizon) % self.errors.shape[2], axis=2)
        below, above = (
            ratio(level[:, None] - forecast, deviation)[:, None]
            for level in (levels.below, levels.above)
        )
        paths = np.concatenate([paths, -paths], axis=1)
        excess = np.fmax.reduce(np.fmax(below - paths, paths - above), axis=2)
        weights = recency(self.origins, MEMORY) * np.isfinite(self.errors).mean(axis=2) ** 2
        weights = np.hstack([(1 - MIRRORED) * weights, MIRRORED * weights]) * np.isfinite(excess)
        weights, excess = (
            ratio(weights, weights.sum(axis=1, keepdims=True), 0.0),
            zero_filled(excess),
        )
        mean = np.vecdot(weights, excess)[:, None]
        spread = np.sqrt(np.vecdot(weights, (excess - mean) ** 2))[:, None]
        # Drawn in as much as they are blurred, the excesses keep their variance.
        scores = ratio(mean + np.sqrt(1 - BLUR**2) * (excess - mean), BLUR * spread, -np.inf)
        return np.vecdot(weights, 0.5 + 0.5 * np.tanh(0.85 * scores))
