"""Periods: 2025Q1, Q1 2025, 2025-01, Jan-25, 2025-W07, a date, or a year beside a quarter."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from telrel_core.intake.arrays import Distinct, matches, normalised
from telrel_core.intake.cells import AmbiguousError, Cells, Parsed
from telrel_core.intake.values.clock_text import read_stamps
from telrel_core.intake.values.date_order import FIRST_YEAR, LAST_YEAR, MONTHS, DateStyle, full_year

_YEAR, _SHORT_YEAR, _GAP = r"(?P<year>\d{4})", r"'?(?P<year>\d{4}|\d\d)", r"[ ./_,-]*"
_FORMS = [
    ("Y", _YEAR),
    ("Q", rf"{_SHORT_YEAR}{_GAP}[qt]{_GAP}(?P<part>[1-4])"),
    ("Q", rf"[qt](?P<part>[1-4]){_GAP}{_SHORT_YEAR}"),
    ("Q", rf"(?P<part>[1-4])q{_GAP}{_SHORT_YEAR}"),
    ("M", rf"{_YEAR}(?:[ ./-]m?|m)(?P<part>\d\d?)"),
    ("M", rf"{_YEAR}(?P<part>[01]\d)"),
    ("M", rf"(?P<part>\d\d?)[ ./-]{_YEAR}"),
    ("M", rf"(?P<part>[a-z]{{3,9}}){_GAP}{_SHORT_YEAR}"),
    ("M", rf"{_YEAR}{_GAP}(?P<part>[a-z]{{3,9}})"),
    ("W", rf"{_YEAR}{_GAP}w(?P<part>\d\d?)"),
]
_QUARTER_HEADER = re.compile(r"(?i)q$|qtr|quart|trim|kvart")
_MONTH_HEADER = re.compile(r"(?i)m[oeåa]")


def parse_period(value: object) -> pd.Period:
    """A period as a config would write it. An ISO date is a period of one day.

    >>> parse_period("Q1 2025"), parse_period("Jan-25"), parse_period(2025)
    (Period('2025Q1', 'Q-DEC'), Period('2025-01', 'M'), Period('2025', 'Y-DEC'))
    """
    if isinstance(value, pd.Period):
        return value
    if (period := named_period(str(value))) is not None:
        return period
    try:
        return pd.Period(date.fromisoformat(str(value)[:10]), "D")
    except ValueError:
        raise ValueError(
            f'"{value}" is not a period. Write it as 2025, 2025Q1, 2025-01, 2025-W07 or 2025-01-31'
        ) from None


def dates_as_periods(dates: Any) -> pd.PeriodIndex:
    """Dates that label periods, such as the first of each month, as the periods that they label.

    >>> dates_as_periods(pd.to_datetime(["2025-03-31", "2025-06-30"])).astype(str).tolist()
    ['2025Q1', '2025Q2']
    """
    days = pd.DatetimeIndex(dates).tz_localize(None)
    known = days.dropna().normalize().unique().sort_values()
    frequency = "D"
    if known.is_month_start.all() or known.is_month_end.all():
        frequency = "M"
    elif len(known) > 1 and known.day_of_week.nunique() == 1:
        frequency = "W"
    months = np.diff(known.to_period("M").asi8)
    if len(months) and months.all() and known.diff().min() >= pd.Timedelta(days=21):
        frequency = {12: "Y", 3: "Q", 1: "M"}.get(int(np.gcd.reduce(months)), frequency)
    return days.to_period(frequency)


def read_periods(parts: Sequence[Cells], style: DateStyle, part_name: str) -> Parsed:
    if len(parts) == 2:
        return _from_year_and_part(parts[0], parts[1], part_name or parts[1].header)
    distinct = Distinct.of(normalised(parts[0].text))
    periods = [named_period(text) for text in _spelt_out(distinct.values.to_pylist())]
    if not any(periods):
        if (numbered := matches(distinct.values, r"\d{1,3}")).any():
            numbers = distinct.each(lambda text: float(text) if text.isdecimal() else np.nan)
            known = distinct.spread(numbered, False)
            return Parsed(pd.array(np.where(known, numbers, np.nan), "Int64"), "numbered periods")
        periods = _from_dates(Cells("", distinct.values), style)
    return _of_one_length(periods, distinct)


def _spelt_out(texts: list[str]) -> list[str]:
    """Periods kept as numbers: 20251 is a quarter, and 2025.1 beside 2025.09 has lost its zero."""
    if all(re.fullmatch(r"(19|20)\d\d[1-4]", text) for text in texts):
        return [f"{text[:4]}q{text[4]}" for text in texts]
    if any(re.fullmatch(r"\d{4}\.0\d", text) for text in texts):
        return [re.sub(r"^\d{4}\.1$", r"\g<0>0", text) for text in texts]
    return texts


def named_period(text: str) -> pd.Period | None:
    for frequency, form in _FORMS:
        if not (match := re.fullmatch(form, text.strip().lower(), re.ASCII)):
            continue
        year, part = full_year(match["year"]), match.groupdict().get("part", "1")
        number = int(part) if part.isdigit() else MONTHS.get(part, 0)
        try:
            if frequency == "W":
                day = date.fromisocalendar(year, number, 1)
            else:
                day = date(year, 3 * number - 2 if frequency == "Q" else number, 1)
        except ValueError:
            return None
        return pd.Period(day, frequency) if FIRST_YEAR <= year <= LAST_YEAR else None
    return None


def _from_dates(cells: Cells, style: DateStyle) -> list[pd.Period | None]:
    try:
        clock = read_stamps(cells, style).clock
    except AmbiguousError:
        # 01/02/2025, 01/03/2025: the reading in which each is the first of a month is meant.
        both = [read_stamps(cells, DateStyle(order)).clock for order in ("dmy", "mdy")]
        firsts = [each for each in both if (pd.DatetimeIndex(each).dropna().day == 1).all()]
        if len(firsts) != 1 or len(cells) < 3:
            raise
        clock = firsts[0]
    return [None if pd.isna(period) else period for period in dates_as_periods(clock)]


def _from_year_and_part(years: Cells, parts: Cells, part_name: str) -> Parsed:
    pairs = pd.MultiIndex.from_arrays([c.text.fill_null("").to_pandas() for c in (years, parts)])
    codes, distinct = pairs.factorize()
    numbers = {int(part) for _, part in distinct if part.isdecimal() and len(part) < 3}
    is_month = _MONTH_HEADER.match(part_name) or max(numbers, default=5) > 4
    is_quarter = _QUARTER_HEADER.match(part_name)
    if not is_month and not is_quarter:
        raise AmbiguousError(
            str(max(numbers)),
            "could be a quarter or a month. Under columns, map year, and quarter or month.",
        )
    texts = [
        f"{year} {'q' * bool(is_quarter and part.isdecimal())}{part}" if part else ""
        for year, part in distinct
    ]
    periods = [
        named_period(text) or (None if part.isdecimal() and len(part) < 5 else named_period(part))
        for text, (_, part) in zip(texts, distinct, strict=True)
    ]
    return _of_one_length(periods, Distinct(pa.array(texts, pa.string()), codes))


def _of_one_length(periods: list[pd.Period | None], distinct: Distinct) -> Parsed:
    lengths = Counter(period.freqstr for period in periods if period)
    frequency = lengths.most_common(1)[0][0] if lengths else "M"
    name = {"Y": "year", "Q": "quarter", "M": "month", "W": "week", "D": "day"}[frequency[0]]
    other = [period is not None and period.freqstr != frequency for period in periods]
    kept = [None if odd else period for period, odd in zip(periods, other, strict=True)]
    values = pd.array(kept, pd.PeriodDtype(frequency)).take(distinct.codes, allow_fill=True)
    odd_rows = distinct.spread(other, False, bool)
    return Parsed(values, f"{name}s", [(odd_rows, f"is not a {name}, as the others are")])
