"""What the first page says of caveats, untested rules, the period and what is left to do."""

from dataclasses import replace

import pandas as pd
import pytest

from telrel_core import Caveat, KeyFigure, Label, Result, RowIssue

DOUBT = Caveat("Half of the tickets may be repeats.", "Set `repeats: drop`.")
FINE = {"a": Result("Fine.")}
NEEDS_E911 = {"data": "tickets", "when": "e911", "severity": "fail", "title": "911 down"}
NO_E911 = {"tickets": {"declare": {"e911": {"type": "flag"}}}}


def test_a_caveat_follows_its_headline_and_only_the_appendix_has_its_mend(make_run, read):
    page = read(make_run({"a": Result("Ten tickets.", caveats=[DOUBT])}))
    assert f"Ten tickets. Caveat. {DOUBT}" in page("#step-a")
    assert f"Ten tickets. Caveat. {DOUBT}" in page("#summary")
    assert f"About a {DOUBT} {DOUBT.mend}" in page("#problems")
    assert page("body").count("repeats: drop") == 1


def test_a_figure_and_a_status_name_the_caveats_behind_them(make_run, read):
    steps = {
        "a": Result("A.", figures=[KeyFigure(Label("Sound"), 1)]),
        "b": Result("B.", {"t": pd.DataFrame({"x": [1]})}, caveats=["Few rows."]),
        "c": Result("C.", figures=[KeyFigure(Label("Shaky"), 2)], caveats=[DOUBT], concern=1),
    }
    page = read(make_run(steps, rules={"r": {"data": "b.t", "when": "x > 1"}}))
    assert page(".verdict").endswith("gave no findings. Caveat 1")
    assert page(".figures") == "Sound 1 About a Shaky 2 About c Caveat 2"
    assert page(".caveats") == f"Caveat 1. About b: Few rows. Caveat 2. About c: {DOUBT}"
    assert "About c Caveat 2 C." in page(".actions")


def test_a_data_sets_caveat_stands_once_on_the_first_page_and_in_each_section(make_run, read):
    run = make_run({"a": Result("A."), "b": Result("B.")})
    inputs = {"tickets": replace(run.inputs["tickets"], caveats=[DOUBT])}
    steps = {name: replace(step, data_caveats=[DOUBT]) for name, step in run.steps.items()}
    page = read(replace(run, inputs=inputs, steps=steps))
    assert page("#summary").count(DOUBT) == 1
    assert "Nothing in this report calls for action" not in page("#summary")
    assert DOUBT in page("#step-a")
    assert DOUBT in page("#step-b")


def test_the_data_outputs_keep_a_caveat_beside_its_headline(make_run, write):
    folder = write(make_run({"a": Result("Ten.", caveats=[DOUBT])}), "xlsx", "csv")
    steps = pd.read_csv(folder / "report-csv" / "steps.csv")
    assert steps.loc[0, "headline":"caveats"].tolist() == ["Ten.", DOUBT]
    book = pd.read_excel(folder / "report.xlsx", None, header=None, engine="calamine")
    assert DOUBT in book["Contents"][1].tolist()
    assert book["caveats"].iloc[1].tolist() == ["About a", DOUBT, DOUBT.mend]


def test_a_report_whose_rules_could_not_match_is_not_assessed(make_run, read):
    page = read(make_run(FINE, rules={"r": NEEDS_E911}, data=NO_E911))
    assert page(".verdict").startswith("Not assessed 1 rule was not tested, as the data lacks")
    assert "911 down The data has no column “e911”." in page("#untested")
    assert "Rules with no findings" not in page("#findings")


def test_cases_left_undecided_by_a_rule_that_was_not_tested_give_no_verdict(make_run, read):
    data = {"tickets": {"declare": {"users": {"type": "number"}}}}
    rule = {"data": "tickets", "when": "case when has_column('users') then users > 5 end"}
    run = make_run(FINE, rules={"r": rule}, data=data)
    assert run.status == "warn"
    assert read(run)(".verdict").startswith("Not assessed 4 cases could not be decided")


def test_a_figure_with_a_caveat_is_not_called_better(make_run, read):
    figure = KeyFigure(Label("Faults"), 30, previous=90, better="lower")
    page = read(make_run({"a": Result("A.", figures=[figure], caveats=[DOUBT])}))
    assert page(".change") == "Down from 90 before"


def test_a_pass_counts_only_the_rules_that_were_tested_and_names_the_rest(make_run, read):
    rules = {"r": NEEDS_E911, "s": {"data": "tickets", "when": "id = 'none'"}}
    page = read(make_run(FINE, rules=rules, data=NO_E911))
    assert "Pass Testing against 1 rule gave no findings. 1 other rule was not" in page(".verdict")
    assert "911 down" in page(".remarks")


def test_the_page_names_the_reporting_period_and_the_appendix_what_came_before(make_run, read):
    tickets = pd.DataFrame({"id": ["T1", "T2"], "minutes": 9, "at": ["2025-01-05", "2025-11-05"]})
    config = {"data": {"tickets": {"declare": {"at": {"type": "time"}}}}, "as_of": "2026-01-15"}
    rules = {"r": {"data": "tickets", "when": "minutes > 0", "at": "at"}}
    page = read(make_run(FINE, tickets, rules=rules, reporting_period="2025Q4", **config))
    assert "Reporting period 2025 Q4" in page(".dateline")
    assert "As of 2026-01-15 00:00" in page(".dateline")
    assert "gave 1 warning." in page(".verdict")
    assert "1 earlier case is outside the reporting period." in page("#findings")


def test_information_and_rows_left_out_are_not_actions(make_run, read):
    steps = {"a": lambda frame: Result("A.", issues=[RowIssue(frame.index[:2], "too short")])}
    rules = {"r": {"data": "tickets", "when": "id = 'T1'", "severity": "info", "title": "Seen"}}
    page = read(make_run(steps, rules=rules))
    assert "What needs action Nothing in this report calls for action." in page("#summary")
    assert "Seen" in page(".remarks")
    assert "2 rows in “About a”" in page(".remarks")


@pytest.mark.parametrize("proposed", [True, False])
def test_the_page_says_when_its_config_was_proposed(make_run, read, proposed):
    page = read(make_run(FINE, proposed=proposed))
    assert ("nobody has confirmed it" in page("#summary")) == proposed


@pytest.mark.parametrize(
    ("previous", "value", "concern", "said"),
    [
        (69.5, 68.5, 0, "Down from"),
        (730, 872, 1, "Up from"),
        (1, 3, 1, "Up from"),
        (32, 61, 0, "Up from"),
        (32, 61, 1, "Worse. Up from"),
        (30, 90, 0, "Worse. Up from"),
        (90, 30, 0, "Better. Down from"),
        (90, 30, 1, "Down from"),
    ],
)
def test_only_a_marked_change_is_called_better_or_worse(
    make_run, read, previous, value, concern, said
):
    figure = KeyFigure(Label("Faults"), value, previous=previous, better="lower")
    page = read(make_run({"a": Result("A.", figures=[figure], concern=concern)}))
    assert " ".join(page(".change").split()[:-2]) == said


def test_problems_are_told_by_their_commonest_reason(make_run, read):
    def result(frame):
        rare = RowIssue(frame.index[:1], "is odd", "id", invalid=True)
        return Result("A.", issues=[rare, RowIssue(frame.index[2:], "is new", "id", invalid=True)])

    page = read(make_run({"a": result}))
    assert "3 problems in the data Row 3, “id”: T3 is new, and likewise 1 other." in page(
        ".actions"
    )
