"""What the plugins provide."""

import os
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata, resources
from pathlib import Path
from types import ModuleType
from typing import Any, Generic, TypeVar

import pluggy

from telrel_core.model.charts import Chart
from telrel_core.model.errors import ConfigError, TelrelError, TelrelWarning, suggest
from telrel_core.model.methods import Method, SourceKind, StepSettings, Transform
from telrel_core.model.recipes import Recipe
from telrel_core.model.runs import ReportFormat
from telrel_core.plugins import hookspecs
from telrel_core.plugins.loading import Plugin, PluginSource, installed_plugins, loose_plugin

T = TypeVar("T")

HOOKS = [name for name in vars(hookspecs) if name.startswith("telrel_")]
DISABLE_VARIABLE = "TELREL_DISABLE_PLUGINS"

_KINDS: Mapping[str, type] = {
    "telrel_transforms": Transform,
    "telrel_reports": ReportFormat,
    "telrel_sources": SourceKind,
    "telrel_recipes": Recipe,
}
_SHOWN = {
    "telrel_transforms": "{} transform",
    "telrel_reports": "{} format",
    "telrel_sources": "{} source",
    "telrel_recipes": "{} recipe",
    "telrel_config_folders": "{}: configs",
}


@dataclass(frozen=True)
class Provided(Generic[T]):
    item: T
    plugin: str
    hook: str


class Registry:
    """The plugins of one run. Nothing is global, so two runs may differ."""

    def __init__(self, plugins: Iterable[Plugin], disable: Sequence[str] = ()) -> None:
        self.plugins = list(plugins)
        self.methods: dict[str, Provided[Method[Any]]] = {}
        self.transforms: dict[str, Provided[Transform[Any]]] = {}
        self.formats: dict[str, Provided[ReportFormat]] = {}
        self.sources: dict[str, Provided[SourceKind]] = {}
        self.recipes: dict[str, Provided[Recipe]] = {}
        self.template_folders: list[Path] = []
        self.faults: list[str] = []
        """Misspelt hooks and names claimed twice. These stop every run."""
        bundled = Path(str(resources.files("telrel_configs")))
        self._folders = {"telrel": Provided(bundled, "telrel", "telrel_config_folders")}
        self._disable = {*disable, *_disabled_by_environment()}
        self._manager = pluggy.PluginManager("telrel")
        self._manager.add_hookspecs(hookspecs)
        for plugin in self.plugins:
            plugin.disabled, plugin.provides = plugin.name in self._disable, []
            if plugin.module is not None and not plugin.disabled:
                self._register(plugin)

    @property
    def config_folders(self) -> dict[str, Path]:
        return {prefix: folder.item for prefix, folder in self._folders.items()}

    @property
    def versions(self) -> dict[str, str]:
        active = (p for p in self.plugins if not p.disabled and not p.error)
        return {"telrel": metadata.version("telrel")} | {p.name: p.version for p in active}

    def with_method(
        self, method: Method[Any] | Transform[Any], is_metric: bool = False
    ) -> "Registry":
        """These plugins, and a method or transform that takes the place of any namesake."""
        is_transform = isinstance(method, Transform)
        shelf: Mapping[str, Provided[Any]] = self.transforms if is_transform else self.methods
        namesake = shelf.get(method.name)
        hook = "telrel_metrics" if is_metric else namesake.hook if namesake else "telrel_analyses"
        module = ModuleType("given")
        offer = hookspecs.hookimpl(lambda: [method])
        setattr(module, "telrel_transforms" if is_transform else hook, offer)
        replaced = [f"{namesake.plugin}.{method.name}"] if namesake else []
        name = "given" + "+" * sum(plugin.name.startswith("given") for plugin in self.plugins)
        plugins = [*self.plugins, Plugin(name, "unknown", module)]
        return Registry(plugins, [*self._disable, *replaced])

    def loaded_for(self, names: Collection[str] | None = None) -> "Registry":
        """With the waiting plugins that offer any of these names imported. By default, all."""
        claimed = {*self.methods, *self.transforms, *(names or ())}
        for plugin in self.plugins:
            if names is None or plugin.offers & claimed:
                plugin.load()
        return Registry(self.plugins, [*self._disable])

    def check(self) -> None:
        if self.faults:
            raise ConfigError(*self.faults)

    @property
    def absences(self) -> str:
        """The plugins that are disabled or broken, either of which may be why a name is missing."""
        return "".join(
            f' The plugin "{plugin.name}" '
            + ("is disabled." if plugin.disabled else f"failed to load: {plugin.error}")
            for plugin in self.plugins
            if plugin.disabled or plugin.error
        )

    def missing(self, kind: str, name: str, known: Iterable[str]) -> str:
        return f'there is no {kind} "{name}". {suggest(name, known)}{self.absences}'

    def draw(self, chart: Chart) -> str:
        svg = self._manager.hook.telrel_draw_chart(chart=chart)
        if svg is None:
            raise TelrelError("No plugin draws charts. Enable one that has telrel_draw_chart.")
        return svg

    def _register(self, plugin: Plugin) -> None:
        try:
            self._manager.register(plugin.module, plugin.name)
        except (pluggy.PluginValidationError, ValueError) as error:
            self.faults.append(f'The plugin "{plugin.name}" cannot be registered: {error}')
            return
        hooks = {
            caller.name: implementation
            for caller in self._manager.get_hookcallers(plugin.module) or ()
            for implementation in caller.get_hookimpls()
            if implementation.plugin is plugin.module
        }
        for name in sorted(hooks.keys() - HOOKS):
            if not hooks[name].optionalhook:
                self.faults.append(
                    f'The plugin "{plugin.name}" has an unknown hook "{name}". '
                    + suggest(name, HOOKS)
                )
        for name in dir(plugin.module):
            meant = name.startswith("telrel_") and callable(getattr(plugin.module, name))
            if meant and name not in hooks:
                self.faults.append(f'The plugin "{plugin.name}" lacks @hookimpl on "{name}".')
        if not hooks:
            plugin.error = "it implements no hook"
        try:
            offers = {
                hook: _checked(hook, hooks[hook].function())
                for hook in HOOKS
                if hook in hooks and not hooks[hook].argnames and hook != "telrel_draw_chart"
            }
        except Exception as error:
            plugin.fail(error)
            self._manager.unregister(plugin.module)
            return
        for hook, items in offers.items():
            for name, item in items:
                self._claim(plugin, hook, name, item)

    def _claim(self, plugin: Plugin, hook: str, name: str, item: Any) -> None:
        if hook == "telrel_template_folders":
            self.template_folders.append(item)
            plugin.provides.append("templates")
            return
        plugin.offers.add(name)
        if f"{plugin.name}.{name}" in self._disable:
            return
        shelves: dict[str, dict[str, Provided[Any]]] = {
            "telrel_transforms": self.transforms,
            "telrel_reports": self.formats,
            "telrel_sources": self.sources,
            "telrel_recipes": self.recipes,
            "telrel_config_folders": self._folders,
        }
        shelf = shelves.get(hook, self.methods)
        if name in shelf:
            other = shelf[name].plugin
            self.faults.append(
                f'The plugins "{other}" and "{plugin.name}" both provide "{name}". Disable one, '
                f"with plugins: {{disable: [{other}.{name}]}} or {DISABLE_VARIABLE}={other}.{name}"
            )
        else:
            shelf[name] = Provided(item, plugin.name, hook)
        plugin.provides.append(_SHOWN.get(hook, "{}").format(name))


def load_plugins(extra: Sequence[PluginSource] = (), on_demand: bool = False) -> Registry:
    """The installed plugins, and any ``extra`` files or modules.

    With ``on_demand``, one whose package announces its methods waits for ``loaded_for``.
    """
    installed = installed_plugins()
    for plugin in installed:
        if not (on_demand and plugin.offers):
            plugin.load()
    once = {each if isinstance(each, ModuleType) else Path(each).resolve(): each for each in extra}
    registry = Registry([*installed, *map(loose_plugin, once.values())])
    if on_demand and _disabled_by_environment():
        registry = registry.loaded_for()  # To tell whether each name is there.
    unopened = [plugin.name for plugin in registry.plugins if plugin.disabled or plugin.error]
    known = [plugin.name for plugin in registry.plugins]
    known += [f"{p.name}.{thing}" for p in registry.plugins for thing in p.offers]
    for name in _disabled_by_environment():
        if name not in known and name.partition(".")[0] not in unopened:
            message = (
                f'{DISABLE_VARIABLE} names "{name}", which is not there. {suggest(name, known)}'
            )
            warnings.warn(message, TelrelWarning, stacklevel=2)
    for plugin in registry.plugins[len(installed) :]:
        if plugin.error and not registry.faults:
            raise ConfigError(f'The plugin "{plugin.name}" failed to load: {plugin.error}')
    return registry


def _disabled_by_environment() -> list[str]:
    return os.environ.get(DISABLE_VARIABLE, "").replace(",", " ").split()


def _folder(path: str | Path) -> Path:
    if not Path(path).is_dir():
        raise FileNotFoundError(f"{path} is no folder. Is it among the package's data?")
    return Path(path)


def _checked(hook: str, offer: Any) -> list[tuple[str, Any]]:
    """What a hook returned, by name, if it is of the right kind."""
    if offer is None:
        raise TypeError(f"{hook} returns nothing")
    if hook == "telrel_config_folders":
        if not isinstance(offer, Mapping):
            raise TypeError(f"{hook} must return a dict of folders by prefix")
        return [(prefix, _folder(folder)) for prefix, folder in offer.items()]
    if hook == "telrel_template_folders":
        return [
            ("", _folder(each)) for each in ([offer] if isinstance(offer, str | Path) else offer)
        ]
    kind = _KINDS.get(hook, Method)
    items: list[Any] = [offer] if isinstance(offer, kind) else list(offer)
    if not all(isinstance(item, kind) for item in items):
        raise TypeError(f"{hook} must return a list of {kind.__name__}")
    for item in items if kind is Method else ():
        if taken := item.parameters.model_fields.keys() & StepSettings.model_fields.keys():
            raise TypeError(f"{item.name} has parameters named as a step's keys: {sorted(taken)}")
    return [(item.name, item) for item in items]
