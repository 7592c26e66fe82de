import pandas as pd

from telrel_core import Result, RowIssue

TICKETS = pd.DataFrame({"id": ["T1", "T1", "T1", "T2"], "minutes": [1, 2, 3, 4]})


def test_a_table_leads_from_rows_read_to_rows_counted(make_run, read):
    data = {"tickets": {"transforms": [{"use": "latest"}]}}
    page = read(make_run({"a": Result("A.")}, TICKETS, data=data))
    assert "4 rows of “tickets” read, 2 counted" in page(".remarks")
    table = page("#problems table").split()
    assert [word for word in table if word.isdigit()] == ["0", "0", "4", "2", "0", "2"]


def test_rows_that_were_only_read_need_no_account(make_run, read):
    assert "counted" not in read(make_run({"a": Result("A.")}, TICKETS))("body")


def test_a_common_reason_does_not_hide_a_rare_one_from_a_cut_list(make_run, read):
    def result(frame):
        issues = [RowIssue(frame.index[:3], "common"), RowIssue(frame.index[3:], "rare")]
        return Result("A.", issues=issues)

    page = read(make_run({"a": result, "b": result}, TICKETS, report={"html_rows": 2}))
    assert page("#problems table").endswith("1 common 4 rare")
    assert "By reason: common (3); rare (1)." in page("#problems")
    assert page("#problems").count("Rows left out of") == 1
    assert "“About a” and “About b”" in page("#problems")
