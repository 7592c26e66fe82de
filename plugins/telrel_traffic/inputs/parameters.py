"""The three methods' parameters, as an engineer writes them: 1% for a share, 5:30 for hours."""

import re
from collections.abc import Callable
from typing import Annotated, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BeforeValidator,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from telrel_core import OneOrMore, Parameters, or_percent, parse_period
from telrel_traffic.formulas.composite import FAR_HOURS, NEAR_RATIO
from telrel_traffic.formulas.erlang import MOST_ERLANGS
from telrel_traffic.formulas.gaps import Array, carry_forward, extrapolate
from telrel_traffic.formulas.trend_and_season import Growth, Trend
from telrel_traffic.inputs.working_days import Calendar

_CLOCK = r"^([-+]?)(\d\d?):([0-5]\d)$"


def _from_clock(value: object) -> object:
    match = re.match(_CLOCK, value) if isinstance(value, str) else None
    return (int(match[2]) + int(match[3]) / 60) * (-1 if match[1] == "-" else 1) if match else value


Ratio: TypeAlias = Annotated[float, *or_percent(ge=0)]
Share: TypeAlias = Annotated[float, *or_percent(gt=0, le=1)]
Chance: TypeAlias = Annotated[float, *or_percent(gt=0, lt=1)]
Hours: TypeAlias = Annotated[
    float,
    BeforeValidator(
        _from_clock, json_schema_input_type=float | Annotated[str, Field(pattern=_CLOCK)]
    ),
]

RecordKind: TypeAlias = Literal["auto", "calls", "hourly"]

Course: TypeAlias = Literal["hold", "extrapolate"]

# How far a trend may carry a factor. One that is past its bound already stays where it is.
TREND_BOUNDS = {
    "weekend_ratio": (0.0, 2.0),
    "day_ratio": (1 / 45, 1 / 15),
    "busy_hour_ratio": (1 / 24, 0.25),
    "efficiency": (0.3, 0.9),
}

ASSUMED = {"weekend_ratio": 0.5, "busy_hour_ratio": NEAR_RATIO, "efficiency": 0.8}
"""What stands in for a factor that is given nowhere. A result that rests on one says so."""

PERIOD_MONTHS = {"month": 1, "quarter": 3, "year": 12}
DAY_COUNTS = ("weekdays", "non_weekdays")
MEASURE_IT = (
    f"E.506 gives no busy-hour ratio beyond {FAR_HOURS} hours of time difference: "
    "give a measured busy_hour_ratio"
)


class Conversion(Calendar):
    """The parameters that turn traffic into circuits. A column of the same name wins."""

    blocking: Chance = 0.01
    """The share of busy-hour calls that may be lost."""
    period: Literal["month", "quarter", "year"] | None = None
    """What a row's minutes cover, where periods are bare numbers whose header does not say."""
    weekdays: float | None = Field(None, gt=0)
    """X in one month, for every row. Unset, it is counted on the calendar."""
    non_weekdays: float | None = Field(None, ge=0)
    """Y in one month, for every row. Unset, it is counted on the calendar."""
    weekend_ratio: Ratio | None = None
    """r, for every row. If neither r nor d is given, 0.5 is assumed."""
    day_ratio: Share | None = None
    """d, for every row, in place of X, Y and r."""
    busy_hour_ratio: Share | None = None
    """h, for every row. If neither h nor a time difference is given, 0.1 is assumed."""
    time_difference_hours: Hours | None = None
    """The time difference between the ends of every route, up to 7 hours, in place of h."""
    efficiency: Share | None = None
    """e, for every row. If it is not given, 0.8 is assumed."""
    circuits_installed: int | None = Field(None, ge=0, le=int(MOST_ERLANGS))
    """The circuits in service, for every row."""
    module_size: int | None = Field(None, ge=1)
    """The circuits that are added at a time, such as 24 or 30, for every row."""
    both_way: bool | OneOrMore[str] | None = Field(None, union_mode="left_to_right")
    """Whether a route's directions share their circuits: `true`, `false`, or the routes that do."""
    size_for: Literal["weekday", "busiest_day"] = "weekday"
    """The day whose busy hour is sized: `busiest_day` is a non-weekday where r is above 1."""
    traffic_from: Literal["auto", "paid_minutes", "erlangs"] = "auto"
    """The column to size on. `auto` takes paid minutes, and Erlangs where there are none."""
    erlangs_are: Literal["offered", "carried"] | None = None
    """What was measured. To `carried` Erlangs the lost calls are added. Unset, they are offered."""

    @field_validator("time_difference_hours")
    @classmethod
    def _within_the_source(cls, hours: float | None) -> float | None:
        if hours is not None and abs(hours) > FAR_HOURS:
            raise ValueError(MEASURE_IT)
        return hours

    @model_validator(mode="after")
    def _days_fit_a_month(self) -> "Conversion":
        if (self.weekdays or 0) + (self.non_weekdays or 0) > 31:
            raise ValueError(
                "weekdays and non_weekdays add up to more than 31 days. Give those of one month, "
                "or put a quarter's or a year's own in columns"
            )
        return self


class Measurement(Calendar):
    records: RecordKind = "auto"
    """Whether a row is a call or an hour's totals. `auto` takes rows on the hour for totals."""
    empty_days: Literal["skip", "zero"] = "skip"
    """A day without records was either not sampled (`skip`) or had no traffic (`zero`)."""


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


class Forecasting(Conversion):
    horizon_months: int = Field(24, gt=0, le=1200)
    """How far to look ahead, rounded up to whole periods of the data."""
    confidence: Chance = 0.95
    """The probability that the interval holds a period's traffic."""
    lead_time_months: float | None = Field(None, ge=0, le=1200)
    """The months from ordering circuits to having them in service, for every route."""
    trend: Trend = "damped"
    """`damped` lets growth die away unless it has lasted. `undamped` carries all of it on."""
    growth: Growth = "auto"
    """The shape of the trend. `auto` is compound unless a straight line fits clearly better."""
    outliers: Literal["leave_out", "keep"] = "leave_out"
    """What becomes of a period far out of line with its route's history. Either way it is named."""
    outlook: Outlook = Outlook()
    """For each factor: `hold` its last value, `extrapolate` its trend, or a planned value."""
    planned_from: str | None = None
    """The month from which the outlook's planned values apply. Unset, they apply at once."""
    backtest_months: int = Field(12, ge=0, le=1200)
    """How much of the latest history to forecast again from what preceded it; 0 for none."""

    @field_validator("planned_from")
    @classmethod
    def _is_a_period(cls, period: str | None) -> str | None:
        if period is not None:
            parse_period(period)
        return period
