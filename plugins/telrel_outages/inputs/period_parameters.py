"""The parameters that say how time is divided, which every analysis shares."""

from datetime import date
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from telrel_core import Parameters, format_value, parse_period
from telrel_outages.inputs.log_columns import LogParameters

PeriodName = Literal["week", "month", "quarter", "year"]
FREQUENCIES = {"day": "D", "week": "W-SUN", "month": "M", "quarter": "Q-DEC", "year": "Y-DEC"}


def period_or_number(text: str) -> pd.Period | int:
    """A calendar period, or the number of a period. Four digits make a year."""
    return int(text) if text.isdecimal() and len(text) < 4 else parse_period(text)


def _as_text(value: object) -> object:
    return format_value(value) if isinstance(value, date | pd.Period) else value


def _readable(text: str) -> str:
    period_or_number(text)
    return text


PeriodText = Annotated[str, BeforeValidator(_as_text), AfterValidator(_readable)]
ByPeriod = Annotated[dict[PeriodText, PositiveFloat], Field(min_length=1)]


class Span(Parameters):
    from_: PeriodText | None = Field(None, alias="from")
    """The first day or period, such as 2024-01-01 or 2024 Q1."""
    to: PeriodText | None = None
    """The last day or period, which is included whole."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.from_ is not None and self.to is not None:
            first, last = period_or_number(self.from_), period_or_number(self.to)
            if isinstance(first, int) != isinstance(last, int):
                raise ValueError("from and to must both be dates, or both be numbers of periods")
            if isinstance(first, int) or isinstance(last, int):
                backward = first > last
            else:
                backward = first.start_time > last.end_time
            if backward:
                raise ValueError(f"from ({self.from_}) comes after to ({self.to})")
        return self


class PeriodParameters(LogParameters):
    period: PeriodName | None = None
    """The length of a period. Without it: quarters for a log, and ready counts as they are."""
    span: Span = Span()
    """The time that the data covers. Without it, that is judged from the first and last outage."""
