"""Notes and caveats on how traffic was worked out, and on values that are possible but unusual."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from telrel_core import Caveat, listing
from telrel_traffic.formulas.composite import FAR_HOURS, NEAR_HOURS
from telrel_traffic.formulas.erlang import erlang_b
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.circuit_groups import Groups, look_both_way
from telrel_traffic.inputs.conversion import Traffic, read_periods
from telrel_traffic.inputs.parameters import ASSUMED, DAY_COUNTS, Conversion
from telrel_traffic.inputs.working_days import months_in

CONGESTED = 0.05
"""From this share of calls lost, carried traffic is far enough below offered to matter."""
FEWEST_ERLANGS = 0.5
"""About 6,000 minutes a month. A table in which no row has more is unlikely to be in minutes."""
ASSUMED_IN_WORDS = {
    "weekend_ratio": "a weekend day carries {:.0%} of a weekday's traffic",
    "busy_hour_ratio": "the busy hour carries {:.0%} of the day's",
    "efficiency": "{:.0%} of circuit time is paid for",
}


class Remark(NamedTuple):
    """What holds for some rows. Its text has ``{}`` where they can be named."""

    rows: NDArray[np.bool_]
    text: str
    mend: str | None = None
    """A remark with a mend could change the headline."""

    def about(self, where: str = "") -> str:
        text = self.text.format(where)
        return Caveat(text, mend=self.mend) if self.mend else text


def about_routes(remarks: Iterable[Remark], names: ArrayLike) -> Iterator[str]:
    """The remarks that hold, each with its routes unless it holds for all."""
    for remark in remarks:
        if remark.rows.any():
            named = dict.fromkeys(np.asarray(names)[remark.rows])
            routes = listing([name for name in named if name], 3)
            yield remark.about("" if remark.rows.all() or not routes else f" ({routes})")


def notes_and_caveats(said: Iterable[str]) -> dict[str, Any]:
    """Sentences, once each, sorted into the two arguments of a Result."""
    said = list(dict.fromkeys(said))
    return {
        "notes": [text for text in said if not isinstance(text, Caveat)],
        "caveats": [text for text in said if isinstance(text, Caveat)],
    }


def unusual_factors(weekend_ratio: Array, hour_ratio: Array, efficiency: Array) -> list[Remark]:
    """Remarks on r, h and e, whether they were given, measured or planned."""
    check = "Check {}, which traffic_factors measures from call records."
    return [
        Remark(
            weekend_ratio >= 0.9,
            "The weekend ratio is near or above 1{}. Sunday, and not a weekday, may then set "
            "the size of the route.",
        ),
        Remark(
            hour_ratio < 1 / 24 - 1e-9,
            "The busy hour's share of the day is below 1/24{}, which no busiest hour can be, so "
            "the traffic is understated.",
            check.format("busy_hour_ratio"),
        ),
        Remark(
            hour_ratio > 0.25,
            "The busy hour's share of the day is above 0.25{}, where 0.10 to 0.135 is usual, so "
            "the traffic may be overstated.",
            check.format("busy_hour_ratio"),
        ),
        Remark(
            efficiency > 0.9 + 1e-9,
            "Efficiency is above 0.9{}, which E.506 gives as the practical limit. If unpaid and "
            "failed calls were missed, the traffic is understated.",
        ),
        Remark(
            efficiency < 0.5,
            "Efficiency is below 0.5{}: most of the time on the circuits is taken to be unpaid, "
            "so the traffic may be overstated.",
            check.format("efficiency"),
        ),
    ]


def unusual_rows(groups: Groups, keys: list[str], parameters: Conversion) -> list[Remark]:
    """Remarks on each group of circuits in each period."""
    traffic = groups.traffic
    difference, day_ratio = np.abs(traffic["time_difference_hours"]), traffic["day_ratio"]
    days, erlangs = traffic["weekdays"] + traffic["non_weekdays"], traffic["erlangs"]
    weekend, busiest = traffic["stated_weekend_ratio"], parameters.size_for == "busiest_day"
    measured, installed = traffic["measured"] > 0, traffic["circuits_installed"]
    # More Erlangs than circuits cannot have been carried.
    congested = measured & (erlangs < installed) & (parameters.erlangs_are is None)
    congested[congested] = erlang_b(erlangs[congested], installed[congested]) >= CONGESTED
    return [
        *unusual_factors(
            np.where(weekend > 1, np.nan, weekend),
            traffic["busy_hour_ratio"],
            traffic["efficiency"],
        ),
        busy_weekend(weekend, parameters),
        Remark((weekend > 1) & busiest, "The weekend is sized{}, being busier than a weekday."),
        Remark(
            np.isfinite(erlangs) & np.isnan(weekend) & ~measured & busiest,
            "A weekday is sized{}, because it is not known how busy the weekend is.",
            "Give weekend_ratio.",
        ),
        Remark(
            look_both_way(groups, keys, parameters),
            "Each direction is sized as if it had all the circuits to itself{}. If the directions "
            "share them, more are needed than shown.",
            "Set both_way: true if they share them, or false if each has its own.",
        ),
        Remark(
            congested,
            "The measured traffic is so near to filling its circuits{} that, if it leaves out the "
            "calls that were lost, many more circuits are needed than shown.",
            "Set erlangs_are: carried if it leaves them out, or offered if it counts them.",
        ),
        Remark(
            np.abs(traffic["erlangs_unused"] - erlangs) > 0.05 * erlangs,
            "The measured Erlangs are over 5% from those of the paid minutes, which were sized{}.",
            "Set traffic_from to erlangs or to paid_minutes.",
        ),
        Remark(
            (difference > NEAR_HOURS) & (difference < FAR_HOURS),
            "The busy-hour ratio is interpolated{} on a straight line from 0.10 at 2 hours of "
            "time difference to 0.135 at 7. That line is telrel's own, and not part of E.506.",
        ),
        Remark(
            (np.abs(days - traffic["month_days"]) >= 1) | (days < 28),
            "The weekdays and non-weekdays given do not add up to the days of the month{}. "
            "They are used as given.",
        ),
        Remark(
            (days < 25) | (traffic["non_weekdays"] > traffic["weekdays"]),
            "The days given are not those of a month{}: there are too few, or more non-weekdays "
            "than weekdays.",
            "Check weekdays and non_weekdays. As a parameter, each counts one month's.",
        ),
        Remark(
            np.isnan(days) & ((day_ratio < 1 / 45) | (day_ratio > 1 / 15)),
            "A weekday's share of the month is outside 1/45 to 1/15{}, so the traffic may be far "
            "off.",
            "Check day_ratio, which is a weekday's share of one month.",
        ),
    ]


def busy_weekend(weekend_ratio: Array, parameters: Conversion) -> Remark:
    return Remark(
        (weekend_ratio > 1) & (parameters.size_for == "weekday"),
        "Weekends are busier than the weekdays that were sized{}, so Sunday needs more circuits "
        "than shown.",
        "Set size_for: busiest_day.",
    )


def few_readings(rows: NDArray[np.bool_]) -> Remark:
    return Remark(
        rows,
        "The last month has under half the usual readings{}, so its peak may be understated.",
        "Complete the month, or leave it out.",
    )


def working_remarks(frame: pd.DataFrame, traffic: Traffic, parameters: Conversion) -> Iterator[str]:
    """What was assumed or converted, for the table as a whole."""
    if traffic.assumed:
        values = listing([ASSUMED_IN_WORDS[name].format(ASSUMED[name]) for name in traffic.assumed])
        yield Caveat(
            f"The circuits needed rest on assumed factors: {values}.",
            mend=f"Give {listing(traffic.assumed)}; traffic_factors measures from call records.",
        )
    if "circuits" in frame and np.isnan(traffic["circuits_installed"]).all():
        yield Caveat(
            "The column of circuits is not taken as those in service, so no route is judged.",
            mend="If it holds those in service, set columns: {circuits_installed: circuits}.",
        )
    if traffic.rows["erlangs"].where(traffic["paid_minutes"] > 0).max() < FEWEST_ERLANGS:
        yield Caveat(
            "The paid minutes are too few to keep one circuit busy, so the figures may be in "
            "another unit.",
            mend="For thousands, set units: {paid_minutes: thousands}. Erlangs go in the column "
            "erlangs or, with months across the columns, set periods_across: erlangs.",
        )
    if (months := traffic.months_per_row) > 1 and np.isfinite(traffic["paid_minutes"]).any():
        period = "quarter" if months == 3 else "year"
        yield Caveat(
            f"Each {period}'s paid minutes are divided by {months} to size its mean month. The "
            "busiest month will need more circuits.",
            mend="Give the minutes of each month.",
        )
    if (periods := read_periods(frame)) is not None and not months_in(periods):
        yield "Of Erlangs measured by the day or week, each month's highest is sized."
    counts = (name in frame and frame[name].notna().all() for name in DAY_COUNTS)
    stated = any(counts) or any(getattr(parameters, name) is not None for name in DAY_COUNTS)
    if np.isfinite(traffic["weekdays"]).any() and not stated:
        yield from parameters.calendar_notes()
