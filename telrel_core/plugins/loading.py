"""Finding plugins, and importing them."""

import hashlib
import importlib.util
import sys
import traceback
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import Any

from telrel_core.model.errors import ConfigError
from telrel_core.plugins.breakage import describe_exception

PluginSource = str | Path | ModuleType


@dataclass
class Plugin:
    name: str
    version: str
    module: Any = None
    error: str | None = None
    """Why it could not be loaded. That stops only the configs that need it."""
    disabled: bool = False
    from_file: bool = False
    provides: list[str] = field(default_factory=list)
    offers: set[str] = field(default_factory=set)
    """The names of its things, whether or not they are disabled."""
    traceback: str = ""
    waiting: metadata.EntryPoint | None = None
    """Set until it is imported. Meanwhile ``offers`` is what its package announces."""

    def load(self) -> None:
        point, self.waiting = self.waiting, None
        try:
            self.module = point.load() if point else self.module
        except (Exception, SystemExit) as error:
            self.fail(error)

    def fail(self, error: BaseException) -> None:
        self.error = describe_exception(error)
        self.traceback = "".join(traceback.format_exception(error))


def installed_plugins() -> list[Plugin]:
    """None is imported yet."""
    everything = metadata.entry_points()
    points = {(p.name, p.value): p for p in everything.select(group="telrel")}
    announced = everything.select(group="telrel.methods")
    return [
        Plugin(
            name,
            point.dist.version if point.dist else "unknown",
            offers={each.name for each in announced if each.value == module},
            waiting=point,
        )
        for (name, module), point in sorted(points.items(), key=lambda item: item[0])
    ]


def loose_plugin(source: PluginSource) -> Plugin:
    if isinstance(source, ModuleType):
        return Plugin(source.__name__, getattr(source, "__version__", "unknown"), source)
    path = Path(source)
    try:
        # A loose file has no version, so its hash stands in, and verify can tell an edit.
        digest = hashlib.sha256(path.read_bytes()).hexdigest()[:12]
        spec = importlib.util.spec_from_file_location(f"_telrel_{path.stem}_{digest}", path)
        if spec is None or spec.loader is None:
            raise ImportError("a plugin file ends in .py")
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        message = f"--plugin {path}: failed to load: {describe_exception(error)}"
        raise ConfigError(message) from error
    return Plugin(path.stem, f"sha256:{digest}", module, from_file=True)
