"""What users stored with a release still opens. The files under stored/ are never rewritten."""

import json
from pathlib import Path

import jsonschema
import pytest

import telrel_core
from telrel_core.audit.verifying import verify
from telrel_core.config.schema import config_schema
from telrel_core.config.yaml_text import read_yaml
from telrel_core.plugins.registry import load_plugins

TESTS = Path(__file__).parent
each_format = pytest.mark.parametrize(
    "folder", sorted(TESTS.glob("stored/*")), ids=lambda f: f.name
)


@each_format
def test_a_stored_record_gives_the_same_figures_and_findings(folder):
    assert verify(folder / "report.json", None, load_plugins(), any_version=True).differences == []


@each_format
def test_a_stored_config_still_runs(folder):
    record = json.loads((folder / "report.json").read_text())
    assert telrel_core.run(folder / "stored.yaml").to_dict()["findings"] == record["findings"]


def test_every_bundled_config_fits_the_editors_schema():
    validator = jsonschema.Draft202012Validator(config_schema(load_plugins()))
    configs = [
        path for path in TESTS.parents[1].glob("configs/**/*.yaml") if ".test" not in path.name
    ]
    faults = {
        path.name: [error.json_path for error in validator.iter_errors(read_yaml(path, "").value)]
        for path in configs
    }
    assert len(faults) > 10
    assert {name: paths for name, paths in faults.items() if paths} == {}
