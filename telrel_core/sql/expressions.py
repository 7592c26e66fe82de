"""Evaluating named expressions over the columns of one table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from telrel_core.model.columns import Column, column_key
from telrel_core.model.errors import suggest
from telrel_core.model.formatting import period_labels
from telrel_core.model.parameters import Limits
from telrel_core.sql.sandbox import connect, select
from telrel_core.sql.syntax import HAS_COLUMN, IS_BLANK, parse

_SQL_TYPES = {"number": "DOUBLE", "integer": "DOUBLE", "duration": "DOUBLE", "flag": "BOOLEAN"}
_SQL_TYPES |= {"time": "TIMESTAMPTZ"}


@dataclass(frozen=True, eq=False)
class Scope:
    """Names for expressions to use. An inner scope hides an outer one, and both hide columns."""

    constants: Mapping[str, Any] = field(default_factory=dict)
    expressions: Mapping[str, str] = field(default_factory=dict)
    outer: "Scope | None" = None


@dataclass(frozen=True)
class Language:
    """What all of a run's expressions share: names, a time zone, and limits."""

    scope: Scope = field(default_factory=Scope)
    timezone: str = "UTC"
    limits: Limits = field(default_factory=Limits)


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

    @property
    def is_given(self) -> bool:
        """Whether it goes into the query as an array."""
        return self.sql == self.alias

    def with_all_it_uses(self) -> list["Term"]:
        return _closure([self])


class Evaluator:
    """Compiles expressions against a frame, and evaluates many in one pass.

    A column that is ``declared`` but absent is blank throughout. ``unknown`` gives, by column,
    the rows that were not merely blank, to which the column's ``blank`` value does not apply.
    A column also answers to its name in ``headers``.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        language: Language,
        declared: Iterable[Column] = (),
        unknown: Mapping[str, pd.Index] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self._frame = frame
        self._declared = {column_key(column.name): column for column in declared}
        self._present = {column_key(name): name for name in frame.columns}
        self._by_header = {column_key(theirs): ours for ours, theirs in (headers or {}).items()}
        self._unknown = unknown or {}
        self._limits = language.limits
        self._connection = connect(language.timezone, self._limits)
        self._terms: dict[tuple[Scope | None, str], Term] = {}
        self._arrays: dict[str, Any] = {}
        self._open: list[tuple[Scope, str]] = []
        self._count = 0

    def expression(self, text: str, scope: Scope | None = None, name: str = "") -> Term:
        parsed = parse(text)
        uses = {word: self.named(word, scope) for word in parsed.names}
        return Term(
            name,
            self._alias(),
            parsed.sql({word: term.alias for word, term in uses.items()}),
            tuple(uses.values()),
            depth=1 + max((term.depth for term in uses.values()), default=0),
            windowed=parsed.windowed or any(term.windowed for term in uses.values()),
        )

    def named(self, word: str, scope: Scope | None) -> Term:
        """What a name means in a scope. Raises ValueError, with a suggestion, if nothing."""
        if word.startswith(f"{HAS_COLUMN}."):
            column = self.named(word.partition(".")[2], None)
            return Term(word, self._alias(), _literal(column.column is not None))
        if word.startswith(f"{IS_BLANK}."):
            if (None, word) not in self._terms:
                self._terms[None, word] = self._blanks(word)
            return self._terms[None, word]
        key = column_key(word)
        known: list[str] = []
        while scope is not None:
            names = {column_key(name): name for name in (*scope.constants, *scope.expressions)}
            # Within its own expression, a name means what it would have meant without it.
            if key in names and self._open[-1:] != [(scope, key)]:
                return self._defined(scope, key, names[key])
            known += names.values()
            scope = scope.outer
        if key not in self._present and self._by_header.get(key) in self._present:
            key = self._by_header[key]
        if key not in self._present and key not in self._declared:
            known += [*self._present.values(), *self._declared]
            raise ValueError(f'there is no column "{word}". {suggest(word, dict.fromkeys(known))}')
        if (None, key) not in self._terms:
            self._terms[None, key] = self._column(key)
        return self._terms[None, key]

    def evaluate(self, terms: Iterable[Term], rows: np.ndarray | None = None) -> list[pd.Series]:
        """Each term's values, for all rows or for those at the given positions."""
        wanted = list(terms)
        if not wanted:
            return []
        if rows is not None and any(term.windowed for term in wanted):
            return [values.iloc[rows] for values in self.evaluate(wanted)]
        needed = _closure(wanted)
        index = self._frame.index if rows is None else self._frame.index[rows]
        arrays = {term.alias: self._arrays[term.alias] for term in needed if term.is_given}
        given = pa.table({"position": np.arange(len(self._frame)), **arrays})
        sql = "given"
        for depth in sorted({term.depth for term in needed if not term.is_given}):
            level = [term for term in needed if term.depth == depth and not term.is_given]
            sql = f"(SELECT *, {', '.join(f'{t.sql} AS {t.alias}' for t in level)} FROM {sql})"
        outputs = ", ".join(f"{term.alias} AS out{n}" for n, term in enumerate(wanted))
        sql = f"SELECT {outputs} FROM {sql}"
        sql += " ORDER BY position" if any(term.windowed for term in wanted) else ""
        given = given if rows is None else given.take(rows)
        found = select(self._connection, sql, given, self._limits)
        nullable = {pa.bool_(): pd.BooleanDtype()}.get
        return [values.to_pandas(types_mapper=nullable).set_axis(index) for values in found.columns]

    def verdicts(self, terms: Iterable[Term]) -> list[pd.Series]:
        """The values of conditions: true, false or NA."""
        found = self.evaluate(terms)
        if any(values.dtype != "boolean" and values.notna().any() for values in found):
            raise ValueError("this must be true or false. Compare it with something.")
        return [values.astype("boolean") for values in found]

    def _defined(self, scope: Scope, key: str, name: str) -> Term:
        if (scope, key) in self._open:
            circle = " -> ".join([*(each for _, each in self._open), key])
            raise ValueError(f"values are defined in a circle: {circle}.")
        if (scope, key) not in self._terms:
            if name in scope.constants:
                if key in self._present:
                    raise ValueError(f'"{name}" is both a threshold and a column. Rename one.')
                value = scope.constants[name]
                term = Term(name, self._alias(), _literal(value), constant=value)
            else:
                self._open.append((scope, key))
                try:
                    term = self.expression(scope.expressions[name], scope, name)
                finally:
                    self._open.pop()
            self._terms[scope, key] = term
        return self._terms[scope, key]

    def _column(self, key: str) -> Term:
        declared = self._declared.get(key)
        blank = False if declared and declared.type == "flag" else declared and declared.blank
        if key not in self._present:
            assert declared is not None
            sql_type = _SQL_TYPES.get(declared.type, "VARCHAR")
            return Term(key, self._alias(), f"{_literal(blank)}::{sql_type}")
        name, alias = self._present[key], self._alias()
        values = self._frame[name]
        if blank is not None and blank is not False:
            stated_unknown = values.index.isin(self._unknown.get(key, []))
            values = values.where(values.notna() | stated_unknown, blank)
        self._arrays[alias] = _arrow(values, typed=declared is not None)
        return Term(name, alias, alias, column=name)

    def _blanks(self, word: str) -> Term:
        name, alias = self.named(word.partition(".")[2], None).column, self._alias()
        if name is None:
            return Term(word, alias, _literal(True))
        stated_unknown = self._frame.index.isin(self._unknown.get(column_key(name), []))
        self._arrays[alias] = pa.array(self._frame[name].isna().to_numpy() & ~stated_unknown)
        return Term(word, alias, alias)

    def _alias(self) -> str:
        self._count += 1
        return f"term{self._count}"


def evaluate(expression: str, frame: pd.DataFrame) -> pd.Series:
    """One SQL expression over the frame's columns, in the same sandbox as rules.

    Raises ValueError with a message for the user if the expression is bad.

    >>> evaluate("least(x / 30, 2)", pd.DataFrame({"x": [15, 90]})).tolist()
    [0.5, 2.0]
    """
    evaluator = Evaluator(frame, Language())
    return evaluator.evaluate([evaluator.expression(expression)])[0]


def _closure(terms: Iterable[Term]) -> list[Term]:
    found = dict.fromkeys(terms)
    pending = list(found)
    for term in pending:
        fresh = [used for used in term.uses if used not in found]
        found |= dict.fromkeys(fresh)
        pending += fresh
    return list(found)


def _literal(value: Any) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, datetime):
        return f"'{value.isoformat()}'::TIMESTAMPTZ"
    if isinstance(value, str):
        return "'{}'".format(value.replace("'", "''"))
    kind = {bool: "BOOLEAN", int: "BIGINT"}.get(type(value), "DOUBLE")
    return f"'{value!r}'::{kind}"


def _arrow(values: pd.Series, typed: bool) -> Any:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = period_labels(values)
    try:
        array = pa.array(values, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        array = pa.array(values.astype("str"), from_pandas=True)
    # An undeclared column of nothing but blanks has no type, and may be compared with anything.
    untyped = not typed and array.null_count == len(array) and values.dtype in ("str", object)
    return pa.nulls(len(array)) if untyped else array
