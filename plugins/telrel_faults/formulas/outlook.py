"""The record of a forecast, and of what it says of the fault levels."""

from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.batches import Array, PerDevice, unless_infinite
from telrel_faults.formulas.crossing import Levels
from telrel_faults.formulas.model_names import MODELS


@dataclass(frozen=True, eq=False)
class Outlook(PerDevice):
    """Paths are [device, step]."""

    forecast: Array
    lower: Array
    upper: Array
    by_step: Array
    first_step: Array
    """Where the forecast first crosses a level."""
    earliest_step: Array
    """Where its interval first does."""
    probability: Array
    skill: Array
    weights: Array
    """[device, model]: the share of each of the ``MODELS`` in the forecast."""
    relative_errors: Array
    """[device, model]: the error in the backtest, over that of the last value."""
    within_swing: Array
    """Whether a level is within reach of a swing that the forecast cannot rule out."""

    @classmethod
    def of(
        cls,
        forecast: Array,
        margin: Array,
        levels: Levels,
        by_step: Array,
        probability: Array,
        skill: Array,
    ) -> "Outlook":
        """The outlook of a forecast by Cochrane-Orcutt alone."""
        lower, upper = forecast - margin, forecast + margin
        judged = levels.any[:, None] & np.isfinite(forecast)
        weights = np.zeros((len(forecast), len(MODELS)))
        weights[:, 0] = 1.0
        return cls(
            forecast=unless_infinite(forecast),
            lower=unless_infinite(lower),
            upper=unless_infinite(upper),
            by_step=np.where(judged, np.minimum(by_step, 1.0), np.nan),
            first_step=first_step(levels.passed(forecast)),
            earliest_step=first_step(levels.passed(lower) | levels.passed(upper)),
            probability=np.where(judged.any(axis=1), probability, np.nan),
            skill=skill.copy(),
            weights=weights,
            relative_errors=np.full(weights.shape, np.nan),
            within_swing=np.zeros(len(forecast), dtype=bool),
        )

    @classmethod
    def blank(cls, levels: Levels, horizon: int) -> "Outlook":
        paths, unknown = (
            np.full((len(levels.any), horizon), np.nan),
            np.full(len(levels.any), np.nan),
        )
        return cls.of(paths, paths, levels, paths, unknown, unknown)


def first_step(crossed: Array) -> Array:
    """The first true step along the last axis, counted from 1; NaN if there is none."""
    steps = np.where(crossed, np.arange(1.0, crossed.shape[-1] + 1), np.nan)
    return np.fmin.reduce(steps, axis=-1, initial=np.nan)
