import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc
from telrel_core.testing import check_method
from telrel_traffic.methods.traffic_factors import TRAFFIC_FACTORS

# 7 April 2025 is a Monday, and that month has 22 weekdays and 8 other days.
CALLS = [
    ("2025-04-07 09:50", 30, 28),  # paid from 09:52: 8 minutes in hour 9, and 20 in hour 10
    ("2025-04-07 10:15", 12, 10),
    ("2025-04-07 10:30", 8, 0),
    ("2025-04-07 15:05", 13, 12),
    ("2025-04-12 11:10", 26, 25),
]


def calls(records=CALLS, **more):
    return pd.DataFrame(records, columns=["start", "occupied_minutes", "paid_minutes"]).assign(
        **more
    )


def hourly_totals(first="2025-04-01", last="2025-04-30 23:00", tz=None):
    hours = pd.date_range(first, last, freq="h", tz=tz)
    paid = np.where(hours.hour == 10, 1_000, 400) * np.where(hours.day_of_week < 5, 1, 0.5)
    return pd.DataFrame({"hour": hours, "paid_minutes": paid, "occupied_minutes": paid / 0.8})


def measure(frame, **parameters):
    return calc("traffic_factors", frame, **parameters)


def summary(step):
    return step.tables["summary"].frame.iloc[0]


def test_factors_match_a_calculation_by_hand():
    found = summary(measure(calls()))
    assert found["busy_hour"] == 10
    assert found["busy_hour_ratio"] == pytest.approx(30 / 50)
    assert found["efficiency"] == pytest.approx(30 / (20 + 12 + 8))
    assert found["weekend_ratio"] == pytest.approx(25 / 50)
    assert found["day_ratio"] == pytest.approx(1 / 26)
    assert found["erlangs"] == pytest.approx(40 / 60)


def test_unpaid_calls_outside_the_busy_hour_move_no_factor_but_are_a_caveat():
    step = measure(calls([*CALLS, ("2025-04-07 03:01", 55, 0)]))
    assert summary(step).equals(summary(measure(calls())))
    assert any("fuller in another hour" in each for each in step.result.caveats)


def test_an_end_time_serves_for_the_occupied_time():
    frame = calls()
    frame["end"] = pd.to_datetime(frame["start"]) + pd.to_timedelta(
        frame.pop("occupied_minutes"), "min"
    )
    assert summary(measure(frame)).equals(summary(measure(calls())))


def test_without_occupied_time_the_efficiency_is_unknown():
    found = summary(measure(calls().drop(columns="occupied_minutes")))
    assert found[["efficiency", "erlangs"]].isna().all()
    assert found["weekend_ratio"] == 0.5


def test_a_call_over_midnight_is_split_between_friday_and_saturday():
    found = summary(measure(calls([("2025-04-11 23:40", 25, 25), ("2025-04-12 12:10", 5, 5)])))
    assert found["weekend_ratio"] == pytest.approx(10 / 20)


def test_hours_are_those_of_the_local_clock_in_a_half_hour_zone():
    step = measure(calls([("2025-04-07T04:20:00Z", 30, 30)]), timezone="Asia/Kolkata")
    assert step.tables["hours"].frame["paid_minutes"][9:11].tolist() == [10, 20]


def test_the_busy_hour_stays_put_when_the_clocks_change():
    totals = hourly_totals("2025-10-27", "2025-11-09 23:00", "America/New_York")
    found = summary(measure(totals, timezone="America/New_York"))
    assert (found["busy_hour"], found["busy_hour_ratio"]) == (10, pytest.approx(1_000 / 10_200))


def test_measured_factors_turn_the_months_minutes_back_into_the_measured_erlangs():
    totals = hourly_totals()
    found = summary(measure(totals))
    factors = found[["weekend_ratio", "busy_hour_ratio", "efficiency"]].to_dict()
    month = pd.DataFrame({"month": ["2025-04"], "paid_minutes": totals["paid_minutes"].sum()})
    converted = calc("busy_hour_traffic", month, **factors).tables["rows"].frame.iloc[0]
    assert converted["erlangs"] == pytest.approx(1_250 / 60) == found["erlangs"]
    assert converted["day_ratio"] == pytest.approx(found["day_ratio"])


def test_totals_may_give_a_date_beside_the_number_of_the_hour():
    totals = hourly_totals()
    split = totals.assign(date=totals["hour"].dt.date, hour=totals["hour"].dt.hour)
    assert summary(measure(split)).equals(summary(measure(totals)))


def test_missing_hours_of_totals_are_not_taken_for_silence():
    whole, gappy = hourly_totals(), hourly_totals().drop([0, 1, 2, 34, 35, 110, 719])
    assert summary(measure(gappy)).equals(summary(measure(whole)))


def test_a_public_holiday_is_not_a_weekday():
    found = summary(measure(hourly_totals("2025-06-30", "2025-07-06 23:00"), country="US"))
    assert found[["weekdays_sampled", "non_weekdays_sampled"]].tolist() == [4, 3]


def test_days_without_records_are_skipped_or_counted_as_the_user_says():
    assert summary(measure(calls(), empty_days="zero"))["weekend_ratio"] == pytest.approx(25 / 10)
    assert any("empty_days: zero" in note for note in measure(calls()).result.notes)


def test_a_first_day_that_the_log_cuts_short_is_left_out_and_listed():
    starts = pd.date_range("2025-04-07 14:05", "2025-04-10 23:55", freq="10min")
    step = measure(pd.DataFrame({"start": starts, "paid_minutes": 3, "occupied_minutes": 4}))
    assert summary(step)["busy_hour_ratio"] == pytest.approx(1 / 24)
    assert len(step.left_out) == 60


def test_without_a_weekend_r_and_d_are_unknown():
    assert summary(measure(calls(CALLS[:4])))[["weekend_ratio", "day_ratio"]].isna().all()


@pytest.mark.parametrize("by", [[], ["route"]])
def test_routes_are_measured_apart_with_or_without_by(by):
    frame = pd.concat([calls(route="A"), calls(CALLS[3:], route="B")], ignore_index=True)
    table = measure(frame, by=by).tables["summary"].frame
    assert dict(zip(table["route"], table["busy_hour"], strict=True)) == {"A": 10, "B": 15}


def test_totals_of_several_unnamed_routes_are_refused_with_the_column_to_group_by():
    frame = pd.concat([hourly_totals().assign(link=name) for name in "AB"], ignore_index=True)
    with pytest.raises(TelrelError, match=r"by: \[link\]"):
        measure(frame)


@pytest.mark.parametrize(
    "bad",
    [("2025-04-07 10:20", 2, 9), ("2025-04-07 10:20", 20_000, 1), ("2025-04-07 10:20", 5, None)],
)
def test_an_impossible_or_unknown_call_moves_no_factor(bad):
    assert summary(measure(calls([*CALLS, bad]))).equals(summary(measure(calls())))


def test_seconds_under_a_header_without_a_unit_are_questioned():
    starts = pd.date_range("2025-04-07 09:01", periods=40, freq="7min")
    with pytest.raises(TelrelError, match="seconds"):
        measure(pd.DataFrame({"start": starts, "duration": 200, "paid": 180}))


def test_a_paid_flag_is_not_taken_for_one_minute():
    starts = pd.date_range("2025-04-07 09:01", periods=40, freq="7min")
    with pytest.raises(TelrelError, match="no and yes"):
        measure(pd.DataFrame({"start": starts, "duration": 5, "paid": [0, 1, 1, 1] * 10}))


def test_a_paid_flag_is_seen_in_a_small_sample_too():
    flags = calls().assign(paid_minutes=[1, 1, 0, 1, 1])
    with pytest.raises(TelrelError, match="no and yes"):
        measure(flags)
    assert summary(measure(flags, records="calls"))["erlangs"] == pytest.approx(40 / 60)


def test_totals_of_a_half_hour_zone_are_refused_until_the_zone_is_set():
    totals = hourly_totals(tz="Asia/Kolkata").astype({"hour": str})
    with pytest.raises(TelrelError, match=r"UTC.*30 minutes past.*Set timezone"):
        measure(totals)
    found = summary(measure(totals, timezone="Asia/Kolkata"))
    assert (found["busy_hour"], found["busy_hour_ratio"]) == (10, pytest.approx(1_000 / 10_200))


@pytest.mark.parametrize("form", ["{}", "{:02}:00"])
def test_hours_numbered_from_1_to_24_are_refused(form):
    totals = hourly_totals()
    hours = (totals["hour"].dt.hour + 1).map(form.format)
    with pytest.raises(TelrelError, match="from 0 to 23"):
        measure(totals.assign(date=totals["hour"].dt.date, hour=hours))


@pytest.mark.parametrize(
    ("rows", "records"),
    [
        (slice(0, None, 24), "auto"),
        (slice(0, None, 24), "hourly"),
        (slice(10, None, 24), "auto"),
        (slice(0, None, 6), "auto"),
        (slice(0, 1), "auto"),
    ],
)
def test_totals_of_more_than_an_hour_are_refused(rows, records):
    with pytest.raises(TelrelError, match="cannot show a busy hour"):
        measure(hourly_totals()[rows], records=records)


def test_a_few_calls_on_the_hour_are_not_taken_for_totals_of_several_hours():
    starts = ["2025-01-06 10:00", "2025-01-06 14:00", "2025-01-11 10:00"]
    found = summary(measure(pd.DataFrame({"start": starts, "paid_minutes": [60, 20, 40]})))
    assert found["busy_hour_ratio"] == pytest.approx(60 / 80)


def test_hours_that_no_day_records_are_pointed_out():
    totals = hourly_totals()
    office = totals[totals["hour"].dt.hour.between(8, 17)]
    for frame, noted in ((totals, False), (office, True)):
        assert bool(measure(frame).result.caveats) == noted


def test_only_the_reporting_period_is_measured_if_it_has_records():
    totals = hourly_totals("2025-03-01")
    totals.loc[totals["hour"] < "2025-04-01", "paid_minutes"] /= 2
    step = measure(totals, reporting_period="2025-04")
    assert summary(step).equals(summary(measure(hourly_totals())))
    assert not step.result.caveats
    assert "before 2025-05" in measure(totals, reporting_period="2025-05").result.caveats[0]


def test_a_mistyped_year_is_named():
    with pytest.raises(TelrelError, match=r"2052-04-07.*limits\.periods"):
        measure(calls([*CALLS, ("2052-04-07 10:20", 2, 1)]))


def test_the_method_keeps_the_plugin_contract():
    check_method(TRAFFIC_FACTORS, calls())
