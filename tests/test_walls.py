"""The walls of the architecture, held by reading the imports."""

import ast
import re
from pathlib import Path

import pytest

import telrel_core
from telrel_core.registry import HOOKS, load_plugins

ROOT = Path(__file__).parent.parent
PLUGINS = [*sorted((ROOT / "plugins").glob("telrel_*")), ROOT / "examples/telrel-sla/telrel_sla"]
PLUGIN_NAMES = {folder.name for folder in PLUGINS}


def imports(folder):
    """Each import under a folder, as a dotted name."""
    files = sorted(folder.rglob("*.py"))
    assert files, f"{folder} holds no code"
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_text()))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_core_imports_no_plugin():
    assert {name.split(".")[0] for name in imports(ROOT / "telrel_core")} & PLUGIN_NAMES == set()


def test_the_core_names_no_method():
    # "trend" and "spares" are also plain words, but a compound name is unmistakable.
    compounds = "|".join(name for name in load_plugins().methods if "_" in name)
    files = (ROOT / "telrel_core").rglob("*.py")
    assert [file.name for file in files if re.search(compounds, file.read_text())] == []


@pytest.mark.parametrize("folder", PLUGINS, ids=lambda folder: folder.name)
def test_a_plugin_imports_no_other_and_only_the_cores_public_names(folder):
    names = set(imports(folder))
    assert {name.split(".")[0] for name in names} & PLUGIN_NAMES <= {folder.name}
    public = {f"telrel_core.{name}" for name in telrel_core.__all__}
    assert {name for name in names if name.startswith("telrel_core")} <= public


def test_type_checkers_see_the_names_that_are_exported():
    declared = {name.rpartition(".")[2] for name in imports_of_the_package()}
    assert declared == set(telrel_core.__all__)
    assert all(getattr(telrel_core, name) for name in declared)


def imports_of_the_package():
    tree = ast.parse(Path(telrel_core.__file__).read_text())
    froms = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    return [a.name for node in froms if node.module.startswith("telrel_core") for a in node.names]


def test_every_hook_and_method_is_in_the_docs():
    guide = (ROOT / "docs/plugins.md").read_text()
    assert [hook for hook in HOOKS if hook not in guide] == []
    for name in load_plugins().methods:
        assert (
            f"<!-- reference: method {name} -->" in (ROOT / f"docs/methods/{name}.md").read_text()
        )
        assert f"methods/{name}.md" in (ROOT / "README.md").read_text()
