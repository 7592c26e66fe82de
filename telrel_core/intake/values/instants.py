"""Times as instants: one or two cells, placed in the right zone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from telrel_core.intake.arrays import Distinct, says_unknown
from telrel_core.intake.cells import AmbiguousError, Cells, Parsed
from telrel_core.intake.values.clock_text import MOMENT, Stamps, read_clocks, read_stamps
from telrel_core.intake.values.date_order import ORDER_NAMES, DateStyle
from telrel_core.intake.values.zones import find_zone, to_utc

DATE_ONLY = "no time of day, so midnight"
DOUBLED_HOUR = (
    "is in the hour that daylight saving doubles; read as the first. Add its offset, or set "
    "doubled_hour"
)


@dataclass(frozen=True)
class TimeStyle:
    shown_in: str = "UTC"
    zone: str = "UTC"
    """For times that name none."""
    zone_cells: Cells | None = None
    zone_names: Mapping[str, str] = field(default_factory=dict)
    doubled_hour: str | None = None
    dates: DateStyle = field(default_factory=DateStyle)


def read_times(parts: Sequence[Cells], style: TimeStyle, header_zone: str = "") -> Parsed:
    """A cell's own zone wins, then its header's, then the zone column, then the config's."""
    stamps = _joined(parts, style) if len(parts) == 2 else _single(parts[0], style)
    stated = find_zone(header_zone, style.zone_names) if header_zone else None
    zones: list[tzinfo | None] = [stated or ZoneInfo(style.zone), UTC]
    codes = np.zeros(len(stamps.clock), np.int8)
    column = style.zone_cells if stated is None else None
    for named in (column and Distinct.of(column.text), stamps.zones):
        if named:
            codes = np.where(named.codes < 0, codes, named.codes + len(zones))
            zones += [find_zone(name, style.zone_names) for name in named.values.to_pylist()]
    codes[np.broadcast_to(stamps.is_utc, codes.shape)] = 1

    known, no_zone = ~np.isnat(stamps.clock), np.zeros(len(codes), bool)
    used = codes[known]
    used = used[:1] if (used == used[:1]).all() else np.sort(pd.unique(used))
    if len(used) == 1 and (zone := zones[used[0]]):
        earlier, later = to_utc(stamps.clock.astype(MOMENT, copy=False), zone)
    else:
        earlier, later = (np.full(len(codes), "NaT", MOMENT) for _ in range(2))
        for code in used:
            rows = codes == code
            if (zone := zones[code]) is None:
                no_zone |= rows & known
            else:
                earlier[rows], later[rows] = to_utc(stamps.clock[rows], zone)
    doubled = ~np.isnat(earlier) & (earlier != later)
    faults = [
        (no_zone, "has a time zone that is not known. Say what it means under zones"),
        (known & ~no_zone & np.isnat(earlier), "is in the hour that daylight saving skips"),
        (doubled & (style.doubled_hour is None), DOUBLED_HOUR),
    ]
    details = [stamps.detail, _describe_zones([zones[code] for code in used], used)]
    date_only = known & stamps.date_only
    if known.any() and date_only[known].all():
        details.append(DATE_ONLY)
    by_evidence = not style.dates.order and any(o in stamps.detail for o in ORDER_NAMES.values())
    return Parsed(
        _shown(later if style.doubled_hour == "second" else earlier, style),
        ", ".join(filter(None, details)),
        faults,
        _shown(later, style) if doubled.any() and style.doubled_hour is None else None,
        date_only,
        is_inferred=by_evidence or (date_only.any() and DATE_ONLY not in details),
    )


def looks_like_clocks(cells: Cells) -> bool:
    """Whether the cells are times of day, with no dates."""
    filled = np.flatnonzero(~cells.blank)
    sample = cells.take(filled[:: max(len(filled) // 200, 1)])
    stated = ~says_unknown(sample.text)
    return bool(stated.any()) and (~np.isnat(read_clocks(sample)[0]))[stated].mean() > 0.5


def _single(cells: Cells, style: TimeStyle) -> Stamps:
    stamps = read_stamps(cells, style.dates)
    if np.isnat(stamps.clock).all() and looks_like_clocks(cells):
        first = cells.text.drop_null()[0].as_py()
        if ":" in first or len(first) < 3:
            raise AmbiguousError(
                first,
                "is a time of day with no date. Under columns, give both headers in a list: "
                "[the date's, the time's].",
            )
    return stamps


def _joined(parts: Sequence[Cells], style: TimeStyle) -> Stamps:
    dates, clocks = parts
    stamps = read_stamps(dates, style.dates)
    since_midnight, zones = read_clocks(clocks)
    stamps.clock = stamps.clock.astype("datetime64[D]").astype(MOMENT) + since_midnight
    stamps.zones, stamps.is_utc, stamps.date_only = zones, False, False
    return stamps


def _shown(utc: np.ndarray, style: TimeStyle) -> pd.arrays.DatetimeArray:
    return pd.DatetimeIndex(utc, tz="UTC", copy=False).tz_convert(style.shown_in).array


def _describe_zones(zones: list[tzinfo | None], codes: np.ndarray) -> str:
    written = dict.fromkeys(str(z) for z, code in zip(zones, codes, strict=True) if z and code)
    default = [f"in {zone}" for zone, code in zip(zones, codes, strict=True) if code == 0]
    own = [f"zone as written ({', '.join(list(written)[:6])})"] if written else []
    return " or ".join(default + own)
