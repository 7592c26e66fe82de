"""How long a text or list an expression could make.

DuckDB's memory limit does not count what one call of a function builds, and a call cannot be
interrupted. So the size is bounded from the expression, before it runs.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

_NUMBER = 32
_SMALL = ("COMPARISON", "CONJUNCTION", "BETWEEN", "TYPE")
_ONE_OF = re.compile(r"greatest|least|if|ifnull|nullif|round|[-+*/%]|add_\w+|deadline_state")
_SUBSTITUTES = re.compile(r"(regexp_)?replace|array_to_string\w*|(list|array)_(aggr\w*|select)")
_GATHERS = re.compile(r"string_agg|group_concat|listagg|list|array_agg|histogram\w*|json_group\w*")
_ENCODES = re.compile(
    r"(to_)?(hex|bin|binary|base64|json)|url_encode|regexp_escape|json_\w+|nfc_normalize|"
    r"(str(ing)?_(split|to_array)|split|regexp_(split|extract_all))\w*|strftime|format_\w+"
)
_ENCODED = 16

Named = Callable[[str], tuple[float, Any]]
"""Gives a name's size in bytes, and its value if it is a constant."""


def largest_value(node: dict[str, Any], named: Named, rows: int) -> tuple[float, float]:
    """Bounds on the expression's own value, and on any value on the way to it.

    Raises ValueError if there is no bound.
    """
    kind, name = node.get("class"), node.get("function_name", "").lower()
    if kind == "COLUMN_REF":
        size = named(".".join(node["column_names"]))[0]
        return size, size
    if kind == "CONSTANT":
        size = len(node["literal"]["text"].encode())
        return size, size
    children = _children(node)
    if lambdas := [child for child in children if child["class"] == "LAMBDA"]:
        return _with_lambda(name, lambdas[0], children, named, rows)
    bounds = [largest_value(child, named, rows) for child in children]
    sizes, peak = [size for size, _ in bounds], max((peak for _, peak in bounds), default=0)
    size = sum(sizes) + _NUMBER
    if kind in _SMALL:
        size = _NUMBER
    elif kind == "CASE" or node.get("type") == "OPERATOR_COALESCE" or _ONE_OF.fullmatch(name):
        size = max([*sizes, _NUMBER])
    elif name in ("printf", "format") and sizes:
        size = sizes[0] + sum(_widths(name, children[0], named, max(sizes[1:], default=0)))
    elif name == "concat_ws":
        size += sizes[0] * len(sizes)
    elif _SUBSTITUTES.fullmatch(name) and sizes:
        # Any character may be replaced, and a pattern's replacement may repeat what it matched.
        size = (sizes[0] + 1) * max(sizes[-1] if len(sizes) < 3 else sizes[2], 1)
    elif _GATHERS.fullmatch(name):
        size *= rows
    elif _ENCODES.fullmatch(name) or (kind == "CAST" and children[0]["class"] == "CAST"):
        size *= _ENCODED
    return size, max(peak, size)


def _children(node: Any) -> list[dict[str, Any]]:
    """The nearest expressions under a node, in the order of its arguments."""
    inner = node.values() if isinstance(node, dict) else node
    nested: Iterator[Any] = (each for each in inner if isinstance(each, dict | list))
    return [c for each in nested for c in ([each] if "class" in each else _children(each))]


def _widths(name: str, form: dict[str, Any], named: Named, argument: float) -> list[float]:
    text = form.get("literal", {}).get("text")
    if form["class"] == "COLUMN_REF":
        text = named(".".join(form["column_names"]))[1]
    pattern = r"%[^a-zA-Z%]*" if name == "printf" else r"\{[^}]*"
    fields = re.findall(pattern, text) if isinstance(text, str) else ["*"]
    if any("*" in field or "{" in field[1:] for field in fields):
        raise ValueError(f"{name}() needs its format, widths included, written out in quotes.")
    widths = (sum(map(float, re.findall(r"\d+", field))) for field in fields)
    return [width + argument for width in widths]


def _with_lambda(
    name: str, function: dict[str, Any], children: list[dict[str, Any]], named: Named, rows: int
) -> tuple[float, float]:
    """A list has no more items than bytes, and no item is longer than the list."""
    given = [largest_value(child, named, rows) for child in children if child is not function]
    items = sum(size for size, _ in given)
    own = [each["column_names"][0] for each in _children(function["lhs"]) or [function["lhs"]]]

    def result(first: float) -> tuple[float, float]:
        sizes = dict.fromkeys(own, items) | dict.fromkeys(own[:1], first)

        def inner(word: str) -> tuple[float, Any]:
            return (sizes[word], None) if word in sizes else named(word)

        return largest_value(function["expr"], inner, rows)

    size, peak = result(items)
    # What feeds on its own result may double with each item.
    if "reduce" in name and result(items + 2**40)[0] - size > 2**40:
        raise ValueError(f"{name}() could fill the memory. Use its running value only once.")
    size = items if "filter" in name else size * items
    return size, max(size, peak, *(peak for _, peak in given))
