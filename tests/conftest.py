import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from telrel_core.cli.commands import app
from telrel_core.config.yaml_text import parse_yaml

settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data sets beside the checkout. They are not part of the project."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data sets are not beside this checkout")
    return folder


@dataclass
class BareRun:
    """What `telrel run FILE...` said and wrote."""

    exit_code: int
    output: str
    text: str = ""
    record: dict | None = None

    @property
    def config(self):
        return parse_yaml(self.text, "proposed").value

    @property
    def doubts(self):
        return " ".join(c for keys in self.config["data"].values() for c in keys.get("caveats", ()))

    @property
    def methods(self):
        return [step["use"] for step in self.config["steps"].values()]

    def table(self, step, name):
        assert self.exit_code == 0, self.output
        return pd.DataFrame(self.record["steps"][step]["tables"][name])


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """Runs on tables with no config. Each is a path, a DataFrame or the text of a CSV file."""
    monkeypatch.chdir(tmp_path)

    def run(*tables, sets=()):
        names = [t if isinstance(t, Path) else Path(f"t{n}.csv") for n, t in enumerate(tables)]
        for name, table in zip(names, tables, strict=True):
            if table is not name:
                name.write_text(table if isinstance(table, str) else table.to_csv(index=False))
        shutil.rmtree("out", ignore_errors=True)
        words = ["run", *map(str, names), "--format", "json", *(f"--set={each}" for each in sets)]
        result = CliRunner().invoke(app, words, catch_exceptions=False)
        config, record = Path("out/telrel.yaml"), Path("out/report.json")
        text = config.read_text() if config.exists() else ""
        written = json.loads(record.read_text()) if record.exists() else None
        return BareRun(result.exit_code, result.output, text, written)

    return run
