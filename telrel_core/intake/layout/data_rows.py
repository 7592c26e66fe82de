"""Finding the table among titles, units, repeated headers, totals and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import in_parallel, mask, matches, says_unknown
from telrel_core.intake.cells import RawTable, Remark
from telrel_core.intake.layout.totals import Verdict, has_totals_label, judge_totals
from telrel_core.intake.request import Request
from telrel_core.intake.values.periods import named_period
from telrel_core.intake.values.units import is_unit, unit_within
from telrel_core.model.errors import InputError

HEADER_SEARCH_ROWS = 60
_MOST_DESCRIPTIONS = 3
_TICKET = re.compile(r"(?i)(?!page|note|table)[a-z]{1,10}[ #]+\d[\w/-]*")
_DOUBTS = {
    Verdict.PROBABLY_TOTALS: "is left out as a totals row, though it may be data",
    Verdict.PROBABLY_DATA: "is read as data, since it does not add up as a totals row would",
}
_VALUE = re.compile(r"[-+(]?\d")
_PLAIN_VALUE = r"\d+[-/.:]\d.*|\d*[1-9]"
_NOT_A_HEADER = re.compile(r"[-+]?[\d.,:/ TZ+-]+")


def find_header(rows: Sequence[Sequence[str]], request: Request) -> tuple[int, int]:
    """The position of the header row among a file's first rows, and how well it fits."""
    if (number := request.settings.header_row) is not None:
        return number - 1, request.fit(rows[number - 1]) if number <= len(rows) else 0
    widths = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = float(np.median([width for width in widths if width] or [0]))
    full = [n for n, width in enumerate(widths) if width and width >= 0.6 * usual]
    # Below a row of nothing but words, a row with values is data, though one cell says "Cleared".
    valued = {n for n in full if any(_NOT_A_HEADER.fullmatch(cell) for cell in rows[n] if cell)}
    data = {n for n in valued if any(widths[m] >= widths[n] for m in {*full} - valued if m < n)}
    fits = {n: request.fit(rows[n]) for n in full if n not in data}
    if best := max(fits.values(), default=0):
        return max(fits, key=fits.__getitem__), best
    wide = next((n for n in full if widths[n] > 1), full[0] if full else 0)
    # If the first wide row is already values, the headers above it have a gap.
    has_gap = wide > 0 and widths[wide - 1] > 0 and _only_values(rows[wide])
    return wide - (has_gap and not _is_grid(rows[wide])), 0


def _only_values(row: Sequence[str]) -> bool:
    return all(_NOT_A_HEADER.fullmatch(cell) for cell in row if cell)


def _is_grid(row: Sequence[str]) -> bool:
    """Whether a row is an empty corner, and periods after it."""
    periods = (named_period(c) or re.fullmatch(r"\d{4}-\d\d-\d\d( 00:00:00)?", c) for c in row[1:])
    return not row[0] and len(set(row[1:])) > 1 and all(periods)


def check_headers(name: str, number: int, headers: Sequence[str]) -> None:
    if not any(headers):
        raise InputError(f"{name}: row {number} is empty, so there are no headers and no table.")
    if _only_values(headers) and not _is_grid(headers):
        raise InputError(f"{name}, row {number}: these are values. Add a row of headers above.")


def above_header(rows: Sequence[Sequence[str]], width: int) -> list[Remark]:
    """Titles go unremarked, but a row that may be data is listed."""
    return [
        Remark(number, summary(row), "above the headers")
        for number, row in enumerate(rows, 1)
        if sum(bool(cell.strip()) for cell in row) > max(width / 2, 2)
    ]


def trim(table: RawTable) -> RawTable:
    """Drop the rows that are not data, and list each one that is not simply empty."""
    filled = np.zeros(len(table.rows), np.int32)
    for blank in in_parallel(lambda cells: cells.blank, table.columns, len(filled)):
        filled += ~blank
    kept = filled > 0
    left_out, units = list(table.left_out), dict[int, str]()

    def remark(position: int, reason: str) -> Remark:
        return Remark(int(table.rows[position]), summary(table.row_text(position)), reason)

    def leave_out(position: int, reason: str) -> None:
        kept[position] = False
        left_out.append(remark(position, reason))

    for position in np.flatnonzero(kept)[:_MOST_DESCRIPTIONS].tolist():
        if (stated := _units_in(table, position)) is None:
            break
        units |= stated
        leave_out(position, "a row of units" if stated else "a row that describes the columns")
    for position in np.flatnonzero(_repeats_headers(table) & kept).tolist():
        leave_out(position, "the headers again")
    lead = _leading_text(table)
    comments = mask(pc.starts_with(lead, "#")) & (filled == 1) & (len(table.columns) > 1)
    for position in np.flatnonzero(comments & kept).tolist():
        if not re.fullmatch(r"#(\d+|N/A|[A-Z/0]+[!?])", lead[position].as_py()):
            leave_out(position, "a comment")
    for position in map(int, np.flatnonzero(kept)[::-1]):
        if not _is_footnote(lead[position].as_py(), filled[position], len(table.columns)):
            break
        leave_out(position, "a footnote")
    doubts = []
    for position, verdict in list(judge_totals(table, lead, kept, filled)):
        if verdict in _DOUBTS:
            doubts.append(remark(position, _DOUBTS[verdict]))
        if verdict != Verdict.PROBABLY_DATA:
            leave_out(position, "a totals row")

    # A row that is not data may well be short, and that is no problem.
    dropped = set(table.rows[~kept].tolist())
    problems = [each for each in table.problems if each.row not in dropped] + doubts
    left_out.sort(key=lambda each: each.row)
    return replace(table, left_out=left_out, problems=problems, units=units).keep(kept)


def plainly_data(table: RawTable, is_edge: np.ndarray) -> np.ndarray:
    """The rows that ``trim`` would surely keep. ``is_edge`` marks a file's first and last."""
    filled = np.sum([~cells.blank for cells in table.columns], axis=0)
    edges = np.flatnonzero(is_edge)
    has_value = [matches(cells.text.take(edges), _PLAIN_VALUE) for cells in table.columns]
    plain = (filled > 1) & ~_repeats_headers(table) & ~has_totals_label(_leading_text(table))
    plain[edges] &= np.any(has_value, axis=0) & ~table.columns[0].blank[edges]
    return plain


def summary(cells: Sequence[str]) -> str:
    return ", ".join(cell.strip() for cell in cells if cell.strip())[:120]


def _units_in(table: RawTable, position: int) -> dict[int, str] | None:
    """By column, the units in a row that describes the columns. None if the row is data.

    Such a row has no values. Above columns of values it has a unit, or words above two of them.
    """
    cells = table.row_text(position)
    if all(cell in "-–—" for cell in cells):
        return {}
    if any(_VALUE.match(cell) and not is_unit(cell) for cell in cells):
        return None
    stated = [
        n for n, unsaid in enumerate(says_unknown(pa.array(cells))) if cells[n] and not unsaid
    ]
    below = {n: table.columns[n].text[position + 1 :].drop_null()[:20].to_pylist() for n in stated}
    above_values = [n for n in stated if any(map(_VALUE.match, below[n]))]
    units = [n for n in stated if is_unit(cells[n])]
    if 2 * len(units) >= len(stated) and set(units) & set(above_values):
        return {n: cells[n].strip("()[] ") for n in stated}
    is_worded = [
        n for n in above_values if 2 * sum(map(bool, map(_VALUE.match, below[n]))) > len(below[n])
    ]
    if len(is_worded) < 2 or not (units or all(" " in cells[n] for n in is_worded)):
        return None
    return {n: unit for n in stated if (unit := unit_within(cells[n]))}


def _repeats_headers(table: RawTable) -> np.ndarray:
    same = np.ones(len(table.rows), bool)
    for cells in table.columns:
        if cells.header and same.any():
            same &= mask(pc.equal(cells.text, cells.header))
    return same


def _leading_text(table: RawTable) -> pa.Array:
    """Each row's first cell that is not blank."""
    lead = table.columns[0].text
    for cells in table.columns[1:]:
        if lead.null_count:
            lead = pc.coalesce(lead, cells.text.cast(lead.type))
    return lead


def _is_footnote(text: str, filled: int, width: int) -> bool:
    wordy = re.search(r"[^\W\d]{2}\S* \S|^[*†(]|^\w+:$|^[-=`]{3}", text)
    return filled == 1 and width > 1 and bool(wordy) and not _TICKET.fullmatch(text)
