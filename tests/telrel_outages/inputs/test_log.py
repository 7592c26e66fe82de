import numpy as np
import pandas as pd
import pytest

from telrel_core import run

NAN = np.nan


def test_hours_take_their_remainder_but_a_restated_duration_is_not_doubled(read, durations):
    step, source = read(
        {"duration_hours": [2, 1.5, 3, NAN, 0, 5], "duration_minutes": [15, 90, NAN, 40, 75, 90]}
    )
    np.testing.assert_array_equal(durations(step), [135, 90, 180, 40, 75, NAN])
    assert len(source.problems) == 1


def test_minutes_beside_unknown_hours_are_not_the_duration(read, durations):
    step, _ = read({"duration_hours": ["Unknown", "", "two"], "duration_minutes": 15})
    np.testing.assert_array_equal(durations(step), [NAN, 15, NAN])


@pytest.mark.parametrize("header", ["Duration (h)", "Duration (hours)", "duration_hours"])
def test_a_duration_in_hours_is_converted(read, durations, header):
    assert durations(read({header: [1.5]})[0]) == [90]


def test_a_duration_is_elapsed_time_across_a_change_of_clocks(read, durations):
    log = {"start": ["2025-03-09 01:30"], "end": ["2025-03-09 03:30"]}
    assert durations(read(log, timezone="America/New_York")[0]) == [60]


def test_a_stated_duration_wins_and_a_contradiction_is_a_problem(read, durations):
    step, source = read(
        {
            "start": ["2025-01-01 10:00"] * 3 + ["2025-01-02 00:00"],
            "end": ["2025-01-01 11:00"] * 3 + ["2025-01-02 00:00"],
            "duration": [61, 20, NAN, 45],
        }
    )
    assert durations(step).tolist() == [61, 20, 60, 45]
    assert source.problems.frame["value"].tolist() == ["20"]


def test_a_rule_sees_the_prepared_log():
    log = {"start": "2025-01-01 10:00", "end": "2025-01-01 11:00", "paging_users": [5, 50, NAN]}
    config = {
        "data": {"outages": {"read_as": ["outage_index"]}},
        "rules": {"big": {"data": "outages", "when": "users * duration_minutes > 999 or ds3s > 1"}},
    }
    rule = run(config, data={"outages": pd.DataFrame(log)}).rules["big"]
    assert (rule.matched, rule.undetermined) == (1, 1)


@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
def test_one_bare_date_for_start_and_end_is_an_unknown_length(read, durations, zone):
    log = {"start": "2025-01-01", "end": ["2025-01-01", "2025-01-02", ""], "users": 500_000}
    step, _ = read(log, timezone=zone)
    np.testing.assert_array_equal(durations(step), [NAN, 1440, NAN])
    assert step.tables["summary"].frame["indexed"].item() == 1
    assert any("whole days" in caveat for caveat in step.caveats)
    assert any("unknown for 1 outage with the same date" in caveat for caveat in step.caveats)


def test_a_stated_duration_stands_beside_bare_dates(read, durations):
    step, _ = read({"start": "2025-01-01", "end": "2025-01-01", "duration": [45, 0]})
    assert durations(step).tolist() == [45, 0]
    assert not any("time of day" in said for said in [*step.result.notes, *step.caveats])


def test_among_times_only_a_bare_date_is_an_unknown_length(read, durations):
    times = ["2025-01-01 10:00", "2025-01-02 00:00"]
    step, _ = read({"start": times, "end": times})
    np.testing.assert_array_equal(durations(step), [0, NAN])
    assert not any("whole days" in said for said in [*step.result.notes, *step.caveats])


def test_the_end_follows_from_start_and_duration(verdicts):
    log = {"id": list("abcd"), "start": "2025-03-09 01:30", "duration": [121, 120, NAN, 1e15]}
    found = verdicts(log, "\"end\" > '2025-03-09 04:30'::timestamptz", timezone="America/New_York")
    assert found == {"a": "matched", "c": "undetermined", "d": "undetermined"}


def test_a_blank_end_stays_blank_for_rules(verdicts):
    log = {"id": list("abc"), "start": "2025-01-01 10:00", "end": ["", "2025-01-01 11:00", "TBD"]}
    assert verdicts(log | {"duration": 240}, "is_blank('end')") == {"a": "matched"}


TIMED = {
    "start": ["2025-04-05 10:00", "2025-04-15 10:00", "2025-04-25 10:00"],
    "end": ["2025-04-05 13:00", "2025-04-15 10:30", "2025-04-26 10:00"],
}
MINUTES = np.array([180, 30, 1440])


@pytest.mark.parametrize("a_minute", [60_000, 60, 1, 1 / 60])
def test_starts_and_ends_show_the_unit_of_a_duration_that_names_none(read, durations, a_minute):
    step, source = read(TIMED | {"Duration": MINUTES * a_minute})
    np.testing.assert_allclose(durations(step), MINUTES)
    assert (len(source.problems), step.caveats) == (0, [])


def test_a_unit_that_is_named_stands_and_its_contradiction_is_a_caveat(read, durations):
    step, source = read(TIMED | {"Duration (min)": MINUTES * 60})
    assert durations(step).tolist() == list(MINUTES * 60)
    assert (len(source.problems), ["units" in c.mend for c in step.caveats]) == (3, [True])


def test_a_short_outage_is_no_evidence_of_seconds(read, durations):
    log = {"start": ["2025-04-05 10:00"], "end": "2025-04-05 10:01", "Duration": 20}
    assert durations(read(log)[0]) == [20]


def test_many_outages_of_no_length_are_a_caveat_and_a_few_a_note(read):
    assert "2 of 3 outages have no length" in read({"duration": [0, 0, 60]})[0].caveats[0]
    step, _ = read({"duration": range(20)})
    assert step.caveats == []
    assert any("1 of 20 outages has no length" in note for note in step.result.notes)
