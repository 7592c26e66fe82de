"""Transforms that suit any table: a key's latest row, another table's columns, computed columns."""

from typing import Any

from telrel_core import Transform, hookimpl
from telrel_transforms.methods.derive import DERIVE
from telrel_transforms.methods.latest import LATEST
from telrel_transforms.methods.lookup import LOOKUP

__all__: list[str] = []


@hookimpl
def telrel_transforms() -> list[Transform[Any]]:
    return [LATEST, LOOKUP, DERIVE]
