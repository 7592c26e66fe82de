"""Whatever a transform does, each row read is used, merged into another, or listed."""

import json
from types import ModuleType

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Caveat, Prepared, RowIssue, Transform, hookimpl


def plugin_of(apply, **declared):
    module = ModuleType("own")
    own = Transform(name="own", title="Own", description="A trial.", apply=apply, **declared)
    module.telrel_transforms = hookimpl(lambda: [own])
    return module


def config(**more):
    data = {"log": {"path": "log.csv", "transforms": [{"use": "own"}]}}
    return {"data": data, "steps": {"t": {"use": "total"}}, **more}


def by_site(log, parameters, context):
    """One row for each site, which holds the minutes of all."""
    sites = log.assign(label=log.index).groupby("site", dropna=False)
    first = sites["label"].transform("first")
    merged = log.assign(minutes=sites["minutes"].transform("sum"))[first == log.index]
    return Prepared(merged, merged_into=first[first != log.index])


def test_steps_and_rules_see_the_result_and_a_finding_leads_back_to_its_rows(project):
    rules = {"long": {"data": "log", "when": "minutes = 40 and site = 'north'"}}
    rules["long"]["show"] = ["source_rows"]
    run = project.run(config(rules=rules), plugins=[plugin_of(by_site)])
    assert run.steps["t"].tables["summary"].frame.loc[0, ["total", "rows"]].tolist() == [100, 3]
    (finding,) = [each for each in run.findings if each.outcome == "matched"]
    assert (finding.id, finding.values["source_rows"]) == ("a", "2, 4")


@given(fates=st.lists(st.sampled_from(["kept", "merged", "named", "unnamed"]), max_size=12))
def test_read_is_used_plus_merged_plus_listed(project, fates):
    fates = pd.Series(["kept", *fates])
    project.write("log.csv", "minutes\n" + "1\n" * len(fates))

    def apply(log, parameters, context):
        named = RowIssue(log.index[fates == "named"], "is not wanted")
        merged = pd.Series(0, log.index[fates == "merged"], "int64")
        return Prepared(log[fates == "kept"], [named], merged_into=merged)

    record = project.run(config(), plugins=[plugin_of(apply)]).to_dict()
    log, rows = record["inputs"]["log"], fates.index + 2
    assert record["steps"]["t"]["tables"]["summary"][0]["rows"] == sum(fates == "kept")
    assert [each["row"] for each in log["merged"]] == list(rows[fates == "merged"])
    listed = sorted(each["row"] for each in log["left_out"])
    assert listed == list(rows[fates.isin(["named", "unnamed"])])


@pytest.mark.parametrize(
    ("apply", "said"),
    [
        (lambda log, *_: Prepared(pd.concat([log, log])), "only once"),
        (lambda log, *_: Prepared(log.set_axis(log.index + 9)), "must keep the index labels"),
        (lambda log, *_: Prepared(log[:2], merged_into=pd.Series([3], [2])), "does not keep"),
        (lambda log, *_: log, "not Prepared"),
        (lambda log, *_: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_transform_that_breaks_or_invents_rows_stops_the_run(project, apply, said):
    message = project.refusal(config(), plugins=[plugin_of(apply)])
    assert "the transform own failed" in message
    assert said in message


def test_a_column_that_a_transform_makes_is_checked_as_a_files_would_be(project):
    plugin = plugin_of(
        lambda log, *_: Prepared(log.assign(users=log["minutes"] - 15)), makes=lambda _: ["users"]
    )
    problems = project.run(config(), plugins=[plugin]).inputs["log"].problems.frame
    assert problems[["row", "column"]].to_numpy().tolist() == [[2, "users"]]


def test_a_data_sets_caveat_stands_beside_each_headline_that_rests_on_it(project):
    doubt = Caveat("Two rows may be one.", "Merge them.")
    plugin = plugin_of(lambda log, *_: Prepared(log, caveats=[doubt]))
    steps = {"p": {"use": "price", "data": "log"}, "t": {"use": "total", "data": "p", "by": "site"}}
    run = project.run(config(steps=steps), plugins=[plugin])
    assert [list(step.caveats) for step in run.steps.values()] == [[doubt], [doubt]]
    log = json.loads(b"".join(run.json_chunks()))["inputs"]["log"]
    assert (log["caveats"], log["mends"]) == ([doubt], {doubt: "Merge them."})
