"""A record that the release made of a bundled example can still be proved."""

import lzma
from pathlib import Path

import pytest

from telrel_core.audit.verifying import verify
from telrel_core.plugins.registry import load_plugins

RECORDS = sorted(Path(__file__).parent.glob("*/*.json.xz"))


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.name.removesuffix(".json.xz"))
def test_a_released_record_has_the_same_figures_findings_and_status(path, tmp_path):
    (tmp_path / "report.json").write_bytes(lzma.decompress(path.read_bytes()))
    found = verify(tmp_path / "report.json", None, load_plugins(), any_version=True)
    assert found.differences[:20] == []
