"""Cutting times into date, time of day and zone, as they are written.

A million times are all different, but they hold only a few thousand dates and at most 86,400
clock readings. So each text is cut in two at its first colon, and the halves are parsed by
their distinct values.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import (
    Distinct,
    as_numpy,
    floats,
    mask,
    matches,
    normalised,
    try_cast,
)
from telrel_core.intake.cells import Cells
from telrel_core.intake.values.date_order import FIRST_YEAR, LAST_YEAR, DateStyle, read_dates

MOMENT, SPAN = "datetime64[us]", "timedelta64[us]"
_DAY_SECONDS = 86_400
_SERIAL_OF_1970, _DAYS_TO_1904 = 25_569, 1462
_CLOCK = (
    r"(?i)^[ T,_-]?(?P<hour>\d{1,2}):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-5]\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.? ?m\b\.?)? ?"
    r"(?:h(?:rs)?$)?(?P<zone>[-+(a-z].*)?$"
)
_WITHOUT_COLON = (
    (r"(?i)(^| )(\d{1,2}) ?([ap]\.?m\b)", r"\1\2:00 \3"),
    (r"(?i)( )(\d{1,2})[.h](\d\d)$", r"\1\2:\3"),
    (r"( )(\d{1,2})\.(\d\d)\.(\d\d)$", r"\1\2:\3:\4"),
    (r"^((?:19|20)\d{6})T?(\d\d)(\d\d)(\d\d)(Z|[-+]\d{4})?$", r"\1 \2:\3:\4\5"),
)


@dataclass
class Stamps:
    clock: np.ndarray
    """What a clock in the zone showed. NaT where the cell could not be read."""
    zones: Distinct | None = None
    """The zone that a cell itself names."""
    is_utc: np.ndarray | bool = False
    date_only: np.ndarray | bool = False
    detail: str = ""


def read_stamps(cells: Cells, style: DateStyle) -> Stamps:
    if cells.is_dated:
        return _typed(cells.values)
    if cells.is_numeric:
        return _counted(cells.floats())
    for target in (pa.timestamp("us"), pa.timestamp("us", "UTC")):
        if (cast := try_cast(cells.text, target)) is not None:
            stamps = _typed(cast)
            stamps.date_only = mask(pc.equal(pc.binary_length(cells.text), 10))
            return stamps
    return _written(normalised(cells.text), style, _DAYS_TO_1904 * cells.counts_from_1904)


def read_clocks(cells: Cells) -> tuple[np.ndarray, Distinct | None]:
    """A column of times of day, as the time since midnight, and any zones that it names."""
    distinct = Distinct.of(normalised(cells.text))
    text = distinct.values
    if re.match(r"(?i)(start\W*)?(hour|hr)\b", cells.header):
        text = pc.replace_substring_regex(text, r"^([01]?\d|2[0-3])$", r"\1:00")
    for pattern, replacement in (
        (r"^(1899-12-3[01]|1900-01-01|1970-01-01)[ T]", ""),
        (r"^([01]?\d|2[0-4])[h.]?([0-5]\d)$", r"\1:\2"),
        (r"(?i)^noon$", "12:00"),
        _WITHOUT_COLON[0],
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    since_midnight, zones = _clocks(text)
    # A worksheet keeps a time of day as a fraction of a day. 0.25 may be that, or 00:25.
    fractions = _numbers(distinct.values, r"0|0[.,]\d+")
    dotted = matches(distinct.values, r"[1-9]\d?\.\d\d|0\d\.\d\d").any()
    is_fraction = ~np.isnan(fractions) & (np.isnat(since_midnight) | ~dotted)
    since_midnight[is_fraction] = _span(np.round(fractions[is_fraction] * _DAY_SECONDS))
    return distinct.spread(since_midnight, "NaT", SPAN), _spread_zones(zones, distinct)


def written_dates(cells: Cells) -> list[str]:
    """The distinct date parts of a column, as evidence of the order that a file uses."""
    return _texts(pc.unique(_cut(normalised(cells.text))[0]).drop_null()) if cells.is_text else []


def _typed(values: pa.Array) -> Stamps:
    zone = getattr(values.type, "tz", None)
    clock = as_numpy(values.cast(pa.timestamp("us", zone), safe=False))
    return Stamps(_plausible(clock), None, zone is not None, pa.types.is_date(values.type))


def _counted(numbers: np.ndarray, first_day: int = 0) -> Stamps:
    """Worksheet serials, packed digits and counts since 1970, told apart by their size."""
    seconds = np.full(len(numbers), np.nan)
    details = []
    whole = numbers == np.floor(numbers)
    # YYYYMMDD, and the same with hhmm or hhmmss.
    packed = {n: whole & (numbers > 19e6 * n) & (numbers < 22e6 * n) for n in (1, 10**4, 10**6)}
    if (serial := (numbers >= 10_000) & (numbers < 100_000)).any():
        exact = (numbers[serial] + first_day - _SERIAL_OF_1970) * _DAY_SECONDS
        seconds[serial] = np.round(exact)
        details.append("worksheet serials" + " from 1904" * bool(first_day))
    for prefix, size in (("", 1), ("milli", 1e3), ("micro", 1e6), ("nano", 1e9)):
        if (epoch := (numbers >= 1e8 * size) & (numbers < 1e10 * size) & ~packed[10**4]).any():
            seconds[epoch] = numbers[epoch] / size
            details.append(f"{prefix}seconds since 1970")
    clock = np.datetime64(0, "us") + _span(seconds)
    is_utc = ~np.isnan(seconds) & ~serial
    for size, rows in packed.items():
        if rows.any():
            clock[rows] = _unpacked(numbers[rows].astype(np.int64) * (1_000_000 // size))
    date_only = whole & (serial | packed[1])
    return Stamps(_plausible(clock), None, is_utc, date_only, ", ".join(details))


def _unpacked(digits: np.ndarray) -> np.ndarray:
    """Times from the digits YYYYMMDDhhmmss."""
    text = pd.Series(digits).astype("str")
    return pd.to_datetime(text, format="%Y%m%d%H%M%S", errors="coerce").to_numpy(MOMENT)


def _written(text: pa.Array, style: DateStyle, first_day: int) -> Stamps:
    counts = np.full(len(text), np.nan)
    if (no_colon := mask(pc.invert(pc.match_substring(text, ":")))).any():
        bare = Distinct.of(text.filter(no_colon))
        counts[no_colon] = bare.spread(_numbers(bare.values, r"\d{5,13}([.,]\d+)?|\d{15,19}"))
        rewritten = bare.values
        for pattern, replacement in _WITHOUT_COLON:
            rewritten = pc.replace_substring_regex(rewritten, pattern, replacement)
        text = pc.replace_with_mask(text, no_colon, rewritten.take(bare.codes))
        text = pc.if_else(np.isnan(counts), text, None)
    dates, clocks = map(Distinct.of, _cut(text))
    days, order = read_dates(_texts(dates.values), style)
    since_midnight, zones = _clocks(pa.array(clocks.values).cast(pa.large_string(), safe=False))
    clock = dates.spread(days, "NaT", MOMENT) + clocks.spread(since_midnight, 0, SPAN)
    stamps = Stamps(clock, _spread_zones(zones, clocks), False, clocks.codes < 0, order)
    if (is_count := ~np.isnan(counts)).any():
        counted = _counted(counts, first_day)
        stamps.clock = np.where(is_count, counted.clock, clock)
        stamps.is_utc = counted.is_utc
        stamps.date_only = np.where(is_count, counted.date_only, stamps.date_only)
        stamps.detail = ", ".join(filter(None, (order, counted.detail)))
    return stamps


def _cut(text: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Each text before and from its hour, which starts at most two bytes before the colon."""
    raw = text.cast(pa.large_binary())
    colons = pc.find_substring(raw, ":").fill_null(-1).to_numpy()
    cuts = np.where((colons < 0) | (colons > 60), -1, np.maximum(colons - 2, 0))
    dates, clocks, places = [], [], []
    for cut in np.flatnonzero(np.bincount(cuts + 1, minlength=1)) - 1 if len(raw) else [-1]:
        places.append(np.flatnonzero(cuts == cut))
        part = raw if len(places[-1]) == len(raw) else raw.take(places[-1])
        dates.append(part if cut < 0 else pc.binary_slice(part, 0, cut))
        clocks.append(pa.nulls(len(part), raw.type) if cut < 0 else pc.binary_slice(part, cut, 200))
    if len(places) == 1:
        return dates[0], clocks[0]
    back = np.empty(len(raw), np.int64)
    back[np.concatenate(places)] = np.arange(len(raw))
    return pa.concat_arrays(dates).take(back), pa.concat_arrays(clocks).take(back)


def _clocks(text: pa.Array) -> tuple[np.ndarray, pa.Array]:
    *numbers, half, zones = pc.extract_regex(text, _CLOCK).flatten()
    hour, minute, second = (_numbers(part, r"[\d.,]+") for part in numbers)
    twelve_hour, afternoon = mask(pc.not_equal(half, "")), matches(half, "[pP]")
    hour = np.where(twelve_hour & (hour <= 12), hour % 12 + 12 * afternoon, hour)
    seconds = hour * 3600 + minute * 60 + np.nan_to_num(second)
    seconds[(seconds > _DAY_SECONDS) | (twelve_hour & ~afternoon & (hour > 12))] = np.nan
    return _span(seconds), pc.if_else(pc.equal(zones, ""), None, zones)


def _spread_zones(zones: pa.Array, clocks: Distinct) -> Distinct | None:
    named = Distinct.of(zones)
    return Distinct(named.values, clocks.spread(named.codes, -1)) if len(named.values) else None


def _numbers(text: pa.Array, pattern: str) -> np.ndarray:
    return floats(pc.replace_substring(pc.if_else(matches(text, pattern), text, None), ",", "."))


def _span(seconds: np.ndarray) -> np.ndarray:
    known = ~np.isnan(seconds)
    span = np.full(len(seconds), "NaT", SPAN)
    span[known] = np.round(seconds[known] * 1e6).astype(np.int64).view(SPAN)
    return span


def _plausible(clock: np.ndarray) -> np.ndarray:
    first, last = np.datetime64(f"{FIRST_YEAR}", "us"), np.datetime64(f"{LAST_YEAR + 1}", "us")
    within = (clock >= first) & (clock < last)
    return clock if within.all() else np.where(within, clock, np.datetime64("NaT", "us"))


def _texts(raw: pa.Array) -> list[str]:
    return [value.decode(errors="ignore").strip() for value in raw.to_pylist()]
