"""Values as people read them, the same in the terminal, in messages and on the page."""

import math
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd

UNKNOWN = "–"


def format_value(value: object, spec: str = "") -> str:
    """One value as text. ``spec`` is a Python format for numbers, such as ``,.1f`` or ``.1%``.

    The spec ``duration`` gives a number of minutes as people say it.

    >>> [format_value(minutes, "duration") for minutes in (0.75, 47.2, 192, 9228)]
    ['45 seconds', '47 minutes', '3.2 hours', '6.4 days']
    >>> [format_value(v) for v in (1234567.0, 25.5234, 0.000012345, True, None)]
    ['1,234,567', '25.52', '1.23e-05', 'yes', '–']
    """
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(format_value(item, spec) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key}: {format_value(item, spec)}" for key, item in value.items())
    if pd.isna(value):
        return UNKNOWN
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | float | np.integer | np.floating):
        if spec and math.isinf(value):
            return _format_number(float(value))
        if spec == "duration":
            return _spoken_minutes(float(value))
        spec = spec.removesuffix("d") + ".0f" if spec.endswith("d") else spec
        return format(value, spec) if spec else _format_number(float(value))
    if isinstance(value, pd.Period):
        return period_label(value)
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}" + (f":{value:%S}" if value.second else "")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{_format_number(value.total_seconds() / 60)} min"
    return str(value)


def period_label(period: pd.Period) -> str:
    """A period's name: 2025, 2025 Q4, 2025-12, 2025-W52 or 2025-12-31."""
    if period.freqstr.startswith("Q"):
        return f"{period.qyear} Q{period.quarter}"
    if period.freqstr.startswith("W"):
        year, week, _ = (period.start_time + pd.Timedelta(days=3)).isocalendar()
        return f"{year}-W{week:02}"
    return str(period)


def period_labels(periods: pd.Series) -> pd.Series:
    """The same for a whole column."""
    codes, distinct = pd.factorize(periods)
    labels = pd.array([period_label(period) for period in distinct], dtype="str")
    return pd.Series(labels.take(codes, allow_fill=True), index=periods.index)


def counted(number: float, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "outage"), counted(1200, "outage"), counted(2, "entity", "entities")
    ('1 outage', '1,200 outages', '2 entities')
    """
    return f"{format_value(number)} {noun if number == 1 else plural or noun + 's'}"


def _spoken_minutes(minutes: float) -> str:
    if abs(minutes) >= 48 * 60:
        return counted(round(minutes / 1440, 1), "day")
    if abs(minutes) >= 120:
        return counted(round(minutes / 60, 1), "hour")
    if 0 < abs(minutes) < 1:
        return counted(round(minutes * 60, int(abs(minutes) < 1 / 6)), "second")
    return counted(round(minutes, int(abs(minutes) < 10)), "minute")


def _format_number(number: float) -> str:
    """About four significant digits, and never a whole number for one that is not whole."""
    if not math.isfinite(number):
        return "∞" if number > 0 else "-∞"
    size = abs(number)
    if size >= 1e15 or 0 < size < 1e-4:
        return f"{number:.3g}"
    if number.is_integer() or size >= 1e4:
        return f"{number + 0.0:,.0f}"
    digits = max(3 - math.floor(math.log10(size)), 1)
    # 99.9993% available must not read as 100, nor 29.999 minutes as 30.
    while digits < 8 and round(number, digits).is_integer():
        digits += 1
    return f"{number:,.{digits}f}".rstrip("0").rstrip(".")
