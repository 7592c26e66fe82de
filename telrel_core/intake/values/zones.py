"""Time zones as people write them, and placing clock times in them."""

import re
from collections.abc import Mapping
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

# The zones that the FCC's outage form offers.
_REGIONS = {
    "America/New_York": ("eastern", "et"),
    "America/Chicago": ("central", "ct"),
    "America/Denver": ("mountain", "mt"),
    "America/Los_Angeles": ("pacific", "pt"),
    "America/Anchorage": ("alaska", "alaskan"),
    "America/Puerto_Rico": ("atlantic",),
    "Pacific/Honolulu": ("hawaii", "hawaiian", "hawaii-aleutian"),
    "Pacific/Guam": ("guam", "chamorro"),
    "Pacific/Pago_Pago": ("samoa", "american samoa"),
}
# An abbreviation is a fixed offset. Those with rival meanings abroad, such as IST, are left out.
# fmt: off
_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6,
    "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10, "ast": -4, "adt": -3, "nst": -3.5,
    "ndt": -2.5, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3, "jst": 9,
    "awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}
# fmt: on
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?(?: [a-z]{3,4})?")


def find_zone(text: str, own_names: Mapping[str, str]) -> tzinfo | None:
    """The zone that an offset, an abbreviation, a region or an IANA name stands for."""
    word = text.lower().strip(" ()[]")
    for name, zone in own_names.items():
        if name.lower() == word:
            return ZoneInfo(zone)
    if word in _HOURS:
        return timezone(timedelta(hours=_HOURS[word])) if _HOURS[word] else UTC
    if match := _OFFSET.fullmatch(word):
        minutes = int(match[2]) * 60 + int(match[3] or 0)
        return timezone(timedelta(minutes=minutes if match[1] == "+" else -minutes))
    region = re.sub(r"( standard| daylight)? time$", "", word)
    for zone, names in _REGIONS.items():
        if region in names:
            return ZoneInfo(zone)
    return ZoneInfo(_iana_names()[word]) if word in _iana_names() else None


def to_utc(clock: np.ndarray, zone: tzinfo) -> tuple[np.ndarray, np.ndarray]:
    """The earlier and the later instant that each clock time can be.

    They differ in the hour that daylight saving doubles, and are NaT in the hour that it skips.
    """
    if str(zone) == "UTC":
        return clock, clock

    def localise(times: np.ndarray, ambiguous: object) -> np.ndarray:
        placed = pd.DatetimeIndex(times).tz_localize(zone, ambiguous=ambiguous, nonexistent="NaT")
        return placed.tz_convert(None).to_numpy(copy=True)

    earlier = later = localise(clock, "NaT")
    if (doubtful := np.isnat(earlier) & ~np.isnat(clock)).any():
        later = earlier.copy()
        one, other = (localise(clock[doubtful], np.full(doubtful.sum(), x)) for x in (True, False))
        earlier[doubtful], later[doubtful] = np.minimum(one, other), np.maximum(one, other)
    return earlier, later


@cache
def _iana_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if name != "localtime"}
