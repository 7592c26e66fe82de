"""Reference tables made from declarations, for ``telrel methods`` and for the docs."""

import json
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from telrel_core.intake.values.units import own_unit
from telrel_core.model.columns import Column

COLUMN_HEADINGS = ("Column", "Type", "Meaning", "Also known as")
PARAMETER_HEADINGS = ("Key", "Default", "Meaning")


def column_rows(columns: list[Column]) -> list[tuple[str, str, str, str]]:
    rows = []
    for column in columns:
        bounds = (
            ("at least", column.minimum),
            ("above", column.above),
            ("at most", column.maximum),
        )
        facts = [column.type, own_unit(column), "required" * column.required]
        facts += [f"{word} {bound:g}" for word, bound in bounds if bound is not None]
        choices = f" One of: {', '.join(column.choices)}." if column.choices else ""
        meaning = column.description.rstrip(".") + "." + choices
        rows.append(
            (column.name, ", ".join(filter(None, facts)), meaning, ", ".join(column.aliases))
        )
    return rows


def parameter_rows(model: type[BaseModel]) -> list[tuple[str, str, str]]:
    rows = []
    for name, info in model.model_fields.items():
        default = info.get_default(call_default_factory=True)
        shown = "required" if info.is_required() else as_yaml(default)
        meaning = " ".join((info.description or "").split())
        rows.append((info.alias or name, "" if shown in ("null", "[]", "{}") else shown, meaning))
    return rows


def as_yaml(value: Any) -> str:
    """A value on one line, as a config would write it.

    >>> as_yaml({"general": 3.0, "alpha": [0.025], "unit": "h", "from": None})
    '{general: 3, alpha: [0.025], unit: h}'
    """
    value = to_jsonable_python(value, fallback=str)
    if isinstance(value, dict):
        pairs = (f"{key}: {as_yaml(item)}" for key, item in value.items() if item is not None)
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_yaml, value)) + "]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) else json.dumps(value)
