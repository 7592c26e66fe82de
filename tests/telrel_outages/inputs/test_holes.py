import numpy as np
import pandas as pd
import pytest

from telrel_core import calc


@pytest.fixture
def holed(daily_log):
    return pd.concat([daily_log("2024-01-01", "2024-05-31"), daily_log("2024-08-01", "2025-06-30")])


def chart(log, period="month", **parameters):
    step = calc("control_chart", log, period=period, **parameters)
    return step.tables["periods"].frame, step.result.caveats


def test_months_missing_from_a_log_are_unknown_and_out_of_the_baseline(holed):
    periods, [caveat] = chart(holed)
    assert periods[["count", "status"]].iloc[5:7].isna().all(axis=None)
    assert np.flatnonzero(~periods["in_baseline"]).tolist() == [5, 6, 17]
    assert "from 2024-05-31 to 2024-08-01" in caveat
    assert "2024-06 and 2024-07 are left out" in caveat
    assert "silences: quiet" in caveat.mend
    assert calc("trend", holed, period="month").result.caveats == [caveat]


def test_quarters_that_lose_a_month_are_partial(holed):
    periods, _ = chart(holed, "quarter")
    assert np.flatnonzero(periods["status"] == "partial").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("parameters", "doubts"), [({"silences": "quiet"}, 0), ({"distribution": "poisson"}, 1)]
)
def test_a_silence_counts_as_zero_where_the_config_says_so(holed, parameters, doubts):
    periods, caveats = chart(holed, **parameters)
    assert periods["count"].iloc[5:7].tolist() == [0, 0]
    assert sum("silent" in caveat for caveat in caveats) == doubts


def test_a_hole_in_the_whole_log_is_one_for_every_quiet_site(holed):
    periods, [caveat] = chart(holed.assign(site=np.arange(len(holed)) % 50), by="site")
    assert periods["count"].isna().sum() == 50 * 2
    assert caveat.startswith("The log is silent")


def test_a_busy_group_may_have_a_hole_of_its_own(holed, daily_log):
    log = pd.concat([holed.assign(area="N"), daily_log("2024-01-01", "2025-06-30", area="S")])
    periods, [caveat] = chart(log, by="area")
    assert periods.loc[periods["count"].isna(), "area"].tolist() == ["N", "N"]
    assert caveat.startswith("N: The log is silent")


@pytest.mark.parametrize(
    "starts",
    [
        pd.date_range("2020-01-01", periods=48, freq="MS").repeat(30),
        pd.DatetimeIndex([d for d in pd.date_range("2020", "2023-12-31") if d.day <= 5]),
        pd.date_range("2022", "2022-12-31").append(
            pd.date_range("2023-02-15", periods=9, freq="45D")
        ),
        pd.date_range("2025-05-01", periods=4).append(pd.date_range("2025-07-01", periods=5)),
    ],
    ids=["booked monthly", "booked in one week a month", "a fall to a low level", "two bursts"],
)
def test_gaps_that_are_the_logs_habit_are_no_holes(starts):
    periods, caveats = chart(pd.DataFrame({"start": starts}))
    assert periods["count"].notna().all()
    assert not any("silent" in caveat for caveat in caveats)


def test_a_log_that_trails_off_into_the_past_is_doubted_until_its_span_is_stated(daily_log):
    early = pd.DataFrame({"start": pd.date_range("2024-06-10", periods=6, freq="30D")})
    log = pd.concat([early, *[daily_log("2024-12-01", "2025-05-31")] * 2])
    assert "Only 6 of 370 outages began before 2024-12" in chart(log)[1][0]
    assert not chart(log, span={"from": "2024-12"})[1]


def test_a_log_that_ends_before_its_span_is_not_simply_better(daily_log):
    _, caveats = chart(daily_log("2024-01-01", "2024-11-30"), span={"to": 2024})
    assert caveats == ["2024-12 has no outage at all, so its data may be missing."]


def test_ready_counts_of_zero_between_busy_periods_stand_but_are_doubted():
    periods, caveats = chart(pd.DataFrame({"count": [30, 28, 33, 0, 0, 31, 29]}), None)
    assert periods["count"].tolist()[3:5] == [0, 0]
    assert "The count is 0 in period 4 and period 5" in caveats[0]


def test_totals_that_lack_many_outages_are_a_caveat_and_few_a_note(daily_log):
    log = daily_log("2024-01-01", "2024-12-31").astype({"users": float})
    log.loc[3, "users"] = np.nan
    assert not chart(log, measure="user_minutes")[1]
    log.loc[350:, "users"] = np.nan
    assert "leave out 17 of 366 outages" in chart(log, measure="user_minutes")[1][0]
