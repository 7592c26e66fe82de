"""Writing a config as a person would, with a comment above any key."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from telrel_core.model.results import Caveat

_WIDTH = 100
_PLAIN = re.compile(r"(?i)(?!(true|false|null)$)(\.\./|[^\W\d])[\w ./()-]*(?<! )")


def yaml_text(config: Mapping[str, Any], comments: Mapping[str, str]) -> str:
    """``comments`` are by dotted key, in which an entry of a list is its number from 0.

    >>> print(yaml_text({"a": {"b": [1, "NO"], "c": "1e3"}}, {"a.c": "Why."}), end="")
    a:
      b: [1, NO]
      # Why.
      c: "1e3"
    """
    sections = ("\n".join(_lines({key: value}, comments, "", 0)) for key, value in config.items())
    return "\n\n".join(sections) + "\n"


def _lines(tree: Any, comments: Mapping[str, str], path: str, depth: int) -> Iterator[str]:
    indent = "  " * depth
    for key, value in tree.items() if isinstance(tree, Mapping) else enumerate(tree):
        dotted, lead = f"{path}{key}", f"{_flow(key)}:" if isinstance(tree, Mapping) else "-"
        for line in textwrap.wrap(_comment(comments.get(dotted, "")), _WIDTH - len(indent) - 2):
            yield f"{indent}# {line}"
        line = f"{indent}{lead} {_flow(value)}"
        is_explained = any(each.startswith(f"{dotted}.") for each in comments)
        is_long = len(line) > _WIDTH or (depth == 0 and isinstance(value, Mapping))
        if value and isinstance(value, Mapping | list) and (is_explained or is_long):
            yield indent + lead
            yield from _lines(value, comments, f"{dotted}.", depth + 1)
        else:
            yield line


def _comment(reason: str) -> str:
    """A header may hold a line break or a control code, which would end the comment."""
    text = f"CHECK: {reason} {reason.mend}" if isinstance(reason, Caveat) else reason
    return "".join(each if each.isprintable() else " " for each in text)


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    is_plain = isinstance(value, str) and _PLAIN.fullmatch(value)
    return value if is_plain else json.dumps(value, ensure_ascii=False)
