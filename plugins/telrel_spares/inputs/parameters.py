"""The parameters of `spares` and `spares_plan`."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from telrel_core import OneOrMore, Parameters, or_percent
from telrel_spares.inputs.columns import INTERVALS, MOST_UNITS, RATES

USUAL_RISK = 0.02

Share: TypeAlias = Annotated[float, *or_percent(gt=0, lt=1)]
Model = Literal["simple", "distributed", "exact"]
Ignorable = Literal[
    "annual_failure_rate",
    "failure_rate",
    "repair_time",
    "lead_time",
    "on_hand",
    "in_repair",
    "on_order",
    "returns",
]


class StockParameters(Parameters):
    model: Model = "distributed"
    """The model that sets `spares`, `risk` and the shortfall. All three are reported."""
    max_risk: Share | None = USUAL_RISK
    """The chance of having no spare when one is needed, in a repair interval, to stay under."""
    system_life_years: float | None = Field(None, gt=0)
    """In place of `max_risk`, one run-out in this life: repair interval / life, line by line."""
    min_spares: int = Field(1, ge=0, le=MOST_UNITS)
    """The fewest spares for a part that has units in service."""
    plan_on: Literal["data_sheet", "field", "field_upper", "higher"] = "data_sheet"
    """The rate to use where `returns` are known: `higher` is that of the first two."""
    confidence: Share = 0.95
    """The chance that the bounds of `field_fit` hold the true rate."""
    ignore: OneOrMore[Ignorable] = []
    """Columns to leave out of the calculation, such as `on_order`."""
    station: str | None = None
    """The station, where a row gives none."""
    part: str | None = None
    """The part, where a row gives none."""
    active_units: int | None = Field(None, ge=0, le=MOST_UNITS)
    """Packs in service, where a row gives none."""
    fit: float | None = Field(None, ge=0)
    """Failures in 1e9 hours, where a row gives no failure rate."""
    mtbf_hours: float | None = Field(None, gt=0)
    """Mean time between failures, in place of `fit`."""
    repair_months: float | None = Field(None, gt=0)
    """The repair interval, where a row gives none."""
    repair_days: float | None = Field(None, gt=0)
    """The repair interval, in place of `repair_months`."""
    repair_weeks: float | None = Field(None, gt=0)
    """The repair interval, in place of `repair_months`."""
    spares_held: int | None = Field(None, ge=0, le=MOST_UNITS)
    """Spares owned, where a row gives none."""
    unit_cost: float | None = Field(None, ge=0)
    """The price of one pack, where a row gives none."""
    observed_years: float | None = Field(None, gt=0)
    """The time over which returns were counted, where a row gives none."""

    @model_validator(mode="before")
    @classmethod
    def _default_risk_yields_to_a_life(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("max_risk") is None:
            by_life = given.get("system_life_years") is not None
            return given | {"max_risk": None if by_life else USUAL_RISK}
        return given

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for names in (("max_risk", "system_life_years"), RATES, INTERVALS):
            given = [name for name in names if getattr(self, name, None) is not None]
            if len(given) > 1:
                raise ValueError(
                    f"give {given[0]} or {given[1]}, not both. If one comes from under methods, "
                    "remove it there or set it to null there"
                )
        return self


class SparesParameters(StockParameters):
    shorter_repair: list[Share] = Field([0.75, 0.5, 0.25], max_length=20)
    """Repair intervals to try, as shares of today's."""


class PlanParameters(StockParameters):
    model: Model = "exact"
    """The model of each line's risk."""
    budget: float | None = Field(None, ge=0)
    """Money to spend on the least sum of risks. Without it, every line is brought to its limit."""
    negligible_risk: Share = 1e-9
    """A budget buys no more for a line whose risk is under both this and its limit."""
    transfers: bool = True
    """Whether surplus may move between stations."""
