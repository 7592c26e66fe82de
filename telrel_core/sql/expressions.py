"""What the names in an expression mean, on the columns of one table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa

from telrel_core.model.columns import Column, column_key
from telrel_core.model.errors import suggest
from telrel_core.model.formatting import period_labels
from telrel_core.model.parameters import Limits
from telrel_core.sql.calendar import define_working_days, drift_in
from telrel_core.sql.labels import Labels
from telrel_core.sql.queries import Queries, Term
from telrel_core.sql.sandbox import ABSENT, BARE_DATE, EXACT, UNKNOWN, connect
from telrel_core.sql.syntax import AT_LATEST, HAS_COLUMN, IS_BLANK, RECORDED, Expression, parse

_SQL_TYPES = {"number": "DOUBLE", "integer": "DOUBLE", "duration": "DOUBLE", "flag": "BOOLEAN"}
_SQL_TYPES |= {"time": "TIMESTAMPTZ"}


@dataclass(frozen=True, eq=False)
class Scope:
    """Names for expressions to use. An inner scope hides an outer one, and both hide columns."""

    constants: Mapping[str, Any] = field(default_factory=dict)
    expressions: Mapping[str, str] = field(default_factory=dict)
    outer: "Scope | None" = None

    @cached_property
    def names(self) -> dict[str, str]:
        return {_dotted_key(name): name for name in (*self.constants, *self.expressions)}


@dataclass(frozen=True)
class Language:
    """What all of a run's expressions share: names, a time zone, and limits."""

    scope: Scope = field(default_factory=Scope)
    timezone: str = "UTC"
    limits: Limits = field(default_factory=Limits)
    exact_labels: bool = False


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
        bare_dates: Mapping[str, pd.Index] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> None:
        self._frame = frame
        self._declared = {column_key(column.name): column for column in declared}
        self._present = {column_key(name): name for name in frame.columns}
        self._by_header = {column_key(theirs): ours for ours, theirs in (headers or {}).items()}
        self._labels = None if language.exact_labels else Labels(frame)
        self._unknown = unknown or {}
        self._bare_dates = bare_dates or {}
        self._fractions = {key for key, unit in (units or {}).items() if unit == "fraction"}
        self._drift = drift_in(language.timezone)
        self._timezone = language.timezone
        self._has_working_days = False
        self._connection = connect(language.timezone, language.limits)
        self._terms: dict[tuple[Scope | None, str], Term] = {}
        self._latest: dict[Term, Term] = {}
        self._queries = Queries(self._connection, len(frame), language.limits)
        self._open: list[tuple[Scope, str]] = []
        self._count = 0

    def expression(self, text: str, scope: Scope | None = None, name: str = "") -> Term:
        parsed = parse(text)
        if "add_working_days" in text.lower() and not self._has_working_days:
            define_working_days(self._connection)
            self._has_working_days = True
        uses = {word: self.named(word, scope) for word in parsed.names}
        if any(term.column in self._fractions for term in uses.values()):
            self._refuse_percent_as_whole(parsed, uses)
        return Term(
            name,
            self._alias(),
            self._sql(parsed, uses),
            tuple(uses.values()),
            depth=1 + max((term.depth for term in uses.values()), default=0),
            windowed=parsed.windowed or any(term.windowed for term in uses.values()),
            text=text,
        )

    def named(self, word: str, scope: Scope | None) -> Term:
        """What a name means in a scope. Raises ValueError, with a suggestion, if nothing."""
        if word.startswith(f"{HAS_COLUMN}."):
            column = self.named(word.partition(".")[2], None)
            return self._fixed(column.name, not column.absent, absent=column.absent)
        if word.startswith((f"{IS_BLANK}.", f"{RECORDED}.")):
            if (None, word) not in self._terms:
                is_blank = word.startswith(IS_BLANK)
                found = self._blanks(word) if is_blank else self._recorded(word, scope)
                self._terms[None, word] = found
            return self._terms[None, word]
        if word.startswith(f"{AT_LATEST}."):
            due = self.named(name, scope) if (name := word.partition(".")[2]) else None
            latest = due and self._at_latest(due)
            return latest if latest and latest is not due else self._fixed(word, None)
        key = _dotted_key(word)
        known: list[str] = []
        while scope is not None:
            names = scope.names
            # Within its own expression, a name means what it would have meant without it.
            if key in names and self._open[-1:] != [(scope, key)]:
                return self._defined(scope, key, names[key])
            known += (name for name in names.values() if ("." in name) == ("." in word))
            scope = scope.outer
        key = column_key(word)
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
        index = self._frame.index if rows is None else self._frame.index[rows]
        found = self._queries.run(wanted, rows)
        return [self._series(values).set_axis(index) for values in found.columns]

    def verdicts(self, terms: Iterable[Term]) -> list[pd.Series]:
        """The values of conditions: true, false or NA."""
        found = self.evaluate(terms)
        if any(values.dtype != "boolean" and values.notna().any() for values in found):
            raise ValueError("this must be true or false. Compare it with something.")
        return [values.astype("boolean") for values in found]

    def _sql(self, parsed: Expression, uses: Mapping[str, Term]) -> str:
        def respell(name: str, written: str, is_text: bool) -> str | None:
            text = written if is_text else uses[written].fixed if written in uses else None
            column = uses[name].column
            if self._labels and column and isinstance(text, str):
                return self._labels.meant(column, text)
            return None

        return parsed.sql({word: term.alias for word, term in uses.items()}, respell)

    def _refuse_percent_as_whole(self, parsed: Expression, uses: Mapping[str, Term]) -> None:
        """Cells such as 99.9% are read as 0.999, which no threshold of 99.95 would ever see."""
        for name, other in parsed.comparisons():
            column, limit = uses[name].column, uses[other].fixed if other in uses else other
            is_whole = isinstance(limit, int | float) and limit >= 2
            if column in self._fractions and is_whole and limit > self._frame[column].max():
                raise ValueError(
                    f'"{column}" holds percentages, which are read as fractions: 95% is 0.95. '
                    f"For {limit:g}%, write {limit / 100:.12g}."
                )

    def _series(self, values: Any) -> pd.Series:
        nullable = {pa.bool_(): pd.BooleanDtype()}.get
        series = self._drift.moved(values, back=True).to_pandas(types_mapper=nullable)
        is_time = isinstance(series.dtype, pd.DatetimeTZDtype)
        return series.dt.tz_convert(ZoneInfo(self._timezone)) if is_time else series

    def _fixed(self, name: str, value: Any, cast: str = "", **more: Any) -> Term:
        shown = value
        if isinstance(value, datetime):
            shown = self._drift.moved(pa.array([value.astimezone(UTC)]))[0].as_py()
        return Term(name, self._alias(), _literal(shown) + cast, fixed=value, **more)

    def _defined(self, scope: Scope, key: str, name: str) -> Term:
        if (scope, key) in self._open:
            circle = " -> ".join([*(each for _, each in self._open), key])
            raise ValueError(f"values are defined in a circle: {circle}.")
        if (scope, key) not in self._terms:
            if name in scope.constants:
                if key in self._present:
                    raise ValueError(f'"{name}" is both a threshold and a column. Rename one.')
                value = scope.constants[name]
                term = self._fixed(name, value, constant=value)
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
            return self._fixed(key, blank, f"::{sql_type}", absent=True)
        name, alias = self._present[key], self._alias()
        values = self._frame[name]
        if blank is not None and blank is not False:
            stated_unknown = values.index.isin(self._unknown.get(key, []))
            values = values.where(values.notna() | stated_unknown, blank)
        self._queries.arrays[alias] = self._drift.moved(_arrow(values, typed=declared is not None))
        return Term(name, alias, alias, column=name)

    def _blanks(self, word: str) -> Term:
        column, alias = self.named(word.partition(".")[2], None), self._alias()
        if (name := column.column) is None:
            return self._fixed(column.name, True, absent=True)
        stated_unknown = self._frame.index.isin(self._unknown.get(column_key(name), []))
        self._queries.arrays[alias] = pa.array(
            self._frame[name].isna().to_numpy() & ~stated_unknown
        )
        return Term(word, alias, alias)

    def _recorded(self, word: str, scope: Scope | None) -> Term:
        column = self.named(name, scope) if (name := word.partition(".")[2]) else None
        if column is None or column.column is None:
            absent = bool(column and column.absent)
            name = column.name if column else word
            return self._fixed(name, ABSENT if absent else EXACT, absent=absent)
        key, values, alias = column_key(column.column), self._frame[column.column], self._alias()
        how = np.full(len(values), EXACT, np.int8)
        if key in self._bare_dates and isinstance(values.dtype, pd.DatetimeTZDtype):
            how[np.isin(values.array.as_unit("us").asi8, self._bare_dates[key])] = BARE_DATE
        how[values.index.isin(self._unknown.get(key, [])) & values.isna()] = UNKNOWN
        self._queries.arrays[alias] = pa.array(how)
        return Term(word, alias, alias)

    def _at_latest(self, term: Term) -> Term:
        """The term as it would be if each bare date meant the end of its day, not the start."""
        if term not in self._latest:
            latest = term
            if term.column and column_key(term.column) in self._bare_dates:
                cell = f'"{term.column}"'
                is_bare = f'"{RECORDED}.{term.column}" = {BARE_DATE}'
                latest = self.expression(f"if({is_bare}, end_of_day({cell}), {cell})")
            elif (uses := tuple(map(self._at_latest, term.uses))) != term.uses:
                parsed = parse(term.text)
                sql = self._sql(parsed, dict(zip(parsed.names, uses, strict=True)))
                depth = 1 + max(used.depth for used in uses)
                latest = replace(term, alias=self._alias(), sql=sql, uses=uses, depth=depth)
            self._latest[term] = latest
        return self._latest[term]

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


def _dotted_key(name: str) -> str:
    return ".".join(map(column_key, name.split(".")))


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
