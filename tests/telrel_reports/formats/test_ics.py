"""The calendar file, as the icalendar library reads it."""

from datetime import UTC, datetime

import pandas as pd
import pytest
from icalendar import Calendar


@pytest.fixture
def calendar_of(write):
    def read_back(run):
        raw = (write(run, "ics") / "report.ics").read_bytes()
        assert all(len(line) <= 75 and b"\n" not in line for line in raw.split(b"\r\n"))
        raw.decode()  # A fold within a character would raise.
        return Calendar.from_ical(raw)

    return read_back


def by_ticket(calendar):
    return {str(e["SUMMARY"]).split()[3].rstrip(","): e for e in calendar.events}


def test_each_open_deadline_is_an_event_at_its_due_time(filings_run, calendar_of):
    events = by_ticket(calendar_of(filings_run(timezone="America/New_York")))
    assert list(events) == ["T-old", "T-overdue", "T-soon", "T-later", "T-maybe"]
    assert events["T-soon"].start == datetime(2026, 1, 16, 5, tzinfo=UTC)
    assert events["T-maybe"]["SUMMARY"] == "Final report for T-maybe, if it is owed"
    assert "Licence 4\nBegan: 2026-01-06 00:00" in events["T-soon"]["DESCRIPTION"]


def test_an_id_outlives_other_rows_a_later_run_and_a_moved_due_time(filings_run, calendar_of):
    before = by_ticket(calendar_of(filings_run()))
    later = filings_run(only=["T-soon"], as_of="2026-03-01", timezone="Asia/Tokyo")
    after = by_ticket(calendar_of(later))
    assert after["T-soon"].start != before["T-soon"].start
    assert after["T-soon"]["UID"] == before["T-soon"]["UID"]
    assert len({event["UID"] for event in before.values()}) == 5


def test_with_nothing_owed_the_calendar_has_no_event(filings_run, calendar_of):
    calendar = calendar_of(filings_run(only=["T-met"]))
    assert [part.name for part in calendar.subcomponents] == ["VTIMEZONE"]


def test_any_text_a_repeated_id_and_a_clock_not_started_survive(make_run, calendar_of):
    name = "東京, a; b\\c\nEND:VEVENT " + "é" * 80
    tickets = pd.DataFrame({"id": ["T1", "T1", "T2"], "minutes": [1, 2, None]})
    duty = {"due": "add_minutes(as_of, minutes)", "waits": "minutes is null", "title": name}
    rule = {"data": "tickets", "when": "true", "deadlines": {"d": {**duty, "done": "null"}}}
    calendar = calendar_of(make_run({}, tickets, rules={"r": rule}))
    assert [event["SUMMARY"] for event in calendar.events] == [f"{name} for T1"] * 2
    assert len({event["UID"] for event in calendar.events}) == 2
    assert [task["SUMMARY"] for task in calendar.todos] == [f"{name} for T2"]
