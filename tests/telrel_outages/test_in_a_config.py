"""Where the outage methods meet where, for_each, transforms and the reporting period."""

import pandas as pd
import pytest

from telrel_core import run

APRIL = 30 * 1440
SITES = pd.DataFrame(
    {"site": list("ABCD"), "region": ["North", "North", "South", "South"], "masts": [1, 2, 3, 4]}
)
LOG = pd.DataFrame(
    {
        "site": ["A", "C", "X"],
        "region": ["NORTH", "SOUTH", "SOUTH"],
        "start": ["2025-04-02 10:00", "2025-04-03 10:00", "2025-04-04 10:00"],
        "end": ["2025-04-02 12:00", "2025-04-03 11:00", "2025-04-04 11:00"],
        "users": 10,
    }
)
UPTIME = {"use": "availability", "elements": "sites", "span": {"from": "2025-04", "to": "2025-04"}}


def april(step, log=LOG, transforms=(), **more):
    config = {
        "reporting_period": "2025-04",
        "data": {"log": {"transforms": list(transforms)}},
        "steps": {"it": {"data": "log", **step}},
    }
    return run(config | more, {"log": log, "sites": SITES})


def figure(finished, name="availability"):
    return finished.steps["it"].tables["summary"].frame[name].iloc[0]


def test_a_region_is_one_however_the_log_and_the_inventory_spell_it():
    step, north = UPTIME, pytest.approx(1 - 120 / 2 / APRIL)
    parts = april(step, report={"for_each": "region"}).parts
    assert (len(parts), figure(parts[0])) == (2, north)
    assert figure(april(step | {"where": "region = 'North'"})) == north


def test_a_where_on_a_looked_up_number_cuts_the_inventory_though_a_key_is_unmatched():
    step = UPTIME | {"where": "masts >= 2"}
    finished = april(
        step, transforms=[{"use": "lookup", "from": "sites", "key": {"element": "site"}}]
    )
    assert figure(finished) == pytest.approx(1 - 60 / 3 / APRIL)


@pytest.mark.parametrize(
    ("step", "log", "said"),
    [
        ({"use": "availability", "elements": 4}, LOG, "set against all the sites"),
        ({"use": "outage_summary", "subscribers": 99}, LOG, "set against all the subscribers"),
        ({"use": "outage_summary"}, LOG.drop(columns="region"), "all of its rows are used"),
    ],
)
def test_a_regions_report_says_what_is_the_whole_networks(step, log, said):
    whole = april(step, log, report={"for_each": "region"})
    assert said in " ".join(whole.parts[0].steps["it"].caveats)
    assert said not in " ".join(whole.steps["it"].caveats)


def test_an_open_outage_that_a_where_on_length_cannot_decide_is_a_caveat():
    step = {"use": "availability", "elements": 4, "where": "duration_minutes >= 5"}
    still_open = LOG.assign(end=[*LOG["end"][:2], "ongoing"])
    assert "1 row that may belong here" in april(step, still_open).steps["it"].caveats[0]


def test_an_end_computed_after_a_merge_is_not_overruled_in_silence():
    later = {"use": "derive", "columns": {"end": 'add_minutes("end", 60)'}}
    finished = april({"use": "outage_summary"}, transforms=[{"use": "merge_outages"}, later])
    assert len(finished.inputs["log"].problems) == 3


def test_months_that_are_still_to_come_are_not_months_without_outages():
    log = pd.DataFrame({"start": pd.date_range("2024-07-10", periods=6, freq="MS"), "users": 1})
    step = {"use": "control_chart", "period": "month"}
    finished = april(step, log, reporting_period="2025Q1", as_of="2025-01-15")
    periods = finished.steps["it"].tables["periods"].frame
    assert (str(periods["period"].iloc[-1]), periods["status"].iloc[-1]) == ("2025-01", "partial")


def test_exact_labels_compares_as_written():
    step = {"use": "outage_summary", "where": "region <> 'South'"}
    assert [figure(april(step, exact_labels=exact), "outages") for exact in (False, True)] == [1, 3]
