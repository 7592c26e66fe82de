"""The work of ``init`` and ``new-plugin``: files for a user to start from."""

import json
import keyword
import re
import sys
from collections.abc import Mapping
from importlib import resources
from importlib.util import find_spec
from pathlib import Path
from string import Template

from telrel_core.cli.describing import Files, checked_registry
from telrel_core.cli.terminal import say
from telrel_core.config.schema import config_schema
from telrel_core.model.errors import ConfigError

SCHEMA_FILE = "telrel.schema.json"


def init(folder: Path, plugins: Files) -> None:
    registry = checked_registry(plugins)
    starter = registry.config_folders["telrel"] / "examples" / "starter"
    files = {path.name: path.read_text("utf-8") for path in sorted(starter.iterdir())}
    files["telrel.yaml"] = f"# yaml-language-server: $schema={SCHEMA_FILE}\n{files['telrel.yaml']}"
    files[SCHEMA_FILE] = json.dumps(config_schema(registry), indent=1) + "\n"
    _write_new(folder, files)
    say(f"Next: telrel run {folder / 'telrel.yaml'} --out {folder / 'out'}")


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
