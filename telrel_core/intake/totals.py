"""Telling a row of totals from a row of data, by its label and by its arithmetic."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property
from itertools import product

import numpy as np
import pyarrow as pa

from telrel_core.intake.cells import UNKNOWN_WORDS, RawTable, matches
from telrel_core.intake.numbers import NumberStyle, read_numbers

_TOTAL = r"(grand |sub-? ?)?(totals?|totale|totalt|summ?|summe|summa|gesamt)"
_STATISTIC = r"all|overall|average|avg|mean|max|maximum|min|minimum|count"
_LABEL = rf"(?i)(.{{0,40}}\b{_TOTAL}|{_STATISTIC})\b.{{0,40}}"
_BARE_LABEL = re.compile(rf"(?i){_TOTAL}\W*")
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d[ -][A-Za-z]{3,9}[ -]\d\d")
_WORD = re.compile(r"[^\W\d]")
_THE_LABEL = "*"
"""Stands for a row's label among its cells: filled, but no word, date or number."""
_MOST_CANDIDATES = 10_000
_LAST_ROWS = 5
_NEARLY_ALL = 0.9


class Verdict(Enum):
    TOTALS = auto()
    PROBABLY_TOTALS = auto()
    PROBABLY_DATA = auto()


def judge_totals(
    table: RawTable, lead: pa.Array, kept: np.ndarray, filled: np.ndarray
) -> Iterator[tuple[int, Verdict]]:
    """The rows that may be totals, by position. ``lead`` is each row's first filled cell."""
    suspects = kept & (filled < filled.max(initial=0))
    suspects[np.flatnonzero(kept)[-_LAST_ROWS:]] = True
    positions = np.flatnonzero(suspects)
    labelled = set(positions[matches(lead.take(positions), _LABEL)].tolist())
    if not kept.any() or len(labelled) > _MOST_CANDIDATES:
        return
    last = int(np.flatnonzero(kept)[-1])
    rows = {position: table.row_text(position) for position in sorted(labelled | {last})}
    for position in labelled:
        rows[position][rows[position].index(lead[position].as_py())] = _THE_LABEL
    rows = {n: cells for n, cells in rows.items() if not any(map(_DATE.search, cells))}
    above = _RowsAbove(table, kept, list(labelled & rows.keys()))

    for position, cells in rows.items():
        stated = [n for n, cell in enumerate(cells) if cell.lower() not in ("", *UNKNOWN_WORDS)]
        has_words = any(_WORD.match(cells[n]) for n in stated)
        gaps, label = above.lacking(stated), lead[position].as_py()
        if position not in labelled:
            # With no label, the place for one is empty, and it takes two rows to prove a sum.
            nameless = not has_words and gaps and gaps[0] < min(stated, default=0)
            if nameless and above.adds_up(position, stated, least=2):
                yield position, Verdict.TOTALS
        elif has_words:
            if gaps and above.adds_up(position, stated, least=2):
                yield position, Verdict.TOTALS
        elif _BARE_LABEL.fullmatch(label):
            if gaps or above.adds_up(position, stated):
                yield position, Verdict.TOTALS
            elif position == last and len(labelled) == 1:
                yield position, Verdict.PROBABLY_TOTALS
        elif above.adds_up(position, stated, any_statistic=bool(gaps)):
            yield position, Verdict.TOTALS
        elif gaps and re.search(rf"(?i)\b{_TOTAL}\b", label):
            yield position, Verdict.PROBABLY_DATA


class _RowsAbove:
    """The rows of data that a row of totals would sum up."""

    def __init__(self, table: RawTable, kept: np.ndarray, labelled: list[int]) -> None:
        self._table, self._labelled = table, np.sort(labelled)
        self._is_data = kept.copy()
        self._is_data[labelled] = False
        self._numbers: dict[tuple[int, str], np.ndarray] = {}

    @cached_property
    def _usual(self) -> list[int]:
        least = max(_NEARLY_ALL * (self._is_data.sum() - 1), 1)
        counts = (np.count_nonzero(self._is_data & ~cells.blank) for cells in self._table.columns)
        return [place for place, count in enumerate(counts) if count >= least]

    def lacking(self, stated: list[int]) -> list[int]:
        """The columns, such as a time, that nearly all rows of data fill and a row does not."""
        return [place for place in self._usual if place not in stated]

    def adds_up(
        self, position: int, stated: list[int], least: int = 1, any_statistic: bool = False
    ) -> bool:
        """Whether each of a row's numbers sums up at least ``least`` rows, and one is a sum.

        The rows are those since the last label or, towards the table's end, all of them.
        """
        before = np.searchsorted(self._labelled, position)
        starts = {int(self._labelled[before - 1]) if before else 0}
        starts |= {0} if len(self._labelled) - before <= _LAST_ROWS else set()
        for start, mark in product(starts, ".,"):
            found = []
            for column in (self._column(n, mark) for n in stated):
                values = column[start:position][self._is_data[start:position]]
                values = values[~np.isnan(values)]
                if not np.isnan(column[position]):
                    enough = len(values) >= least and column[position] != 0
                    found.append(_statistic(column[position], values) if enough else None)
            if found and None not in found and (any_statistic or "sum" in found):
                return True
        return False

    def _column(self, place: int, mark: str) -> np.ndarray:
        if (place, mark) not in self._numbers:
            cells = self._table.columns[place]
            self._numbers[place, mark] = read_numbers(cells, NumberStyle(mark), whole=False).values
        return self._numbers[place, mark]


def _statistic(number: float, values: np.ndarray) -> str | None:
    """What a number is of the values, allowing for rounding."""
    for name in ("sum", "mean", "max", "min", "size"):
        if np.isclose(number, getattr(np, name)(values), rtol=1e-3, atol=0.5 * (name == "mean")):
            return name
    return None
