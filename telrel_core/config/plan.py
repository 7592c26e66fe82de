"""From layers to a plan: a valid config, with its steps bound to methods and put in order."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

from pydantic import ValidationError

from telrel_core.config.keys import Config, DataSet
from telrel_core.config.layers import Layers, merge, plain
from telrel_core.config.references import Reference, reference_faults, resolve
from telrel_core.config.time_zones import use_packaged_zones
from telrel_core.config.validation_messages import complaints, dotted
from telrel_core.config.yaml_text import KeyPath
from telrel_core.model.columns import Column
from telrel_core.model.errors import ConfigError, suggest
from telrel_core.model.methods import Method, StepSettings, Transform
from telrel_core.model.parameters import Parameters
from telrel_core.plugins.breakage import describe_exception
from telrel_core.plugins.registry import Registry


@dataclass(frozen=True)
class PlannedStep:
    name: str
    settings: StepSettings
    method: Method[Any]
    plugin: str
    is_metric: bool
    parameters: Parameters
    data: Reference
    side_data: Mapping[str, Reference]

    @property
    def columns(self) -> list[Column]:
        return self.method.columns_for(self.parameters)

    @property
    def needs(self) -> list[str]:
        """The steps whose results it reads."""
        return [ref.name for ref in (self.data, *self.side_data.values()) if ref.table]


@dataclass(frozen=True)
class PlannedTransform:
    transform: Transform[Any]
    plugin: str
    parameters: Parameters
    side_data: Mapping[str, str]
    """By parameter, the data set that it names."""
    path: KeyPath
    """Where it stands in the config."""

    @property
    def name(self) -> str:
        return self.transform.name


@dataclass(frozen=True)
class Plan:
    config: Config
    layers: Layers
    registry: Registry
    steps: Mapping[str, PlannedStep]
    """In an order in which they can run."""
    rule_data: Mapping[str, Reference]
    method_parameters: Mapping[str, Parameters]
    """The entries of ``methods`` that are complete by themselves."""
    transforms: Mapping[str, Sequence[PlannedTransform]]
    """For every data set, in an order in which they can be read."""


def make_plan(layers: Layers, registry: Registry, given: Collection[str] = ()) -> Plan:
    """Validate everything that can be without data, and report all faults in one go.

    ``given`` names the data sets that the caller supplies as DataFrames.
    """
    if any(plugin.waiting for plugin in registry.plugins):
        with suppress(ConfigError):
            return _plan(layers, registry.loaded_for(set(_words(layers.tree))), given)
        # A fault is told with every plugin in view, so that a misspelt name finds its match.
        registry = registry.loaded_for()
    return _plan(layers, registry, given)


def _words(node: Any) -> Iterator[str]:
    if isinstance(node, dict | list):
        for part in (*node, *node.values()) if isinstance(node, dict) else node:
            yield from _words(part)
    elif isinstance(node, str):
        yield node


def _plan(layers: Layers, registry: Registry, given: Collection[str]) -> Plan:
    use_packaged_zones()
    tree = merge({"data": {name: {} for name in given}}, layers.tree)
    faults = list(layers.faults)
    registry = without_disabled(registry, layers, faults)
    config = None
    try:
        config = Config.model_validate(tree)
    except ValidationError as error:
        faults += complaints(error, Config, tree, lambda path: (layers.origin(*path), path))
    steps = {}
    for name, step in entries(tree, "steps"):
        if planned := _plan_step(name, step, tree, layers, registry, faults):
            steps[name] = planned
    used = {step.method.name for step in steps.values()}
    shared = {}
    for name, values in entries(tree, "methods"):
        if name not in registry.methods:
            missing = registry.missing("method", name, registry.methods)
            faults.append(f"{layers.origin('methods', name)}: {missing}")
            continue
        unreported = [] if name in used else faults  # A step has reported them, or mends them.
        if found := _parameters(registry.methods[name].item, None, values, layers, unreported):
            shared[name] = found
    rule_data = {}
    for name, rule in entries(tree, "rules"):
        if "data" in rule:
            try:
                rule_data[name] = resolve(str(rule["data"]), tree, registry)
            except LookupError as error:
                origin = layers.origin("rules", name, "data")
                faults.append(f"{origin}: rules.{name}.data: {error.args[0]}")
    faults += _expression_faults(tree, layers)
    if config is not None:
        faults += reference_faults(config, layers, registry)
    order = _in_order({n: step.needs for n, step in steps.items()}, "steps", layers, faults)
    data = config.data if config else {}
    transforms = {n: list(_plan_transforms(n, data, layers, registry, faults)) for n in data}
    reads = {n: [s for t in each for s in t.side_data.values()] for n, each in transforms.items()}
    transforms = {name: transforms[name] for name in _in_order(reads, "data", layers, faults)}
    if faults or config is None:
        raise ConfigError(*faults)
    steps = {name: steps[name] for name in order}
    return Plan(config, layers, registry, steps, rule_data, shared, transforms)


def entries(tree: Mapping[str, Any], section: str) -> list[tuple[str, dict[str, Any]]]:
    """The well-formed entries of a section that may not be valid yet."""
    found = tree.get(section)
    items = found.items() if isinstance(found, dict) else ()
    return [(name, entry) for name, entry in items if isinstance(entry, dict)]


def parameter_path(layers: Layers, step: str | None, method: str, path: KeyPath) -> KeyPath | None:
    """Where the config sets a parameter: in the step, or else under ``methods``."""
    for base in (("steps", step or ""), ("methods", method)):
        node: Any = layers.tree
        for key in (*base, *path):
            node = node.get(key) if isinstance(node, dict) else None
        if node is not None:
            return (*base, *path)
    return None


def without_disabled(registry: Registry, layers: Layers, faults: list[str]) -> Registry:
    section = layers.tree.get("plugins")
    disable = section.get("disable", []) if isinstance(section, dict) else []
    names = [str(name) for name in (disable if isinstance(disable, list) else [disable])]
    known = [plugin.name for plugin in registry.plugins]
    for name in names:
        if name.partition(".")[0] not in known:
            origin = layers.origin("plugins", "disable")
            faults.append(f'{origin}: there is no plugin "{name}". {suggest(name, known)}')
    registry = Registry(registry.plugins, names) if names else registry
    faults += registry.faults
    return registry


def _plan_step(
    name: str,
    step: dict[str, Any],
    tree: dict[str, Any],
    layers: Layers,
    registry: Registry,
    faults: list[str],
) -> PlannedStep | None:
    if "use" not in step:
        return None
    if (provided := registry.methods.get(str(step["use"]))) is None:
        missing = registry.missing("method", str(step["use"]), registry.methods)
        faults.append(f"{layers.origin('steps', name, 'use')}: {missing}")
        return None
    method = provided.item
    own = {key: value for key, value in step.items() if key not in StepSettings.model_fields}
    shared = dict(entries(tree, "methods")).get(method.name, {})
    parameters = _parameters(method, name, merge(shared, own), layers, faults)
    names = {key: getattr(parameters, key, None) for key in method.side_inputs}
    wanted = {"data": step.get("data")} | {k: v for k, v in names.items() if isinstance(v, str)}
    references, complete = {}, True
    for key, target in wanted.items():
        try:
            references[key] = resolve(target, tree, registry, reader=name)
        except LookupError as error:
            if key != "data" and target in [c.name for c in method.columns_for(parameters)]:
                continue
            complete = False
            path = parameter_path(layers, name, method.name, (key,)) or ("steps", name)
            faults.append(f"{layers.origin(*path)}: {dotted(path)}: {error.args[0]}")
    try:
        settings = StepSettings.model_validate(step)
    except ValidationError:
        return None  # Already reported with the rest of the config.
    if parameters is None or not complete:
        return None
    is_metric = provided.hook == "telrel_metrics"
    data = references.pop("data")
    return PlannedStep(
        name, settings, method, provided.plugin, is_metric, parameters, data, references
    )


def _plan_transforms(
    name: str, data: Mapping[str, DataSet], layers: Layers, registry: Registry, faults: list[str]
) -> Iterator[PlannedTransform]:
    for number, settings in enumerate(data[name].transforms):
        path, given = ("data", name, "transforms", number), settings.model_extra or {}
        if (provided := registry.transforms.get(settings.use)) is None:
            missing = registry.missing("transform", settings.use, registry.transforms)
            faults.append(f"{layers.origin(*path, 'use')}: {missing}")
            continue
        transform, shown = provided.item, (*path, settings.use)
        try:
            parameters = transform.parameters.model_validate(given)
        except ValidationError as error:

            def locate(key: KeyPath, path: KeyPath = path, shown: KeyPath = shown) -> Any:
                return layers.origin(*path, *(key[:1] or ["use"])), (*shown, *key)

            faults += complaints(error, transform.parameters, given, locate)
            continue
        sides = {k: side for k in transform.side_inputs if (side := getattr(parameters, k))}
        for side in set(sides.values()) - data.keys():
            said = f"{layers.origin(*path, 'use')}: {dotted(shown)}"
            faults.append(f'{said}: there is no data set "{side}". {suggest(side, data)}')
        sides = {key: side for key, side in sides.items() if side in data}
        yield PlannedTransform(transform, provided.plugin, parameters, sides, path)


def _parameters(
    method: Method[Any], step: str | None, given: dict[str, Any], layers: Layers, faults: list[str]
) -> Parameters | None:
    defaults = {
        info.alias or name: plain(default)
        for name, info in method.parameters.model_fields.items()
        if (info.alias or name) in given
        and isinstance(default := info.get_default(call_default_factory=True), dict)
    }
    values = merge(defaults, given)

    def locate(path: KeyPath) -> tuple[str, KeyPath]:
        base: KeyPath = ("steps", step) if step else ("methods", method.name)
        for length in range(len(path), 0, -1):
            if found := parameter_path(layers, step, method.name, path[:length]):
                return layers.origin(*found), (*found, *path[length:])
        return layers.origin(*base), (*base, *path)

    try:
        return method.parameters.model_validate(values)
    except ValidationError as error:
        # Parameters for a method that no step uses need not be complete.
        partial = {"missing", "value_error"}
        if step or any(e["type"] not in partial for e in error.errors()):
            faults += complaints(error, method.parameters, values, locate)
    except Exception as error:
        cause = describe_exception(error)
        faults.append(f"{locate(())[0]}: {method.name} could not check its parameters: {cause}")
    return None


def _expression_faults(tree: dict[str, Any], layers: Layers) -> Iterator[str]:
    texts: dict[KeyPath, Any] = {}
    for name, step in entries(tree, "steps"):
        texts["steps", name, "where"] = step.get("where")
    for name, rule in entries(tree, "rules"):
        texts["rules", name, "when"] = rule.get("when")
        if isinstance(rule.get("values"), dict):
            texts |= {("rules", name, "values", key): sql for key, sql in rule["values"].items()}
        for deadline, keys in entries(rule, "deadlines"):
            path = ("rules", name, "deadlines", deadline)
            texts |= {(*path, key): keys.get(key) for key in ("due", "done", "when", "waits")}
            items = dict(entries({"": keys}, "")).get("items", {})
            texts |= {(*path, "items", key): sql or None for key, sql in items.items()}
    if isinstance(tree.get("definitions"), dict):
        texts |= {("definitions", key): sql for key, sql in tree["definitions"].items()}
    for where, text in texts.items():
        if isinstance(text, str):
            from telrel_core.sql.syntax import parse

            try:
                parse(text)
            except ValueError as error:
                yield f"{layers.origin(*where)}: {dotted(where)}: {error}"


def _in_order(
    needs: Mapping[str, Sequence[str]], section: str, layers: Layers, faults: list[str]
) -> list[str]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle, what = error.args[1], "steps" if section == "steps" else "data sets"
        faults.append(
            f"{layers.origin(section, circle[0], 'data')}: {what} read each other in a circle: "
            f"{' -> '.join(circle)}. Point one of them at "
            + ("a data set." if section == "steps" else "another.")
        )
        return []
