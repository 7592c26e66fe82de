import hashlib
import json
import shutil

import pytest

CONFIG = """\
timezone: Europe/Stockholm
data: {log: log.csv}
steps:
  p: {use: price, rate: 0.1}
  t: {use: total, data: p, column: cost}
rules:
  dear: {data: p, when: cost >= most and start < as_of, thresholds: {most: 3}, severity: fail}
report: {formats: [json]}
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
