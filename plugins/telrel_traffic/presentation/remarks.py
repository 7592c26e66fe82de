"""Notes on how traffic was worked out, and on values that are possible but unusual."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from telrel_core import listing
from telrel_traffic.formulas.composite import FAR_HOURS, NEAR_HOURS
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.conversion import Traffic
from telrel_traffic.inputs.parameters import ASSUMED, DAY_COUNTS, Conversion

ASSUMPTION = "Assumed, because not given"


Remark: TypeAlias = tuple[NDArray[np.bool_], str]
"""The rows for which a note holds, and its text, with ``{}`` where they can be named."""


def about_routes(remarks: Iterable[Remark], names: ArrayLike) -> Iterator[str]:
    """The remarks that hold, each with its routes unless it holds for all."""
    for rows, text in remarks:
        if rows.any():
            yield text.format("" if rows.all() else f" ({listing(np.asarray(names)[rows], 3)})")


def unusual_factors(weekend_ratio: Array, hour_ratio: Array, efficiency: Array) -> list[Remark]:
    """Remarks on r, h and e, whether they were given, measured or planned."""
    return [
        (
            weekend_ratio >= 0.9,
            "The weekend ratio is near or above 1{}. Sunday, and not a weekday, may then set "
            "the size of the route.",
        ),
        (
            hour_ratio < 1 / 24 - 1e-9,
            "The busy-hour ratio is below 1/24{}, so that hour is quieter than the route's mean.",
        ),
        (
            hour_ratio > 0.25,
            "The busy-hour ratio is above 0.25{}, where E.506 expects 0.10 to 0.135.",
        ),
        (
            efficiency > 0.9 + 1e-9,
            "Efficiency is above 0.9{}, which E.506 gives as the practical limit. If unpaid and "
            "failed calls were missed, the traffic is understated.",
        ),
        (
            efficiency < 0.5,
            "Efficiency is below 0.5{}: most of the time on the circuits is unpaid.",
        ),
    ]


def unusual_rows(traffic: Traffic) -> list[Remark]:
    """Remarks on the rows of paid minutes."""
    difference = np.abs(traffic.time_difference_hours)
    days = traffic.weekdays + traffic.non_weekdays
    month = traffic.calendar.weekdays + traffic.calendar.non_weekdays
    return [
        *unusual_factors(traffic.weekend_ratio, traffic.busy_hour_ratio, traffic.efficiency),
        (
            (difference > NEAR_HOURS) & (difference < FAR_HOURS),
            "The busy-hour ratio is interpolated{} on a straight line from 0.10 at 2 hours of "
            "time difference to 0.135 at 7. That line is telrel's own, and not part of E.506.",
        ),
        (
            (np.abs(days - month) >= 1) | (days < 28),
            "The weekdays and non-weekdays given do not add up to the days of the month{}. "
            "They are used as given.",
        ),
        (
            traffic.non_weekdays > traffic.weekdays,
            "There are more non-weekdays than weekdays{}. As a parameter, each counts one month's.",
        ),
        (
            np.isnan(days) & ((traffic.day_ratio < 1 / 45) | (traffic.day_ratio > 1 / 15)),
            "The day ratio is outside 1/45 to 1/15{}. It should be a weekday's share of one month.",
        ),
    ]


def working_notes(frame: pd.DataFrame, traffic: Traffic, parameters: Conversion) -> Iterator[str]:
    """What was assumed or converted, for the table as a whole."""
    if traffic.assumed:
        values = ", ".join(f"{name} {ASSUMED[name]}" for name in traffic.assumed)
        yield (
            f"{ASSUMPTION}: {values}. Erlangs and circuits are only as good as "
            "these; traffic_factors measures them from call records."
        )
    if "circuits" in frame and "circuits_installed" not in frame:
        yield (
            "The input's column circuits is not used. If it holds the circuits in service, set "
            "columns: {circuits_installed: circuits}."
        )
    if (months := traffic.months_per_row) > 1:
        period = "quarter" if months == 3 else "year"
        yield (
            f"Each {period}'s paid minutes and calendar days are divided by {months} to give its "
            f"mean month. The busiest month of the {period} will need more circuits."
        )
    counts = (name in frame and frame[name].notna().all() for name in DAY_COUNTS)
    stated = any(counts) or any(getattr(parameters, name) is not None for name in DAY_COUNTS)
    if np.isfinite(traffic.weekdays).any() and not stated:
        yield from parameters.calendar_notes()
