"""The work of ``init`` and ``new-plugin``: files for a user to start from."""

import json
import keyword
import re
import sys
from collections.abc import Mapping, Sequence
from hashlib import sha256
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

from pydantic import ValidationError

from telrel_core.cli.describing import Files, checked_registry
from telrel_core.cli.terminal import say
from telrel_core.config.keys import DataSet
from telrel_core.config.layers import merge, parse_assignment
from telrel_core.config.schema import config_schema
from telrel_core.config.validation_messages import complaints
from telrel_core.config.yaml_writing import yaml_text
from telrel_core.engine.proposals.proposing import propose
from telrel_core.model.errors import ConfigError, listing
from telrel_core.model.results import Caveat

SCHEMA_FILE = "telrel.schema.json"
# A path in a --set is seen from here, and one in the config from its folder.
_MAY_HOLD_PATHS = {"extends", "data", "report"}


def init(folder: Path, plugins: Files, tables: Sequence[str], sets: Sequence[str]) -> None:
    if tables:
        path, others = write_proposal(tables, folder, plugins, sets)
        if others:
            say(f"Not in the config, so write it there: {listing(others)}", "yellow")
        say(f"Next: read its guesses, and then telrel run {path} --out {folder}")
        return
    registry = checked_registry(plugins)
    starter = registry.config_folders["telrel"] / "examples" / "starter"
    files = {path.name: path.read_text("utf-8") for path in sorted(starter.iterdir())}
    files["telrel.yaml"] = f"# yaml-language-server: $schema={SCHEMA_FILE}\n{files['telrel.yaml']}"
    files[SCHEMA_FILE] = json.dumps(config_schema(registry), indent=1) + "\n"
    _write_new(folder, files)
    say(f"Next: telrel run {folder / 'telrel.yaml'} --out {folder / 'out'}")


def write_proposal(
    files: Sequence[str], folder: Path, plugins: Files, sets: Sequence[str] = ()
) -> tuple[Path, list[str]]:
    """Gives the config, and those of ``sets`` that are not written into it."""
    stated: dict[str, Any] = {}
    others = []
    for assignment in sets:
        if (layer := parse_assignment(assignment)).keys() & _MAY_HOLD_PATHS:
            others.append(assignment)
        else:
            stated = merge(stated, layer)
    reading = {key: value for key, value in stated.items() if key in DataSet.model_fields}
    try:
        DataSet(**reading)
    except ValidationError as error:
        raise ConfigError(*complaints(error, DataSet, reading, lambda p: ("--set", p))) from None
    path = folder / "telrel.yaml"
    if path.exists():
        mark, _, body = path.read_text("utf-8", "replace").partition("\n")
        if mark != _mark(body):
            raise ConfigError(
                f"{path} has been edited, and is left as it is. Run it with telrel run {path}, or "
                "name another folder."
            )
    config, reasons = propose(files, folder, checked_registry(plugins), stated)
    body = yaml_text(config, reasons)
    path.unlink(missing_ok=True)
    _write_new(folder, {path.name: f"{_mark(body)}\n{body}"})
    for guess in dict.fromkeys(why for key, why in reasons.items() if why and "." in key):
        if isinstance(guess, Caveat):
            say(f"  Check: {guess} {guess.mend}".rstrip(), "yellow")
        else:
            say(f"  {guess}")
    return path, others


def _mark(body: str) -> str:
    """A first line by which a proposal that nobody has edited is known, and may be replaced."""
    return (
        f"# Proposed by telrel ({sha256(body.encode()).hexdigest()[:8]}). Each comment is a guess."
    )


def new_plugin(folder: Path) -> None:
    name = folder.name
    package = name.lower().replace("-", "_")
    if not re.fullmatch(r"[a-z]([a-z0-9_]*[a-z0-9])?", package) or keyword.iskeyword(package):
        raise ConfigError(f'"{name}" cannot name a package. Use letters, digits, - and _.')
    if package in ("telrel", "tests") or getattr(find_spec(package), "origin", None):
        raise ConfigError(f'"{name}" is the name of something installed. Choose another.')
    source = Path(str(resources.files("telrel_core.cli"))) / "plugin_template"
    names = {"name": name, "package": package, "method": f"{package.removeprefix('telrel_')}_cost"}
    files = {
        path.relative_to(source).with_suffix("").as_posix().replace("PACKAGE", package): Template(
            path.read_text("utf-8")
        ).substitute(names)
        for path in sorted(source.rglob("*.in"))
    }
    _write_new(folder, files)
    say(f'Next: {sys.executable} -m pip install -e "{folder.absolute()}[test]"')
    say(f"Then: {sys.executable} -m pytest {folder}")


def _write_new(folder: Path, files: Mapping[str, str]) -> None:
    if taken := [name for name in files if (folder / name).exists()]:
        raise ConfigError(f"{folder / taken[0]} exists, and is left as it is. Name a new folder.")
    try:
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8")
            say(f"Wrote {folder / name}")
    except OSError as error:
        raise ConfigError(f"{folder}: cannot be written to: {error.strerror}.") from None
