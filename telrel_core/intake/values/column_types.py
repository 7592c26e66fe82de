"""Parsing the cells of one column as its declared type, or as whatever type they all are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import as_numpy, matches, says_unknown
from telrel_core.intake.cells import AmbiguousError, Cells, Parsed
from telrel_core.intake.values.date_order import FIRST_YEAR
from telrel_core.intake.values.durations import read_durations
from telrel_core.intake.values.instants import TimeStyle, read_times
from telrel_core.intake.values.numbers import INFINITY, NumberStyle, percent_cells, read_numbers
from telrel_core.intake.values.periods import read_periods
from telrel_core.intake.values.units import (
    PERCENT,
    SECONDS,
    conversion,
    known_units,
    own_unit,
    split_unit,
    takes_percent,
)
from telrel_core.intake.values.words import read_choices, read_flags, read_text
from telrel_core.model.columns import Column, ColumnType
from telrel_core.model.errors import listing

_EXPECTED = {
    "number": "a number",
    "integer": "a number",
    "duration": "a duration, such as 90 or 1:30",
    "flag": "yes or no",
    "time": "a date and time",
    "period": "a period, such as 2025Q1 or 2025-01",
}
_PLAINLY_FLAGS = "(?i)yes|no|true|false"
_FLAG_LETTERS = "(?i)y|n"
_NEARLY_ALL = 0.95


@dataclass(frozen=True)
class Styles:
    numbers: NumberStyle
    times: TimeStyle


def parse_column(parts: Sequence[Cells], column: Column, unit: str, styles: Styles) -> Parsed:
    match column.type:
        case "time" if column.ordinal and len(parts) == 1 and not parts[0].is_dated:
            return _ordinal(parts[0], unit, styles)
        case "time":
            return read_times(parts, styles.times, unit)
        case "period":
            return read_periods(parts, styles.times.dates, unit)
        case "flag":
            return read_flags(parts[0])
        case "text" | "id":
            return read_choices(parts[0], column) if column.choices else read_text(parts[0])
    return _measured(parts[0], column, unit, styles.numbers)


def expected(column: Column) -> str:
    return f"one of {listing(column.choices, 12)}" if column.choices else _EXPECTED[column.type]


def infer_column(cells: Cells, styles: Styles) -> tuple[ColumnType, Parsed]:
    """An undeclared column gets a type only if every cell has it. Otherwise it stays text."""
    for kind in _likely_types(cells):
        column = Column("", kind, "", infinite=True)
        unit = split_unit(cells.header)[1]
        try:
            parsed = parse_column(
                [cells], column, unit * (kind == "time" or unit in PERCENT), styles
            )
        except AmbiguousError:
            continue
        unread = np.flatnonzero(pd.isna(parsed.values) & ~cells.blank)
        if not cells.is_text or says_unknown(cells.text.take(unread)).all():
            parsed.faults, parsed.later = [], None
            return kind, _whole_if_exact(cells, parsed) if kind == "number" else parsed
    return "text", read_text(cells)


def _likely_types(cells: Cells) -> list[ColumnType]:
    kind = cells.values.type
    if cells.is_numeric:
        return ["number"]
    if pa.types.is_boolean(kind):
        return ["flag"]
    if cells.is_dated:
        return ["time"]
    if pa.types.is_duration(kind):
        return ["duration"]
    sample = cells.text.drop_null()[:200]
    sample = sample.filter(~says_unknown(sample) & ~matches(sample, f"[-+−]?{INFINITY}"))
    if not len(sample) or (
        re.search(r"(?i)(^|[\W_])(id|code|zip|phone)$", cells.header)
        and (not matches(sample, r"\d{1,15}").all())
    ):
        return []
    if matches(sample, _PLAINLY_FLAGS).all() or matches(sample, _FLAG_LETTERS).all():
        # A column of nothing but NO or N may as well be Norway, or North.
        return [] if matches(sample, "NO|N").all() else ["flag"]
    if not matches(sample, r".*\d.*").all():
        return []
    if matches(sample, r".*\d.*[-/. ].*[-/. ].*\d.*").all():
        return ["number", "time"] if matches(sample, r"[\d., ]*").all() else ["time"]
    # A code keeps its leading zeros, and digits beyond what a float can hold.
    is_code = (
        matches(sample, r"[-+($€£−]?[\d.,].*").all()
        and pc.any(pc.match_substring_regex(cells.text, r"^(0\d|\+\d{7}|\d{16})")).as_py()
    )
    return ["number"] if matches(sample, r"[-+($€£−]*[\d.,].*").all() and not is_code else []


def _whole_if_exact(cells: Cells, parsed: Parsed) -> Parsed:
    """Keep a column such as a site number whole, so that it groups and prints as one."""
    if pa.types.is_integer(cells.values.type) and not cells.values.null_count:
        parsed.values = as_numpy(cells.values)
    elif cells.is_text and len(cells) and (np.abs(parsed.values) < 2**53).all():
        whole = parsed.values.astype(np.int64)
        parsed.values = whole if (whole == parsed.values).all() else parsed.values
    return parsed


def _ordinal(cells: Cells, unit: str, styles: Styles) -> Parsed:
    """Times if nearly all cells are; otherwise numbers or periods, if those read more of them."""

    def known(parsed: Parsed) -> int:
        return int(np.count_nonzero(pd.notna(parsed.values)))

    numbered = Parsed(np.full(len(cells), np.nan))
    if cells.is_numeric or matches(cells.text[:50].drop_null(), r"-?[\d.,]+").all():
        numbered = read_numbers(cells, replace(styles.numbers, separator=","), whole=False)
        numbered.detail = "plain numbers"
        if known(numbered) and np.nanmedian(numbered.values) < FIRST_YEAR:
            return numbered
    times = read_times([cells], styles.times, unit)
    if known(times) >= _NEARLY_ALL * np.count_nonzero(~cells.blank):
        return times
    periods = read_periods([cells], styles.times.dates, "")
    if isinstance(periods.values.dtype, pd.PeriodDtype) and known(periods) >= known(numbered):
        starts = periods.values.start_time.as_unit("us")
        shown = starts.tz_localize(
            styles.times.shown_in, ambiguous=True, nonexistent="shift_forward"
        )
        periods = replace(periods, values=shown, detail=f"the starts of {periods.detail}")
        return max(times, periods, key=known)
    return max(times, numbered, key=known)


def _measured(cells: Cells, column: Column, unit: str, style: NumberStyle) -> Parsed:
    own = own_unit(column)
    change = conversion(unit, column)
    if change is None:
        raise AmbiguousError(
            "",
            f'has the unit "{unit}", which is not known for {column.name}. If it is the right '
            f"column, say what its cells are in, with units: {{{column.name}: UNIT}}. That may be "
            f"{known_units(column)}. Cells in any other unit must first be converted.",
        )
    if column.type == "duration" and own in SECONDS:
        parsed = read_durations(cells, style, own, unit, change.factor)
    else:
        in_percent = unit.lower() in PERCENT or own in PERCENT
        counts = (column.type == "integer" or own == "count") and change.factor == 1
        percent = (1 if in_percent else 0.01) if takes_percent(column) else change.percent
        parsed = read_numbers(cells, style, whole=counts, percent=percent)
        if unit == "/year" and (bare := (parsed.values >= 1) & ~percent_cells(cells)).any():
            raise AmbiguousError(
                cells.text[int(bare.argmax())].as_py(),
                'could be a percentage. Say under units whether it is "%/year" or "per year".',
            )
        if change.inverse:
            with np.errstate(divide="ignore"):
                parsed.values = change.factor / parsed.values
        elif change.factor != 1:
            parsed.values = parsed.values * change.factor
    if change.factor != 1:
        # 8.2 hours is 492 minutes, not 491.99999999999994, which a threshold would miss.
        nearest = np.round(parsed.values, 6)
        close = np.isclose(parsed.values, nearest, rtol=1e-14, atol=0)
        parsed.values = np.where(close, nearest, parsed.values)
    parsed.detail = ", ".join(filter(None, (own * (own != "count"), change.detail, parsed.detail)))
    parsed.unit = parsed.unit if change.ignored else unit or parsed.unit
    parsed.ignored_unit = unit * change.ignored
    _check_range(parsed, column)
    return parsed


def _check_range(parsed: Parsed, column: Column) -> None:
    values = parsed.values
    minimum = 0 if column.minimum is None and column.type == "duration" else column.minimum
    checks = [(np.isinf(values) & (not column.infinite), "is not a finite number")]
    if minimum is not None:
        checks.append(
            (values < minimum, "is negative" if minimum == 0 else f"is under {minimum:g}")
        )
    if column.above is not None:
        checks.append((values <= column.above, f"is not above {column.above:g}"))
    if column.maximum is not None:
        checks.append((values > column.maximum, f"is above {column.maximum:g}"))
    if column.type == "integer":
        checks.append((values > np.floor(values), "is not a whole number"))
    listed = np.zeros(len(values), bool)
    for wrong, reason in checks:
        parsed.faults.append((wrong & ~listed, reason))
        listed |= wrong
    if listed.any():
        parsed.values = np.where(listed, np.nan, values)
