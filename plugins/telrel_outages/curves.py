"""The duration and magnitude curves as an operator states them."""

from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeFloat, model_validator

from telrel_core import InputError, Parameters, evaluate, format_value
from telrel_outages.weights import Floats, curve_through, s_curve


class Curve(Parameters):
    """The stand-in S-curve, unless `expression` or `points` replaces it."""

    parameter: ClassVar[str]
    variables: ClassVar[tuple[str, ...]]

    knee: float
    at_knee: float
    ceiling: float
    expression: str | None = None
    """A SQL expression in `x` that replaces the curve."""
    points: list[tuple[NonNegativeFloat, NonNegativeFloat]] | None = Field(None, min_length=1)
    """[x, weight] pairs that replace the curve: straight between them, level after the last."""

    @model_validator(mode="after")
    def _one_rising_curve(self) -> Self:
        if self.expression is not None and self.points is not None:
            raise ValueError("give expression or points, not both; set the other to null")
        if self.is_stand_in and self.ceiling <= self.at_knee:
            raise ValueError(f"ceiling ({self.ceiling:g}) must exceed at_knee ({self.at_knee:g})")
        for (x, weight), (next_x, next_weight) in pairwise(self.points or ()):
            if next_x <= x or next_weight < weight:
                raise ValueError(
                    f"points must rise in x and never fall in weight, but [{next_x:g}, "
                    f"{next_weight:g}] follows [{x:g}, {weight:g}]"
                )
        return self

    @property
    def is_stand_in(self) -> bool:
        return self.expression is None and self.points is None

    def weigh(self, x: Floats) -> Floats:
        """The weight at each x. An unknown x has none, whatever an expression would say."""
        if self.is_stand_in:
            return s_curve(x, self.knee, self.at_knee, self.ceiling)
        known = ~np.isnan(x)
        weights = np.full(len(x), np.nan)
        if self.points is not None:
            weights[known] = curve_through(x[known], self.points)
        else:
            weights[known] = self._evaluate(x[known])
        return weights

    def _evaluate(self, x: Floats) -> Floats:
        assert self.expression is not None
        parameter = f"{self.parameter}.expression"
        try:
            answer = evaluate(self.expression, pd.DataFrame(dict.fromkeys(self.variables, x)))
        except ValueError as error:
            raise InputError(str(error), parameter=parameter) from error
        weights = pd.to_numeric(answer, errors="coerce").to_numpy(float, na_value=np.nan)
        if (bad := np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))).size:
            given = answer.iloc[bad[0]]
            raise InputError(
                f"The curve gives {'no value' if pd.isna(given) else format_value(given)} at x = "
                f"{format_value(x[bad[0]])}. Make it a number of 0 or more for every x.",
                parameter=parameter,
            )
        return weights


class DurationCurve(Curve):
    """Weight by minutes."""

    parameter = "duration_weight"
    variables = ("x", "minutes", "duration_minutes")

    knee: float = Field(30, gt=0)
    """The minutes at which the curve is steepest."""
    at_knee: float = Field(1, gt=0)
    """The weight at the knee."""
    ceiling: float = Field(2.5, gt=0)
    """The weight that the longest outages approach."""


class MagnitudeCurve(Curve):
    """Weight by customers."""

    parameter = "magnitude_weight"
    variables = ("x", "customers")

    knee: float = Field(50_000, gt=0)
    """The customers at which the curve is steepest."""
    at_knee: float = Field(2 / 3, gt=0)
    """The weight at the knee."""
    ceiling: float = Field(50 / 3, gt=0)
    """The weight that the largest outages approach."""
