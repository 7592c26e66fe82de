import json
import os
import subprocess
import sys
from typing import Literal

import pandas as pd
import pytest

from telrel_core import Column, Method, Parameters, Result
from telrel_core.testing import check_method

HEAD = "import pandas as pd\nfrom telrel_core import *\n"
CONFIG = """\
data: {log: log.csv}
steps:
  odd: {use: odd}
  after: {use: total, data: odd}
  fine: {use: total, data: log}
rules:
  on-odd: {data: odd, when: "true"}
report: {formats: [txt, json]}
"""


def metric(body, name="odd", hook="telrel_metrics", more=""):
    return (
        f"{HEAD}@hookimpl\ndef {hook}():\n    return [Method(name={name!r}, title='T', "
        f"description='D', compute=lambda rows, p, c: {body}, {more})]\n"
    )


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (metric("1 / 0"), "raised ZeroDivisionError"),
        (metric("exit(1)"), "raised SystemExit"),
        (metric("None", more="prepare=lambda rows, c: 1 / 0"), "raised ZeroDivisionError"),
        (metric("None", more="extra_columns=lambda p: 1 / 0"), "raised ZeroDivisionError"),
        (metric("rows"), "returned DataFrame, not a Result"),
        (metric("Result('H')"), 'needs a table "rows"'),
        (metric("Result('H', {'rows': rows[1:]})"), "must keep every input row"),
        (metric("Result('H', {'rows': rows[::-1].reset_index(drop=True)})"), "in another order"),
        (metric("Result('H', {'rows': rows}, notes='one')"), "notes are not a list of str"),
    ],
)
def test_a_step_that_breaks_leaves_a_named_gap_and_exit_code_3(project, source, said):
    project.write("c.yaml", CONFIG)
    result = project.telrel("run", "c.yaml", "--plugin", project.write("shaky.py", source))
    assert result.exit_code == 3
    assert 'The plugin "shaky"' in result.stderr
    record = json.loads((project.folder / "out/report.json").read_text())
    assert said in record["steps"]["odd"]["error"]
    assert [failure["name"] for failure in record["failures"]] == ["odd", "after", "on-odd"]
    assert (record["status"], record["steps"]["fine"]["headline"]) == (
        "incomplete",
        "The total is 100.",
    )


def test_a_breakage_names_its_group_and_what_a_plugin_prints_stays_out_of_the_json(project):
    body = "print('hello') or Result(f'{1 // (2 - len(rows))}.')"
    plugin = project.write("shaky.py", metric(body, hook="telrel_analyses"))
    result = project.telrel("calc", "odd", "log.csv", "--set=by=site", "--json", "--plugin", plugin)
    assert json.loads(result.stdout)["error"].endswith("for the group north")


def test_an_index_of_labels_is_kept_as_a_column():
    table = Result("H", {"t": pd.DataFrame({"x": [1, 3]}).agg(["min", "max"])}).tables["t"]
    assert table.frame.to_dict("list") == {"index": ["min", "max"], "x": [1, 3]}


def test_a_choice_is_known_in_any_spelling():
    class Smoothing(Parameters):
        kind: Literal["holt_winters", "arima"] | None = None

    assert Smoothing(kind="Holt-Winters").kind == "holt_winters"


def test_debug_gives_the_traceback(project):
    project.write("c.yaml", CONFIG)
    plugin = project.write("shaky.py", metric("1 / 0"))
    assert "shaky.py" in project.telrel("run", "c.yaml", "--plugin", plugin, "--debug").stderr


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (
            metric("None", hook="telrel_metric"),
            'hook "telrel_metric". Did you mean "telrel_metrics"?',
        ),
        (metric("None").replace("@hookimpl\n", ""), 'lacks @hookimpl on "telrel_metrics"'),
        (metric("None", name="price"), 'The plugins "shaky" and "toy_plugin" both provide "price"'),
        ("import not_installed", "No module named 'not_installed'"),
        (f"{HEAD}@hookimpl\ndef telrel_metrics():\n    return [1]", "a list of Method"),
    ],
)
def test_a_plugin_that_is_wrongly_made_is_an_error_that_names_it(project, source, said):
    result = project.telrel("methods", "--plugin", project.write("shaky.py", source))
    assert result.exit_code == 2
    assert said in result.stderr
    assert "shaky" in result.stderr


@pytest.mark.parametrize("disabled", ["toy_plugin", "toy_plugin.price"])
def test_a_plugin_can_be_disabled_to_replace_it(project, disabled):
    rival = project.write("rival.py", metric("Result('Mine.', {'rows': rows})", name="price"))
    config = {"data": {"log": "log.csv"}, "steps": {"p": {"use": "price"}}}
    run = project.run(config | {"plugins": {"disable": [disabled]}}, plugins=[rival])
    assert (run.steps["p"].plugin, run.steps["p"].headline) == ("rival", "Mine.")


def test_an_installed_plugin_that_fails_to_import_stops_only_configs_that_need_it(project):
    project.write("site/shaky.py", "raise ImportError('libfoo is missing')")
    project.write("site/shaky-1.0.dist-info/METADATA", "Name: shaky\nVersion: 1.0\n")
    project.write("site/shaky-1.0.dist-info/entry_points.txt", "[telrel]\nshaky = shaky\n")
    project.write("c.yaml", "{data: {log: log.csv}, steps: {p: {use: price}}}")

    def telrel(*words):
        command = [sys.executable, "-m", "telrel_core", *words, "--plugin", project.toy]
        environment = os.environ | {"PYTHONPATH": "site"}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert "failed to load: ImportError: libfoo is missing" in telrel("plugins").stdout
    assert telrel("check", "c.yaml").returncode == 0
    needing = telrel("check", "c.yaml", "--set", "steps.p.use=odd")
    assert (needing.returncode, "libfoo is missing" in needing.stderr) == (2, True)


class Undescribed(Parameters):
    rate: float = 1


def mutate(rows, parameters, context):
    rows["x"] = 0
    return Result("H")


@pytest.mark.parametrize(
    ("declaration", "said"),
    [
        ({"parameters": Undescribed}, 'the parameter "rate" has no description'),
        ({"columns": [Column("x", "number", "")]}, 'the column "x" has no description'),
        ({"compute": mutate}, "it changes its input"),
        ({"compute": lambda rows, p, c: Result(os.urandom(8).hex())}, "different results"),
        ({"compute": lambda rows, p, c: Result(str(rows["x"].iloc[0]))}, "on no rows"),
        ({"compute": lambda rows, p, c: Result(f"{rows['x'].astype(int).sum()}")}, "on unknown"),
    ],
)
def test_the_authors_checks_catch_each_breach(declaration, said):
    sound = {"name": "m", "title": "T", "description": "D", "compute": lambda r, p, c: Result("H")}
    with pytest.raises(AssertionError, match=said):
        check_method(Method(**sound | declaration), pd.DataFrame({"x": [1.5, 2.5]}))


def test_columns_that_cannot_be_told_fail_only_their_step_in_a_reporting_period(project):
    shaky = project.write("shaky.py", metric("None", more="extra_columns=lambda p: 1 / 0"))
    run = project.run(CONFIG + "reporting_period: 2025Q1\n", plugins=[shaky])
    assert "ZeroDivisionError" in run.steps["odd"].error
    assert run.steps["fine"].headline == "The total is 60."
