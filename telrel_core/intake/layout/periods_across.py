"""A table with its periods across the columns, turned into one with a row for each period."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from telrel_core.intake.arrays import matches
from telrel_core.intake.cells import Cells, RawTable
from telrel_core.intake.layout.totals import is_total_header
from telrel_core.intake.request import Request
from telrel_core.intake.values.date_order import MONTHS
from telrel_core.intake.values.periods import named_period
from telrel_core.intake.values.units import split_unit
from telrel_core.model.columns import column_key, squeezed
from telrel_core.model.errors import InputError, listing

_DATE = r"\d{4}-\d\d-\d\d( 00:00(:00)?)?|\d\d?[/.]\d\d?[/.]\d{4}"
_PARTS = {"quarter": r"(?i)[qt][1-4]", "month": f"(?i){'|'.join(MONTHS)}"}
_NUMERIC = ("number", "integer", "duration")


@dataclass(frozen=True)
class _Header:
    position: int
    stem: str
    """What the cells are, as "Assigned" in "Assigned 2024". Empty if it is only a period."""
    period: str
    length: str
    """Y, Q, M, W or D; or quarter or month, if it has no year."""


def turned_long(raw: RawTable, request: Request) -> RawTable:
    """The table as it is, unless a period is wanted and its headers are what give one."""
    setting = request.settings.periods_across
    target = _period_column(request)
    if setting is False or target is None:
        return raw
    mapped = {squeezed(h): ours for ours, hs in request.settings.columns.items() for h in hs}

    def column_of(header: str) -> str | None:
        if ours := mapped.get(squeezed(header)):
            return request.spellings.get(squeezed(ours), ours)
        column, unit = request.recognise(header) or (None, "")
        return None if _length(unit) else column

    known = {n: column_of(cells.header) for n, cells in enumerate(raw.columns)}
    dated = [_split(n, raw.columns[n].header) for n, column in known.items() if column is None]
    found = [each for each in dated if each]
    own_name = setting if isinstance(setting, str) else _value_column(request, target)
    found = [each for each in found if column_of(each.stem)] or [e for e in found if not e.stem]
    if not found:
        return raw
    length = Counter(each.length for each in found).most_common(1)[0][0]
    across = [each for each in found if each.length == length]
    others = [n for n in known if n not in [each.position for each in found]]
    down = next((n for n in others if _completes(raw.columns[n], length)), None)
    stems = list(dict.fromkeys(each.stem for each in across))
    claimed = {known[n] for n in others if n != down} - {None}
    is_log = any(k in claimed and c.type == "time" for k, c in request.columns.items())
    if (
        len({each.period for each in across}) < 2
        or (length in _PARTS and down is None)
        or claimed & {target, *(column_of(stem or own_name) for stem in stems)}
        or is_log
    ):
        return raw
    if twice := [key for key, n in Counter((e.stem, e.period) for e in across).items() if n > 1]:
        raise InputError(f'{raw.name}: the header "{" ".join(twice[0]).strip()}" stands twice.')

    totals = [n for n in others if known[n] is None and is_total_header(raw.columns[n].header)]
    totals += [each.position for each in found if each.length != length]
    kept = {n: raw.columns[n] for n in others if n not in totals}
    period_header = request.columns[target].name
    if down is not None:
        part = length if length in _PARTS else _part_in(kept[down])
        period_header, its_header = (part, "year") if length in _PARTS else ("year", part)
        kept[down] = replace(kept[down], header=its_header)
    names = listing(stem or own_name for stem in stems)
    said = f"The periods across the columns are read as rows of {names}."
    if not any(stems) and setting is True:
        said += " If the cells are something else, name its column as periods_across."
    if totals:
        said += f" Left out as totals: {listing(raw.columns[n].header for n in totals)}."
    long = _long(raw, kept, across, period_header, own_name)
    return replace(long, notes=[*raw.notes, said])


def _period_column(request: Request) -> str | None:
    columns = request.columns.items()
    periods = (key for key, c in columns if c.type == "period" or c.ordinal)
    return next(periods, "year" if "year" in request.columns else None)


def _value_column(request: Request, target: str) -> str:
    """A method lists its columns as a table would: what is counted follows the period."""
    later = list(request.columns.values())[list(request.columns).index(target) + 1 :]
    return next((column.name for column in later if column.type in _NUMERIC), "value")


def _split(position: int, header: str) -> _Header | None:
    """A header as a period, with any words before or after it."""
    text, unit = split_unit(header) if header.rstrip().endswith((")", "]")) else (header, "")
    if len(text) > 80:
        return None
    cuts = [(gap.start(), gap.end()) for gap in re.finditer(r"[\s_:,]+|\s*[-–]\s+", text)]
    ways = [("", text), *((text[:a], text[b:]) for a, b in cuts)]
    ways += [(text[b:], text[:a]) for a, b in cuts[::-1]]
    ways += [(text, unit)] if unit else []
    for stem, period in ways:
        if length := _length(period.strip()):
            named = f"{stem} ({unit})" if stem and unit and period != unit else stem
            return _Header(position, named, period.strip(), length)
    return None


def _length(text: str) -> str:
    if period := named_period(text):
        return period.freqstr[0]
    if re.fullmatch(_DATE, text):
        return "D"
    return next((part for part, form in _PARTS.items() if re.fullmatch(form, text)), "")


def _part_in(cells: Cells) -> str:
    """Whether the cells are quarters or months without their year."""
    text = cells.text.drop_null()
    if (word := column_key(cells.header)) in _PARTS and matches(text, r"\d\d?").all():
        return word
    return next((part for part, form in _PARTS.items() if matches(text, form).all()), "")


def _completes(cells: Cells, length: str) -> bool:
    """Whether a column is the other side of a grid of years by quarters or months."""
    if cells.blank.all():
        return False
    if length in _PARTS:
        is_named = column_key(cells.header) in ("year", "")
        return is_named and bool(matches(cells.text.drop_null(), r"(19|20)\d\d").all())
    return length == "Y" and bool(_part_in(cells))


def _long(
    raw: RawTable, kept: dict[int, Cells], across: list[_Header], period: str, own_name: str
) -> RawTable:
    periods, height = list(dict.fromkeys(each.period for each in across)), len(raw.rows)
    nothing = Cells("", pa.nulls(height, pa.large_string()))
    values: list[Cells] = []
    units = {n: raw.units[old] for n, old in enumerate(kept) if old in raw.units}
    for stem in dict.fromkeys(each.stem for each in across):
        at = {each.period: each.position for each in across if each.stem == stem}
        if stated := [raw.units[position] for position in at.values() if position in raw.units]:
            units[len(kept) + 1 + len(values)] = stated[0]
        parts = [raw.columns[at[each]] if each in at else nothing for each in periods]
        values.append(Cells.stacked(stem or own_name, parts))
    filled = ~np.logical_and.reduce([cells.blank for cells in values]).reshape(len(periods), height)
    # A row with no figure at all keeps one place, so that it can be seen to have none.
    filled[0] |= ~filled.any(axis=0)
    places = np.flatnonzero(filled)
    rows, labels = places % height, pa.array(periods, pa.large_string()).take(places // height)
    columns = [*(cells.take(rows) for cells in kept.values()), Cells(period, labels)]
    columns += [cells.take(places) for cells in values]
    return replace(raw, columns=columns, rows=raw.rows[rows], units=units)
