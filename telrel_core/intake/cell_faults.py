"""The cells of one table that gave no value, and why."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from telrel_core.intake import ledger
from telrel_core.intake.arrays import ONGOING_WORDS, mask, matches, says_unknown
from telrel_core.intake.cells import Cells, Parsed, RawTable, Remark
from telrel_core.intake.values.column_types import expected
from telrel_core.intake.values.instants import DOUBLED_HOUR
from telrel_core.intake.values.words import as_strings
from telrel_core.model.columns import Column

_UNCALCULATED = "is a formula that was never calculated. Save the file from a spreadsheet"


class CellFaults:
    def __init__(self, raw: RawTable) -> None:
        self.raw = raw
        self.problems = [remarks_of(raw, raw.problems)]
        self.unknown: dict[str, np.ndarray] = {}
        self.ongoing: dict[str, np.ndarray] = {}

    def explain(self, key: str, column: Column, parts: Sequence[Cells], parsed: Parsed) -> None:
        """Every cell that says something, and yet is unknown, gets its reason."""
        if column.type in ("text", "id") and not column.choices:
            self.list_valueless(parts[0])
        missing = np.asarray(pd.isna(parsed.values))
        unexplained = missing.copy()
        for rows, reason in parsed.faults:
            self._list(parts, np.flatnonzero(rows), reason)
            unexplained &= ~rows
        if not missing.any():
            return
        written = np.logical_or.reduce([~cells.blank for cells in parts])
        self.unknown[key] = np.flatnonzero(missing & written)
        if len(stated := self.unknown[key]) and column.type in ("time", "duration"):
            self.ongoing[key] = stated[says_unknown(parts[0].take(stated).text, ONGOING_WORDS)]
        rows = np.flatnonzero(unexplained & written)
        silent = [c.blank[rows] | says_unknown(c.take(rows).text) for c in parts]
        half = np.logical_or.reduce(silent) & ~np.logical_and.reduce(silent)
        self._list(parts, rows[half], "is only half of what it needs to be placed in time")
        if len(unread := rows[~np.logical_or.reduce(silent)]):
            is_formula = mask(pc.starts_with(parts[0].take(unread).text, "="))
            self._list(parts, unread[is_formula], _UNCALCULATED)
            self._list(parts, unread[~is_formula], f"is not {expected(column)}")

    def list_valueless(self, cells: Cells) -> None:
        """In a column of text, an error or a bare formula would pass for a word."""
        if self.raw.layout.get("format") == "workbook":
            errors = matches(cells.text, r"#(?:[A-Z_/0]+[!?])")
            self._list([cells], np.flatnonzero(errors), "is a worksheet's error")
            bare = np.isin(self.raw.rows, self.raw.uncalculated.get(cells.header, []))
            self._list([cells], np.flatnonzero(bare), _UNCALCULATED)

    def _list(self, parts: Sequence[Cells], positions: np.ndarray, reason: str) -> None:
        if len(positions):
            texts = [as_strings(cells.take(positions).text.fill_null("")) for cells in parts]
            values = pd.Series(texts[0] if len(texts) == 1 else texts[0] + " " + texts[1])
            header: Any = " + ".join(cells.header for cells in parts)
            header = header if parts[0].headers is None else parts[0].headers[positions]
            shown = values.str.strip().str.slice(0, 200)
            rows = self.raw.rows[positions]
            self.problems.append(ledger.entries(self.raw.name, rows, header, shown, reason))


def remarks_of(raw: RawTable, remarks: Sequence[Remark]) -> pd.DataFrame:
    rows, values, reasons = ([getattr(r, k) for r in remarks] for k in ("row", "value", "reason"))
    return ledger.entries(raw.name, rows, None, values, reasons)


def _replace(parsed: Parsed, rows: np.ndarray, values: Any) -> None:
    """In a copy, since the values may share the memory of the cells, which problems quote."""
    parsed.values = parsed.values.copy()
    parsed.values[rows] = values


def within_its_day(time: Parsed, start: Parsed) -> None:
    """A filing that has just a date, the day of the start, came no earlier than the start."""
    if np.any(time.date_only):
        wait = start.values - time.values
        same_day = time.date_only & (wait > pd.Timedelta(0)) & (wait < pd.Timedelta(days=1))
        _replace(time, same_day, start.values[same_day])


def check_order(end: Parsed, start: Parsed, start_name: str) -> None:
    """An end before its start is unknown, unless a doubled hour explains it."""
    early = np.asarray(end.values < start.values)
    if end.later is not None:
        explained = early & np.asarray(end.later >= start.values)
        _replace(end, explained, end.later[explained])
        end.faults = [
            (rows & ~early if why == DOUBLED_HOUR else rows, why) for rows, why in end.faults
        ]
        early = early & ~explained
    if early.any():
        _replace(end, early, None)
        end.faults.append((early, f'is before "{start_name}"'))
