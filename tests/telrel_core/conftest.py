"""The core is tested through small methods of its own, so that no test leans on a plugin."""

import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest
from typer.testing import CliRunner

import telrel_core
from telrel_core.cli.commands import app
from telrel_core.config.keys import DataSet
from telrel_core.intake.dataset import read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.files import DataFile, read_file
from telrel_core.model.parameters import Limits

TOY = Path(__file__).with_name("toy_plugin.py")


@dataclass
class Project:
    folder: Path
    toy: Path = TOY

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).encode())
        return path

    def run(self, config, data=None, **options):
        if isinstance(config, str):
            config = self.write("c.yaml", config)
        return telrel_core.run(config, data, plugins=[TOY, *options.pop("plugins", [])], **options)

    def refusal(self, config, data=None, **options):
        with pytest.raises(telrel_core.TelrelError) as caught:
            self.run(config, data, **options)
        return str(caught.value)

    def telrel(self, *words, toy=True):
        takes_plugins = toy and words[0] not in ("diff", "demo", "new-plugin")
        extra = ["--plugin", str(TOY)] if takes_plugins else []
        result = CliRunner().invoke(app, [*map(str, words), *extra], catch_exceptions=False)
        assert "Traceback" not in result.output or "--debug" in words
        return result


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project = Project(tmp_path)
    project.write(
        "log.csv",
        """\
        id,start,minutes,users,site,urgent
        a,2025-01-10 08:00,10,100,north,yes
        b,2025-02-10 08:00,20,Unknown,south,
        c,2025-03-10 08:00,30,300,north,no
        d,2025-04-10 08:00,40,400,,Unknown
        """,
    )
    return project


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file, with the given columns declared."""

    def read(content, *columns, name="t.csv", zone="UTC", limits=None, **settings):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        request = Request("t", DataSet(**settings), columns, zone, Limits(**limits or {}))
        return read_dataset(read_file(DataFile(path, name), request), request)

    return read
