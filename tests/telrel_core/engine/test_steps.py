import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import telrel_core


def config(**steps):
    return {"data": {"log": "log.csv"}, "steps": steps}


def summary(run, step="t"):
    return run.steps[step].tables["summary"].frame


def test_a_metrics_rows_feed_a_later_step_whatever_the_order(project):
    run = project.run(config(t={"use": "total", "data": "p", "column": "cost"}, p={"use": "price"}))
    assert summary(run)["total"].tolist() == [200]
    assert list(run.steps) == ["t", "p"]


def test_a_step_may_read_any_table_of_another(project):
    steps = {"a": {"use": "total"}, "t": {"use": "total", "data": "a.running", "column": "so_far"}}
    assert 'no column "minutes"' in project.refusal(config(**steps))
    steps["t"]["data"] = "a.runing"
    assert 'Did you mean "running"?' in project.refusal(config(**steps))


def test_where_picks_rows_and_lists_those_that_it_cannot_decide(project):
    step = project.run(config(t={"use": "total", "where": "users >= 300"})).steps["t"]
    assert step.tables["summary"].frame["total"].tolist() == [70]
    assert step.left_out.frame[["file", "row"]].to_numpy().tolist() == [["log.csv", 3]]
    assert "2 of 4 rows" in step.result.notes[0]


@pytest.mark.parametrize(
    ("where", "months"), [("site = 'south'", (1, 4)), ("start >= '2025-03-01'", (3, 4))]
)
def test_only_a_where_on_time_narrows_the_span_of_the_log(project, where, months):
    row = summary(project.run(config(t={"use": "total", "where": where}))).iloc[0]
    assert (row["first"].month, row["last"].month) == months


def test_by_gives_a_summary_row_for_each_group_blank_included(project):
    step = project.run(config(t={"use": "total", "by": "Site"})).steps["t"]
    totals = step.tables["summary"].frame.fillna({"site": "?"})[["site", "total"]]
    assert totals.to_numpy().tolist() == [["north", 40], ["south", 20], ["?", 40]]
    assert step.headline == "3 groups by site, 2 of concern. The most is north: The total is 40."
    assert step.result.notes == ["Added up.", "south, (blank): Only one row."]
    assert [chart.title for chart in step.result.charts][-1] == "Values: south"


def test_a_grouped_metric_keeps_the_rows_in_their_order(project):
    rows = project.run(config(p={"use": "price", "by": "site"})).steps["p"].tables["rows"].frame
    assert rows[["id", "cost"]].to_numpy().tolist() == [["a", 20], ["b", 40], ["c", 60], ["d", 80]]


def test_no_rows_give_no_groups_but_the_usual_columns(project):
    run = project.run(config(t={"use": "total", "by": "site", "where": "false"}))
    assert summary(run).empty
    assert {"site", "total"} <= set(summary(run))


@given(
    st.lists(st.tuples(st.sampled_from([*"abcde", None]), st.integers(0, 99)), min_size=1),
    st.integers(1, 8),
)
def test_groups_agree_with_pandas_however_they_are_blocked_or_stored(project, rows, block_rows):
    frame = pd.DataFrame(rows, columns=["site", "minutes"])
    settings = {
        "steps": {"t": {"use": "total", "by": "site"}},
        "limits": {"block_rows": block_rows, "table_rows": 3},
    }
    run = project.run(settings, {"log": frame})
    groups = frame.groupby("site", dropna=False)["minutes"]
    assert summary(run)["total"].tolist() == groups.sum().tolist()
    running = run.steps["t"].tables["running"]
    assert running.frame["so_far"].tolist() == list(np.concatenate([g.cumsum() for _, g in groups]))


def test_a_second_data_set_is_cut_to_each_group(project):
    project.write("budget.csv", "Site,Allowed\nnorth,7\nsouth,9\n")
    settings = config(t={"use": "total", "data": "log", "by": "site", "budget": "budget"})
    settings["data"]["budget"] = "budget.csv"
    assert summary(project.run(settings))["allowed"].tolist() == [7, 9, 0]


@pytest.mark.parametrize(
    ("where", "allowed", "note"),
    [
        ("site = 'north'", 7, "leaves 1 of 2 rows"),
        ("site = 'north' and users > 100 and urgent", 7, "leaves 1 of 2 rows"),
        ("site = 'north' or users > 100", 16, "This step takes"),
        ("site = 'north' and users is not null", 16, "All rows of budget are used"),
    ],
)
def test_where_cuts_a_second_data_set_even_through_a_metric(project, where, allowed, note):
    project.write("budget.csv", "Site,Allowed\nnorth,7\nsouth,9\n")
    total = {"use": "total", "budget": "budget"}
    settings = config(
        p={"use": "price", "data": "log", "where": where},
        after=total | {"data": "p"},
        t=total | {"data": "log", "where": where},
    )
    settings["data"]["budget"] = "budget.csv"
    run = project.run(settings)
    assert [summary(run, step)["allowed"].item() for step in ("t", "after")] == [allowed] * 2
    assert note in " ".join(run.steps["t"].result.notes)


def test_where_never_empties_a_second_data_set(project):
    settings = config(t={"use": "total", "data": "log", "where": "site = 'north'", "budget": "b"})
    settings["data"]["b"] = "budget.csv"
    project.write("budget.csv", "Site,Allowed\nindoor,7\n")
    assert summary(project.run(settings))["allowed"].item() == 7
    project.write("budget.csv", "Site,Allowed\nsouth,7\n")
    assert "leaves no row of budget" in project.refusal(settings)


def test_a_methods_refusal_gets_its_file_and_rows(project):
    for by in ([], ["site"]):
        message = project.refusal(config(p={"use": "price", "most": 35, "by": by}))
        assert message == 'log.csv, row 5, "minutes": is too long. (in the step "p")'


def test_a_value_that_a_method_finds_untrue_is_a_problem_which_strict_refuses(project):
    project.write("log.csv", "minutes\n5\n13\n")
    run = project.run(config(p={"use": "price"}))
    assert run.inputs["log"].problems.frame["reason"].tolist() == ["is unlucky"]
    refusal = project.refusal(config(p={"use": "price"}), strict=True)
    assert 'log.csv, row 3, "minutes": 13 is unlucky.' in refusal


@pytest.mark.parametrize("key", ["by", "where"])
def test_a_misspelt_column_is_named_with_its_line(project, key):
    message = project.refusal(
        f"data: {{log: log.csv}}\nsteps:\n  t:\n    use: total\n    {key}: urgnt"
    )
    assert message.startswith(f"c.yaml:5: steps.t.{key}: ")
    assert message.endswith('Did you mean "urgent"?')


def test_the_callers_frame_is_left_alone(project):
    frame = pd.DataFrame({"Minutes": [1, -2]})
    project.run({"steps": {"p": {"use": "price"}}}, {"log": frame})
    assert frame.to_dict("list") == {"Minutes": [1, -2]}


def test_for_each_writes_a_report_for_each_value_beside_the_whole(project):
    settings = config(t={"use": "total"}) | {"report": {"for_each": "site", "formats": ["json"]}}
    run = project.run(settings)
    totals = {part.scope["site"]: summary(part)["total"][0] for part in run.parts}
    assert totals == {"(blank)": 40, "north": 40, "south": 20}
    paths = run.write(project.folder / "out").paths
    assert [path.parent.name for path in paths] == ["out", "blank", "north", "south"]
    assert project.telrel("verify", "out/north/report.json").exit_code == 0


def test_results_show_as_tables_and_charts_in_a_notebook_with_text_escaped(project):
    project.write("log.csv", "minutes,site\n5,<b>north</b>\n")
    run = project.run(config(t={"use": "total", "by": "site"}))
    for html in (run._repr_html_(), run.steps["t"]._repr_html_()):
        assert "<table" in html
        assert "<svg" in html
        assert "<b>north" not in html


def test_calc_refuses_a_method_that_is_not_there():
    with pytest.raises(telrel_core.ConfigError, match='no method "nothing"'):
        telrel_core.calc("nothing", pd.DataFrame())


def test_a_data_sets_own_caveat_stands_with_each_step_that_reads_it(project):
    run = project.run(
        "{data: {log: {path: log.csv, caveats: March is missing.}}, steps: {a: {use: total}}}"
    )
    assert run.steps["a"].caveats == ["March is missing."]
