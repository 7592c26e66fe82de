"""Merging YAML layers, while remembering which file and line set each value."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from telrel_core.config.yaml_text import Document, KeyPath, parse_yaml, read_yaml
from telrel_core.model.errors import ConfigError, suggest

_PREFIXED = re.compile(r"([A-Za-z][\w-]+):(.*)")
_RELATIVE_SQLITE = re.compile(r"(sqlite(?:\+\w+)?:///)([^/:$].*)")


@dataclass(frozen=True)
class Places:
    """Names for files that do not depend on the working or the output folder."""

    root: Path
    """The folder of the config that was asked for."""
    prefixes: Mapping[str, Path]

    def locate(self, name: str, folder: Path | None = None) -> Path:
        match = _PREFIXED.fullmatch(name)
        if match and match[1] in self.prefixes:
            return self.prefixes[match[1]] / match[2]
        path = os.path.expanduser(name.replace("\\", "/").replace("\0", ""))
        return Path(os.path.normpath((folder or self.root) / path))

    def name(self, path: Path) -> str:
        bundled = None if path.is_relative_to(self.root) else self.bundled_name(path)
        return bundled or Path(os.path.relpath(path, self.root)).as_posix()

    def bundled_name(self, path: Path) -> str | None:
        for prefix, folder in self.prefixes.items():
            if path.is_relative_to(folder):
                return f"{prefix}:{path.relative_to(folder).as_posix()}"
        return None


@dataclass(frozen=True)
class Assignment:
    value: Any
    origin: str


@dataclass
class Layers:
    """The merged tree of a config. Mappings merge, lists are replaced, and null removes."""

    places: Places
    tree: dict[str, Any] = field(default_factory=dict)
    history: dict[KeyPath, list[Assignment]] = field(default_factory=dict)
    entries: dict[KeyPath, str] = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    top: str = "config"

    def origin(self, *path: str | int) -> str:
        """Where the value at ``path``, or else its nearest parent, was last set."""
        for length in range(len(path), 0, -1):
            if path[:length] in self.entries:
                return self.entries[path[:length]]
            if path[:length] in self.history:
                return self.history[path[:length]][-1].origin
        return self.top

    def copy(self) -> "Layers":
        history = {path: list(assignments) for path, assignments in self.history.items()}
        files, faults = list(self.files), list(self.faults)
        return replace(
            self, history=history, entries=dict(self.entries), files=files, faults=faults
        )

    def add_file(self, path: Path, chain: tuple[Path, ...] = ()) -> None:
        name = self.places.name(path)
        self.add(read_yaml(path, name), name, path.parent, (*chain, path))
        self.files.append(path)
        self.top = name

    def add_values(self, values: Mapping[str, Any], name: str, folder: Path) -> None:
        self.add(Document(plain(values)), name, folder)

    def add_assignment(self, assignment: str) -> None:
        self.add(Document(parse_assignment(assignment)), "--set", Path.cwd())

    def add(self, layer: Document, name: str, folder: Path, chain: tuple[Path, ...] = ()) -> None:
        def origin(path: KeyPath) -> str:
            line = layer.lines.get(path) or layer.lines.get(path[:-1])
            return f"{name}:{line}" if line else name

        values = {} if layer.value is None else layer.value
        if not isinstance(values, dict):
            raise ConfigError(
                f"{origin(())}: a config is a mapping of keys such as data and steps."
            )
        values = dict(values)
        bases = values.pop("extends", None) or []
        for base in bases if isinstance(bases, list) else [bases]:
            self._extend(str(base), origin(("extends",)), folder, chain)
        # A heading with all of its entries commented out must not wipe out the layers below.
        values = {
            key: value
            for key, value in values.items()
            if value is not None or not isinstance(self.tree.get(key), dict)
        }
        self._anchor_paths(values, folder)
        for section in ("steps", "rules"):
            self._check_removals(section, values.get(section), origin)
        self._check_waivers(values, origin)
        for path, value in walk(values):
            self.history.setdefault(path, []).append(Assignment(value, origin(path)))
            # The entries of a list of mappings, such as transforms, each have a line of their own.
            for number, entry in enumerate(value) if isinstance(value, list) else ():
                for key in entry if isinstance(entry, dict) else ():
                    self.entries[*path, number, key] = origin((*path, number, key))
        self.tree = merge(self.tree, values)

    def _extend(self, base: str, origin: str, folder: Path, chain: tuple[Path, ...]) -> None:
        target = self.places.locate(base, folder)
        spellings = [Path(f"{target}{suffix}") for suffix in ("", ".yaml", ".yml")]
        found = next((path for path in spellings if os.path.isfile(path)), None)
        if found is None:
            raise ConfigError(f'{origin}: extends "{base}", which is not there. {self._near(base)}')
        if found.resolve() in [path.resolve() for path in chain]:
            circle = " -> ".join(self.places.name(path) for path in (*chain, found))
            raise ConfigError(f"{origin}: extends goes in a circle: {circle}. Remove one link.")
        # A base that two layers share applies once, or it would undo the first of them.
        if found not in self.files:
            self.add_file(found, chain)

    def _near(self, base: str) -> str:
        if not (match := _PREFIXED.fullmatch(base)):
            return "A path is relative to the file that names it."
        if match[1] not in self.places.prefixes:
            return f'No plugin provides "{match[1]}:". telrel plugins shows which are installed.'
        bundled = [
            f"{prefix}:{path.relative_to(folder).with_suffix('').as_posix()}"
            for prefix, folder in self.places.prefixes.items()
            for path in sorted(folder.glob("*/*.yaml"))
        ]
        return suggest(base, bundled)

    def _anchor_paths(self, values: dict[str, Any], folder: Path) -> None:
        """Restate the layer's paths relative to the root, so that the tree stands alone."""

        def anchored(name: Any) -> Any:
            if isinstance(name, list):
                return [anchored(item) for item in name]
            if not isinstance(name, str) or Path(name).is_absolute():
                return name
            return self.places.name(self.places.locate(name, folder))

        data_sets = values.get("data")
        for name, data_set in data_sets.items() if isinstance(data_sets, dict) else ():
            if isinstance(data_set, str | list):
                data_set = values["data"][name] = {"path": data_set}
            if isinstance(data_set, dict):
                if "path" in data_set:
                    data_set["path"] = anchored(data_set["path"])
                if match := _RELATIVE_SQLITE.fullmatch(str(data_set.get("url"))):
                    data_set["url"] = match[1] + anchored(match[2])
        if isinstance(report := values.get("report"), dict):
            for key in {"templates", "logo"} & report.keys():
                report[key] = anchored(report[key])

    def _check_removals(self, section: str, entries: Any, origin: Any) -> None:
        known = [path[1] for path in self.history if len(path) == 2 and path[0] == section]
        for name, entry in entries.items() if isinstance(entries, dict) else ():
            if entry is None and name not in known:
                self.faults.append(
                    f'{origin((section, name))}: {section} has no "{name}" to remove. '
                    + suggest(name, map(str, known))
                )

    def _check_waivers(self, values: Mapping[str, Any], origin: Any) -> None:
        """A waiver with no reason reads as null, which would drop it."""
        for path, value in walk(values):
            is_waiver = len(path) == 4 and path[::2] == ("rules", "waive")
            if is_waiver and value is None and path not in self.history:
                self.faults.append(f'{origin(path)}: the waiver of "{path[3]}" needs a reason.')


def parse_assignment(assignment: str) -> dict[str, Any]:
    """One ``--set``, as a layer.

    >>> parse_assignment("a.b=[1e-3, NO]")
    {'a': {'b': [0.001, 'NO']}}
    """
    keys, equals, text = assignment.partition("=")
    if not equals or not keys.strip():
        raise ConfigError(f"--set {assignment}: write it as name=value.")
    value = parse_yaml(text, f"--set {keys}").value
    for key in reversed(keys.strip().split(".")):
        value = {key: value}
    return value


def merge(base: Any, layer: Any) -> Any:
    if not isinstance(layer, dict):
        return layer
    merged = dict(base) if isinstance(base, dict) else {}
    for key, value in layer.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = merge(merged.get(key), value)
    return merged


def walk(tree: Mapping[str, Any], path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every key of nested mappings, with its value."""
    for key, value in tree.items():
        yield (*path, key), value
        if isinstance(value, dict):
            yield from walk(value, (*path, key))


def plain(value: Any) -> Any:
    """A config built in Python, as the YAML loader would have given it."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return value if isinstance(value, str | int | float | None) else str(value)
