import os
import resource
import signal
import subprocess
import sys
import time

import pytest

CONFIG = "{data: {log: log.csv}, steps: {t: {use: total}}}"


def start(project, *words, **options):
    command = [
        sys.executable,
        "-m",
        "telrel_core",
        "run",
        "c.yaml",
        "--plugin",
        project.toy,
        *words,
    ]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def contents(project):
    return {path.name: path.read_text() for path in (project.folder / "out").glob("report.*")}


def test_a_format_that_fails_is_shown_in_the_others(project):
    project.write("c.yaml", CONFIG)
    assert project.telrel("run", "c.yaml", "--format", "txt,broken").exit_code == 3
    (text,) = contents(project).values()
    assert 'incomplete\nThe format "broken" failed. The plugin "toy_plugin" raised Zero' in text


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_a_run_stopped_as_it_writes_leaves_the_earlier_report_whole(project, stop):
    project.write("c.yaml", CONFIG)
    project.telrel("run", "c.yaml", "--format", "txt,slow", "--set", "title=first")
    earlier, out = contents(project), project.folder / "out"
    process = start(
        project,
        *("--format", "txt,slow", "--set", "title=second"),
        # A suite started in the background ignores Ctrl-C, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not list(out.glob(".*/*/report.slow")):
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(stop)
    _, said = process.communicate(timeout=50)
    assert contents(project) == earlier
    assert earlier["report.slow"] == "first ends"
    if stop == signal.SIGKILL:
        project.telrel("run", "c.yaml", "--format", "txt")
    else:
        assert (process.returncode, said) == (130, "Stopped.\n")
    assert sorted(path.name for path in out.iterdir()) == ["report.slow", "report.txt"]


def test_a_full_disk_leaves_the_earlier_report_whole(project):
    project.write("c.yaml", CONFIG)
    project.telrel("run", "c.yaml", "--format", "json")
    earlier = contents(project)
    process = start(
        project,
        *("--format", "json", "--set", "title=second"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    _, said = process.communicate()
    assert (process.returncode, said) == (3, 'The format "json" failed. File too large\n')
    assert contents(project) == earlier


def test_a_report_left_from_an_earlier_run_is_pointed_out(project):
    project.write("c.yaml", CONFIG)
    project.telrel("run", "c.yaml", "--format", "txt,json")
    assert (
        "Not from this run: out/report.txt"
        in project.telrel("run", "c.yaml", "--format", "json").stdout
    )


def test_an_input_is_never_overwritten(project):
    log = project.write("report.json", '[{"minutes": 5}]')
    project.write("c.yaml", CONFIG.replace("log.csv", "report.json"))
    result = project.telrel("run", "c.yaml", "--format", "txt,json", "--out", ".")
    assert (result.exit_code, "would overwrite the input" in result.stderr) == (2, True)
    assert log.read_text() == '[{"minutes": 5}]'


def test_an_output_folder_that_cannot_be_made_is_refused(project):
    project.write("c.yaml", CONFIG)
    result = project.telrel("run", "c.yaml", "--format", "txt", "--out", "log.csv/out")
    assert (result.exit_code, "cannot be written to" in result.stderr) == (2, True)


def test_a_locked_file_leaves_the_whole_earlier_report_and_is_named(project, monkeypatch):
    project.write("c.yaml", CONFIG)
    project.telrel("run", "c.yaml", "--format", "txt,json")
    earlier, replace = contents(project), os.replace

    def locked(source, target):
        if str(target).endswith("out/report.json"):
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    result = project.telrel("run", "c.yaml", "--format", "txt,csv,json", "--set", "title=second")
    assert (result.exit_code, "report.json: cannot be replaced" in result.stderr) == (2, True)
    assert contents(project) == earlier
    assert sorted(os.listdir(project.folder / "out")) == sorted(earlier)
