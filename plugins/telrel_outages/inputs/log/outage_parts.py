"""Making one row of the rows that are parts of one outage."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import Prepared
from telrel_outages.formulas.arrays import Floats, Mask
from telrel_outages.formulas.episodes import Integers
from telrel_outages.inputs.cells import microseconds, numbers
from telrel_outages.inputs.log_columns import LOG_COLUMNS, SIZE_COLUMNS, USER_FIELDS
from telrel_outages.inputs.row_keys import key_codes

_SIZES = {*SIZE_COLUMNS, *USER_FIELDS}
_BLANK_IS_NONE = {column.name for column in LOG_COLUMNS if column.blank == 0}
_BASIS_OF = {"blocked_calls_basis": "blocked_calls", "lost_mtp_basis": "lost_mtp_messages"}
_FROM_THE_FIRST = ("id", "report_type")


@dataclass(frozen=True)
class Parts:
    """Rows of a log, outage by outage, and in order of time within each."""

    rows: pd.DataFrame
    begins: Mask
    """The first row of each outage, whose label the outage keeps."""

    @cached_property
    def firsts(self) -> Integers:
        return np.flatnonzero(self.begins)

    @cached_property
    def outage(self) -> Integers:
        return np.cumsum(self.begins) - 1

    @cached_property
    def labels(self) -> pd.Index:
        return self.rows.index[self.firsts]

    def any(self, marked: Mask) -> Mask:
        return np.logical_or.reduceat(marked, self.firsts)

    def largest(self, values: Floats) -> Floats:
        return np.fmax.reduceat(values, self.firsts)

    def of_highest(self, name: str, rank: Floats) -> pd.api.extensions.ExtensionArray:
        """Each outage's value in its row of the highest rank that has one; of equals, the first."""
        rank = np.where(self.rows[name].isna(), -np.inf, np.nan_to_num(rank, nan=-1e300))
        best = np.flatnonzero(rank == self.largest(rank)[self.outage])
        return self.rows[name].array.take(best[np.diff(self.outage[best], prepend=-1) > 0])


def combined(parts: Parts, lengths: Floats, unknown: Mapping[str, pd.Index]) -> Prepared:
    """A row for each outage. A blank part is passed over, but a part that is unknown is not.

    A flag holds if it does in any part, a time is the earliest, a number the largest, and text
    that of the part with the greatest of ``lengths``.
    """
    rows, nothing = parts.rows, np.zeros(len(parts.rows), bool)
    elements = key_codes([rows["element"]] if "element" in rows else [], len(rows))
    several = parts.any(elements != elements[parts.firsts][parts.outage])
    columns, doubts = {}, {}
    for name, cells in rows.items():
        stated = rows.index.isin(unknown[name]) & cells.isna() if name in unknown else nothing
        doubt = parts.any(np.asarray(stated))
        if name in _SIZES:
            values = _size(parts, name, elements if several.any() else None)
            doubt |= np.isnan(values) & parts.any(cells.notna().to_numpy())
        elif pd.api.types.is_bool_dtype(cells):
            holds = parts.any(cells.to_numpy(bool, na_value=False))
            values = pd.array(holds, "boolean")
            doubt = ~holds & parts.any(cells.isna().to_numpy())
        elif isinstance(cells.dtype, pd.DatetimeTZDtype):
            values = parts.of_highest(name, -microseconds(cells).astype(float))
        elif pd.api.types.is_numeric_dtype(cells):
            values = parts.of_highest(name, numbers(rows, name))
        else:
            values = parts.of_highest(name, _precedence(rows, name, lengths))
            doubt = several if name == "element" else doubt & pd.isna(values)
        columns[name] = pd.Series(values, parts.labels).mask(doubt)
        if doubt.any():
            doubts[name] = parts.labels[doubt]
    later = ~parts.begins
    merged = pd.Series(parts.labels[parts.outage[later]], rows.index[later])
    return Prepared(pd.DataFrame(columns, parts.labels), merged_into=merged, unknown=doubts)


def _precedence(rows: pd.DataFrame, name: str, lengths: Floats) -> Floats:
    if name in _BASIS_OF:
        return numbers(rows, _BASIS_OF[name])
    return np.zeros(len(rows)) if name in _FROM_THE_FIRST else lengths


def _size(parts: Parts, name: str, elements: Integers | None) -> Floats:
    """The largest for each element, summed over the elements."""
    sizes = numbers(parts.rows, name)
    if elements is None:
        return parts.largest(sizes)
    # A row that names no element may be any, so it counts as one more.
    own = np.where(elements < 0, elements.max() + 1 + np.arange(len(sizes)), elements)
    pairs, distinct = pd.factorize(parts.outage * (own.max() + 1) + own)
    largest = np.full(len(distinct), np.nan)
    np.fmax.at(largest, pairs, sizes)
    counted = np.nan_to_num(largest) if name in _BLANK_IS_NONE else largest
    total = np.bincount(distinct // (own.max() + 1), counted)
    return np.where(np.isnan(parts.largest(sizes)), np.nan, total)
