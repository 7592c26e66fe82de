"""Names by which one part of a config points at another, or at a file."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from telrel_core.config.keys import Config
from telrel_core.config.layers import Layers
from telrel_core.model.errors import nearest, suggest
from telrel_core.plugins.registry import Registry

_HOLD_SQL = {"when", "values", "message", "where", "deadlines", "transforms"}


@dataclass(frozen=True)
class Reference:
    """A data set, or one table of a step."""

    name: str
    table: str | None = None

    def __str__(self) -> str:
        return self.name if self.table in (None, "rows") else f"{self.name}.{self.table}"


def resolve(
    target: object, tree: Mapping[str, Any], registry: Registry, reader: str | None = None
) -> Reference:
    """What a ``data`` key means. ``reader`` is the step that says it."""
    data_sets, steps = (
        section if isinstance(section := tree.get(key), dict) else {} for key in ("data", "steps")
    )
    if target is None:
        if len(data_sets) != 1:
            raise LookupError(f"say which data it reads. {suggest('', [*data_sets, *steps])}")
        return Reference(next(iter(data_sets)))
    name, _, table = str(target).partition(".")
    step = steps[name] if isinstance(steps.get(name), dict) else {}
    provided = registry.methods.get(str(step.get("use")))
    is_analysis = provided is not None and provided.hook != "telrel_metrics"
    if name in data_sets and not table:
        # A metric named after its own data set stands for it, if it keeps every row.
        extends_it = provided and not is_analysis and step.get("data", name) == name
        whole = extends_it and "where" not in step and reader != name
        return Reference(name, "rows" if whole else None)
    if name not in steps:
        known = [*data_sets, *steps]
        raise LookupError(f'there is no data set or step "{target}". {suggest(name, known)}')
    if is_analysis and not table:
        raise LookupError(f'"{name}" is an analysis. Name one of its tables: {name}.summary.')
    return Reference(name, table or "rows")


def reference_faults(config: Config, layers: Layers, registry: Registry) -> Iterator[str]:
    """Names in a well-formed config that point at nothing."""
    for name, data_set in config.data.items():
        for method in data_set.read_as:
            if method not in registry.methods:
                missing = registry.missing("method", method, registry.methods)
                yield f"{layers.origin('data', name, 'read_as')}: {missing}"
        if data_set.kind and data_set.kind not in registry.sources:
            missing = registry.missing("kind of source", data_set.kind, registry.sources)
            yield f"{layers.origin('data', name, 'kind')}: {missing}"
    report = config.report
    for name in report.formats if "formats" in report.model_fields_set else ():
        if name not in registry.formats:
            missing = registry.missing("report format", name, registry.formats)
            yield f"{layers.origin('report', 'formats')}: {missing}"
    removed = {path[1] for path in layers.history if path[0] == "steps" and len(path) == 2}
    for key, names in (("order", report.order), ("sections", report.sections)):
        for name in names:
            if name not in removed:
                yield (
                    f'{layers.origin("report", key, name)}: report.{key} names "{name}", which '
                    f"is no step. {suggest(name, config.steps)}"
                )
    for key, path, exists in (
        ("templates", report.templates, os.path.isdir),
        ("logo", report.logo, os.path.isfile),
    ):
        if path is not None and not exists(layers.places.locate(str(path))):
            yield (
                f'{layers.origin("report", key)}: report.{key} is "{path}", which is not there. '
                "A path is relative to the file that names it."
            )
    yield from _idle_thresholds(config, layers)


def _idle_thresholds(config: Config, layers: Layers) -> Iterator[str]:
    """A misspelt override would otherwise leave the old threshold in force, in silence."""
    if not config.thresholds and not any(rule.thresholds for rule in config.rules.values()):
        return
    from telrel_core.sql.syntax import mentions

    def used(prefix: tuple[str, ...]) -> set[str]:
        # Every layer counts: a rule that was removed or restated may leave its thresholds behind.
        return {
            name
            for path, assignments in layers.history.items()
            if path[: len(prefix)] == prefix
            if path[0] == "definitions" or _HOLD_SQL & {*path[2:3]}
            for assignment in assignments
            if isinstance(assignment.value, str) or path[2:] == ("transforms",)
            for name in mentions(str(assignment.value))
        }

    groups: list[tuple[tuple[str, ...], Mapping[str, Any]]] = [((), config.thresholds)]
    groups += [(("rules", name), rule.thresholds) for name, rule in config.rules.items()]
    for prefix, thresholds in groups:
        in_use = used(prefix) if thresholds else set()
        for name, value in thresholds.items():
            path = (*prefix, "thresholds", name)
            said = f"{layers.origin(*path)}: {'.'.join(path)}"
            first = layers.history[path][0].value
            if name.lower() not in in_use:
                if prefix and name in config.thresholds:
                    yield f"{said} has no effect here. Set it under the top-level thresholds."
                    continue
                match = nearest(name, [key for key in thresholds if key.lower() in in_use])
                mend = f'Did you mean "{match}"?' if match else "Remove it, or use it."
                yield f"{said} is used by no rule. {mend}"
            elif isinstance(value, str) and isinstance(first, int | float):
                yield f'{said} is "{value}", but should be a plain number, as {first} is.'
