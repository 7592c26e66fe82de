"""What import-linter cannot hold: the core names no method, and the manual covers them all."""

import re
from pathlib import Path

from telrel_core.plugins.registry import HOOKS, load_plugins

ROOT = Path(__file__).parent.parent


def test_the_core_names_no_method():
    # "trend" and "spares" are also plain words, but a compound name is unmistakable.
    compounds = "|".join(name for name in load_plugins().methods if "_" in name)
    files = (ROOT / "telrel_core").rglob("*.py")
    assert [file.name for file in files if re.search(compounds, file.read_text())] == []


def test_the_example_extension_imports_only_public_names():
    source = "".join(path.read_text() for path in ROOT.glob("examples/telrel-sla/telrel_sla/*.py"))
    assert set(re.findall(r"(?m)^\s*(?:from|import) (telrel_(?!sla)\S+)", source)) == {
        "telrel_core"
    }


def test_every_hook_and_method_is_in_the_docs():
    guide = (ROOT / "docs/plugins.md").read_text()
    assert [hook for hook in HOOKS if hook not in guide] == []
    for name in load_plugins().methods:
        assert (
            f"<!-- reference: method {name} -->" in (ROOT / f"docs/methods/{name}.md").read_text()
        )
        assert f"methods/{name}.md" in (ROOT / "README.md").read_text()
