"""Lengths of time: 90, 1:30, 54:05:03, "1h 30m", PT90M and a worksheet's duration cells."""

import re
from datetime import datetime
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import Distinct, floats, normalised
from telrel_core.intake.cells import AmbiguousError, Cells, Parsed
from telrel_core.intake.values.numbers import NumberStyle, read_numbers
from telrel_core.intake.values.units import SECONDS

_CLOCK = (
    r"^(?P<sign>-?)(?:(?P<days>\d+) ?d(?:ays?)?,? )?"
    r"(?P<first>\d+):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d(?:\.\d+)?))?$"
)
# A fraction of exactly three digits could as well be a group of thousands, so it is not taken.
_AMOUNT = r"(\d+(?:[.,](?:\d{1,2}|\d{4,}))?)"
_ISO = re.compile("p(?:{0}w)?(?:{0}d)?(?:t(?:{0}h)?(?:{0}m)?(?:{0}s)?)?".format(r"(\d+\.?\d*)"))
_PART = re.compile(rf"{_AMOUNT} ?([a-z]+)\.?(?:,? and |,? ?)")


def read_durations(
    cells: Cells, style: NumberStyle, unit: str, stated: str, scale: float
) -> Parsed:
    """Values in ``unit``. A bare number is in the ``stated`` unit, which is ``scale`` of those."""
    if pa.types.is_duration(cells.values.type):
        seconds = cells.values.to_pandas().dt.total_seconds().to_numpy()
        return Parsed(seconds / SECONDS[unit], unit="as written")
    parsed = read_numbers(cells, style, whole=False)
    if not stated and unit == "minutes" and "min" not in cells.header.lower():
        _refuse_day_fractions(cells, parsed.values)
        parsed.is_inferred |= bool(_day_fractions(parsed.values)[1].any())
    parsed.values = parsed.values * scale
    rest = np.flatnonzero(np.isnan(parsed.values) & ~cells.blank)
    if len(rest):
        distinct = Distinct.of(cells.text.take(rest))
        text = normalised(distinct.values)
        seconds = _clock_seconds(text, stated.lower() or unit)
        for position in np.flatnonzero(np.isnan(seconds)):
            seconds[position] = _worded_seconds(text[position].as_py().lower())
        if np.isnan(parsed.values).all() and not np.isnan(seconds).all():
            parsed.unit = "as written"
        parsed.values[rest] = distinct.spread(seconds) / SECONDS[unit]
    return parsed


def _refuse_day_fractions(cells: Cells, numbers: np.ndarray) -> None:
    """A worksheet's duration that has lost its format is a number of days, such as 0.041666..."""
    places = np.flatnonzero(np.isfinite(numbers) & (numbers < 1000))[:1000]
    sample = numbers[places]
    odd, fractions = _day_fractions(sample)
    if cells.numbers is not None and pc.any(pc.match_substring(cells.text, ":")).as_py():
        odd = fractions = (sample > 0) & (sample < 1)  # Its neighbours kept their format.
    if 2 * fractions.sum() > odd.sum():
        raise AmbiguousError(
            cells.text[int(places[fractions.argmax()])].as_py(),
            "looks like a fraction of a day, as a worksheet keeps a duration. Give this column's "
            "unit under units, such as days.",
        )


def _day_fractions(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which numbers are odd as minutes, and which of those are whole minutes of a day."""

    def is_whole(factor: int) -> np.ndarray:
        return np.abs(finite * factor - np.round(finite * factor)) < 1e-4

    finite = np.where(np.abs(numbers) < 1000, numbers, 0)
    odd = ~is_whole(1000) & ~is_whole(60)
    return odd, odd & is_whole(1440)


def _clock_seconds(text: pa.Array, unit: str) -> np.ndarray:
    found = pc.extract_regex(text, _CLOCK)
    sign, *parts = found.flatten()
    days, first, second, third = (floats(pc.if_else(pc.equal(p, ""), None, p)) for p in parts)
    two_parts = ~np.isnan(first) & np.isnan(third)
    if two_parts.any() and SECONDS.get(unit) == 1:
        raise AmbiguousError(
            text[int(two_parts.argmax())].as_py(),
            "could be hours and minutes, or minutes and seconds. Give this column's unit under "
            'units, as "h:mm" or "mm:ss".',
        )
    seconds = first * 3600 + second * 60 + np.nan_to_num(third)
    if re.fullmatch("mm?:ss?", unit):
        seconds[two_parts] /= 60
    return (seconds + np.nan_to_num(days) * 86_400) * (1 - 2 * floats(pc.equal(sign, "-")))


def _worded_seconds(text: str) -> float:
    if len(text) > 100:
        return np.nan
    if (iso := _ISO.fullmatch(text)) and any(iso.groups()):
        return sum(float(n) * SECONDS[u] for n, u in zip(iso.groups(), "wdhms", strict=True) if n)
    if re.fullmatch(r"1900-0[12]-[0-3]\d( [\d:.]+)?", text):
        # A worksheet shows 30 hours in an h:mm cell as 6 o'clock on its calendar's first day.
        try:
            return (datetime.fromisoformat(text) - datetime(1899, 12, 31)).total_seconds()
        except ValueError:
            return np.nan
    text = re.sub(r"^(\d+ ?h) ?([0-5]\d)$", r"\1\2m", text)
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text) or any(unit not in SECONDS for _, unit in parts):
        return np.nan
    # Parts run from long to short. An M out of turn, or straight after years, may be months.
    sizes = [SECONDS[unit] for _, unit in parts]
    after_years = parts[-1][1] == "m" and sizes[-2:-1] == [SECONDS["y"]]
    if after_years or any(longer <= shorter for longer, shorter in pairwise(sizes)):
        return np.nan
    return sum(float(amount.replace(",", ".")) * SECONDS[unit] for amount, unit in parts)
