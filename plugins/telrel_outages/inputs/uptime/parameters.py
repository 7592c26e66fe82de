"""What `availability` may be told, and the columns of the data sets that it may be given."""

import re
from dataclasses import replace
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PositiveInt, field_validator, model_validator

from telrel_core import Column, OneOrMore, Parameters, or_percent
from telrel_outages.inputs.log_columns import ELEMENT, ELEMENT_LOG_COLUMNS
from telrel_outages.inputs.period_parameters import PeriodParameters

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS = get_args(Day)

AVAILABILITY_COLUMNS = tuple(replace(c, required=c.name == "start") for c in ELEMENT_LOG_COLUMNS)
INVENTORY_COLUMNS = (
    replace(ELEMENT, description="The site, link or service, as the log names it.", required=True),
    Column(
        "in_service_from",
        "time",
        "When it entered service. Without it, before the span.",
        aliases=("in service date", "in service since", "on air date", "commissioned", "go live"),
    ),
    Column(
        "in_service_to",
        "time",
        "When it was retired. A date with no time of day is its last day in service.",
        aliases=("in service until", "out of service date", "decommissioned", "retired"),
        not_before="in_service_from",
    ),
    Column("weight", "number", "What its minutes count for, such as its users.", minimum=0),
    Column(
        "target",
        "number",
        "Its own target, in place of the step's: 99.9%, 99.9 or 0.999.",
        unit="fraction",
        aliases=("availability target", "target availability", "sla target"),
        above=0,
        maximum=100,
    ),
)
WINDOW_COLUMNS = (
    Column("start", "time", "When the window opens.", required=True, aliases=("window start",)),
    Column(
        "end", "time", "When it closes.", required=True, aliases=("window end",), not_before="start"
    ),
    replace(ELEMENT, description='The element that it is for. A blank, or "all", is every one.'),
)


def _short_day(day: object) -> object:
    """Monday is mon."""
    word = str(day).lower()
    return word[:3] if word.endswith("day") or len(word) == 3 else day


def minutes_of_day(clock: str) -> int:
    match = re.fullmatch(r"(\d\d?):([0-5]\d)(:00)?", clock)
    if not match or (minutes := 60 * int(match[1]) + int(match[2])) > 1440:
        raise ValueError('give a time of day from "00:00" to "24:00", such as "09:00"')
    return minutes


def public_holidays(code: str, years: range) -> list[Any]:
    import holidays

    country, _, part = code.strip().partition("-")
    try:
        return list(holidays.country_holidays(country.upper(), subdiv=part or None, years=years))
    except NotImplementedError:
        raise ValueError(f'no holidays are known for "{code}". Write it as DE or DE-BY') from None


class ServiceHours(Parameters):
    days: OneOrMore[Annotated[Day, BeforeValidator(_short_day)]] = Field(list(DAYS), min_length=1)
    """The days on which service is owed."""
    from_: str = Field("00:00", alias="from")
    """When it opens, on the local clock."""
    to: str = "24:00"
    """When it closes. A time before `from` is on the next day."""
    country: str | None = None
    """Whose public holidays are days off, such as `DE` or `DE-BY`."""

    @field_validator("from_", "to")
    @classmethod
    def _is_a_time_of_day(cls, clock: str) -> str:
        minutes_of_day(clock)
        return clock

    @field_validator("country")
    @classmethod
    def _has_holidays(cls, country: str | None) -> str | None:
        if country is not None:
            public_holidays(country, range(0))
        return country

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if minutes_of_day(self.from_) in (minutes_of_day(self.to), 1440):
            raise ValueError("from and to leave no time. For whole days, leave both out")
        return self


class AvailabilityParameters(PeriodParameters):
    elements: PositiveInt | str | None = None
    """How many there are, or a data set that lists them. Without it, those in the log."""
    planned: Literal["exclude", "include"] = "exclude"
    """Whether planned work is downtime: rows flagged `planned`, and time in `maintenance`."""
    maintenance: str | None = None
    """A data set of agreed windows, for one element or all."""
    service_hours: ServiceHours | None = None
    """The hours that count, as `{days: [mon, tue], from: "09:00", to: "17:00", country: DE}`."""
    target: Annotated[float, *or_percent(gt=0, le=1)] | None = None
    """The availability to be met, such as `99.95%`."""
