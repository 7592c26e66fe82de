import pytest

CONFIG = """
    as_of: 2025-05-15
    data: {log: log.csv}
    steps: {t: {use: total}}
    rules: {any: {data: log, when: minutes > 0}}
    """


def run_for(project, period, /, **more):
    project.write("base.yaml", CONFIG)
    return project.run({"extends": ["base.yaml"], "reporting_period": period, **more})


@pytest.mark.parametrize(
    ("period", "label", "found", "later"),
    [
        ("2025Q1", "2025 Q1", "abc", [5]),
        ("last quarter", "2025 Q1", "abc", [5]),
        ("last month", "2025-04", "d", []),
        ("2025-02", "2025-02", "b", [4, 5]),
        ({"from": "2025-02", "to": "2025-03-10"}, "2025-02 to 2025-03-10", "bc", [5]),
    ],
)
def test_later_rows_are_listed_and_earlier_ones_are_history(project, period, label, found, later):
    run = run_for(project, period)
    assert (run.period, "".join(each.id for each in run.findings)) == (label, found)
    assert run.inputs["log"].left_out.frame["row"].tolist() == later
    assert run.steps["t"].tables["summary"].frame["rows"][0] == 4 - len(later)
    assert not run.steps["t"].caveats


def test_the_period_closes_at_midnight_in_the_configs_zone(project):
    project.write("log.csv", "id,start,minutes\na,2025-04-01T03:59Z,1\nb,2025-04-01T04:00Z,1\n")
    run = run_for(project, "2025Q1", timezone="America/New_York")
    assert [each.id for each in run.findings] == ["a"]


@pytest.mark.parametrize(
    ("period", "said"), [("2025", "was not over on 2025-05-15"), ("2025-04-20", "has nothing in")]
)
def test_a_period_that_the_data_may_not_cover_is_a_caveat(project, period, said):
    (caveat,) = run_for(project, period).steps["t"].caveats
    assert said in caveat


def test_a_label_written_for_one_period_does_not_head_another(project):
    assert run_for(project, "2025Q1", period="2024 Q4").period == "2025 Q1"


@pytest.mark.parametrize(
    ("period", "said"), [("soon", "last quarter"), ({"from": "2025", "to": "2024"}, "comes after")]
)
def test_a_period_that_makes_no_sense_is_refused(project, period, said):
    project.write("base.yaml", CONFIG)
    assert said in project.refusal({"extends": ["base.yaml"], "reporting_period": period})


def test_the_flag_wins_over_the_config(project):
    project.write("c.yaml", CONFIG + "reporting_period: 2024\n")
    project.telrel("run", "c.yaml", "--period", "last month", "--format", "json")
    assert '"period": "2025-04"' in (project.folder / "out/report.json").read_text()


FILED = """\
id,raised,notified
a,2025-03-31 23:00,2025-04-02 09:00
b,2025-04-05 10:00,2025-04-05 10:30
"""


@pytest.mark.parametrize(("header", "at"), [("start", None), ("raised", "raised")])
def test_a_row_is_dated_by_when_it_happened_and_not_by_its_filing(project, header, at):
    project.write("log.csv", FILED.replace("raised", header))
    notice = {"due": f"add_minutes({header}, 120)", "done": "notified"}
    rule = {"data": "log", "when": "true", "at": at, "deadlines": {"notice": notice}}
    run = project.run(
        {"reporting_period": "2025Q1", "data": {"log": "log.csv"}, "rules": {"all": rule}}
    )
    assert run.deadlines.frame[["id", "state"]].to_numpy().tolist() == [["a", "late"]]


def test_rows_that_nothing_dates_are_all_judged_with_a_caveat(project):
    project.write("log.csv", FILED)
    rules = {"all": {"data": "log", "when": "true"}}
    run = project.run({"reporting_period": "2025Q1", "data": {"log": "log.csv"}, "rules": rules})
    assert len(run.findings) == 2
    assert "Nothing says when" in run.inputs["log"].caveats[0]


def test_a_period_before_the_data_is_a_caveat_and_a_quiet_one_within_it_is_not(project):
    assert "begins at 2025-01-10" in run_for(project, "2024").steps["t"].caveats[0]
    assert not run_for(project, "2025-02-20").steps["t"].caveats
