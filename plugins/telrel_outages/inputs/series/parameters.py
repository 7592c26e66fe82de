"""The parameters of the two analyses of a series: the control chart and the trend."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from telrel_core import OneOrMore
from telrel_outages.inputs.period_parameters import ByPeriod, PeriodParameters, PeriodText, Span

Alpha = Annotated[float, Field(ge=1e-9, lt=0.5)]


class SeriesParameters(PeriodParameters):
    measure: str = "count"
    """`count`, or what to add up in each period: `outage_index`, `user_minutes` or a column."""
    exposure: str | ByPeriod | None = None
    """The network's size by period: a data set, a column of the ready counts, or a mapping."""
    distribution: Literal["auto", "poisson", "negative_binomial"] = "auto"
    """`auto` allows for clusters, seasons and shifts. `poisson` is the published method alone."""
    silences: Literal["missing", "quiet"] | None = None
    """What an implausible silence in a log is. Without it: `missing` under `auto`, else quiet."""


class BaselinePeriods(Span):
    exclude: OneOrMore[PeriodText] = Field(default=[])
    """Periods that were not typical, such as one with a hurricane."""
    periods: Literal["earlier", "all"] = "earlier"
    """With `all`, a period also helps to set the limits that judge it."""


def _spelt_out(value: object) -> object:
    return {"periods": value} if value in ("earlier", "all") else value


class ChartParameters(SeriesParameters):
    alpha: Annotated[list[Alpha], Field(min_length=1)] | Alpha = Field(default=[0.025, 0.005])
    """One-sided chances of a false alarm. Past the smallest is `act`; past any other, `watch`."""
    baseline: Annotated[
        BaselinePeriods,
        BeforeValidator(
            _spelt_out, json_schema_input_type=BaselinePeriods | Literal["earlier", "all"]
        ),
    ] = BaselinePeriods()
    """The periods that set the limits. Without `to`: all earlier ones, or with `all` every one."""
    mean: float | None = Field(None, ge=0, le=1e15)
    """The expected figure for a period, in place of a baseline."""

    @model_validator(mode="after")
    def _one_source_of_the_mean(self) -> Self:
        baseline = self.baseline
        if self.mean is not None and (baseline.from_ or baseline.to or baseline.exclude):
            raise ValueError("give a baseline or a mean, not both")
        return self


class TrendParameters(SeriesParameters):
    alpha: float = Field(0.05, ge=1e-9, lt=1)
    """The two-sided chance of finding a trend where there is none. Intervals cover 1 - alpha."""
    horizon: int = Field(1, ge=0)
    """How many periods to predict after the last whole one."""
