import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Context, run
from telrel_outages.inputs.log import prepare


def test_the_latest_stage_of_a_report_stands_whatever_the_order(read, durations):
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


def test_repeated_ids_without_a_report_type_are_kept_and_noted(read, durations):
    step, _ = read({"id": ["7", "8", "7", "", ""], "duration": range(1, 6)})
    assert len(durations(step)) == 5
    assert any("1 id on more than one row (7)" in note for note in step.result.notes)


@given(st.lists(st.none() | st.text("ab å", min_size=1, max_size=12), max_size=8), st.booleans())
def test_a_repeat_is_found_whatever_the_ids_look_like(ids, repeat):
    ids = pd.Series(ids + ids[:repeat], dtype="str")
    notes = prepare(pd.DataFrame({"id": ids}), Context()).notes
    assert bool(notes) == ids.dropna().duplicated().any()


@pytest.mark.parametrize("word", ["N/A", "n.a.", "TBD", "-", "–", "?", "Unknown", "Not assigned"])
def test_a_placeholder_is_no_id(durations, reports, word):
    stages = ["initial", "final", "final", "withdrawn"]
    step = reports([(word, stage, "2025-01-15 10:00") for stage in stages])
    assert durations(step).tolist() == [1, 2, 3]
    assert any("1 early report stayed" in caveat for caveat in step.caveats)


@pytest.mark.parametrize("name", ["NA-7", "0", "Nanaimo", "故障", "X"])
def test_an_id_that_resembles_a_placeholder_is_an_id(durations, reports, name):
    step = reports([(name, stage, "2025-01-15 10:00") for stage in ("initial", "final")])
    assert durations(step).tolist() == [2]


def test_a_reused_id_is_several_outages_and_a_corrected_start_is_one(durations, reports):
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
    assert any("2 ids (7, 8) start over a week apart" in caveat for caveat in step.caveats)
    assert not any("more than one row" in note for note in step.result.notes)


def test_an_id_in_constant_use_matches_only_equal_starts(durations, reports):
    days = [f"2025-01-{day:02} 10:00" for day in range(1, 21)]
    step = reports([*(("0", "final", day) for day in days), ("0", "initial", days[3])])
    assert durations(step).tolist() == list(range(1, 21))


def test_a_final_report_does_not_take_the_end_of_an_earlier_one(read, durations):
    log = {"id": "A", "report_type": ["initial", "final"], "end": ["2025-01-15 11:00", ""]}
    assert np.isnan(durations(read(log | {"start": "2025-01-15 10:00"})[0])).all()


@pytest.mark.parametrize("transforms", [[], [{"use": "merge_outages"}]])
@pytest.mark.parametrize(
    ("filed", "expected"),
    [
        (["", "", ""], "blank"),
        (["2025-01-15 11:00", "", ""], "known"),
        (["Unknown", "", ""], "unknown"),
        (["2025-01-15 11:00", "Unknown", ""], "unknown"),
        (["2025-01-15 11:00", "", "Unknown"], "unknown"),
        (["Unknown", "2025-01-15 11:00", ""], "known"),
    ],
)
def test_a_filing_time_is_what_the_latest_report_to_speak_of_it_said(filed, expected, transforms):
    log = {"id": "A", "report_type": ["notification", "initial", "final"], "filed": filed}
    log |= {"start": "2025-01-15 10:00", "duration": 60}
    declared = {"filed": {"type": "time"}}
    tests = {"blank": "is_blank('filed')", "known": "filed is not null"}
    tests["unknown"] = "filed is null and not is_blank('filed')"
    config = {
        "data": {
            "log": {"read_as": ["outage_index"], "declare": declared, "transforms": transforms}
        },
        "rules": {name: {"data": "log", "when": when} for name, when in tests.items()},
    }
    rules = run(config, data={"log": pd.DataFrame(log)}).rules
    assert [name for name, rule in rules.items() if rule.matched] == [expected]
