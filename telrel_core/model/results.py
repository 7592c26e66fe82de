"""What a method returns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import pandas as pd

from telrel_core.model.charts import Chart
from telrel_core.model.door import upstairs
from telrel_core.model.errors import row_labels
from telrel_core.model.tables import Label, Table


class Caveat(str):
    """A doubt that could change a headline, and what to set in the config to settle it.

    The sentence stands beside the headline. The ``mend`` is for the terminal and the appendix.
    """

    mend: str

    def __new__(cls, doubt: str, mend: str = "") -> "Caveat":
        caveat = super().__new__(cls, doubt)
        caveat.mend = mend or getattr(doubt, "mend", "")
        return caveat


def distinct_caveats(caveats: Iterable[str]) -> list[Caveat]:
    return list(dict.fromkeys(map(Caveat, caveats)))


@dataclass(frozen=True)
class KeyFigure:
    """One of the few numbers that belong on a report's first page."""

    label: Label
    value: float | None
    _: KW_ONLY
    period: str = ""
    previous: float | None = None
    previous_period: str = ""
    better: Literal["lower", "higher"] | None = None


@dataclass(frozen=True, eq=False)
class RowIssue:
    """Input rows that a method could not use, or not in full, and why.

    ``rows`` are index labels of the frame that the method was given, or a boolean Series. The
    engine lists each with its file and row number: as left out of the step or, if ``invalid``,
    under the data set's problems, which ``--strict`` refuses. The reason follows the cell's
    value, as in "13 is above the capacity".
    """

    rows: pd.Index | pd.Series
    reason: str
    column: str | None = None
    _: KW_ONLY
    invalid: bool = False
    """The value cannot be true, as opposed to being unknown or superseded."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", pd.Index(row_labels(self.rows)))


@dataclass(frozen=True, eq=False)
class Result:
    """A method's answer, as data.

    A table named ``summary`` has one row. A metric's table ``rows`` is its input, with the same
    index, plus the new columns.
    """

    headline: str
    """The sentence that an engineer would say to a director."""
    tables: Mapping[str, Table] = field(default_factory=dict)
    charts: Sequence[Chart] = ()
    notes: Sequence[str] = ()
    _: KW_ONLY
    figures: Sequence[KeyFigure] = ()
    issues: Sequence[RowIssue] = ()
    concern: float = 0.0
    """Above 0 when the headline calls for action. Groups are ranked by it."""
    caveats: Sequence[str] = ()
    """Doubts that could change the headline, each a sentence or a ``Caveat``. Keep them rare."""

    def __post_init__(self) -> None:
        if not isinstance(self.tables, Mapping):
            raise TypeError("a Result's tables are a dict of Table by name")
        tables = {
            name: Table(table) if isinstance(table, pd.DataFrame) else table
            for name, table in self.tables.items()
        }
        object.__setattr__(self, "tables", tables)

    def _repr_html_(self) -> str:
        return upstairs().result_html(self)


@dataclass(frozen=True, eq=False)
class Prepared:
    """A data set after a ``prepare`` or a transform. Its rows keep their index labels.

    Each row that it drops is named in ``issues``, or in ``merged_into``.
    """

    frame: pd.DataFrame
    issues: Sequence[RowIssue] = ()
    notes: Sequence[str] = ()
    _: KW_ONLY
    caveats: Sequence[str] = ()
    """Doubts that stand beside the headline of every step that reads the data set."""
    merged_into: pd.Series | None = None
    """For each row that became part of another: by its own label, the label of that one."""
    unknown: Mapping[str, pd.Index] = field(default_factory=dict)
    """By column, further rows whose empty cell means "Unknown" rather than blank."""
