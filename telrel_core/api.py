"""telrel from Python."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from telrel_core.config.keys import DataSet
from telrel_core.config.layers import Layers, Places
from telrel_core.config.plan import Plan, make_plan
from telrel_core.config.yaml_text import read_yaml
from telrel_core.engine.whole_run import Options, execute
from telrel_core.model.errors import ConfigError
from telrel_core.model.methods import Method
from telrel_core.model.runs import Run, Step
from telrel_core.plugins.loading import PluginSource
from telrel_core.plugins.registry import Registry, load_plugins

ConfigSource = str | Path | Mapping[str, Any]
TableSource: TypeAlias = pd.DataFrame | str | Path

_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet", ".jsonl", ".gz"}
_TABLE_SUFFIXES |= {".xlsm", ".xlsb", ".ndjson", ".db", ".sqlite", ".sqlite3"}


def run(
    config: ConfigSource,
    data: Mapping[str, pd.DataFrame] | None = None,
    *,
    overrides: Sequence[str] = (),
    strict: bool = False,
    plugins: Sequence[PluginSource] = (),
    workers: int | None = None,
    scheduler: str | None = None,
) -> Run:
    """Run a config, given as a file or a mapping. Nothing is written until ``Run.write``.

    ``data`` supplies data sets as DataFrames, in place of their files. ``overrides`` are as
    ``--set`` takes them. ``plugins`` are files or modules to load beside the installed ones.
    Raises ``TelrelError`` for a bad config or input.
    """
    plan, path = load_plan(config, overrides, load_plugins(plugins, on_demand=True), data or {})
    return execute(plan, path, Options(data or {}, strict, workers, scheduler))


def calc(method: str | Method[Any], data: TableSource, /, **settings: Any) -> Step:
    """One method on one table, with no config. The method is a name, or a ``Method`` of your own.

    ``settings`` are the method's parameters, and may include ``where``, ``by``, ``timezone``,
    ``limits``, ``as_of``, ``reporting_period`` and the keys of a data set, such as ``columns``. A
    second table that the method or a transform takes may be a DataFrame or a path.
    """
    name = method if isinstance(method, str) else method.name
    registry = load_plugins() if isinstance(method, str) else load_plugins().with_method(method)
    finished = calculate(name, data, settings, registry)
    for failure in finished.failures:
        raise RuntimeError(f"{failure}\n{failure.traceback}")
    return finished.steps[name]


def load_plan(
    config: ConfigSource, overrides: Sequence[str], registry: Registry, given: Collection[str] = ()
) -> tuple[Plan, Path]:
    """The plan, and the path of its config."""
    layers, path = load_layers(config, overrides, registry)
    return make_plan(layers, registry, given), path


def load_layers(
    config: ConfigSource, overrides: Sequence[str], registry: Registry
) -> tuple[Layers, Path]:
    """The config as it is written, and its path. A mapping stands in the working folder."""
    here = Places(Path.cwd(), registry.config_folders)
    path = here.locate("config" if isinstance(config, Mapping) else str(config))
    layers = Layers(Places(path.parent, registry.config_folders))
    if isinstance(config, Mapping):
        layers.add_values(config, "config", path.parent)
    else:
        if not os.path.exists(path) and os.path.exists(f"{path}.yaml"):
            path = Path(f"{path}.yaml")
        if not os.path.isfile(path):
            raise ConfigError(f"{config}: there is no such config file. telrel init makes one.")
        if is_table(path):
            raise ConfigError(
                f"{config}: this is a table, not a config. telrel run FILE proposes a config "
                "for it, and telrel calc METHOD FILE runs one method on it."
            )
        layers.add_file(path)
    for assignment in overrides:
        layers.add_assignment(assignment)
    return layers, path


def is_table(path: Path) -> bool:
    """Whether a file is a table rather than a config. JSON and plain text may be either."""
    if path.suffix.lower() in (".json", ".txt") and path.is_file():
        try:
            found = read_yaml(path, "").value
        except ConfigError:
            return True
        return not isinstance(found, dict) or not found.keys() & {"extends", "steps", "rules"}
    is_folder = path.is_dir() and not Path(f"{path}.yaml").exists()
    return path.suffix.lower() in _TABLE_SUFFIXES or is_folder


def calculate(
    method: str,
    data: TableSource,
    settings: Mapping[str, Any],
    registry: Registry,
    strict: bool = False,
    origin: str = "calc",
) -> Run:
    """The run of one step that ``calc`` stands for."""
    registry.check()
    if method not in registry.methods:
        raise ConfigError(f"{origin}: {registry.missing('method', method, registry.methods)}")
    declared = registry.methods[method].item
    tables = {"input": data}
    config: dict[str, Any] = {"data": {"input": {}}}
    step = {"use": method, "data": "input"}
    for key, value in settings.items():
        if key in declared.side_inputs and _names_table(value):
            step[key] = f"{key}_input"
            tables[step[key]] = value
        elif key in declared.parameters.model_fields:
            step[key] = value
        elif key in ("timezone", "limits", "as_of", "reporting_period"):
            config[key] = value
        else:
            (config["data"]["input"] if key in DataSet.model_fields else step)[key] = value
    if listed := config["data"]["input"].get("transforms"):
        entries = listed if isinstance(listed, list | tuple) else [listed]
        config["data"]["input"]["transforms"] = [
            _naming_tables(entry, number, tables, registry) for number, entry in enumerate(entries)
        ]
    frames = {name: table for name, table in tables.items() if not isinstance(table, str | Path)}
    for name in tables.keys() - frames.keys():
        config["data"].setdefault(name, {})["path"] = tables[name]
    layers = Layers(Places(Path.cwd(), registry.config_folders), top=origin)
    layers.add_values({**config, "steps": {method: step}}, origin, Path.cwd())
    plan = make_plan(layers, registry, frames)
    return execute(plan, Path.cwd() / "config", Options(frames, strict))


def _names_table(value: object) -> bool:
    is_file = isinstance(value, str | Path) and os.path.isfile(value)
    return is_file or isinstance(value, pd.DataFrame)


def _naming_tables(
    entry: Any, number: int, tables: dict[str, TableSource], registry: Registry
) -> Any:
    """A transform's settings, with each table among them given a name and put in ``tables``."""
    if (
        not isinstance(entry, Mapping)
        or (provided := registry.transforms.get(entry.get("use", ""))) is None
    ):
        return entry
    fields, named = provided.item.parameters.model_fields, dict(entry)
    for key in (fields[name].alias or name for name in provided.item.side_inputs):
        if _names_table(entry.get(key)):
            named[key] = f"{provided.item.name}_{number + 1}_input"
            tables[named[key]] = entry[key]
    return named
