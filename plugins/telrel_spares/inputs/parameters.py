"""The parameters of `spares`."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from telrel_core import Parameters, or_percent
from telrel_spares.inputs.columns import MOST_UNITS, NEEDED

USUAL_RISK = 0.02

Share: TypeAlias = Annotated[float, *or_percent(gt=0, lt=1)]


class SparesParameters(Parameters):
    model: Literal["simple", "distributed", "exact"] = "distributed"
    """The model that sets `spares`, `risk` and the shortfall. All three are reported."""
    max_risk: Share | None = USUAL_RISK
    """The chance of having no spare when one is needed, in a repair interval, to stay under."""
    system_life_years: float | None = Field(None, gt=0)
    """In place of `max_risk`, one run-out in this life: repair interval / life, line by line."""
    min_spares: int = Field(1, ge=0, le=MOST_UNITS)
    """The fewest spares for a part that has units in service."""
    shorter_repair: list[Share] = Field([0.75, 0.5, 0.25], max_length=20)
    """Repair intervals to try, as shares of today's."""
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

    @model_validator(mode="before")
    @classmethod
    def _default_risk_yields_to_a_life(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("max_risk") is None:
            by_life = given.get("system_life_years") is not None
            return given | {"max_risk": None if by_life else USUAL_RISK}
        return given

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        for names in (("max_risk", "system_life_years"), *NEEDED):
            given = [name for name in names if getattr(self, name) is not None]
            if len(given) > 1:
                raise ValueError(
                    f"give {given[0]} or {given[1]}, not both. If one comes from under methods, "
                    "remove it there or set it to null there"
                )
        return self
