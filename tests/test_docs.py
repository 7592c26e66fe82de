"""The manual is true: its tables are current, its links lead somewhere and its commands run."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from telrel_core.cli.commands import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- (from|file): (\S+) -->\n+)?```(\w+)\n(.*?)```", re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def test_the_reference_tables_are_those_of_the_declarations():
    regenerated = runpy.run_path(str(ROOT / "docs/generate.py"))["regenerated"]
    stale = [page.name for page in PAGES if regenerated(page.read_text()) != page.read_text()]
    assert stale == [], "run: make docs"


@each_page
def test_links_lead_to_files_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@each_page
def test_the_commands_and_snippets_work_as_written(page, tmp_path, monkeypatch):
    """A command exits with 0, or as a comment `# exits 1` after it says."""
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, name, language, text in BLOCK.findall(page.read_text()):
        if kind == "from":
            assert text in (ROOT / name).read_text(), f"not an excerpt of {name}:\n{text}"
        elif kind == "file":
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text)
        elif language == "python":
            exec(text, names)
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                run_line(line, monkeypatch)


def run_line(line, monkeypatch):
    words = shlex.split(line, comments=True) if line.startswith(("telrel ", "cd ")) else []
    if words[:1] == ["cd"] and len(words) == 2:
        monkeypatch.chdir(words[1])
    elif words[:1] == ["telrel"]:
        result = CliRunner().invoke(app, words[1 : words.index(">") if ">" in words else None])
        stated = re.search(r"# exits (\d)", line)
        assert result.exit_code == int(stated[1] if stated else 0), f"{line}\n{result.output}"
