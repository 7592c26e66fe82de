"""Telling a row of totals from a row of data, by its label and by its arithmetic."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import product

import numpy as np
import pyarrow as pa

from telrel_core.intake.arrays import matches
from telrel_core.intake.cells import RawTable
from telrel_core.intake.values.numbers import NumberStyle, read_numbers

_TOTAL = r"(grand |sub-? ?)?(totals?|totale|totalt|summ?|summe|summa|gesamt)"
_STATISTIC = r"average|avg|mean|median|max|maximum|min|minimum|count|mttr"
_SUM_LABEL = rf"(?i)(.{{0,40}}\b{_TOTAL}|all|overall)\b.{{0,40}}"
_LABEL = rf"{_SUM_LABEL}|({_STATISTIC})\b.{{0,40}}"
_DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d[ -][A-Za-z]{3,9}[ -]\d\d|^1[4-9]\d{8}(\d{3})?$"
)
_GAP = re.compile(r"(?i)[-–—]*|n/a")
_MOST_CANDIDATES = 10_000
_SMALL_TABLE = 50_000
_LAST_ROWS = 10
_NEARLY_ALL = 0.9
_SLACK = {"sum": 0, "mean": 0.5, "median": 0.5, "max": 0, "min": 0, "size": 0}
"""NumPy's statistics that a row may state, and how far rounding may move each."""


class Verdict(Enum):
    TOTALS = auto()
    PROBABLY_TOTALS = auto()
    PROBABLY_DATA = auto()


@dataclass(frozen=True)
class _Row:
    position: int
    label: str
    """Empty if it has none."""
    stated: list[int]
    """The places of its filled cells."""
    has_date: bool
    has_words: bool
    """Besides its label."""

    @classmethod
    def at(cls, table: RawTable, position: int, is_labelled: bool) -> "_Row":
        cells = table.row_text(position)
        stated = [place for place, cell in enumerate(cells) if not _GAP.fullmatch(cell)]
        rest = [cells[place] for place in stated]
        labels = rest[:1] if is_labelled else []
        if not cells[0] and not is_labelled:
            labels = [cell for cell in rest if re.fullmatch(f"(?i){_TOTAL}", cell)]
        rest = [cell for cell in rest if cell not in labels]
        has_date, has_words = any(map(_DATE.search, rest)), any(c[0].isalpha() for c in rest)
        return cls(position, next(iter(labels), ""), stated, has_date, has_words)


def is_total_header(header: str) -> bool:
    """Whether a column sums up those beside it."""
    return bool(re.fullmatch(f"{_LABEL}|ytd\\b.*", header.strip()))


def has_totals_label(lead: pa.Array) -> np.ndarray:
    return matches(lead, _LABEL)


def judge_totals(
    table: RawTable, lead: pa.Array, kept: np.ndarray, filled: np.ndarray
) -> Iterator[tuple[int, Verdict]]:
    """The rows that may be totals, by position. ``lead`` is each row's first filled cell."""
    suspects = kept & ((filled < filled.max(initial=0)) | (len(kept) < _SMALL_TABLE))
    ending = np.flatnonzero(kept)[-_LAST_ROWS:].tolist()
    suspects[ending] = True
    positions = np.flatnonzero(suspects)
    labelled = set(positions[has_totals_label(lead.take(positions))].tolist())
    if len(labelled) > _MOST_CANDIDATES:
        return
    last_plain = max({*ending} - labelled, default=min(ending, default=0) - 1)
    candidates = sorted(labelled | ({last_plain} & {*ending}))
    rows = [_Row.at(table, position, position in labelled) for position in candidates]
    rows = [row for row in rows if not row.has_date or (row.label and row.position > last_plain)]
    above = _RowsAbove(table, kept, [row.position for row in rows if row.position in labelled])
    verdict = None
    for row in rows:
        is_last = row.position >= last_plain
        if verdict := _judge(row, above, is_last, follows_totals=verdict is Verdict.TOTALS):
            yield row.position, verdict


def _judge(row: _Row, above: "_RowsAbove", is_last: bool, follows_totals: bool) -> Verdict | None:
    gaps = above.lacking(row.stated)
    is_bare = bool(re.fullmatch(rf"(?i){_TOTAL}\W*", row.label))
    if not row.label:
        # The place for a label is empty, and it takes two rows to prove a sum.
        nameless = gaps and gaps[0] < min(row.stated, default=0) and not row.has_words
        return Verdict.TOTALS if nameless and above.adds_up(row, least=2) else None
    if row.has_date:
        return Verdict.PROBABLY_TOTALS if is_bare and above.adds_up(row, least=2) else None
    if not re.fullmatch(_SUM_LABEL, row.label):
        proven = gaps and is_last and not row.has_words
        proven = proven and (follows_totals or any(map(any, above.statistics(row))))
        return Verdict.TOTALS if proven else None
    if gaps and is_bare and not row.has_words:
        return Verdict.TOTALS
    says_total = bool(re.search(rf"(?i)\b{_TOTAL}\b", row.label))
    least = 1 if says_total else 2
    if gaps and any("sum" in found for found in above.statistics(row, least)):
        return Verdict.TOTALS
    if not row.has_words and above.adds_up(row, least):
        return Verdict.TOTALS
    if is_bare and is_last and (gaps or not row.has_words):
        return Verdict.PROBABLY_TOTALS
    doubtful = gaps and says_total and (is_last or not row.has_words)
    return Verdict.PROBABLY_DATA if doubtful else None


class _RowsAbove:
    """The rows of data that a row of totals would sum up."""

    def __init__(self, table: RawTable, kept: np.ndarray, labelled: list[int]) -> None:
        self._table, self._labelled = table, labelled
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

    def adds_up(self, row: _Row, least: int = 1) -> bool:
        """Whether each of a row's numbers sums up at least ``least`` rows, and one is a sum."""
        return any("sum" in found and all(found) for found in self.statistics(row, least))

    def statistics(self, row: _Row, least: int = 1) -> Iterator[list[str]]:
        """What each of a row's numbers is of the rows above, for each way to take those.

        The rows are those since the last label or, towards the table's end, all of them.
        """
        before = bisect_left(self._labelled, row.position)
        starts = {self._labelled[before - 1] if before else 0}
        starts |= {0} if len(self._labelled) - before <= _LAST_ROWS else set()
        for start, mark in product(starts, ".,"):
            rows, columns = slice(start, row.position), (self._column(n, mark) for n in row.stated)
            yield [
                _statistic(column[row.position], column[rows][self._is_data[rows]], least)
                for column in columns
                if not np.isnan(column[row.position])
            ]

    def _column(self, place: int, mark: str) -> np.ndarray:
        if (place, mark) not in self._numbers:
            cells = self._table.columns[place]
            self._numbers[place, mark] = read_numbers(cells, NumberStyle(mark), whole=False).values
        return self._numbers[place, mark]


def _statistic(number: float, values: np.ndarray, least: int) -> str:
    """What a number is of the values, allowing for rounding. Empty if it is nothing."""
    values = values[~np.isnan(values)]
    if len(values) < least or number == 0:
        return ""
    for name, slack in _SLACK.items():
        if np.isclose(number, getattr(np, name)(values), rtol=1e-3, atol=slack):
            return name
    return ""
