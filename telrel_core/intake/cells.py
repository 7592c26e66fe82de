"""A table as a file gave it, and what a parser makes of one of its columns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import floats, mask, may_be_padded, spelt
from telrel_core.model.errors import InputError
from telrel_core.model.parameters import Limits


class Percent(float):
    """A number that a worksheet shows as a percentage."""

    def __str__(self) -> str:
        return f"{self * 100:.13g}%"


@dataclass(frozen=True, eq=False)
class Cells:
    """One column: text, or typed values where the format has types. Blank cells are null."""

    header: str
    values: pa.Array
    numbers: np.ndarray | None = None
    """A worksheet's numeric cells, NaN elsewhere. They are not subject to any decimal mark."""
    percent: np.ndarray | None = None
    """Which of ``numbers`` the worksheet shows as percentages: 0.831 for 83.1%."""
    counts_from_1904: bool = False
    """Whether a number that stands for a date counts its days from 1904."""
    headers: np.ndarray | None = None
    """Each cell's own header, in a column that was stacked from several."""

    @classmethod
    def stacked(cls, header: str, parts: "list[Cells]") -> "Cells":
        def joined(arrays: list[Any], absent: Any) -> np.ndarray:
            full = (np.full(len(parts[0]), absent) if each is None else each for each in arrays)
            return np.concatenate(list(full))

        numbers = joined([c.floats() if c.is_numeric else c.numbers for c in parts], np.nan)
        return cls(
            header,
            pa.concat_arrays([cells.text.cast(pa.large_string()) for cells in parts]),
            None if np.isnan(numbers).all() else numbers,
            joined([cells.percent for cells in parts], False),
            headers=np.repeat([cells.header for cells in parts], len(parts[0])),
        )

    def __len__(self) -> int:
        return len(self.values)

    @property
    def is_text(self) -> bool:
        return pa.types.is_string(self.values.type) or pa.types.is_large_string(self.values.type)

    @property
    def is_dated(self) -> bool:
        return pa.types.is_timestamp(self.values.type) or pa.types.is_date(self.values.type)

    @property
    def is_numeric(self) -> bool:
        kinds = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
        return any(kind(self.values.type) for kind in kinds)

    @cached_property
    def text(self) -> pa.Array:
        """Each cell as trimmed text."""
        text = self.values if self.is_text else spelt(self.values)
        if not may_be_padded(text):
            return text
        text = pc.utf8_trim_whitespace(text)
        if len(text) and pc.min(pc.binary_length(text)).as_py() == 0:
            text = pc.if_else(pc.equal(pc.binary_length(text), 0), None, text)
        return text

    @cached_property
    def blank(self) -> np.ndarray:
        return mask(pc.is_null(self.text if self.is_text else self.values, nan_is_null=True))

    def take(self, positions: np.ndarray) -> "Cells":
        beside = {name: getattr(self, name) for name in ("numbers", "percent", "headers")}
        taken = {name: each[positions] for name, each in beside.items() if each is not None}
        return replace(self, values=self.values.take(positions), **taken)

    def only(self, kept: np.ndarray) -> "Cells":
        """The same rows, blank where they are not ``kept``."""
        numbers = None if self.numbers is None else np.where(kept, self.numbers, np.nan)
        percent = None if self.percent is None else self.percent & kept
        values = pc.if_else(kept, self.values, None)
        return replace(self, values=values, numbers=numbers, percent=percent)

    def floats(self) -> np.ndarray:
        """The values of a numeric column."""
        return floats(self.values.cast(pa.float64(), safe=False))


@dataclass(frozen=True)
class Remark:
    """Something to list about one row of a file."""

    row: int
    value: str
    reason: str


@dataclass(frozen=True, eq=False)
class RawTable:
    name: str
    """The file, as messages call it."""
    columns: list[Cells]
    rows: np.ndarray
    """Each row's number, as the user sees it."""
    layout: dict[str, str]
    sha256: str = ""
    problems: list[Remark] = field(default_factory=list)
    left_out: list[Remark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    uncalculated: dict[str, list[int]] = field(default_factory=dict)
    """By header, the numbers of the rows whose formula has no result."""
    has_rivals: bool = False
    """Whether it is one sheet among several."""
    units: dict[int, str] = field(default_factory=dict)
    """By position, what a row of units below the headers says."""

    def keep(self, kept: np.ndarray) -> "RawTable":
        if kept.all():
            return self
        positions = np.flatnonzero(kept)
        columns = [cells.take(positions) for cells in self.columns]
        return replace(self, columns=columns, rows=self.rows[positions])

    def row_text(self, position: int) -> list[str]:
        at = np.array([position])
        return [cells.take(at).text[0].as_py() or "" for cells in self.columns]


@dataclass(frozen=True, eq=False)
class Batch:
    """The rows of several files as one table, and how many each gave."""

    table: RawTable
    names: list[str]
    hashes: list[str]
    counts: np.ndarray
    apart: Callable[[], Iterable[RawTable]]
    """Reads them one by one after all."""


@dataclass
class Parsed:
    """A column's values, unknown where a cell could not be read."""

    values: Any
    detail: str = ""
    faults: list[tuple[np.ndarray, str]] = field(default_factory=list)
    """Masks of cells with a particular thing wrong, and what."""
    later: Any = None
    """For times: the values if a doubled hour is taken as its second occurrence."""
    date_only: Any = False
    """For times: a mask of the known ones that have no time of day."""
    unit: str = ""
    """The unit that the header, the config or the cells themselves stated."""
    ignored_unit: str = ""
    """Words that stood where a unit would, and are none that is known."""
    is_inferred: bool = False
    """Whether some cells were read by the evidence of others, which another file cannot give."""


class AmbiguousError(Exception):
    """The cells allow two readings. The message names the setting that settles it."""

    def __init__(self, value: str, message: str) -> None:
        super().__init__(message)
        self.value = value


def too_large(name: str, limits: Limits) -> InputError:
    return InputError(
        f"{name}: over {limits.unpacked_mb:,} MB unpacked. Raise limits.unpacked_mb to read it."
    )
