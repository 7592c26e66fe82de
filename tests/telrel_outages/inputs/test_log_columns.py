import numpy as np
import pandas as pd
import pytest


def test_the_nors_form_is_read_without_a_mapping(read):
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


def test_down_time_may_be_a_time_of_day_and_is_not_taken_for_a_duration(read, durations):
    log = {"start": ["2025-01-01 00:10"], "Down Time": "00:10", "Up Time": "09:20"}
    assert np.isnan(durations(read(log)[0])).all()


def test_a_blank_or_absent_user_field_is_none_but_an_unknown_one_is_not(read, verdicts):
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
def test_everyday_headers_need_no_mapping(read, header, column, value):
    step, _ = read({"start": ["2025-01-01 10:00"], header: 2})
    assert step.tables["rows"].frame[column].item() == value


def test_a_site_is_the_element_and_keeps_its_own_name_and_type(read):
    log = {"Site": [4, 5], "Planned work": ["yes", "no"], "duration": 10}
    step, _ = read(log, steps={"impact": {"use": "outage_index", "where": "site = 4"}})
    found = step.tables["rows"].frame[["site", "element", "planned"]]
    assert found.to_numpy().tolist() == [[4, 4, True]]


def test_of_a_site_and_a_node_neither_is_taken_for_the_element(read):
    rows = read({"Site": ["a"], "Node": "b", "duration": 10})[0].tables["rows"].frame
    assert {"site", "node", "element"} & set(rows) == {"site", "node"}
