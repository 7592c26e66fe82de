import json
import os
import pty
import subprocess
import sys

import pytest

CONFIG = "{data: {log: log.csv}, steps: {t: {use: total}}, report: {formats: [txt]}}"


def test_run_prints_the_tally_the_headlines_and_the_paths(project):
    project.write("c.yaml", CONFIG)
    project.write("log.csv", "minutes\n5\nsoon\n")
    assert project.telrel("run", "c.yaml", "--out", "there").stdout.splitlines() == [
        "log: 2 rows read, 1 problem",
        "t: The total is 5. (1 row left out)",
        "Status: not assessed (no rule was tested)",
        "Wrote there/report.txt",
    ]
    strict = project.telrel("run", "c.yaml", "--strict")
    assert (strict.exit_code, 'row 3, "minutes": soon' in strict.stderr) == (2, True)
    assert not (project.folder / "out").exists()


def test_a_format_gets_ready_only_for_a_run_that_writes_it_and_may_fail_to(project):
    project.write("c.yaml", CONFIG)
    project.write(
        "early.py",
        """\
        from pathlib import Path
        from telrel_core import ReportFormat, hookimpl

        def call(name):
            return lambda: Path(f"{name}.called").touch() or 1 / 0

        def write(run, folder):
            (folder / "report.early").touch()

        @hookimpl
        def telrel_reports():
            calls = {name: call(name) for name in ("warm_up", "preload")}
            return [ReportFormat(name="early", description="", write=write, **calls)]
        """,
    )
    words, early = ["c.yaml", "--plugin", "early.py"], ["--set", "report.formats=early"]
    project.telrel("run", *words)
    project.telrel("check", *words, *early)
    project.telrel("run", *words, *early, "--set", "plugins.disable=early")
    assert not list(project.folder.glob("*.called"))
    assert project.telrel("run", *words, *early).exit_code == 0
    assert {path.stem for path in project.folder.glob("*.called")} == {"warm_up", "preload"}


def test_a_table_given_to_check_points_to_run_and_calc(project):
    result = project.telrel("check", "log.csv")
    assert (result.exit_code, "not a config. telrel run FILE" in result.stderr) == (2, True)


def test_check_shows_how_the_file_was_understood(project):
    project.write("c.yaml", CONFIG)
    project.write(
        "log.csv", "Störungen\nStart;Minutes (h)\n25.01.2025 10:00;1,5\n".encode("cp1252")
    )
    shown = " ".join(project.telrel("check", "c.yaml").stdout.split())
    assert "encoding cp1252 (guessed), separator semicolon, header row 2" in shown
    assert "Start start time day first, in UTC" in shown
    assert "Minutes (h) minutes duration minutes, from h, times 60, decimal comma" in shown


def test_calc_prints_the_steps_object_and_takes_a_data_sets_keys(project):
    project.write("odd.csv", "Took\n5\nsoon\n")
    sets = ["--set", "columns.minutes=Took", "--set", "rate=1e-3"]
    result = project.telrel("calc", "price", "odd.csv", *sets, "--json")
    step = json.loads(result.stdout)
    assert (step["method"], step["tables"]["rows"][0]["cost"]) == ("price", 0.005)
    assert 'odd.csv, row 3, "Took": soon' in result.stderr


def test_config_shows_each_value_with_its_origin(project):
    project.write("c.yaml", "data: {log: log.csv}\nsteps:\n  p: {use: price, rate: 3}\n")
    lines = [line.split() for line in project.telrel("config", "c.yaml").stdout.splitlines()]
    assert ["steps.p.rate", "3", "c.yaml:3"] in lines
    assert ["steps.p.weights.a", "1", "default"] in lines


def test_methods_and_plugins_come_from_the_declarations(project):
    assert "Cost of a minute" in project.telrel("methods", "price").stdout
    assert "price, total, txt format" in project.telrel("plugins").stdout
    assert 'Did you mean "price"?' in project.telrel("methods", "prise").stderr


def test_init_gives_a_project_that_runs_and_overwrites_nothing(project):
    assert project.telrel("init", "first").exit_code == 0
    assert "$schema=telrel.schema.json" in (project.folder / "first/telrel.yaml").read_text()
    assert project.telrel("run", "first/telrel.yaml", "--format", "json", "--strict").exit_code == 0
    project.write("first/telrel.yaml", "mine")
    assert project.telrel("init", "first").exit_code == 2
    assert (project.folder / "first/telrel.yaml").read_text() == "mine"


def test_users_text_is_neither_markup_nor_a_control_code(project):
    project.write("log.csv", "minutes,site\n5,[bold]x[/]\x1b[2J\n")
    shown = project.telrel("calc", "total", "log.csv", "--set", "by=site").stdout
    assert "[bold]x[/]" in shown
    assert "\x1b" not in shown


@pytest.mark.parametrize("on_a_terminal", [True, False])
def test_progress_shows_on_a_terminal_and_not_in_a_pipe(project, on_a_terminal):
    project.write("c.yaml", CONFIG)
    ours, theirs = pty.openpty() if on_a_terminal else os.pipe()
    command = [sys.executable, "-m", "telrel_core", "run", "c.yaml", "--plugin", project.toy]
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=theirs, env=environment, check=True)
    os.write(theirs, b"end")
    shown = os.read(ours, 4096)
    assert b"Reading log" in shown if on_a_terminal else shown == b"end"


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import telrel_core.cli.commands", "pandas numpy pydantic"),
        (
            "from telrel_core.plugins.registry import load_plugins; load_plugins()",
            "scipy matplotlib statsmodels weasyprint duckdb holidays xlsxwriter distributed",
        ),
    ],
)
def test_heavy_libraries_are_imported_only_when_needed(code, heavy):
    loaded = subprocess.check_output(
        [sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"]
    )
    assert set(loaded.decode().split()) & set(heavy.split()) == set()
