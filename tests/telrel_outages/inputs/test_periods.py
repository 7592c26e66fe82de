import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run


def chart(data, **parameters):
    """The published chart, whose baseline is every whole period, however few."""
    return calc(
        "control_chart", data, **{"distribution": "poisson", "baseline": "all"} | parameters
    )


def periods(data, **parameters):
    return chart(data, **parameters).tables["periods"].frame


def partial(data, **parameters):
    return (periods(data, **parameters)["status"] == "partial").tolist()


def test_a_silent_period_inside_the_log_counts_zero(daily_log):
    log = pd.concat([daily_log("2025-01-01", "2025-01-31"), daily_log("2025-03-01", "2025-03-31")])
    assert periods(log, period="month")["count"].tolist() == [31, 0, 31]


def test_a_log_that_stops_mid_quarter_is_partial_and_out_of_the_baseline(daily_log):
    step = chart(daily_log("2025-01-03", "2025-08-15"))
    assert step.tables["periods"].frame["status"].tolist() == ["normal", "normal", "partial"]
    assert step.tables["summary"].frame["mean"].item() == (88 + 91) / 2
    assert "2025 Q1 is taken as whole" in step.result.notes[0]
    assert "2025 Q3 is taken as partial" in step.result.notes[0]


def test_a_log_that_begins_mid_quarter_is_partial(daily_log):
    assert partial(daily_log("2025-02-10", "2025-06-30")) == [True, False]


def test_a_busy_log_of_bare_dates_covers_its_last_day():
    log = pd.DataFrame({"start": pd.date_range("2025-01-01", "2025-02-28").repeat(50)})
    assert partial(log, period="month") == [False, False]


def test_a_stated_span_settles_the_edges_and_leaves_other_rows_out(daily_log):
    log = daily_log("2025-02-10", "2025-08-15")
    whole = periods(log, span={"from": "2024 Q4", "to": 2025})
    assert whole["count"].tolist() == [0, 50, 91, 46, 0]
    assert "partial" not in set(whole["status"])

    step = chart(log, span={"from": "2025-04-01", "to": "2025-08-10"})
    assert step.tables["periods"].frame["count"].tolist() == [91, 41]
    assert step.tables["periods"].frame["status"].tolist() == ["normal", "partial"]
    assert len(step.left_out) == 50 + 5


def test_a_group_or_a_selection_gets_its_zeros_and_the_whole_logs_edges(daily_log):
    log = daily_log("2025-01-01", "2025-11-10", region="North")
    log.loc[[100, 101], "region"] = "South"
    grouped = periods(log, by=["region"]).query("region == 'South'")
    for found in (grouped, periods(log, where="region = 'South'")):
        assert found["count"].tolist() == [0, 2, 0, 0]
        assert (found["status"] == "partial").tolist() == [False, False, False, True]


def test_periods_follow_the_time_zone():
    log = pd.DataFrame({"start": ["2025-03-15T12:00Z", "2025-04-01T02:00Z"]})
    assert periods(log)["count"].tolist() == [1, 1]
    assert periods(log, timezone="America/New_York")["count"].tolist() == [2]


def test_a_period_may_begin_at_a_midnight_that_the_clocks_skip(daily_log):
    found = periods(
        daily_log("2023-09-01", "2023-10-31"), period="month", timezone="America/Asuncion"
    )
    assert found["count"].tolist() == [30, 31]


def test_weeks_run_from_monday(daily_log):
    assert periods(daily_log("2025-01-05", "2025-01-13"), period="week")["count"].tolist() == [
        1,
        7,
        1,
    ]


def test_an_outage_with_no_start_is_listed(daily_log):
    log = daily_log("2025-01-01", "2025-03-31")
    log.loc[5, "start"] = pd.NaT
    step = chart(log)
    assert step.tables["periods"].frame["count"].tolist() == [89]
    assert step.left_out.frame["reason"].tolist() == ["in no period (start unknown)"]


@pytest.mark.parametrize("method", ["control_chart", "trend", "outage_summary"])
def test_a_mistyped_year_is_refused_with_its_row(tmp_path, method):
    path = tmp_path / "log.csv"
    path.write_text("start\n2025-01-05\n2025-02-05\n2075-03-05\n2025-04-05\n")
    with pytest.raises(TelrelError, match=r"row 4.*limits\.periods.*2075"):
        calc(method, path, period="week")


@pytest.mark.parametrize("year", [1925, 2015, 2052])
def test_a_mistyped_year_within_the_limit_is_refused_unless_a_span_is_stated(daily_log, year):
    log = daily_log("2025-01-01", "2025-12-31", region="North")
    log.loc[7, ["start", "region"]] = [pd.Timestamp(year, 1, 8), "South"]
    with pytest.raises(TelrelError, match=f"{year}-01-08.*mistyped"):
        calc("trend", log)
    assert len(calc("trend", log, span={"from": 2025, "to": 2025}).left_out) == 1
    assert "mistyped" in " ".join(calc("trend", log, where="region = 'North'").result.caveats)


def test_a_stray_date_a_few_years_off_is_pointed_out(daily_log):
    log = daily_log("2025-01-01", "2025-12-31")
    log.loc[7, "start"] = pd.Timestamp("2022-01-08 12:00")
    assert any("2022-01-08" in n and "mistyped" in n for n in calc("trend", log).result.caveats)


def test_a_blank_or_missing_ready_count_is_unknown():
    counts = pd.DataFrame({"period": [5, 1, 2, 4], "count": [8, 4, np.nan, 6]})
    step = chart(counts)
    found = step.tables["periods"].frame
    assert found["period"].tolist() == [1, 2, 3, 4, 5]
    assert found["count"].isna().tolist() == found["status"].isna().tolist() == [0, 1, 1, 0, 0]
    assert step.tables["summary"].frame["mean"].item() == 6


@pytest.mark.parametrize(
    "columns",
    [
        {"Quarter": ["Q4 2024", "Q1 2025"]},
        {"Year": [2024, 2025], "Quarter": [4, 1]},
        {"Year": [2024, 2025]},
        {"Month": [1, 2]},
    ],
)
def test_ready_counts_may_head_their_period_in_everyday_words(columns):
    assert periods(pd.DataFrame(columns | {"Outages": [3, 5]})[::-1])["count"].tolist() == [3, 5]


def test_ready_counts_add_up_into_longer_periods_but_not_shorter():
    months = pd.period_range("2025-01", periods=7, freq="M").astype(str)
    counts = pd.DataFrame({"period": months, "count": range(1, 8)})
    assert periods(counts, period="quarter")["count"].tolist() == [6, 15, 7]
    assert partial(counts, period="quarter") == [False, False, True]
    with pytest.raises(TelrelError, match="by month cannot be turned into counts by week"):
        periods(counts, period="week")


def test_a_table_that_is_neither_log_nor_counts_is_refused():
    with pytest.raises(TelrelError, match="a log with a `start`, or ready counts"):
        calc("trend", pd.DataFrame({"opened": ["2025-01-01"], "users": [3]}))


def with_unknown_times(unknown):
    days = [f"2025-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 11)]
    times = ["10:00"] * (len(days) - unknown) + ["Unknown"] * unknown
    return pd.DataFrame({"start_date": days, "start_time": times, "duration": 60, "users": 10})


YEAR = {"period": "month", "span": {"from": 2025, "to": 2025}}


@pytest.mark.parametrize("method", ["control_chart", "trend", "outage_summary"])
@pytest.mark.parametrize("unknown", [30, 119])
def test_outages_in_no_period_stand_beside_the_headline(method, unknown):
    step = calc(method, with_unknown_times(unknown), **YEAR)
    said = f"{unknown} outages could not be placed in a period"
    assert any(said in each for each in [step.headline, *step.caveats])


def test_outages_in_no_period_qualify_an_all_clear():
    few = calc("control_chart", with_unknown_times(9), mean=10, **YEAR)
    assert few.headline == (
        "2025-12 had 1 outage where 10 were expected: within the limits, not counting 9 outages "
        "of unknown period."
    )
    assert few.result.concern == 0
    doubted = calc("control_chart", with_unknown_times(30), mean=10, **YEAR)
    assert "fallen" not in doubted.headline
    assert doubted.result.caveats[0].startswith("25% of the outages are in no period")
    many = chart(with_unknown_times(30), mean=10, **YEAR)
    assert "could put it above the upper limit" in many.headline
    assert many.result.concern > 0
    assert "better" not in set(many.tables["periods"].frame["status"])


def test_ready_counts_of_unknown_period_are_in_the_headline():
    counts = pd.DataFrame({"period": ["2025Q1", "2025Q2", "Unknown"], "count": [5, 6, 40]})
    assert "40 outages could not be placed" in calc("control_chart", counts).headline


TWO_YEARS = {"from": 2024, "to": 2025}


@pytest.fixture
def monthly():
    starts = pd.date_range("2024-01-01", "2025-12-31", freq="MS") + pd.Timedelta(days=9, hours=9)
    log = pd.DataFrame({"start": starts, "duration": 180, "users": 10, "site": 4})
    return log.assign(year=starts.year, fy="FY" + starts.year.astype(str), region="N")


@pytest.mark.parametrize("zone", ["UTC", "America/New_York"])
@pytest.mark.parametrize("span", [TWO_YEARS, {"from": 2025, "to": 2025}, {}])
@pytest.mark.parametrize(
    "where",
    [
        "start >= '2025-01-01'",
        "year(start) = 2025 and region = 'N' and site = 4 and users > 1",
        "start >= '2025-01-01' and end - start > interval 2 hour",
        "end >= '2025-01-01'",
        "start >= '2025-01-01' and region is not null",
        "year = 2025",
    ],
)
def test_periods_that_where_cuts_off_do_not_count_as_zero(monthly, where, span, zone):
    step = chart(monthly, where=where, span=span, timezone=zone)
    assert step.tables["periods"].frame["count"].tolist() == [3, 3, 3, 3]
    assert step.tables["summary"].frame[["mean", "baseline_periods"]].iloc[0].tolist() == [3, 4]


@pytest.mark.parametrize("span", [TWO_YEARS, {"from": 2025, "to": 2025}])
def test_quiet_periods_that_where_picks_count_as_zero(monthly, daily_log, span):
    picked = {"where": "start >= '2025-01-01'", "span": span}
    assert periods(monthly.iloc[[2, 16]], **picked)["count"].tolist() == [0, 1, 0, 0]
    busy = periods(daily_log("2025-04-01", "2025-06-30"), **picked)
    assert busy["count"].tolist() == [0, 91, 0, 0]
    assert "partial" not in set(busy["status"])


def test_a_period_that_where_cuts_short_is_partial(monthly):
    where = "start >= '2025-01-05' and start < '2025-09-20'"
    assert partial(monthly, where=where, span=TWO_YEARS) == [True, False, True]
    assert partial(monthly, where="start >= '2030-01-01'", span=TWO_YEARS) == []


def test_a_stretch_that_where_cuts_from_the_middle_is_partial(monthly):
    picked = {"where": "start not between '2024-05-01' and '2024-09-30 23:59'", "span": TWO_YEARS}
    assert partial(monthly, **picked) == [False, True, True, *[False] * 5]
    found = calc("outage_summary", monthly, subscribers=100, **picked).tables["periods"].frame
    assert found["availability"].isna().tolist() == found["partial"].tolist()


@pytest.mark.parametrize("where", ["isodow(start) > 5", "hour(start) = 12", "day(start) <> 9"])
def test_a_where_that_takes_a_share_of_every_period_leaves_them_whole(daily_log, where):
    log = daily_log("2024-01-01", "2025-12-31")
    assert partial(log, where=where, span=TWO_YEARS) == [False] * 8


def test_a_where_on_text_that_picks_a_stretch_of_time_gets_a_caveat(monthly):
    def caveats(**parameters):
        return " ".join(calc("control_chart", monthly, **parameters).result.caveats)

    assert "no outage in the first 4 quarters" in caveats(where="fy = 'FY2025'")
    assert "no outage in the last 4 quarters" in caveats(where="fy = 'FY2024'")
    assert "no outage" not in caveats(where="fy = 'FY2025'", span={"from": 2025})
    assert "no outage" not in caveats(where="region = 'N'")


@pytest.mark.parametrize(
    ("header", "step", "first"),
    [
        ("Date", "MS", "2024-01"),
        ("Date", "ME", "2024-01"),
        ("Date", "QS", "2024Q1"),
        ("Date", "YE", "2024"),
        ("Date", "W-MON", "2024-01-01/2024-01-07"),
        ("Date", "D", "2024-01-01"),
        ("Quarter start", "QS", "2024Q1"),
        ("Week ending", "W-SUN", "2024-01-01/2024-01-07"),
    ],
)
def test_ready_counts_may_be_dated(header, step, first):
    dates = pd.date_range("2024-01-01", periods=5, freq=step).astype(str)
    found = periods(pd.DataFrame({header: dates, "Outages": range(5)}))
    assert found["count"].tolist() == [0, 1, 2, 3, 4]
    assert str(found["period"].iloc[0]) == first


@pytest.mark.parametrize(("exclude", "left"), [("2025Q1", 7), (2024, 4), (["2025Q1"], 7)])
def test_one_period_may_be_excluded_without_a_list(monthly, exclude, left):
    assert (
        periods(monthly, baseline={"exclude": exclude, "periods": "all"})["in_baseline"].sum()
        == left
    )


def test_a_logs_own_column_named_period_gets_a_mend_that_works(monthly):
    log = monthly.drop(columns="year").assign(Period="night")
    assert 'columns: {shift: "Period"}' in " ".join(calc("trend", log).result.notes)
    config = {
        "data": {"log": {"columns": {"shift": "Period"}}},
        "steps": {"s": {"use": "trend", "by": "shift"}},
    }
    assert not len(run(config, data={"log": log}).inputs["log"].problems)


def test_a_where_on_time_is_followed_through_definitions_and_thresholds(monthly):
    config = {
        "data": {"log": {}},
        "thresholds": {"since": "2025-02-01"},
        "definitions": {"recent": "start >= since::timestamptz"},
        "steps": {"s": {"use": "outage_summary", "where": "recent", "span": TWO_YEARS}},
    }
    found = run(config, data={"log": monthly}).steps["s"].tables["periods"].frame
    assert found["outages"].tolist() == [2, 3, 3, 3]
    assert found["partial"].tolist() == [True, False, False, False]
