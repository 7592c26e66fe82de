"""The bundled examples give the report.json that they gave in the release."""

import json
import lzma
from pathlib import Path

import pytest

import telrel_core
from telrel_core.audit.comparing import differences_in

RECORDS = sorted(Path(__file__).parent.glob("*/*.json.xz"))


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.name.removesuffix(".json.xz"))
def test_an_example_gives_the_released_record(path, monkeypatch):
    record = json.loads(lzma.decompress(path.read_bytes()))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1767225600")
    again = telrel_core.run(record["config_path"]).to_dict()
    keys = tuple(key for key in record | again if key != "libraries")
    assert list(differences_in(keys, record, again)) == []
