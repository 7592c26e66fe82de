"""Each row's value of a factor: from its cell, or a parameter, or the usual assumption."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, RowIssue
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.parameters import (
    ASSUMED,
    Conversion,
)


class RowValues:
    """Looks factors up, and gives each row that lacks one the first reason found."""

    def __init__(self, frame: pd.DataFrame, parameters: Conversion, context: Context) -> None:
        self.frame, self.parameters = frame, parameters
        self.unknown = np.full(len(frame), np.nan)
        self.assumed: list[str] = []
        self.issues: list[RowIssue] = []
        self.unread = context.unknown
        self._reported = np.zeros(len(frame), bool)

    def cells(self, name: str) -> Array:
        if name not in self.frame:
            return self.unknown
        return self.frame[name].to_numpy(float, na_value=np.nan)

    def blank(self, name: str) -> NDArray[np.bool_]:
        """The rows that say nothing. Only they are filled in: never a value that was refused."""
        if name not in self.frame or name not in self.unread:
            return np.full(len(self.frame), name not in self.frame)
        return np.isnan(self.cells(name)) & ~self.frame.index.isin(self.unread[name])

    def lacks(self, name: str) -> NDArray[np.bool_]:
        """The rows for which neither a cell nor the parameter says anything."""
        return self.blank(name) & (getattr(self.parameters, name) is None)

    def given(self, *names: str, assume: bool = True) -> list[Array]:
        """Columns in order of preference, then parameters. A row gets at most one of the values."""
        settings = {name: getattr(self.parameters, name) for name in names}
        if assume and all(name not in self.frame and settings[name] is None for name in names):
            assumed = [name for name in names if name in ASSUMED]
            settings |= {name: ASSUMED[name] for name in assumed}
            self.assumed += assumed
        values, still_open = {}, np.ones(len(self.frame), bool)
        for name in names:
            values[name] = np.where(still_open, self.cells(name), np.nan)
            still_open &= self.blank(name)
        if chosen := next((name for name in names if settings[name] is not None), None):
            values[chosen][still_open] = settings[chosen]
        return list(values.values())

    def report(
        self, rows: NDArray[np.bool_], reason: str, column: str, invalid: bool = False
    ) -> None:
        fresh = rows if invalid else rows & ~self._reported
        if fresh.any():
            cell = column if column in self.frame else None
            self.issues.append(RowIssue(self.frame.index[fresh], reason, cell, invalid=invalid))
            self._reported |= fresh

    def report_unknown(self, values: Array, column: str) -> None:
        self.report(np.isnan(values), f"{column} is unknown", column)


def or_else(values: Array, fallback: Array) -> Array:
    return np.where(np.isnan(values), fallback, values)
