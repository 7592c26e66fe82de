import hashlib
import json
import re
import shutil
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_core.audit import verifying
from telrel_core.output.record import condensed, seal

CONFIG = """\
timezone: Europe/Stockholm
data: {log: log.csv}
steps:
  p: {use: price, rate: 0.1}
  t: {use: total, data: p, column: cost}
rules:
  dear: {data: p, when: cost >= most and start < as_of, thresholds: {most: 3}, severity: fail}
report: {formats: [json, txt]}
"""


@pytest.fixture
def report(project):
    project.write("c.yaml", CONFIG)
    assert project.telrel("run", "c.yaml").exit_code == 0
    return project.folder / "out/report.json"


def test_the_record_is_strict_json_with_hashes_versions_and_unrounded_numbers(project, report):
    record = json.loads(report.read_text(), parse_constant=pytest.fail)
    digest = hashlib.sha256((project.folder / "log.csv").read_bytes()).hexdigest()
    (file,) = record["inputs"]["log"]["files"]
    assert (record["format"], file["path"], file["sha256"]) == (1, "log.csv", digest)
    assert {"telrel", "toy_plugin"} <= record["versions"].keys()
    assert record["config"]["steps"]["p"] == {"use": "price", "rate": 0.1}
    _, second, third, _ = record["steps"]["p"]["tables"]["rows"]
    assert (second["users"], second["start"]) == (None, "2025-02-10T08:00:00+01:00")
    assert third["cost"] == 30 * 0.1


def test_verify_passes_from_anywhere_and_after_the_folder_moves(
    project, report, monkeypatch, tmp_path_factory
):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    monkeypatch.chdir(elsewhere)
    assert project.telrel("verify", report).exit_code == 0
    shutil.copytree(project.folder, elsewhere / "archive")
    (project.folder / "log.csv").unlink()
    assert project.telrel("verify", "archive/out/report.json").exit_code == 0
    assert project.telrel("verify", report, "--base", "archive").exit_code == 0
    gone = project.telrel("verify", report)
    assert (gone.exit_code, 'no file "log.csv"' in gone.stdout) == (1, True)


def test_verify_takes_the_inputs_beside_a_copy_even_with_no_config(
    project, report, tmp_path_factory
):
    archive = tmp_path_factory.mktemp("archive")
    shutil.copy(report, archive)
    (archive / "log.csv").write_text((project.folder / "log.csv").read_text().replace("400", "4"))
    assert project.telrel("verify", archive / "report.json").exit_code == 1


def test_verify_names_the_input_that_changed(project, report):
    log = project.folder / "log.csv"
    log.write_text(log.read_text().replace(",40,", ",41,"))
    result = project.telrel("verify", report)
    assert result.exit_code == 1
    assert "log: log.csv: sha256" in result.stdout
    assert "t.summary[1].total: 10 -> 10.1" in result.stdout


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('"total":10.0', '"total":9.0', "t.summary[1].total: 9 -> 10"),
        ('"telrel": "', '"telrel": "9', "Versions"),
        ('"status": "fail"', '"status": "pass"', "status: pass -> fail"),
        ('"id":"d","message"', '"id":"e","message"', "dear: d"),
        ('"rows": 4', '"rows": 5', "inputs.log.rows: 5 -> 4"),
        ('"rate": 0.1,', '"rate": 0.2,', "steps.p.parameters.rate"),
    ],
)
def test_verify_names_what_was_edited_in_the_record(project, report, old, new, named):
    assert old in report.read_text()
    report.write_text(report.read_text().replace(old, new, 1))
    result = project.telrel("verify", report)
    assert (result.exit_code, named in result.stdout) == (1, True)


def test_diff_shows_parameters_figures_and_findings_gained_and_lost(project, report):
    sets = ["--set", "steps.p.rate=0.2", "--set", "rules.dear.waive.c=Agreed"]
    project.telrel("run", "c.yaml", "--out", "later", *sets)
    forth = project.telrel("diff", report, "later/report.json").stdout
    assert "steps.p.rate: 0.1 -> 0.2" in forth
    assert "t.summary[1].total: 10 -> 20" in forth
    assert "Findings gained\n  dear: b" in forth
    assert "dear: c.waiver: null -> Agreed" in forth
    assert "Findings lost\n  dear: b" in project.telrel("diff", "later/report.json", report).stdout
    assert project.telrel("diff", report, report).stdout == "No differences.\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [("{", "not valid JSON"), ("[]", "not a report.json"), ('{"format": 2}', "later")],
)
def test_a_file_that_is_no_record_is_refused(project, text, said):
    result = project.telrel("verify", project.write("other.json", text))
    assert (result.exit_code, said in result.stderr) == (2, True)


def places(value, path=()):
    """Every key and item of a record, at any depth."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from places(value[key], (*path, key))


def changed(value):
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, int | float):
        return value + 1
    return f"{value} " if isinstance(value, str) else "x" if not value else None


EDITS = {
    "change": lambda parent, key: parent.__setitem__(key, changed(parent[key])),
    "delete": lambda parent, key: parent.pop(key),
    "add": lambda parent, key: (
        parent.insert(key, parent[key]) if isinstance(parent, list) else parent.update(more=1)
    ),
}


@settings(max_examples=120)
@given(st.data())
def test_any_one_edit_to_the_record_is_caught(project, report, data):
    record = json.loads(report.read_text())
    section = data.draw(st.sampled_from(list(record)))
    *above, key = data.draw(st.sampled_from([(section,), *places(record[section], (section,))]))
    EDITS[data.draw(st.sampled_from(list(EDITS)))](reduce(getitem, above, record), key)
    edited = project.write("out/edited.json", json.dumps(record))
    assert project.telrel("verify", edited).exit_code in (1, 2)


def test_the_records_layout_and_last_digits_may_change(project, report):
    record = json.loads(report.read_text())
    record["steps"]["t"]["tables"]["summary"][0]["total"] += 1e-12
    assert project.telrel("verify", project.write("out/r.json", json.dumps(record))).exit_code == 0


@pytest.mark.parametrize(
    "edit",
    [
        {"status": "pass", "failures": [{"kind": "format", "name": "pdf", "message": "Broke."}]},
        {"timezone": "UTC"},
        {"settings": []},
    ],
)
def test_a_new_seal_does_not_hide_what_can_be_computed(project, report, edit):
    record = json.loads(report.read_text()) | edit
    report.write_text(json.dumps(record | {"seal": seal(record)}))
    assert project.telrel("verify", report).exit_code == 1


def test_the_files_written_with_the_record_are_checked_where_they_are_there(project, report):
    assert "checked against their hashes: report.txt." in project.telrel("verify", report).stdout
    signed = project.write("out/report.txt", "pass")
    result = project.telrel("verify", report, "--any-version")
    assert (result.exit_code, "report.txt: sha256" in result.stdout) == (1, True)
    signed.unlink()
    result = project.telrel("verify", report)
    assert (result.exit_code, "not there to check: report.txt" in result.stdout) == (0, True)


def test_any_version_takes_the_recorded_defaults_and_minds_only_the_substance(project):
    project.write("c.yaml", CONFIG.replace(", rate: 0.1", ""))
    project.telrel("run", "c.yaml")
    source = project.toy.read_text()
    later = re.sub(r"(rate: float = (Field\()?)\d+", r"\g<1>77", source)
    assert later != source
    words = ["verify", "out/report.json", "--plugin", project.write("new/toy_plugin.py", later)]
    assert project.telrel(*words, toy=False).exit_code == 1
    assert project.telrel(*words, "--any-version", toy=False).exit_code == 0
    record = project.folder / "out/report.json"
    record.write_text(record.read_text().replace('"total":', '"total":1'))
    assert project.telrel(*words, "--any-version", toy=False).exit_code == 1


@pytest.mark.parametrize(("old", "code"), [("no such text", 0), ('"total":10.0', 1)])
def test_a_large_record_is_proved_by_its_bytes_and_an_edit_is_still_named(
    project, report, monkeypatch, old, code
):
    monkeypatch.setattr(verifying, "LARGE_RECORD_BYTES", 0)
    if not code:
        monkeypatch.delattr(verifying, "read_record")
    report.write_text(report.read_text().replace(old, '"total":9.0'))
    result = project.telrel("verify", report)
    assert (result.exit_code, "total: 9 -> 10" in result.stdout) == (code, bool(code))


@given(st.integers(1, 40))
def test_a_record_is_condensed_the_same_however_it_is_cut(report, size):
    text = report.read_bytes()
    pieces = (text[at : at + size] for at in range(0, len(text), size))
    assert condensed(pieces, b"") == condensed([text], b"") != text
