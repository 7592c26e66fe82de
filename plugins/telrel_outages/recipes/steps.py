"""The steps that a log can feed, and the length of their periods."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from telrel_core import Draft, counted

_DAYS = {"week": 7, "month": 30.4, "quarter": 91.3, "year": 365.2}
_FEWEST_PERIODS, _FEWEST_OUTAGES = 7, 20
_MOST_PERIODS = 40
_FEWEST_A_PERIOD = 5


@dataclass(frozen=True, kw_only=True)
class Log:
    """What is known of the outages, once the transforms have run."""

    starts: pd.Series
    is_timed: bool
    is_sized: bool
    elements: str | int | None
    category: str | None
    region: str | None
    windows: str | None
    network_size: str | None
    is_polled: bool


def add_steps(draft: Draft, log: Log) -> None:
    # A placeholder such as 1970 must not stretch the span.
    starts = log.starts[log.starts.dt.year > 1980]
    days = (starts.max() - starts.min()).days + 1 if len(starts) else 1
    period = _period(days, starts)
    periods = days / _DAYS[period]
    why = f"The log covers {counted(days, 'day')}, so it is counted by {period}."

    if log.is_timed and "element" in draft.taken:
        _add_availability(draft, log, period)
    elif log.is_timed:
        why += " There is no availability, as no column names a site or link: map one as element."
    _add_summary(draft, log, period, why)
    if periods >= _FEWEST_PERIODS and len(starts) >= _FEWEST_OUTAGES:
        exposed = {"exposure": log.network_size} if log.network_size else {}
        why = f"About {periods:.0f} {period}s are enough to tell an unusual one, and a trend."
        add_verdicts(draft, why, period=period, **exposed)
    else:
        draft.reasons["steps"] = (
            "The log has too few periods or outages for a control chart or a trend."
        )
    if log.is_polled:
        # Polls show the time that was watched, which the outages alone do not.
        span = {"from": f"{starts.min():%Y-%m-%d}", "to": f"{starts.max():%Y-%m-%d}"}
        for step in draft.steps.values():
            step |= {"span": span} if "period" in step else {}


def add_verdicts(draft: Draft, why: str, **keys: Any) -> None:
    draft.step("frequency", "control_chart", why, title="Number of outages", **keys)
    draft.step("trend", "trend", "", title="Trend in outages", **keys)


def _add_availability(draft: Draft, log: Log, period: str) -> None:
    keys = {"elements": log.elements, "by": log.region, "maintenance": log.windows}
    if log.elements is None:
        why = "Only elements that failed are known. Give the inventory too, or elements: NUMBER."
    else:
        why = "Elements that never failed count too."
    why += " To judge it, add a target such as 99.9%."
    stated = {key: value for key, value in keys.items() if value}
    draft.step("availability", "availability", why, period=period, **stated)


def _add_summary(draft: Draft, log: Log, period: str, why: str) -> None:
    keys: dict[str, Any] = {"period": period, **({"pareto": log.category} if log.category else {})}
    if log.is_sized and log.is_timed:
        keys |= {"subscribers": log.network_size} if log.network_size else {}
        draft.step("summary", "outage_summary", why, data="impact", **keys)
        draft.step("impact", "outage_index", "The outages have sizes, so each has an index.")
    else:
        lack, ours = ("sizes", "users") if log.is_timed else ("lengths", "end")
        why += f" There is no index, as no column gives {lack}: map one as {ours}."
        draft.step("summary", "outage_summary", why, **keys)


def _period(days: int, starts: pd.Series) -> str:
    """Months, unless they would be too few, too many or too empty."""
    if days < 4 * _DAYS["month"]:
        # Too short for a series of any kind, it is best told as one period.
        is_one_month = days < 7 * _DAYS["week"] and starts.dt.month.nunique() == 1
        return "month" if is_one_month else "week"
    for period, longer in (("month", "quarter"), ("quarter", "year")):
        periods = days / _DAYS[period]
        has_room = days / _DAYS[longer] >= _FEWEST_PERIODS
        if not has_room or (periods <= _MOST_PERIODS and len(starts) / periods >= _FEWEST_A_PERIOD):
            return period
    return "year"
