from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import telrel_core
from telrel_core.sql import calendar, expressions, sandbox

NOTICE = {"due": "add_minutes(start, 120)", "done": "notified", "title": "Notice"}
DECLARED = {"start": {"type": "time"}, "users": {"type": "number"}}


def run(rows, deadline=None, rule=None, **config):
    rule = {"data": "log", "when": "users >= 10", "severity": "info", **(rule or {})}
    rule["deadlines"] = {"notice": NOTICE | (deadline or {})}
    whole = {"as_of": "2025-06-10", "data": {"log": {"declare": DECLARED}}, "rules": {"r": rule}}
    frame = pd.DataFrame([{"start": "2025-06-01 10:00", "users": 10} | row for row in rows])
    return telrel_core.run(whole | config, {"log": frame})


def entries(finished, key="state"):
    return {each["id"]: each[key] for each in finished.to_dict()["deadlines"]}


@pytest.mark.parametrize(
    ("row", "state", "status"),
    [
        ({"notified": "2025-06-01 12:00"}, "on time", "pass"),
        ({"notified": "2025-06-01 12:01"}, "late", "fail"),
        ({"notified": None}, "overdue", "fail"),
        ({"notified": None, "start": "2025-06-09 23:00"}, "not yet due", "pass"),
        ({}, "not recorded", "pass"),
        ({"notified": "Unknown"}, None, "incomplete"),
        ({"notified": "2025-06-01"}, None, "incomplete"),
        ({"notified": "2025-06-02"}, "late", "fail"),
        ({"notified": "2025-05-31", "start": "2025-05-31 23:00"}, "on time", "pass"),
        ({"start": "2025-06-01", "notified": "2025-06-01 02:00"}, "on time", "pass"),
        ({"start": "2025-06-01", "notified": "2025-06-02 01:59"}, None, "incomplete"),
        ({"start": "2025-06-01", "notified": "2025-06-02 02:00"}, "late", "fail"),
        ({"start": "2025-06-01", "notified": None}, "overdue", "fail"),
        ({"start": "2025-06-01 00:00", "notified": "2025-06-01 02:01"}, "late", "fail"),
        ({"notified": None, "users": "Unknown"}, None, "incomplete"),
        ({"notified": "2025-06-01 11:00", "users": "Unknown"}, "on time", "pass"),
    ],
)
def test_a_deadline_has_a_state_and_a_missed_one_counts(row, state, status):
    finished = run([{"id": "a"} | row, {"id": "small"} | row | {"users": 9}])
    assert (entries(finished), finished.status) == ({"a": state}, status)


def test_a_missed_deadline_may_only_warn_or_be_waived():
    late = [{"id": "a", "notified": "2025-06-02 00:30"}]
    assert run(late, {"missed": "warn"}).status == "warn"
    waived = run(late, rule={"waive": {"a": "Agreed."}})
    assert (waived.status, entries(waived, "waiver")) == ("pass", {"a": "Agreed."})


def test_a_deadline_has_its_own_condition_and_dates():
    rows = [
        {"id": day, "start": f"2025-06-0{day} 23:59", "users": 10 * day, "notified": None}
        for day in range(1, 6)
    ]
    limited = {"from": "2025-06-02", "until": "2025-06-04", "when": "users <> 30"}
    assert list(entries(run(rows, limited))) == ["2", "4"]


def test_a_clock_that_waits_is_not_yet_due():
    waiting = {"due": "null", "waits": "users > 1"}
    assert entries(run([{"id": "a", "notified": None}], waiting)) == {"a": "not yet due"}


def test_a_bare_date_is_on_time_if_all_of_its_day_is():
    """The reader moves a bare date up to the time that it cannot precede."""
    declared = DECLARED | {"notified": {"type": "time", "not_before": "start"}}
    rows = [{"id": "a", "start": "2025-06-01 23:00", "notified": "2025-06-01"}]
    assert entries(run(rows, data={"log": {"declare": declared}})) == {"a": "on time"}


def test_what_is_not_done_stays_open_though_its_time_is_unknown():
    cells = {"blank": None, "unknown": "Unknown", "done": "2025-06-01 11:00"}
    rows = [{"id": name, "notified": cell} for name, cell in cells.items()]
    assert entries(run(rows, {"due": "null"}), "open") == {
        "blank": True,
        "unknown": False,
        "done": False,
    }
    assert entries(run([{"id": "a"}], {"due": "null", "waits": "true"}), "open") == {"a": True}


def test_findings_may_be_just_the_missed_deadlines():
    rows = [{"id": "a", "notified": "2025-06-01 11:00"}, {"id": "b", "notified": None}]
    rule = {"findings": "missed", "severity": "warn", "message": "{account}; due {due}"}
    rule["values"] = {"account": "deadlines.account", "due": "notice.due"}
    finished = run(rows, rule=rule)
    said = [(each.id, each.message) for each in finished.findings]
    assert said == [("b", "Notice: overdue; due 2025-06-01 12:00")]
    assert (finished.status, entries(finished)) == ("warn", {"a": "on time", "b": "overdue"})


def test_only_an_open_deadline_has_its_items():
    rows = [{"id": "a", "notified": "2025-06-01 11:00"}, {"id": "b", "notified": None}]
    items = {"Provider": "report.operator", "Users": "users", "Contact": ""}
    assert entries(run(rows, {"items": items}, operator="Acme"), "items") == {
        "a": None,
        "b": {"Provider": "Acme", "Users": 10, "Contact": None},
    }


def test_an_earlier_row_is_a_finding_only_for_a_deadline_in_the_period_or_unmet():
    rows = [
        {"id": "late-long-ago", "start": "2023-01-01 10:00", "notified": "2023-02-01 10:00"},
        {"id": "unmet", "start": "2023-01-01 10:00", "notified": None},
        {"id": "due-in-it", "start": "2025-04-30 23:00", "notified": "2025-05-01 00:30"},
        {"id": "in-it", "start": "2025-05-31 23:59", "notified": "2025-06-01 00:30"},
        {"id": "later", "start": "2025-06-01 00:00", "notified": None},
    ]
    finished = run(rows, reporting_period="last month")
    assert [each.id for each in finished.findings] == ["unmet", "due-in-it", "in-it"]
    assert (finished.period, finished.rules["r"].earlier) == ("2025-05", 1)
    assert finished.inputs["log"].left_out.frame["row"].tolist() == [5]
    assert run(rows[:1] + rows[2:], reporting_period="2025-05").status == "pass"


@pytest.mark.parametrize(
    ("start", "due", "expected"),
    [
        ("2025-01-31 09:00", "add_months(start, 1)", "2025-02-28 09:00"),
        ("2025-03-15 09:00", "add_months(start, 1)", "2025-04-15 09:00"),
        ("2025-06-06 09:00", "add_working_days(start, 1)", "2025-06-09 09:00"),
        ("2025-06-07 09:00", "add_working_days(start, 1)", "2025-06-09 09:00"),
        ("2025-06-06 09:00", "add_working_days(start, 1, 'DE')", "2025-06-10 09:00"),  # Whit Monday
        ("2025-08-07 09:00", "add_working_days(start, 1, 'DE-Augsburg')", "2025-08-11 09:00"),
        ("2025-06-06 09:00", "end_of_day(start)", "2025-06-06 23:59:59.999999"),
    ],
)
def test_months_and_working_days_follow_the_calendar(start, due, expected):
    finished = run([{"start": start}], {"due": due}, timezone="Europe/Berlin")
    assert finished.deadlines.frame["due"].item() == pd.Timestamp(expected, tz="Europe/Berlin")


def test_faults_in_a_deadline_are_named():
    with pytest.raises(telrel_core.ConfigError, match=r'deadlines.notice.due: .*"strat"'):
        run([{}], {"due": "add_minutes(strat, 1)"})
    with pytest.raises(telrel_core.ConfigError, match='"Atlantis" is no country'):
        run([{}], {"due": "add_working_days(start, 1, 'Atlantis')"})


def test_the_reader_and_the_rules_agree_on_vancouver():
    """British Columbia stays on UTC-7 from March 2026, which older copies of the zones lack."""
    rule = {"values": {"hour": "hour(start)"}}
    finished = run([{"start": "2026-12-10 10:00"}], rule=rule, timezone="America/Vancouver")
    assert finished.findings[0].values["hour"] == 10
    due = finished.deadlines.frame["due"].item()
    assert due.replace(tzinfo=None) == pd.Timestamp("2026-12-10 12:00")


@given(st.integers(0, 500 * 24), st.integers(0, 200 * 1440))
def test_rules_keep_to_our_zones_where_duckdb_has_others(hours, minutes):
    """DuckDB is left on Los Angeles, which changes its clocks, while ours is Phoenix."""
    ours, zone = ZoneInfo("America/Phoenix"), "America/Los_Angeles"
    changes = ["2024-11-03T09", "2025-03-09T10", "2025-11-02T09", "2026-03-08T10", "2026-11-01T09"]
    drift = calendar.Drift(
        np.array(changes, "M8[us]").astype(int), np.array([0, 1] * 3) * 3600 * 10**6
    )
    start = datetime(2024, 10, 1, 0, 30, tzinfo=UTC) + timedelta(hours=hours)
    end = start + timedelta(minutes=minutes)
    if any(f"{t + timedelta(hours=1):%Y-%m-%dT%H}" in changes[1::2] for t in (start, end)):
        return  # The hour that DuckDB's clock skips has no instant there.
    with pytest.MonkeyPatch.context() as patch:
        for module in (expressions, sandbox):
            patch.setattr(module, "drift_in", lambda name: drift)
        frame = pd.DataFrame({"t": [start]})
        evaluator = expressions.Evaluator(frame, expressions.Language(timezone=zone))
        texts = ["hour(t)", f"add_minutes(t, {minutes})"]
        found = evaluator.evaluate(map(evaluator.expression, texts))
    assert [values.item() for values in found] == [start.astimezone(ours).hour, end]
