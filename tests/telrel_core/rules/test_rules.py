import duckdb
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import telrel_core
from telrel_core import evaluate
from telrel_core.sql.sandbox import connect


def config(when, top=None, **rule):
    return {
        "data": {"log": "log.csv"},
        "steps": {"p": {"use": "price"}, "t": {"use": "total", "by": "site"}},
        "rules": {"r": {"data": "p", "when": when, **rule}},
        **(top or {}),
    }


def outcomes(run):
    return {finding.id: finding.outcome[0] for finding in run.findings}


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ("users >= 300", {"c": "m", "d": "m", "b": "u"}),
        ("users >= 300 and minutes >= 30", {"c": "m", "d": "m"}),
        ("users >= 300 or minutes = 20", {"b": "m", "c": "m", "d": "m"}),
        ("urgent", {"a": "m", "d": "u"}),
        ("links > 0", {}),
        ("has_column('links') or not has_column('users')", {}),
        ("(minutes - 10) / (minutes - 10) > 5", {"a": "u"}),
        ("minutes > avg(minutes) over ()", {"c": "m", "d": "m"}),
    ],
)
def test_a_rule_has_three_outcomes(project, when, expected):
    assert outcomes(project.run(config(when))) == expected


def test_blank_means_none_but_unknown_stays_unknown(project):
    project.write("log.csv", "id,site,minutes,links\na,n,1,\nb,n,1,Unknown\nc,n,1,lots\nd,n,1,2\n")
    assert outcomes(project.run(config("links > 0"))) == {"d": "m", "b": "u", "c": "u"}


@given(
    st.lists(st.tuples(st.none() | st.integers(0, 9), st.none() | st.integers(0, 9)), min_size=1)
)
def test_outcomes_agree_with_three_valued_logic_in_pandas(project, rows):
    frame = pd.DataFrame(rows, columns=["minutes", "users"], dtype="Int64").assign(site="n")
    run = project.run(config("minutes >= 5 and (users > 3 or minutes = 9)"), {"log": frame})
    truth = (frame["minutes"] >= 5) & ((frame["users"] > 3) | (frame["minutes"] == 9))
    assert outcomes(run) == {
        f"row {n + 1}": "u" if value is pd.NA else "m"
        for n, value in enumerate(truth)
        if value is pd.NA or value
    }


def test_a_finding_shows_its_values_and_a_later_layer_moves_only_the_threshold(project):
    project.write(
        "pack.yaml",
        """\
        data: {log: {read_as: price}}
        thresholds: {notice: 120}
        definitions: {impact: users * minutes}
        rules:
          r:
            data: log
            when: impact >= least
            thresholds: {least: 900_000}
            values: {due: "add_minutes(start, notice)"}
            citation: Clause 4
            message: "{id}: {impact:,.0f} user-minutes, due {due}"
        """,
    )
    run = project.run("extends: pack\ndata: {log: log.csv}\nrules: {r: {thresholds: {least: 1e4}}}")
    matched, undetermined = run.to_dict()["findings"]
    assert matched["message"] == "d: 16,000 user-minutes, due 2025-04-10 10:00"
    assert matched["values"] == {
        **{"least": 10_000, "notice": 120, "impact": 16_000, "users": 400, "minutes": 40},
        **{"start": "2025-04-10T08:00:00Z", "due": "2025-04-10T10:00:00Z"},
    }
    assert undetermined["message"].startswith("Cannot be decided. b: unknown user-minutes")
    (changed,) = [each for each in run.settings if each.changed and each.name.startswith("rules")]
    assert (changed.default, changed.value, changed.origin) == (900_000, 10_000, "c.yaml:3")
    slip = project.refusal("extends: pack\ndata: {log: log.csv}\nthresholds: {notise: 60}")
    assert slip == 'c.yaml:3: thresholds.notise is used by no rule. Did you mean "notice"?'


def test_a_rule_is_in_force_by_each_rows_own_date_in_the_configs_zone(project):
    project.write(
        "log.csv",
        "id,site,minutes,start\nbefore,n,1,2025-04-15T03:59Z\nfirst,n,1,2025-04-15T04:00Z\n"
        "last,n,1,2025-05-01T03:59Z\nafter,n,1,2025-05-01T04:00Z\nundated,n,1,\n",
    )
    dates = {"from": "2025-04-15", "until": "2025-04-30"}
    run = project.run(config("true", {"timezone": "America/New_York"}, **dates))
    assert outcomes(run) == {"first": "m", "last": "m", "undated": "u"}


def test_a_period_falls_under_a_rule_that_was_in_force_for_part_of_it(project):
    project.write("counts.csv", "quarter,n\n2025Q1,9\n2025Q2,9\n2025Q3,9\n2025Q4,9\n")
    data = {"log": {"path": "counts.csv", "declare": {"quarter": {"type": "period"}}}}
    rule = {"data": "log", "when": "n > 1", "id": "quarter", "at": "quarter"}
    waived = project.run({"data": data, "rules": {"r": rule | {"waive": {"2025Q1": "Storm"}}}})
    assert (waived.rules["r"].waived, waived.rules["r"].notes) == (1, [])
    rule |= {"from": "2025-05-15", "until": "2025-07-01"}
    assert list(outcomes(project.run({"data": data, "rules": {"r": rule}}))) == [
        "2025 Q2",
        "2025 Q3",
    ]


def test_a_threshold_cannot_hide_a_column_and_a_waiver_needs_a_reason(project):
    hiding = config("users > 50", thresholds={"users": 0})
    assert "both a threshold and a column" in project.refusal(hiding)
    assert 'waiver of "a" needs a reason' in project.refusal(config("urgent", waive={"a": None}))


def test_a_waiver_is_shown_and_does_not_count(project):
    run = project.run(config("minutes >= 40", severity="fail", waive={"d": "Agreed", "z": "Stale"}))
    assert (run.status, run.findings[0].waiver) == ("pass", "Agreed")
    assert run.rules["r"].notes == ["The waiver for z matches no finding."]


def test_a_rule_on_a_result_table_names_rows_by_their_group(project):
    run = project.run(config("total >= 20 and rows = 1 and site is not null", data="t.summary"))
    assert outcomes(run) == {"south": "m"}


def test_as_of_is_the_stated_time(project):
    run = project.run(config("minutes_between(start, as_of) < 0", {"as_of": "2025-03-10 08:00"}))
    assert outcomes(run) == {"d": "m"}


@pytest.mark.parametrize(
    ("when", "severity", "status", "codes"),
    [
        ("minutes > 99", "fail", "pass", [0, 0, 0]),
        ("minutes > 9", "info", "pass", [0, 0, 0]),
        ("minutes > 9", "warn", "warn", [0, 1, 0]),
        ("minutes > 9", "fail", "fail", [0, 1, 1]),
        ("users > 999", "warn", "warn", [0, 1, 0]),
        ("users > 999", "fail", "incomplete", [0, 1, 1]),
    ],
)
def test_status_and_exit_code_follow_the_findings(project, when, severity, status, codes):
    project.write("c.yaml", str(config(when, severity=severity)))
    flags = ([], ["--fail-on", "warn"], ["--fail-on", "fail"])
    results = [project.telrel("run", "c.yaml", "--format", "txt", *each) for each in flags]
    assert [result.exit_code for result in results] == codes
    assert f"Status: {status}" in results[0].stdout


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (
            {"when": "minuts > 1"},
            'rules.r.when: there is no column "minuts". Did you mean "minutes"?',
        ),
        ({"when": "minutes + 1"}, "must be true or false"),
        ({"when": "site > 1"}, "rules.r.when: Cannot compare"),
        ({"when": "true", "message": "{usrs}"}, 'rules.r.message: there is no column "usrs"'),
        ({"when": "true", "message": "{site.__class__}"}, "there is no column"),
        ({"when": "x", "values": {"x": "y", "y": "x"}}, "in a circle"),
        ({"when": "true", "at": "users", "from": "2025-01-01"}, "rules.r.at: this must name"),
        ({"when": "true", "data": "t.sumary"}, 'Did you mean "summary"?'),
    ],
)
def test_a_wrong_rule_is_an_error_at_check(project, rule, message):
    project.write("c.yaml", str(config(**rule)))
    result = project.telrel("check", "c.yaml")
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize(
    "text",
    [
        "true; select 1",
        "true from range(3)",
        "true) or (true",
        "true, false",
        "true union select true",
        "exists (select * from read_csv('log.csv'))",
        "read_text('log.csv') is null",
        "getenv('HOME') = ''",
        "now() > start",
        "random() < 1",
        "len(repeat('x', 1000000000)) > 0",
        "sum(x) > 1",
    ],
)
def test_an_expression_is_one_repeatable_expression_and_nothing_more(text):
    with pytest.raises(ValueError, match=r"\w"):
        evaluate(text, pd.DataFrame({"x": [1], "start": [pd.Timestamp("2025-01-01")]}))


@pytest.mark.parametrize(
    "statement",
    ["select * from read_csv('log.csv')", "set enable_external_access = true", "load 'log.csv'"],
)
def test_the_database_itself_is_locked(project, statement):
    with pytest.raises(duckdb.Error, match=r"disabled|locked"):
        connect().execute(statement)


def test_users_text_is_never_evaluated(project):
    project.write("log.csv", "id,site,minutes\n{site},x' or '1'='1,5\n")
    run = project.run(
        config("site = wanted", thresholds={"wanted": "x' or '1'='1"}, message="{id}")
    )
    assert [finding.message for finding in run.findings] == ["{site}"]


TESTS = """\
data: {log: {read_as: price}}
rules:
  long: {data: log, when: minutes >= 30, values: {due: "add_minutes(start, 60)"}}
tests:
  - name: thirty minutes is long
    each_row: {start: 2025-01-01 10:00}
    rows: [{id: under, minutes: 29}, {id: at, minutes: "0:30"}, {id: open, minutes: null}]
    findings:
      - {rule: long, id: at, values: {due: 2025-01-01 11:00, minutes: 30}}
      - {rule: long, id: open, outcome: undetermined}
"""


@pytest.mark.parametrize(
    ("old", "new", "code", "said"),
    [
        ("", "", 0, "1 passed, 0 failed"),
        ("minutes: 29", "minutes: 31", 1, "unexpected: long for under (matched)"),
        (">= 30", "> 30", 1, "missing: long for at (matched)"),
        (
            "11:00",
            "11:01",
            1,
            "long for at: due is 2025-01-01 11:00:00+00:00, not 2025-01-01 11:01",
        ),
        ("minutes: null", "minutes: soon", 1, "expected 0 problems, and found 1"),
        ("each_row", "each_rwo", 2, 'pack/a.test.yaml:6: tests has no "each_rwo"'),
    ],
)
def test_rules_are_tested_from_yaml(project, old, new, code, said):
    project.write("pack/a.test.yaml", TESTS.replace(old, new))
    result = project.telrel("test", "pack")
    assert (result.exit_code, said in result.output) == (code, True)


def test_a_pack_kept_in_several_files_changes_nothing_of_itself():
    log = pd.DataFrame({"start": ["2025-01-05 10:00"], "duration_minutes": [5], "users": [1]})
    config = {"extends": "telrel:rules/fcc-part4"}
    config["rules"] = {"fcc-filing-missed": {"severity": "warn"}}
    run = telrel_core.run(config, data={"outages": log})
    changed = [(each.name, each.default) for each in run.settings if each.changed]
    assert changed == [("rules.fcc-filing-missed.severity", "fail")]
