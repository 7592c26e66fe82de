import re

import pandas as pd


def ids(text):
    return re.findall(r"\bT-\w+", text)


def test_the_calendar_has_what_is_overdue_and_then_what_is_due_soonest_first(filings_run, read):
    calendar = read(filings_run())("#calendar")
    overdue, due, doubtful = re.split("Due next|To be checked", calendar)
    assert ids(overdue) == ["T-old", "T-overdue"]
    assert ids(due) == ["T-soon", "T-later", "T-maybe"]
    assert ids(doubtful) == ["T-unknown"]
    assert "T-overdue Final report Overdue by 4 days Licence 4" in overdue
    assert "T-maybe Final report Due in 9 days, if it is owed" in due


def test_missed_deadlines_explain_the_status(filings_run, read):
    page = read(filings_run())
    assert "Fail Testing against 1 rule gave 3 missed deadlines and 7 warnings." in page(".verdict")
    assert "3 missed, failing the report; 1 undetermined" in page("#findings")


def test_only_open_deadlines_need_action(filings_run, read):
    page = read(filings_run())
    assert "Find out whether they were on time for T-unknown." in page(".actions")
    assert {"T-old", "T-soon", "T-unknown"} <= set(ids(page(".actions")))
    assert not {"T-met", "T-late"} & set(ids(page(".actions")))
    assert "Final report for T-late (2026-01-03 00:00): late by 24 hours" in page(".remarks")


def test_with_every_deadline_met_there_is_nothing_to_do(filings_run, read):
    text = read(filings_run(only=["T-met"]))("body")
    assert "Nothing is left to do about the findings" in text
    assert "Filing calendar" not in text
    assert "Worksheets" not in text


def test_a_rule_that_only_classes_rows_needs_no_action_once_they_are_filed(filings_run, read):
    page = read(filings_run(only=["T-met"], classed=True))
    assert "Nothing is left to do about the findings" in page("#summary")
    assert "Reportable 1 finding. Deadlines: 1 on time." in page(".remarks")


def test_a_waived_deadline_is_not_owed(filings_run, read):
    page = read(filings_run(waive={"T-old": "Agreed"}))
    assert "T-old" not in page("#calendar") + page("#worksheets")
    assert "Overdue by 34 days; waived" in page("#findings")


def test_a_deadline_that_two_rules_state_is_listed_once(filings_run, read):
    page = read(filings_run(twice=True))
    assert ids(page("#calendar")).count("T-old") == ids(page("#worksheets")).count("T-old") == 1


def test_each_open_filing_has_a_worksheet_with_its_blanks_marked(filings_run, read):
    sheets = read(filings_run())("#worksheets")
    assert ids(sheets) == ["T-old", "T-overdue", "T-soon", "T-later", "T-maybe"]
    assert "1 of 3 items Began 2025-12-02 00:00 Minutes 12,345.5 Cause To fill in" in sheets
    assert sheets.endswith(
        "2 of 3 items Began 2026-01-14 00:00 Minutes To fill in Cause To fill in"
    )


def test_worksheets_that_the_pages_cut_are_in_the_data_outputs(filings_run, write):
    folder = write(filings_run(report={"html_rows": 2}), "html", "csv", "parquet", "xlsx")
    assert "Shows the first 2 of 5 worksheets." in (folder / "report.html").read_text("utf-8")
    assert len(pd.read_csv(folder / "report-csv" / "worksheets.csv")) == 5 * 3
    assert len(pd.read_parquet(folder / "report-parquet" / "deadlines.parquet")) == 8
