"""Whether a condition could be true at all, given the columns that the data lacks."""

import operator
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce
from itertools import product
from typing import Any

import pandas as pd

from telrel_core.sql.queries import Term
from telrel_core.sql.sandbox import ABSENT
from telrel_core.sql.syntax import DEADLINE_STATE, parse

Values = frozenset[Any] | None
"""What an expression may come to, with None among them for unknown. None if it may be anything."""

_UNKNOWN, _VERDICTS = frozenset([None]), frozenset([True, False, None])
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "COMPARE_EQUAL": operator.eq,
    "COMPARE_NOTEQUAL": operator.ne,
    "COMPARE_LESSTHAN": operator.lt,
    "COMPARE_GREATERTHAN": operator.gt,
    "COMPARE_LESSTHANOREQUALTO": operator.le,
    "COMPARE_GREATERTHANOREQUALTO": operator.ge,
}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
# Functions that are unknown if any argument is.
_STRICT = {*_ARITHMETIC, "round", "floor", "ceil", "abs", "lower", "upper", "~~", "~~*"}
_STRICT |= {"add_minutes", "minutes_between", "add_months", "add_working_days", "end_of_day"}
_STRICT |= {"trim", "replace", "regexp_replace", "contains", "starts_with", "regexp_matches"}
_LITERALS: dict[str, Any] = {"INTEGER": float, "NUMERIC": float, "STRING": str}
_LITERALS |= {"BOOLEAN": lambda text: text == "true", "NULL_LITERAL": lambda _: None}
_MOST_VALUES = 16


def lacking_columns(conditions: Sequence[Term], frame: pd.DataFrame | None = None) -> list[str]:
    """The absent columns for want of which the conditions cannot all be true. Empty if they can.

    These are the columns of which any one would do or, failing that, a set that is needed whole.
    It errs towards "can": whatever it cannot follow may be anything. Given the ``frame``, it also
    goes by each column that holds one word throughout, such as the kind of provider.
    """
    terms = list(dict.fromkeys(used for term in conditions for used in term.with_all_it_uses()))
    lacks = _lacking(conditions, terms, _Reach({}))
    if lacks or frame is None or not any(term.absent for term in terms):
        return lacks
    words = {t: frame[t.column] for t in terms if t.column and frame[t.column].dtype == "str"}
    settled = {t: cells.iloc[0] for t, cells in words.items() if (cells == cells.iloc[0]).all()}
    return _lacking(conditions, terms, _Reach(settled)) if settled else []


def _lacking(conditions: Sequence[Term], terms: list[Term], reach: "_Reach") -> list[str]:
    absent = [term for term in terms if term.absent]
    names = list(dict.fromkeys(term.name for term in absent))

    def could_match(given: Collection[str]) -> bool:
        supposed = frozenset(given)
        return all(True in _verdicts(reach.values_of(term, supposed)) for term in conditions)

    if not names or could_match(()) or not could_match(names):
        return []
    if enough := [name for name in names if could_match([name])]:
        return enough
    # Of several sets that would do, name the one with sizes and times, or that is read most.
    unknown = {term.name for term in absent if term.fixed is None}
    reads = Counter(used.name for term in terms for used in term.uses if used.absent)
    worth = {name: (name in unknown, reads[name], -place) for place, name in enumerate(names)}
    for name in sorted(worth, key=worth.__getitem__):
        if could_match(fewer := [other for other in names if other != name]):
            names = fewer
    return names


class _Reach:
    """What terms may come to. Each is worked out once for each state of the columns it reads."""

    def __init__(self, settled: Mapping[Term, str]) -> None:
        self._settled = settled
        self._absent: dict[Term, frozenset[str]] = {}
        self._known: dict[tuple[Term, frozenset[str]], Values] = {}

    def values_of(self, term: Term, supposed: frozenset[str]) -> Values:
        """``supposed`` names the absent columns to take as present."""
        if term in self._settled:
            return frozenset([self._settled[term]])
        supposed &= self._absent_in(term)
        if not term.text:
            return None if term.is_given or supposed else frozenset([term.fixed])
        if (term, supposed) not in self._known:
            parsed = parse(term.text)
            uses = dict(zip(parsed.names, term.uses, strict=True))
            found = _of(parsed.tree, lambda name: self.values_of(uses[name], supposed))
            self._known[term, supposed] = found
        return self._known[term, supposed]

    def _absent_in(self, term: Term) -> frozenset[str]:
        if term not in self._absent:
            own = frozenset([term.name] if term.absent else [])
            self._absent[term] = own.union(*map(self._absent_in, term.uses))
        return self._absent[term]


def _of(node: dict[str, Any], named: Callable[[str], Values]) -> Values:
    def of(*keys: str) -> list[Values]:
        return [_of(node[key], named) for key in keys]

    kind, name = node["type"], node.get("function_name", "")
    given = [*node.get("children", []), *(each["expression"] for each in node.get("arguments", []))]
    if node["class"] in ("LAMBDA", "WINDOW"):
        return None
    parts = [_of(each, named) for each in given]
    if kind == "COLUMN_REF":
        return named(".".join(node["column_names"]))
    if kind == "VALUE_CONSTANT":
        read = _LITERALS.get(node["literal"]["kind"])
        return read and frozenset([read(node["literal"]["text"])])
    if node["class"] == "CONJUNCTION":
        decides = kind == "CONJUNCTION_OR"

        def join(a: Any, b: Any) -> Any:
            return decides if decides in (a, b) else None if None in (a, b) else not decides

        return reduce(lambda a, b: _verdicts(_applied(join, a, b)), map(_verdicts, parts))
    if kind == "OPERATOR_NOT":
        return _strict(operator.not_, _verdicts(parts[0]))
    if kind in ("OPERATOR_IS_NULL", "OPERATOR_IS_NOT_NULL"):
        return _applied(lambda value: (value is None) == (kind == "OPERATOR_IS_NULL"), parts[0])
    if kind in ("COMPARE_NOT_DISTINCT_FROM", "COMPARE_DISTINCT_FROM"):
        return _applied(operator.eq if "NOT" in kind else operator.ne, *of("left", "right"))
    if kind in _COMPARISONS:
        return _strict(_COMPARISONS[kind], *of("left", "right"))
    if kind == "COMPARE_BETWEEN":
        value, lower, upper = of("input", "lower", "upper")
        return (
            value
            if value == _UNKNOWN
            else _applied(lambda v, a, b: a <= v <= b, value, lower, upper)
        )
    if kind == "COMPARE_IN":
        return parts[0] if parts[0] == _UNKNOWN else _applied(lambda v, *among: v in among, *parts)
    if kind == "OPERATOR_CAST":
        (child,) = of("child")
        return child if child and all(v is None or type(v) is bool for v in child) else None
    if kind == "OPERATOR_COALESCE":
        return _applied(lambda *all_: next((v for v in all_ if v is not None), None), *parts)
    if kind == "CASE_EXPR":
        return _of_case(node, named)
    if name == DEADLINE_STATE and parts[2] == frozenset([ABSENT]):
        return frozenset(["not recorded"])
    if name == "*" and frozenset([0]) in parts and _UNKNOWN not in parts:
        return frozenset([0, None])
    if name == "round" and parts[0] is not None and parts[0] <= {0, None}:
        return parts[0]
    if name in _STRICT and _UNKNOWN in parts:
        return _UNKNOWN
    return _strict(_ARITHMETIC[name], *parts) if name in _ARITHMETIC else None


def _of_case(node: dict[str, Any], named: Callable[[str], Values]) -> Values:
    reached = []
    for check in node["case_checks"]:
        verdicts = _verdicts(_of(check["when_expr"], named))
        reached += [_of(check["then_expr"], named)] if True in verdicts else []
        if verdicts == {True}:
            break
    else:
        reached.append(_of(node["else_expr"], named))
    return None if None in reached else frozenset(v for each in reached for v in each or ())


def _verdicts(values: Values) -> frozenset[Any]:
    return values if values is not None and values <= _VERDICTS else _VERDICTS


def _strict(function: Callable[..., Any], *arguments: Values) -> Values:
    if _UNKNOWN in arguments:
        return _UNKNOWN
    return _applied(lambda *each: None if None in each else function(*each), *arguments)


def _applied(function: Callable[..., Any], *arguments: Values) -> Values:
    if None in arguments:
        return None
    combinations = list(product(*(each or () for each in arguments)))
    # SQL would cast text that is set against a number, and Python would not.
    if any(len({isinstance(v, str) for v in each if v is not None}) > 1 for each in combinations):
        return None
    try:
        found = frozenset(function(*each) for each in combinations)
    except (TypeError, ZeroDivisionError):
        return None
    return found if len(found) <= _MOST_VALUES else None
