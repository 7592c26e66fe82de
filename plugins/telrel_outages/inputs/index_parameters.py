"""The curves, weights and conversion factors of the outage index, as an operator states them."""

from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeFloat, field_validator, model_validator

from telrel_core import Column, InputError, Parameters, column_key, evaluate, format_value
from telrel_outages.formulas.arrays import Floats
from telrel_outages.formulas.index_weights import curve_through, s_curve
from telrel_outages.inputs.log_columns import LOG_COLUMNS, LogParameters

_SERVICE_WEIGHTS = {"general": 3.0, "e911": 3.0}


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


class BlockedCallFactors(Parameters):
    historic: float = Field(1, gt=0)
    """Customers for each call, counted from past load."""
    real_time: float = Field(1 / 3, gt=0)
    """Customers for each call, counted during the outage, when callers try again."""


class LostMessageFactors(Parameters):
    historic: float = Field(30_000 / 167_000, gt=0)
    """Customers for each message, counted from past load."""
    real_time: float = Field(10_000 / 167_000, gt=0)
    """Customers for each message, counted during the outage."""


class IndexParameters(LogParameters):
    service_weights: dict[str, NonNegativeFloat] = _SERVICE_WEIGHTS
    """The weight of each service. `general` always counts; any other name is a yes/no column."""
    duration_weight: DurationCurve = DurationCurve()
    """The curve that weighs an outage's minutes."""
    magnitude_weight: MagnitudeCurve = MagnitudeCurve()
    """The curve that weighs its customers."""
    customers_per_blocked_call: BlockedCallFactors = BlockedCallFactors()
    """What a blocked call is worth, by its basis."""
    customers_per_lost_message: LostMessageFactors = LostMessageFactors()
    """What a lost SS7 MTP message is worth, by its basis."""
    customers_per_ds3: float = Field(666.667, gt=0)
    """What a DS3 is worth."""
    ds3s_per_oc3: float = Field(3, gt=0)
    """The DS3s in an OC3."""
    grid: bool = False
    """Add the table `grid`: the index for a range of sizes and durations."""
    curves: bool = False
    """Draw the two weight curves."""
    contours: bool = False
    """Draw lines of equal index, with the outages on them."""

    @field_validator("service_weights")
    @classmethod
    def _name_flags(cls, weights: dict[str, float]) -> dict[str, float]:
        taken = {column.name for column in LOG_COLUMNS if column.type != "flag"}
        merged = dict(_SERVICE_WEIGHTS)
        for name, weight in weights.items():
            key = column_key(name)
            if key in taken:
                raise ValueError(
                    f'a service is named for its yes/no column, and "{name}" is not one'
                )
            # "E911" must change the weight of e911, and not count the service twice.
            merged[key if key in _SERVICE_WEIGHTS else name] = weight
        return merged

    def service_columns(self) -> list[Column]:
        """The flag of each service that the operator added."""
        return [
            Column(name, "flag", f"Whether the service {name} was affected.", required=True)
            for name, weight in self.service_weights.items()
            if name not in _SERVICE_WEIGHTS and weight
        ]

    def curve_notes(self) -> list[str]:
        """The caution that goes with every index from a stand-in curve."""
        curves = {"duration": self.duration_weight, "magnitude": self.magnitude_weight}
        stand_ins = [name for name, curve in curves.items() if curve.is_stand_in]
        if not stand_ins:
            return []
        verb = "curves are" if len(stand_ins) > 1 else "curve is"
        return [
            f"The {' and '.join(stand_ins)} {verb} telrel's own, and not checked against the "
            "standard (ATIS-0100021). Compare these indexes only with others from the same curves."
        ]
