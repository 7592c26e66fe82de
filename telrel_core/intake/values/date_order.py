"""The date part of a time, with day and month order decided for a whole column."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from telrel_core.intake.cells import AmbiguousError

# fmt: off
MONTH_NAMES = [
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
]
# fmt: on
MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES, 1)
    for spelling in (name.lower(), name[:3].lower())
} | {"sept": 9}
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Outside these a date is a slip or a placeholder, such as 0215 or 9999.
FIRST_YEAR, LAST_YEAR = 1901, 2199

_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|t")
_NOT_A_DATE = np.datetime64("NaT", "D")


@dataclass(frozen=True)
class DateStyle:
    order: str | None = None
    of_other_columns: Callable[[], str | None] = lambda: None


def read_dates(texts: list[str], style: DateStyle) -> tuple[np.ndarray, str]:
    """Distinct texts as days, and the order that was used if any text needed one."""
    readings = [_readings(text, style.order) for text in texts]
    open_ones = {text: each for text, each in zip(texts, readings, strict=True) if "" not in each}
    open_ones = {text: each for text, each in open_ones.items() if each}
    if open_ones and not style.order:
        _refuse_half_swapped([each[""] for each in readings if "" in each], open_ones)
    order = (style.order or _decide_order(open_ones, style)) if open_ones else ""
    days = [each.get("") or each.get(order) or _NOT_A_DATE for each in readings]
    return np.array(days, dtype="datetime64[D]"), ORDER_NAMES.get(order, "")


def proven_order(texts: Iterable[str]) -> str | None:
    """The order that some of the texts prove, unless others prove the opposite."""
    proofs = _proofs({text: _readings(text, None) for text in texts})
    return next(iter(proofs)) if len(proofs) == 1 else None


def full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 69 else 2000)


def _readings(text: str, setting: str | None) -> dict[str, date]:
    """The valid dates that a text could be, by order. The key is empty if there is no doubt."""
    lowered = re.sub("[年月日]", " ", text.lower())
    if len(text) > 60 or not re.fullmatch(r"[a-z0-9 ,./'-]+", lowered):
        return {}
    if re.fullmatch(r"\d{8}t?", lowered):
        lowered = f"{lowered[:4]} {lowered[4:6]} {lowered[6:]}"
    parts = [part for part in re.findall(r"[a-z]+|\d+", lowered) if not _FILLER.fullmatch(part)]
    numbers = [part for part in parts if part.isdigit()]
    named = [MONTHS[part] for part in parts if part in MONTHS]
    if len(parts) != 3 or len(numbers) + len(named) != 3 or len(named) > 1:
        return {}
    if named:
        year_first = len(numbers[0]) == 4 or (setting == "ymd" and len(numbers[1]) < 4)
        year, day = numbers if year_first else numbers[::-1]
        options = {"": (year, str(named[0]), day)}
    else:
        a, b, c = numbers
        options = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
        options = {"": (a, b, c)} if len(a) == 4 else options
    dates = {order: _valid(*option) for order, option in options.items()}
    return {order: day for order, day in dates.items() if day}


def _valid(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        found = date(full_year(year), int(month), int(day))
    except ValueError:
        return None
    return found if FIRST_YEAR <= found.year <= LAST_YEAR else None


def _proofs(readings: dict[str, dict[str, date]]) -> dict[str, str]:
    """For day first and for month first, a text that can only be that."""
    proofs: dict[str, str] = {}
    for text, each in readings.items():
        if ("dmy" in each) != ("mdy" in each):
            proofs.setdefault("dmy" if "dmy" in each else "mdy", text)
    return proofs


def _decide_order(readings: dict[str, dict[str, date]], style: DateStyle) -> str:
    _rule_out_year_first(readings)
    proofs = _proofs(readings)
    if len(proofs) == 2:
        raise AmbiguousError(
            proofs["dmy"],
            f"has the day first, but {proofs['mdy']} has the month first. Mend the dates, or set "
            "date_order: dmy or mdy to list the others as problems.",
        )
    if order := next(iter(proofs), None) or style.of_other_columns():
        return order
    for text, each in readings.items():
        if each.get("dmy") != each.get("mdy"):
            one, other = (f"{each[o].day} {MONTH_NAMES[each[o].month - 1]}" for o in ("dmy", "mdy"))
            raise AmbiguousError(text, f"could be {one} or {other}. Set date_order: dmy or mdy.")
    return "dmy"


def _refuse_half_swapped(converted: list[date], left: dict[str, dict[str, date]]) -> None:
    """A spreadsheet set to the other order converts 05/01 wrongly, and leaves 15/01 as text."""
    if len(set(converted)) < 3 or any(day.day > 12 for day in converted):
        return
    if any("dmy" in each and "mdy" in each for each in left.values()):
        return
    others = [each.get("dmy") or each["mdy"] for each in left.values() if each.keys() != {"ymd"}]
    swapped = [day.replace(month=day.day, day=day.month) for day in converted]
    now, then = (max(days + others) - min(days + others) for days in (converted, swapped))
    if others and (2 * then < now or len(set(converted)) >= 10):
        raise AmbiguousError(
            next(iter(left)),
            "is text, while all dates up to the 12th are not: a spreadsheet may have swapped their "
            "day and month. Export the log again, or set date_order to take them as they are.",
        )


def _rule_out_year_first(readings: dict[str, dict[str, date]]) -> None:
    """25-03-04 may have its year first. That is suspected where it makes the tighter log."""

    def span(order: str) -> int:
        days = [each[order].toordinal() for each in readings.values() if order in each]
        return max(days) - min(days) if len(days) == len(readings) else 10**9

    if span("ymd") < min(span("dmy"), span("mdy")):
        raise AmbiguousError(
            next(iter(readings)), "could have its year first. Set date_order: ymd, dmy or mdy."
        )
