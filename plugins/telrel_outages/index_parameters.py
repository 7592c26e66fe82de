"""The weights and conversion factors of the outage index."""

from pydantic import Field, NonNegativeFloat, field_validator

from telrel_core import Column, Parameters, column_key
from telrel_outages.curves import DurationCurve, MagnitudeCurve
from telrel_outages.log_columns import LOG_COLUMNS

_SERVICE_WEIGHTS = {"general": 3.0, "e911": 3.0}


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


class IndexParameters(Parameters):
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
