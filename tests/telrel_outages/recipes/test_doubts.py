import pandas as pd
import pytest


@pytest.fixture
def log(truth):
    return truth[["site", "start", "end"]]


@pytest.mark.parametrize(
    ("header", "usual", "odd", "said"),
    [
        ("Status", "Closed", "Cancelled", '3 rows with Cancelled under "Status"'),
        ("Severity", "Critical", "Warning", '3 rows with Warning under "Severity"'),
        ("Service affecting", "yes", "no", '3 rows not marked "Service affecting"'),
        ("site", "S01", "S01; S02", 'In 3 rows, "site" seems to list several'),
    ],
)
def test_rows_that_may_not_be_outages_are_counted_with_a_doubt(bare, log, header, usual, odd, said):
    assert said in bare(log.assign(**{header: [odd] * 3 + [usual] * 117})).doubts


def test_two_times_under_headers_that_say_nothing_may_be_anything(bare, log):
    orders = log[["start", "end"]].set_axis(["Ordered", "Shipped"], axis=1)
    assert "by their times alone" in bare(orders).doubts


def test_times_that_are_only_planned(bare, log):
    assert "may be only a plan" in bare(log.add_prefix("Planned ")).doubts


def test_downtime_summed_by_month_is_not_passed_off_as_outages(bare):
    months = pd.date_range("2024-01-01", periods=12, freq="MS")
    run = bare(pd.DataFrame({"Date": months, "Site": "A", "Downtime (min)": range(30, 42)}))
    assert "looks like periods" in run.doubts


def test_outages_with_only_a_date_are_not_merged(bare):
    run = bare("Date,Site,Downtime (min)\n2024-01-05,A,30\n2024-01-05,A,45\n")
    assert run.table("summary", "summary")["outages"].item() == 2
    assert "downtime may be too low" in run.doubts
