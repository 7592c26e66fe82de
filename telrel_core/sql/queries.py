"""Running compiled expressions: many in one query, a layer for each depth."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.model.parameters import Limits
from telrel_core.sql.growth import largest_value
from telrel_core.sql.sandbox import select
from telrel_core.sql.syntax import parse

_TEXT_HINT = (
    " A column that no method reads is text if any of its cells is. To have it read as a number "
    "or a time, with bad cells listed, add it under the data set's declare."
)


@dataclass(frozen=True, eq=False)
class Term:
    """A column, constant or expression, as a column of the query."""

    name: str
    alias: str
    sql: str
    uses: tuple["Term", ...] = ()
    depth: int = 0
    windowed: bool = False
    column: str | None = None
    """The frame's column that it stands for."""
    constant: Any = None
    text: str = ""
    """The expression, if it is one."""
    fixed: Any = None
    """Its value in every row, if it is neither an expression nor an array."""
    absent: bool = False
    """Whether it stands for a column that the data lacks."""

    @property
    def is_given(self) -> bool:
        """Whether it goes into the query as an array."""
        return self.sql == self.alias

    def with_all_it_uses(self) -> list["Term"]:
        return _closure([self])


class Queries:
    """Queries on one table of ``length`` rows."""

    def __init__(self, connection: Any, length: int, limits: Limits) -> None:
        self.arrays: dict[str, Any] = {}
        """By alias, the values of each term that is given."""
        self._connection, self._length, self._limits = connection, length, limits
        self._sizes: dict[Term, tuple[float, float]] = {}

    def run(self, wanted: list[Term], rows: np.ndarray | None) -> pa.Table:
        """A column for each term. Raises ValueError with a message for the user."""
        needed = _closure(wanted)
        arrays = {term.alias: self.arrays[term.alias] for term in needed if term.is_given}
        if rows is not None:
            arrays = {alias: array.take(rows) for alias, array in arrays.items()}
        given = pa.table({"position": np.arange(self._length) if rows is None else rows, **arrays})
        sql = "given"
        for depth in sorted({term.depth for term in needed if not term.is_given}):
            level = [term for term in needed if term.depth == depth and not term.is_given]
            sql = f"(SELECT *, {', '.join(f'{t.sql} AS {t.alias}' for t in level)} FROM {sql})"
        outputs = ", ".join(f"{term.alias} AS out{n}" for n, term in enumerate(wanted))
        sql = f"SELECT {outputs} FROM {sql}"
        sql += " ORDER BY position" if any(term.windowed for term in wanted) else ""
        try:
            return select(self._connection, sql, given, self._limits, self.largest_value(needed))
        except ValueError as error:
            raise _with_cause(error, needed) from None

    def largest_value(self, terms: Iterable[Term]) -> float:
        """A bound, in bytes, on any one value that the terms make."""
        return max(self._size(term)[1] for term in sorted(terms, key=lambda term: term.depth))

    def _size(self, term: Term) -> tuple[float, float]:
        """Bounds, in bytes, on a term's value and on any value on the way to it."""
        if term in self._sizes:
            return self._sizes[term]
        if term.text:
            parsed = parse(term.text)
            known = zip(parsed.names, term.uses, strict=True)
            named = {name: (self._size(used)[0], used.fixed) for name, used in known}
            self._sizes[term] = largest_value(parsed.tree, named.__getitem__, self._length)
        else:
            array = self.arrays.get(term.alias)
            is_text = array is not None and str(array.type).endswith("string")
            size = pc.max(pc.binary_length(array)).as_py() if is_text else None
            self._sizes[term] = (size or max(len(str(term.fixed)), 32), 0)
        return self._sizes[term]


def _with_cause(error: ValueError, terms: Iterable[Term]) -> ValueError:
    """Where text stands in for a number or a time, say whose text it is."""
    message = str(error)
    if not re.search("VARCHAR|convert string", message):
        return error
    for term in (each for each in terms if isinstance(each.constant, str)):
        is_numeral = re.match(r"\W*\d(?!\d{3}-\d\d-)", term.constant)
        if f"'{term.constant}'" in message or is_numeral:
            return ValueError(
                f'the threshold {term.name} is the text "{term.constant}", where a number is '
                "needed. Write a plain number, such as 900_000 or 0.9995."
            )
    return ValueError(message + _TEXT_HINT * ("VARCHAR" in message))


def _closure(terms: Iterable[Term]) -> list[Term]:
    found = dict.fromkeys(terms)
    pending = list(found)
    for term in pending:
        fresh = [used for used in term.uses if used not in found]
        found |= dict.fromkeys(fresh)
        pending += fresh
    return list(found)
