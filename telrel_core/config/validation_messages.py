"""pydantic's validation errors, put as where, what and the mend."""

from collections.abc import Callable, Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from telrel_core.config.yaml_text import KeyPath
from telrel_core.model.errors import suggest

_WRONG_KIND = {"model_type": "a mapping of keys", "dict_type": "a mapping of keys"}

Locator = Callable[[KeyPath], tuple[str, KeyPath]]
"""Gives a value's origin, and its full path in the config."""


def complaints(
    error: ValidationError, model: type[BaseModel], given: Any, locate: Locator
) -> list[str]:
    """One line for each faulty value."""
    by_path: dict[KeyPath, list[ErrorDetails]] = {}
    for detail in error.errors(include_url=False):
        by_path.setdefault(_path_in(given, detail), []).append(detail)
    lines = []
    for path, details in by_path.items():
        # Each branch of a union complains. The one that got furthest is the one that was meant.
        deeper = any(other[: len(path)] == path != other for other in by_path)
        if deeper and all(detail["type"].endswith(("_type", "_parsing")) for detail in details):
            continue
        origin, full_path = locate(path)
        lines.append(f"{origin}: {_describe(details, full_path, _keys_at(model, path[:-1]))}")
    return lines


def dotted(path: KeyPath) -> str:
    return ".".join(str(key) for key in path if isinstance(key, str)) or "the config"


def _path_in(given: Any, detail: ErrorDetails) -> KeyPath:
    """The error's location, less the names that pydantic inserts for unions and keys."""
    path: list[str | int] = []
    for key in detail["loc"]:
        is_item = isinstance(given, list) and isinstance(key, int) and key < len(given)
        if is_item or (isinstance(given, dict) and key in given):
            path.append(key)
            given = given[key]
    return (*path, detail["loc"][-1]) if detail["type"] == "missing" else tuple(path)


def _describe(details: list[ErrorDetails], path: KeyPath, allowed: list[str]) -> str:
    first = details[0]
    if first["type"] == "extra_forbidden":
        return f'{dotted(path[:-1])} has no "{path[-1]}". {suggest(str(path[-1]), allowed)}'
    if first["type"] == "missing":
        return f'{dotted(path[:-1])} needs "{path[-1]}".'
    for detail in details:
        if detail["type"] in ("value_error", "assertion_error"):
            reason = detail["msg"].partition(", ")[2]
            return f"{dotted(path)}: {reason}{'' if reason.endswith(('.', '?')) else '.'}"
    wanted = " or ".join(dict.fromkeys(map(_wanted, details)))
    value = first["input"]
    shown = {"dict": "a mapping", "list": "a list"}.get(type(value).__name__) or repr(value)[:60]
    return f"{dotted(path)} is {shown}, but should {wanted}."


def _wanted(detail: ErrorDetails) -> str:
    if detail["type"] in _WRONG_KIND:
        return f"be {_WRONG_KIND[detail['type']]}"
    wanted = detail["msg"].partition(" should ")[2] or detail["msg"]
    return wanted.partition(", unable to")[0].replace("a valid string", "text")


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    models = [model]
    for key in path:
        annotations = [_fields(each)[key] for each in models if key in _fields(each)]
        # A key that is no field is a name in a mapping, or a position in a list.
        models = [inner for each in annotations for inner in _models_in(each)] or models
    return [str(key) for each in models for key in _fields(each)]


def _fields(model: type[BaseModel]) -> dict[str | int, Any]:
    return {info.alias or name: info.annotation for name, info in model.model_fields.items()}


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation):
        if issubclass(annotation, BaseModel):
            yield annotation
        return
    for argument in get_args(annotation):
        yield from _models_in(argument)
