import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Context, run
from telrel_outages.log import prepare

NAN = np.nan


def read(columns, **config):
    steps = {"impact": {"use": "outage_index", "data": "outages"}}
    done = run({"steps": steps} | config, data={"outages": pd.DataFrame(columns)})
    return done.steps["impact"], done.inputs["outages"]


def durations(step):
    return step.tables["rows"].frame["duration_minutes"].to_numpy()


def test_the_nors_form_is_read_without_a_mapping():
    step, _ = read(
        {
            "Serial Number for Report": ["05-0012"],
            "Initial or Final Report": "Final",
            "Date of Incident": "01/25/2025",
            "Local Time Incident Began": "14:30",
            "Time Zone": "Central",
            "Outage Duration (Hrs)": 1,
            "Outage Duration (Min)": 59,
            "Wireline Users": 1200,
            "Cable Telephony Users": 200_000,
            "Number of Affected DS3s": 3,
            "E911": "x",
        }
    )
    row = step.tables["rows"].frame.iloc[0]
    assert row["start"] == pd.Timestamp("2025-01-25 20:30Z")
    found = row[["id", "duration_minutes", "users", "e911"]].tolist()
    assert found == ["05-0012", 119, 200_000, True]


def test_hours_take_their_remainder_but_a_restated_duration_is_not_doubled():
    step, source = read(
        {"duration_hours": [2, 1.5, 3, NAN, 0, 5], "duration_minutes": [15, 90, NAN, 40, 75, 90]}
    )
    np.testing.assert_array_equal(durations(step), [135, 90, 180, 40, 75, NAN])
    assert len(source.problems) == 1


def test_minutes_beside_unknown_hours_are_not_the_duration():
    step, _ = read({"duration_hours": ["Unknown", "", "two"], "duration_minutes": 15})
    np.testing.assert_array_equal(durations(step), [NAN, 15, NAN])


@pytest.mark.parametrize("header", ["Duration (h)", "Duration (hours)", "duration_hours"])
def test_a_duration_in_hours_is_converted(header):
    assert durations(read({header: [1.5]})[0]) == [90]


def test_a_duration_is_elapsed_time_across_a_change_of_clocks():
    log = {"start": ["2025-03-09 01:30"], "end": ["2025-03-09 03:30"]}
    assert durations(read(log, timezone="America/New_York")[0]) == [60]


def test_a_stated_duration_wins_and_a_contradiction_is_a_problem():
    step, source = read(
        {
            "start": ["2025-01-01 10:00"] * 3 + ["2025-01-02 00:00"],
            "end": ["2025-01-01 11:00"] * 3 + ["2025-01-02 00:00"],
            "duration": [61, 20, NAN, 45],
        }
    )
    assert durations(step).tolist() == [61, 20, 60, 45]
    assert source.problems.frame["value"].tolist() == ["20"]


def test_the_latest_stage_of_a_report_stands_whatever_the_order():
    reports = [
        ("A", "final", 1),
        ("A", "initial", 2),
        ("A", "notification", 3),
        ("B", "initial", 4),
        ("C", "initial", 5),
        ("C", "Withdrawn", 6),
        ("D", "final", 7),
        ("D", "final", 8),
        ("", "final", 9),
        ("", "final", 10),
        ("", "withdrawn", 11),
    ]
    step, source = read(pd.DataFrame(reports, columns=["id", "report_type", "duration"]))
    assert durations(step).tolist() == [1, 4, 8, 9, 10]
    assert len(source.left_out) == 6
    note = "Left out: 3 reports replaced by a later one of the same id, and 3 reports withdrawn."
    assert note in step.result.notes


def test_repeated_ids_without_a_report_type_are_kept_and_noted():
    step, _ = read({"id": ["7", "8", "7", "", ""], "duration": 5})
    assert len(durations(step)) == 5
    assert any("1 id on more than one row (7)" in note for note in step.result.notes)


@given(st.lists(st.none() | st.text("ab å", min_size=1, max_size=12), max_size=8), st.booleans())
def test_a_repeat_is_found_whatever_the_ids_look_like(ids, repeat):
    ids = pd.Series(ids + ids[:repeat], dtype="str")
    notes = prepare(pd.DataFrame({"id": ids}), Context()).notes
    assert bool(notes) == ids.dropna().duplicated().any()


def test_a_rule_sees_the_prepared_log():
    log = {"start": "2025-01-01 10:00", "end": "2025-01-01 11:00", "paging_users": [5, 50, NAN]}
    config = {
        "data": {"outages": {"read_as": ["outage_index"]}},
        "rules": {"big": {"data": "outages", "when": "users * duration_minutes > 999 or ds3s > 1"}},
    }
    rule = run(config, data={"outages": pd.DataFrame(log)}).rules["big"]
    assert (rule.matched, rule.undetermined) == (1, 1)


def reports(rows):
    table = pd.DataFrame(rows, columns=["id", "report_type", "start"])
    return read(table.assign(duration=range(1, len(rows) + 1)))[0]


@pytest.mark.parametrize("word", ["N/A", "n.a.", "TBD", "-", "–", "?", "Unknown", "Not assigned"])
def test_a_placeholder_is_no_id(word):
    stages = ["initial", "final", "final", "withdrawn"]
    step = reports([(word, stage, "2025-01-15 10:00") for stage in stages])
    assert durations(step).tolist() == [1, 2, 3]
    assert any("1 early report stayed" in note for note in step.result.notes)


@pytest.mark.parametrize("name", ["NA-7", "0", "Nanaimo", "故障", "X"])
def test_an_id_that_resembles_a_placeholder_is_an_id(name):
    step = reports([(name, stage, "2025-01-15 10:00") for stage in ("initial", "final")])
    assert durations(step).tolist() == [2]


def test_a_reused_id_is_several_outages_and_a_corrected_start_is_one():
    step = reports(
        [
            ("7", "initial", "2024-03-01 10:00"),
            ("7", "final", "2025-03-01 09:40"),
            ("7", "final", "2024-03-01 09:30"),
            ("7", "initial", "2025-03-01 10:00"),
            ("8", "withdrawn", "2025-01-15 10:00"),
            ("8", "final", "2025-03-15 10:00"),
            ("8", "withdrawn", None),
            ("9", "initial", "2025-01-08 10:00"),
            ("9", "notification", None),
            ("9", "final", "2025-01-01 10:00"),
        ]
    )
    assert durations(step).tolist() == [2, 3, 6, 10]
    assert any("2 ids (7, 8) start over a week apart" in note for note in step.result.notes)
    assert not any("no report_type" in note for note in step.result.notes)


def test_an_id_in_constant_use_matches_only_equal_starts():
    days = [f"2025-01-{day:02} 10:00" for day in range(1, 21)]
    step = reports([*(("0", "final", day) for day in days), ("0", "initial", days[3])])
    assert durations(step).tolist() == list(range(1, 21))


def test_a_final_report_does_not_take_the_end_of_an_earlier_one():
    log = {"id": "A", "report_type": ["initial", "final"], "end": ["2025-01-15 11:00", ""]}
    assert np.isnan(durations(read(log | {"start": "2025-01-15 10:00"})[0])).all()


@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
def test_one_bare_date_for_start_and_end_is_an_unknown_length(zone):
    log = {"start": "2025-01-01", "end": ["2025-01-01", "2025-01-02", ""], "users": 500_000}
    step, _ = read(log, timezone=zone)
    np.testing.assert_array_equal(durations(step), [NAN, 1440, NAN])
    assert step.tables["summary"].frame["indexed"].item() == 1
    assert any("whole days" in note for note in step.result.notes)
    assert any("unknown for 1 outage with the same date" in note for note in step.result.notes)


def test_a_stated_duration_stands_beside_bare_dates():
    step, _ = read({"start": "2025-01-01", "end": "2025-01-01", "duration": [45, 0]})
    assert durations(step).tolist() == [45, 0]
    assert not any("time of day" in note for note in step.result.notes)


def test_among_times_only_a_bare_date_is_an_unknown_length():
    times = ["2025-01-01 10:00", "2025-01-02 00:00"]
    step, _ = read({"start": times, "end": times})
    np.testing.assert_array_equal(durations(step), [0, NAN])
    assert not any("whole days" in note for note in step.result.notes)


def verdicts(log, when, **config):
    config |= {
        "data": {"outages": {"read_as": ["outage_index"]}},
        "rules": {"r": {"data": "outages", "when": when}},
    }
    rule = run(config, data={"outages": pd.DataFrame(log)}).rules["r"]
    return {finding.id: finding.outcome for finding in rule.findings()}


def test_the_end_follows_from_start_and_duration():
    log = {"id": list("abcd"), "start": "2025-03-09 01:30", "duration": [121, 120, NAN, 1e15]}
    found = verdicts(log, "\"end\" > '2025-03-09 04:30'::timestamptz", timezone="America/New_York")
    assert found == {"a": "matched", "c": "undetermined", "d": "undetermined"}


def test_a_blank_end_stays_blank_for_rules():
    log = {"id": list("abc"), "start": "2025-01-01 10:00", "end": ["", "2025-01-01 11:00", "TBD"]}
    assert verdicts(log | {"duration": 240}, "is_blank('end')") == {"a": "matched"}


def test_down_time_may_be_a_time_of_day_and_is_not_taken_for_a_duration():
    log = {"start": ["2025-01-01 00:10"], "Down Time": "00:10", "Up Time": "09:20"}
    assert np.isnan(durations(read(log)[0])).all()


def test_a_blank_or_absent_user_field_is_none_but_an_unknown_one_is_not():
    log = {"id": list("abc"), "duration": 5, "paging_users": ["9", "", "Unknown"]}
    assert verdicts(log, "wireless_users > 3") == {}
    assert verdicts(log, "paging_users > 3") == {"a": "matched", "c": "undetermined"}
    assert read(log)[0].tables["rows"].frame["outage_index"].isna().tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("header", "column", "value"),
    [
        ("DS3 count", "ds3s", 2),
        ("DS3 equivalents", "ds3s", 2),
        ("OC3 count", "oc3s", 2),
        ("OC-3 equivalents", "oc3s", 2),
        ("Users impacted", "users", 2),
        ("Impacted customers", "users", 2),
        ("No. of customers", "users", 2),
        ("Downtime (min)", "duration_minutes", 2),
        ("Downtime (hrs)", "duration_minutes", 120),
    ],
)
def test_everyday_headers_need_no_mapping(header, column, value):
    step, _ = read({"start": ["2025-01-01 10:00"], header: 2})
    assert step.tables["rows"].frame[column].item() == value
