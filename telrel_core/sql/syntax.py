"""Parsing one SQL expression, with DuckDB's own parser, and refusing anything more."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import permutations, product
from typing import Any

from telrel_core.sql.sandbox import connect

HAS_COLUMN, IS_BLANK, RECORDED = "has_column", "is_blank", "how_recorded"
DEADLINE_STATE, AT_LATEST = "deadline_state", "at_latest"

_UNREPEATABLE = re.compile(
    r"now|today|age|ago|random|setseed|.*uuid(v\d)?|(get_)?current_\w+|transaction_timestamp|"
    r"txid_current|getenv|getvariable|version|nextval|currval|sleep_ms|pg_\w+|write_log|stats"
)
# These make one value of any size in a single call, which no time or memory limit can stop.
_UNBOUNDED = re.compile(
    r"repeat|[lr]pad|range|generate_series|unnest|unlist|(list|array)_resize|bitstring|bar|"
    r"equi_width_bins"
)
_NOT_ALLOWED = {
    "SUBQUERY": "a subquery is not allowed. A rule sees one table",
    "STAR": "* is not allowed. Name the column",
    "PARAMETER": "write a threshold's name as it is, without $ or ?",
    "POSITIONAL_REFERENCE": "name the column, rather than number it",
}
_EQUALITY = re.compile(r"COMPARE_(NOT_?)?(EQUAL|IN|DISTINCT_FROM)")

Respell = Callable[[str, str, bool], str | None]
"""From a name, what it is compared with, and whether that is a text or a name: a label to use."""


@dataclass(frozen=True)
class Expression:
    statement: str
    """The parsed ``SELECT``, as DuckDB's JSON."""
    names: tuple[str, ...]
    """The columns, thresholds and values that it refers to."""
    windowed: bool
    """Whether a row's value depends on other rows."""

    @cached_property
    def tree(self) -> dict[str, Any]:
        return _only_expression(json.loads(self.statement)["statements"])

    def comparisons(self) -> Iterator[tuple[str, Any]]:
        """Each name that is compared with a number or with another name, and with which."""
        for node in _nodes(self.tree):
            sides = [node[k] for k in ("left", "right", "input", "lower", "upper") if k in node]
            names = [".".join(side["column_names"]) for side in sides if "column_names" in side]
            names = [name for name in names if name in self.names]
            literals = [side["literal"] for side in sides if "literal" in side]
            numbers = [float(e["text"]) for e in literals if e["kind"] in ("INTEGER", "NUMERIC")]
            yield from product(names, [*names, *numbers])

    def sql(self, replacements: Mapping[str, str], respell: Respell) -> str:
        """The expression with its names replaced, and the labels that they are compared with."""
        if self.tree["class"] == "COLUMN_REF":
            return f"({replacements[self.names[0]]})"
        statement = json.loads(self.statement)
        for name, other in list(_equated(statement)):
            is_text = other.get("literal", {}).get("kind") == "STRING"
            written = other["literal"]["text"] if is_text else _name_of(other)
            if name in replacements and (label := respell(name, written, is_text)):
                other |= {"class": "CONSTANT", "type": "VALUE_CONSTANT"}
                other["literal"] = {"kind": "STRING", "text": label}
                other.pop("column_names", None)
        for reference in _references(statement):
            reference["column_names"] = [replacements[".".join(reference["column_names"])]]
        select = _call("json_deserialize_sql", json.dumps(statement))
        return f"({select.removeprefix('SELECT ')})"


@lru_cache(maxsize=1024)
def parse(text: str) -> Expression:
    """Raises ValueError, with the mend, unless ``text`` is exactly one harmless expression."""
    try:
        parsed = json.loads(_call("json_serialize_sql", f"SELECT {_quote_end(text)}\n"))
        if parsed["error"]:
            raise ValueError(f"this is not valid SQL: {parsed['error_message']}.")
        expression = _only_expression(parsed["statements"])
        nodes = list(_nodes(expression))
    except RecursionError:
        raise ValueError("this is nested too deeply. Split it into named values.") from None
    for node in nodes:
        function = node.get("function_name", "").lower()
        if node.get("class") in _NOT_ALLOWED:
            raise ValueError(_NOT_ALLOWED[node["class"]] + ".")
        if _UNREPEATABLE.fullmatch(function):
            raise ValueError(f"{function}() would differ from run to run. For the time, use as_of.")
        if function in (HAS_COLUMN, IS_BLANK):
            _ask_for_column(node, function)
        if function == DEADLINE_STATE:
            _ask_how_recorded(node)
        if _UNBOUNDED.fullmatch(function):
            raise ValueError(f"{function}() is not allowed, as it can fill the memory.")
    names = dict.fromkeys(".".join(node["column_names"]) for node in _references(expression))
    windowed = any(node.get("class") == "WINDOW" for node in nodes)
    return Expression(json.dumps(parsed), tuple(names), windowed)


def mentions(text: str) -> set[str]:
    """The words of an expression or a message, in lower case."""
    return set(re.findall(r"\w+", text.lower()))


def _ask_for_column(call: dict[str, Any], function: str) -> None:
    """Turn ``has_column('x')`` into the name ``has_column.x``, which the evaluator answers."""
    parts = list(_nodes(call))[1:]
    names = [part["text"] for part in parts if "text" in part]
    names += [part["column_names"][-1] for part in parts if "column_names" in part]
    if len(names) != 1:
        raise ValueError(f"{function}() takes the name of one column.")
    call |= {"class": "COLUMN_REF", "type": "COLUMN_REF", "column_names": [function, names[0]]}
    for key in call.keys() - {"class", "type", "alias", "column_names"}:
        del call[key]


def _ask_how_recorded(call: dict[str, Any]) -> None:
    """Give ``deadline_state(done, due)`` what the cell alone does not say, and the time."""
    if len(call["arguments"]) != 2:
        raise ValueError(f"{DEADLINE_STATE}() takes when it was done, and when it was due.")
    done, due = (each["expression"].get("column_names", [""]) for each in call["arguments"])
    for names in ([RECORDED, *done], ["as_of"], [AT_LATEST, *due]):
        reference = {
            "class": "COLUMN_REF",
            "type": "COLUMN_REF",
            "alias": "",
            "column_names": names,
        }
        call["arguments"].append({"name": "", "expression": reference})


def _quote_end(text: str) -> str:
    """``end`` is a likely name for a column, and a keyword only after ``case``."""
    if "case" in mentions(text):
        return text
    return re.sub(r"""(?i)'[^']*'|"[^"]*"|\b(end)\b""", lambda m: '"end"' if m[1] else m[0], text)


def _only_expression(statements: list[dict[str, Any]]) -> dict[str, Any]:
    node = statements[0]["node"] if len(statements) == 1 else {}
    items = node.get("select_list", [])
    clauses = ("modifiers", "where_clause", "group_expressions", "having", "qualify", "sample")
    if (
        len(items) != 1
        or items[0].get("alias")
        or node["from_table"]["type"] != "EMPTY"
        or any(node.get(clause) for clause in clauses)
    ):
        raise ValueError("this must be one SQL expression. Join conditions with and, or with or.")
    return items[0]


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
    for child in tree.values() if isinstance(tree, dict) else tree:
        if isinstance(child, dict | list):
            yield from _nodes(child)


def _name_of(node: dict[str, Any]) -> str:
    return ".".join(node.get("column_names", ()))


def _equated(tree: Any) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each name that is tested for equality, and what with."""
    for node in _nodes(tree):
        if isinstance(kind := node.get("type"), str) and _EQUALITY.fullmatch(kind):
            sides = node.get("children") or [node["left"], node["right"]]
            yield from ((_name_of(one), other) for one, other in permutations(sides[:2]))
            yield from ((_name_of(sides[0]), other) for other in sides[2:])


def _references(tree: Any) -> list[dict[str, Any]]:
    def columns(part: Any) -> list[dict[str, Any]]:
        return [node for node in _nodes(part) if node.get("class") == "COLUMN_REF"]

    lambdas = [node for node in _nodes(tree) if node.get("class") == "LAMBDA"]
    bound = [column["column_names"] for node in lambdas for column in columns(node["lhs"])]
    return [node for node in columns(tree) if node["column_names"] not in bound]


@cache
def _parser() -> Any:
    return connect()


def _call(function: str, argument: str) -> str:
    import duckdb

    try:
        with _parser().cursor() as cursor:
            return cursor.execute(f"SELECT {function}(?)", [argument]).fetchone()[0]
    except duckdb.Error as error:
        raise ValueError(f"this is not valid SQL: {str(error).splitlines()[0]}") from None
