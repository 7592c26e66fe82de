"""Weekdays and other days on the real calendar."""

from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, field_validator

from telrel_core import Parameters
from telrel_traffic.formulas.gaps import Array

DayName: TypeAlias = Literal[
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
]
DAY_NAMES = get_args(DayName)


class DayCounts(NamedTuple):
    """X and Y of one month; for a longer period, of its mean month."""

    weekdays: Array
    non_weekdays: Array


class Calendar(Parameters):
    """The parameters that tell a weekday from any other day."""

    country: str | None = None
    """Whose public holidays count as non-weekdays: an ISO code such as `AR` or `US-NY`."""
    weekend: list[DayName] = Field(["saturday", "sunday"])
    """The days of the weekend."""

    @field_validator("country")
    @classmethod
    def _has_holidays(cls, country: str | None) -> str | None:
        if country is not None:
            _public_holidays(country, [])
        return country

    @field_validator("weekend", mode="before", json_schema_input_type=str | list[DayName | str])
    @classmethod
    def _spell_out(cls, days: object) -> object:
        spellings = {short: name for name in DAY_NAMES for short in (name, name[:3])}
        listed = days.replace(",", " ").split() if isinstance(days, str) else days
        if not isinstance(listed, list | tuple):
            return days
        names = [spellings.get(str(day).lower(), str(day)) for day in listed]
        if set(names) >= set(DAY_NAMES):
            raise ValueError("the weekend must leave at least one weekday")
        return names

    def is_weekday(self, days: NDArray[np.datetime64]) -> NDArray[np.bool_]:
        """Whether each date is neither in the weekend nor a public holiday."""
        return np.is_busday(days, busdaycal=self._working_week(days))

    def count_days(self, periods: pd.PeriodIndex) -> DayCounts:
        """The days of each month, quarter or year; NaN where the period is unknown."""
        position, distinct = periods.factorize()
        first, last = (
            distinct.asfreq("D", how).asi8.astype("datetime64[D]") for how in ("start", "end")
        )
        week = self._working_week(np.append(first, last))
        weekdays = np.busday_count(first, last + 1, busdaycal=week)
        others = (last + 1 - first).astype(int) - weekdays
        # An unknown period has position -1, which picks the NaN at the end.
        per_month = np.array([np.append(days, np.nan) for days in (weekdays, others)])
        return DayCounts(*per_month[:, position] / months_in(periods))

    def calendar_notes(self) -> list[str]:
        """What a reader should know whenever days were taken from the calendar."""
        if self.country is None:
            return ["Public holidays are counted as weekdays, because no country is set."]
        usual = [DAY_NAMES[day] for day in sorted(_public_holidays(self.country, []).weekend)]
        if set(usual) == set(self.weekend):
            return []
        used, theirs = (" and ".join(map(str.title, days)) for days in (self.weekend, usual))
        return [
            f"The weekend is taken as {used or 'no day'}, though in {self.country} it is usually "
            f"{theirs}. The parameter weekend sets it."
        ]

    def _working_week(self, days: NDArray[np.datetime64]) -> np.busdaycalendar:
        years = np.unique(days.astype("datetime64[Y]").astype(int) + 1970)
        return np.busdaycalendar(
            weekmask=[day not in self.weekend for day in DAY_NAMES],
            holidays=list(_public_holidays(self.country, years.tolist())) if self.country else [],
        )


def months_in(periods: pd.PeriodIndex) -> int:
    """The length of a period in months; 0 for days and weeks."""
    return {"M": 1, "Q": 3, "Y": 12}.get(periods.freqstr[0], 0)


def _public_holidays(code: str, years: list[int]) -> Any:
    import holidays

    country, _, region = code.upper().partition("-")
    regions = holidays.list_supported_countries().get(country)
    if regions is None:
        raise ValueError(f'no holidays are known for "{code}". Give an ISO code, such as US or DE')
    spelt = {name.upper(): name for name in regions}
    if region and region not in spelt:
        known = ", ".join(regions) or "none"
        raise ValueError(f'{country} has no region "{region}". Its regions are: {known}')
    return holidays.country_holidays(country, subdiv=spelt.get(region), years=years)
