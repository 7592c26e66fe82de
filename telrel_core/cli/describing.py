"""The work of ``config``, ``methods``, ``plugins`` and ``schema``."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from telrel_core.api import load_plan
from telrel_core.cli.reference_tables import (
    COLUMN_HEADINGS,
    PARAMETER_HEADINGS,
    as_yaml,
    column_rows,
    parameter_rows,
)
from telrel_core.cli.terminal import grid, say
from telrel_core.config.layers import walk
from telrel_core.config.origins import resolved_settings
from telrel_core.config.schema import config_schema
from telrel_core.model.errors import ConfigError
from telrel_core.plugins.registry import Provided, Registry, load_plugins

Files = Sequence[Path] | None
_KINDS = {
    "telrel_transforms": "transform",
    "telrel_metrics": "metric",
    "telrel_analyses": "analysis",
}


def settings(config: str, sets: Sequence[str], files: Files) -> None:
    plan, _ = load_plan(config, sets, load_plugins(files or ()))
    rows = {
        ".".join(map(str, path)): (value, plan.layers.origin(*path))
        for path, value in walk(plan.layers.tree)
        if not isinstance(value, dict) and "declare" not in path[2:3]
    }
    rows |= {each.name: (each.value, each.origin) for each in resolved_settings(plan)}
    sections = list(type(plan.config).model_fields)
    names = sorted(
        rows, key=lambda name: (sections.index(name.split(".")[0]), name.split(".")[1:2])
    )
    grid(("Setting", "Value", "From"), ((n, _one_line(rows[n][0]), rows[n][1]) for n in names))


def methods(name: str | None, files: Files) -> None:
    registry = checked_registry(files)
    known: dict[str, Provided[Any]] = {**registry.transforms, **registry.methods}
    if name is None:
        rows = ((each, _KINDS[p.hook], p.plugin, p.item.title) for each, p in known.items())
        grid(("Method", "Kind", "Plugin", "Title"), rows)
        return
    if name not in known:
        raise ConfigError(f"telrel methods: {registry.missing('method', name, known)}")
    method = known[name].item
    say(f"{name}: {method.title}", "bold")
    say(f"{method.description}\n")
    if method.columns:
        grid(COLUMN_HEADINGS, column_rows(list(method.columns)), "Columns")
    grid(PARAMETER_HEADINGS, parameter_rows(method.parameters), "Parameters")
    for parameter, columns in method.side_inputs.items() if name in registry.methods else ():
        grid(COLUMN_HEADINGS, column_rows(list(columns)), f"Columns of {parameter}")
    for reference in method.references:
        say(reference)


def plugins(files: Files, debug: bool) -> None:
    registry = load_plugins(files or ())
    rows = []
    for plugin in registry.plugins:
        state = f"failed to load: {plugin.error}" if plugin.error else ", ".join(plugin.provides)
        rows.append((plugin.name, plugin.version, "disabled" if plugin.disabled else state))
    grid(("Plugin", "Version", "Provides"), rows)
    for plugin in registry.plugins if debug else ():
        if plugin.traceback:
            say(plugin.traceback, error=True)
    registry.check()


def schema(files: Files) -> None:
    print(json.dumps(config_schema(checked_registry(files)), indent=1))


def checked_registry(files: Files) -> Registry:
    registry = load_plugins(files or ())
    registry.check()
    return registry


def _one_line(value: object) -> str:
    text = " ".join(as_yaml(value).split())
    return text if len(text) <= 100 else f"{text[:99]}…"
