"""The slow factors ahead: held, extrapolated or set to a planned value."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import ValidationError, ValidationInfo, field_validator

from telrel_core import Parameters
from telrel_traffic.backtest import known_mean
from telrel_traffic.erlang import Array
from telrel_traffic.notation import Ratio, Share

Course: TypeAlias = Literal["hold", "extrapolate"]

# How far a trend may carry a factor. One that is past its bound already stays where it is.
TREND_BOUNDS = {
    "weekend_ratio": (0.0, 2.0),
    "day_ratio": (1 / 45, 1 / 15),
    "busy_hour_ratio": (1 / 24, 0.25),
    "efficiency": (0.3, 0.9),
}


class Outlook(Parameters):
    """For each factor: `hold` its last value, `extrapolate` its trend, or a planned value."""

    weekend_ratio: Course | Ratio = "hold"
    """The course of r."""
    day_ratio: Course | Share = "hold"
    """The course of d, where it is given in place of r."""
    busy_hour_ratio: Course | Share = "hold"
    """The course of h."""
    efficiency: Course | Share = "hold"
    """The course of e."""

    @field_validator("*", mode="wrap")
    @classmethod
    def _one_plain_message(
        cls, value: object, validate: Callable[[object], object], info: ValidationInfo
    ) -> object:
        try:
            return validate(value)
        except ValidationError:
            ratio = info.field_name == "weekend_ratio"
            allowed = "of 0 or more" if ratio else "above 0 and at most 1"
            raise ValueError(f"give hold, extrapolate, or a planned value {allowed}") from None

    def project(self, name: str, history: Array, in_force: NDArray[np.bool_]) -> Array:
        """A factor in each period ahead. A plan applies where it is ``in_force``."""
        course = getattr(self, name)
        held = np.repeat(carry_forward(history)[:, -1:], len(in_force), axis=1)
        if course == "hold":
            return held
        if course != "extrapolate":
            return np.where(in_force, course, held)
        low, high = TREND_BOUNDS[name]
        line = extrapolate(history, len(in_force))
        return np.clip(line, np.minimum(low, held), np.maximum(high, held))


def carry_forward(values: Array) -> Array:
    """Fill each row's gaps with the last value before them."""
    return pd.DataFrame(values.T).ffill().to_numpy().T


def extrapolate(history: Array, steps: int) -> Array:
    """Each row's least-squares line through its known values, carried on for ``steps``.

    >>> extrapolate(np.array([[0.70, np.nan, 0.72]]), 2).round(2)
    array([[0.73, 0.74]])
    """
    length = history.shape[1]
    time = np.where(np.isfinite(history), np.arange(length), np.nan)
    mean_time, mean = (known_mean(values, axis=1)[:, None] for values in (time, history))
    spread = np.nansum((time - mean_time) ** 2, axis=1, keepdims=True)
    together = np.nansum((time - mean_time) * (history - mean), axis=1, keepdims=True)
    slope = together / np.where(spread > 0, spread, np.inf)
    return mean + slope * (np.arange(length, length + steps) - mean_time)
