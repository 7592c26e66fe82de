"""The columns and parameters of a table of paid minutes, which two methods share."""

from typing import Literal

from pydantic import Field, field_validator, model_validator

from telrel_core import Column
from telrel_traffic.composite import FAR_HOURS, NEAR_RATIO
from telrel_traffic.erlang import MOST_ERLANGS
from telrel_traffic.notation import Chance, Hours, Ratio, Share
from telrel_traffic.streams import STREAM_COLUMNS
from telrel_traffic.working_days import Calendar

ASSUMED = {"weekend_ratio": 0.5, "busy_hour_ratio": NEAR_RATIO, "efficiency": 0.8}
"""What stands in for a factor that is given nowhere. A result that rests on one says so."""

PERIOD_MONTHS = {"month": 1, "quarter": 3, "year": 12}
DAY_COUNTS = ("weekdays", "non_weekdays")
MEASURE_IT = (
    f"E.506 gives no busy-hour ratio beyond {FAR_HOURS} hours of time difference: "
    "give a measured busy_hour_ratio"
)


def _share(name: str, description: str, *aliases: str) -> Column:
    return Column(name, "number", description, unit="fraction", above=0, maximum=1, aliases=aliases)


MONTH = Column(
    "month",
    "period",
    "The month, quarter or year of the paid minutes.",
    aliases=("period", "date", "quarter", "year", "billing_month"),
)
MINUTES_COLUMNS = (
    *STREAM_COLUMNS,
    Column(
        "paid_minutes",
        "number",
        "M: the minutes paid for in the period.",
        required=True,
        unit="minutes",
        minimum=0,
        aliases=("minutes", "billed_minutes", "paid_time", "minutes_of_use", "mou"),
    ),
    Column("weekdays", "number", "X: weekdays in the month or period.", above=0, maximum=366),
    Column(
        "non_weekdays",
        "number",
        "Y: weekend days and holidays in the month or period.",
        minimum=0,
        maximum=366,
    ),
    Column(
        "weekend_ratio",
        "number",
        "r: a non-weekday's traffic over a weekday's.",
        unit="fraction",
        minimum=0,
    ),
    _share("day_ratio", "d: a weekday's share of the month, in place of X, Y and r."),
    _share("busy_hour_ratio", "h: the busy hour's share of a weekday."),
    Column(
        "time_difference_hours",
        "duration",
        "The time difference between the route's ends, in place of h.",
        unit="hours",
        minimum=-26,
        maximum=26,
        aliases=("time_difference",),
    ),
    _share("efficiency", "e: paid time over occupied time in the busy hour.", "efficiency_factor"),
    Column(
        "circuits_installed",
        "integer",
        "The circuits in service.",
        minimum=0,
        maximum=MOST_ERLANGS,
        aliases=("installed", "installed_circuits", "circuits_in_service", "trunks"),
    ),
)


class Conversion(Calendar):
    """The parameters that turn paid minutes into circuits. A column of the same name wins."""

    blocking: Chance = 0.01
    """The share of busy-hour calls that may be lost."""
    period: Literal["month", "quarter", "year"] | None = None
    """What a row's minutes cover, where periods are bare numbers whose header does not say."""
    weekdays: float | None = Field(None, gt=0)
    """X in one month, for every row. Unset, it is counted on the calendar."""
    non_weekdays: float | None = Field(None, ge=0)
    """Y in one month, for every row. Unset, it is counted on the calendar."""
    weekend_ratio: Ratio | None = None
    """r, for every row. If neither r nor d is given, 0.5 is assumed and noted."""
    day_ratio: Share | None = None
    """d, for every row, in place of X, Y and r."""
    busy_hour_ratio: Share | None = None
    """h, for every row. If neither h nor a time difference is given, 0.1 is assumed and noted."""
    time_difference_hours: Hours | None = None
    """The time difference between the ends of every route, up to 7 hours, in place of h."""
    efficiency: Share | None = None
    """e, for every row. If it is not given, 0.8 is assumed and noted."""
    circuits_installed: int | None = Field(None, ge=0, le=int(MOST_ERLANGS))
    """The circuits in service, for every row."""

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
