"""Tables that give a figure for each period: ready counts, and the size of the network."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Column, InputError, dates_as_periods, format_value, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.period_parameters import FREQUENCIES, period_or_number

PERIOD = Column("period", "period", "For ready counts: the period, or its number.")
COUNT = Column(
    "count",
    "integer",
    "For ready counts: the outages in the period. A blank is unknown, not 0.",
    aliases=("outages", "outage count", "number of outages", "incidents"),
    minimum=0,
)
NETWORK_SIZE_COLUMNS = (
    Column("period", "period", "The period in which the network had this size."),
    Column(
        "exposure",
        "number",
        "The size of the network, such as its lines in service.",
        required=True,
        aliases=("lines in service", "lines", "subscribers", "customers", "users", "sites"),
        above=0,
    ),
)


def period_name(periods: pd.Index) -> str:
    """The word for one of these periods."""
    if not isinstance(periods, pd.PeriodIndex):
        return "period"
    return next(name for name, code in FREQUENCIES.items() if code[0] == periods.freqstr[0])


def periods_of(table: pd.DataFrame) -> pd.Series | None:
    """The column `period`, or else one headed "Quarter", "Month" or the like.

    Those headers are not aliases, because a log often has a "Month" that holds only "January".
    """
    if "period" in table:
        return table["period"]
    for word in ("week", "month", "quarter", "year", "date", "day"):
        for name in sorted(table):
            if re.fullmatch(f"{word}(_(start|starting|beginning|commencing|end|ending))?", name):
                return _parse_periods(table[name], word)
    return None


def _parse_periods(cells: pd.Series, word: str) -> pd.Series | None:
    if pd.api.types.is_datetime64_any_dtype(cells):
        days = cells.dt.tz_localize(None)
        if word in FREQUENCIES:
            return days.dt.to_period(FREQUENCIES[word])
        return pd.Series(dates_as_periods(days), cells.index)
    codes, distinct = pd.factorize(cells)
    try:
        parsed = pd.array([period_or_number(str(v).removesuffix(".0")) for v in distinct])
    except ValueError:
        return None
    if not isinstance(parsed.dtype, pd.PeriodDtype | pd.Int64Dtype):
        return None
    return pd.Series(parsed.take(codes, allow_fill=True), cells.index)


def ordinals(periods: pd.Index) -> NDArray[np.int64]:
    """Whole numbers that rise by one from each period to the next."""
    return periods.asi8 if isinstance(periods, pd.PeriodIndex) else periods.to_numpy("int64")


def run_of_periods(like: pd.Index, first: int, length: int) -> pd.Index:
    """Consecutive periods of the same kind as ``like``, from the ordinal ``first``."""
    numbers = np.arange(first, first + length)
    if isinstance(like, pd.PeriodIndex):
        return pd.PeriodIndex.from_ordinals(numbers, freq=like.freq)
    return pd.Index(numbers)


def overlapping(
    periods: pd.Index, first: str | None, last: str | None, parameter: str
) -> NDArray[np.bool_]:
    """Which periods overlap the time from ``first`` to ``last``. Either end may be open."""
    inside = np.ones(len(periods), dtype=bool)
    if first is not None:
        inside &= ordinals(periods) >= _ordinal(periods, first, "start", parameter)
    if last is not None:
        inside &= ordinals(periods) <= _ordinal(periods, last, "end", parameter)
    return inside


def _ordinal(periods: pd.Index, text: str, end: str, parameter: str) -> int:
    if isinstance(periods, pd.PeriodIndex):
        if not isinstance(period := period_or_number(text), int):
            return period.asfreq(periods.freq, end).ordinal
    elif text.isdecimal():
        return int(text)
    example = format_value(periods[0]) if len(periods) else "2025 Q1"
    raise InputError(
        f'"{text}" is not written like the periods of the data, such as {example}.',
        parameter=parameter,
    )


def sum_by_period(periods: pd.Series, values: Floats) -> pd.Series:
    """Add up the rows of each period, such as one for each region. An unknown part spoils a sum."""
    return pd.Series(values, periods.index).groupby(periods).sum(skipna=False)


def stated_sizes(
    stated: str | Mapping[str, float], table: pd.DataFrame | None, parameter: str
) -> pd.Series:
    """The network's size by its own periods, from a mapping or from the data set that is named."""
    if not isinstance(stated, str):
        index = pd.Index([period_or_number(text) for text in stated])
        if index.dtype == object or not index.is_unique:
            raise InputError(
                f"Give each period once, and all of one length, unlike {listing(stated)}.",
                parameter=parameter,
            )
        return pd.Series(list(stated.values()), index, dtype=float)
    if table is None:
        raise InputError(
            f'There is no data set "{stated}". Add one under `data`, with a period and the size of '
            "the network, or write the sizes here: `{2025 Q1: 120000, 2025 Q2: 123000}`.",
            parameter=parameter,
        )
    if (periods := periods_of(table)) is None:
        raise InputError(
            f'The data set "{stated}" has no period. Name its column: `columns: {{period: ...}}`.',
            parameter=parameter,
        )
    return sum_by_period(periods, table["exposure"].to_numpy(float))


def sizes_in(periods: pd.Index, sizes: pd.Series, parameter: str) -> Floats:
    """The size in each period: the mean of shorter periods, or that of a longer one around it."""
    if sizes.empty or periods.empty:
        return np.full(len(periods), np.nan)
    given = sizes.index
    if isinstance(given, pd.PeriodIndex) != isinstance(periods, pd.PeriodIndex):
        raise InputError(
            f"The sizes are given for periods such as {format_value(given[0])}, but the data has "
            f"periods such as {format_value(periods[0])}.",
            parameter=parameter,
        )
    if isinstance(given, pd.PeriodIndex) and given.freq != periods.freq:
        lengths = list(FREQUENCIES)
        if lengths.index(period_name(given)) > lengths.index(period_name(periods)):
            return sizes.reindex(_around(periods, given)).to_numpy(float)
        sizes = sizes.groupby(_around(given, periods)).mean()
    return sizes.reindex(periods).to_numpy(float)


def _around(short: pd.PeriodIndex, long: pd.PeriodIndex) -> pd.PeriodIndex:
    """The long period around each short one. A week goes with its Thursday."""
    return (short.asfreq("D", "start") + 3 * (period_name(short) == "week")).asfreq(long.freq)
