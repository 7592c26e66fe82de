import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from pytest import approx

from telrel_core import InputError

MODEL = {"target": "y", "drivers": ["a", "b"]}


def issues(found):
    return {issue.reason: list(issue.rows) for issue in found.result.issues}


@pytest.fixture(scope="module")
def ragged(fleet):
    """Devices of different lengths, with gaps, repeats, jitter, and columns that cannot be used."""
    frame, random = fleet(12, 140), np.random.default_rng(5)
    number, step = np.divmod(frame.index, 140)
    frame["time"] += pd.to_timedelta(random.integers(0, 60, len(frame)), unit="s")
    frame.loc[number == 0, "y"] = 4.0
    frame.loc[number == 1, "b"] = 2 * frame["a"]
    frame.loc[number == 2, "a"] = np.nan
    frame.loc[number == 3, "y"] = np.nan
    frame.loc[number == 4, "y"] = 70 - 0.06 * step[number == 4]
    frame.loc[random.random(len(frame)) < 0.02, "b"] = np.nan
    lengths = np.array([140, 140, 135, 140, 130, 3, 140, 139, 131, 60, 58, 24])
    frame = frame[(step < lengths[number]) & ((number < 7) | (random.random(len(frame)) > 0.05))]
    return pd.concat([frame, frame[-30:-25]], ignore_index=True)


@pytest.mark.parametrize("method", ["ar", "holt_winters", "moving_average", "line"])
def test_a_device_gets_the_same_bits_alone_as_in_any_block(forecast, ragged, method):
    options = {**MODEL, "by": ["device"], "fault_below": 60, "driver_method": method, "season": 5}
    together = forecast(ragged, **options)
    for device in ["d1", "d2", "d4", "d6", "d8", "d10"] if method == "ar" else ["d6", "d8"]:
        alone = forecast(ragged[ragged["device"] == device], **options)
        for name in together.result.tables.keys() - {"at_risk"}:
            rows = getattr(together, name).query("device == @device").reset_index(drop=True)
            expected = getattr(alone, name).reset_index(drop=True)
            assert_frame_equal(rows, expected, check_exact=True, obj=f"{device} {name}")


def test_each_awkward_device_gets_its_reason_and_the_rest_go_on(forecast, ragged):
    summary = forecast(ragged, by=["device"], **MODEL).summary.set_index("device")
    assert summary["reason"].dropna().to_dict() == {
        "d0": "Its readings never change",
        "d3": "It has no readings",
        "d5": "It has too few readings in a row for the model",
    }
    assert summary["drivers_left_out"].dropna().to_dict() == {"d1": "b", "d2": "a"}
    assert summary["final_forecast"].notna().sum() == 9


def test_the_order_of_rows_does_not_matter(forecast, fleet):
    frame = fleet(3, 80)
    expected = forecast(frame, **MODEL).summary
    for shuffled in (frame.sample(frac=1, random_state=0), frame.sort_values("time")):
        assert_frame_equal(forecast(shuffled, **MODEL).summary, expected)


def test_one_column_a_device_gives_the_same_as_long_form(forecast, fleet):
    frame = fleet(3, 80)
    wide = frame.pivot(index="time", columns="device", values="y").reset_index()
    assert_frame_equal(forecast(wide).forecast, forecast(frame, target="y").forecast)


def test_a_column_of_text_among_the_devices_is_named(forecast, fleet):
    frame = fleet(points=40).drop(columns="device").astype({"a": "str"})
    found = forecast(frame)
    assert found.summary["device"].tolist() == ["b", "y"]
    assert "not columns of numbers: a." in found.notes


def test_several_targets_of_each_device_are_named_apart(forecast, fleet):
    summary = forecast(fleet(2, 60), target=["y", "a"]).summary
    pairs = summary[["device", "target"]].to_numpy().tolist()
    assert pairs == [["d0", "a"], ["d0", "y"], ["d1", "a"], ["d1", "y"]]


def test_rows_with_no_device_are_a_group_of_their_own(forecast, fleet):
    frame = fleet(2, 60).replace({"device": {"d1": None}})
    summary = forecast(frame, by=["device"], target="y").summary
    assert summary["device"].isna().tolist() == [False, True]
    assert summary["readings"].tolist() == [60, 60]


def test_no_lag_reaches_across_missing_rows(forecast, wave, hours):
    frame = pd.DataFrame({"time": hours(277), "y": wave()}).drop(index=[*range(90, 131), 260, 275])
    found = forecast(frame)
    assert list(found.coefficients["estimate"]) == approx([500, 1.997259, -1])
    assert list(found.forecast["forecast"]) == approx(wave(292)[277:])
    assert found.summary["missing_steps"].item() == 43
    assert found.diagnostics["fitted_rows"].item() == 277 - 43 - 2 - 2 - 2 - 1


def test_repeated_times_are_averaged_and_counted(forecast, fleet):
    frame = fleet(points=80)
    twice = pd.concat([frame.assign(y=frame["y"] + 1), frame.assign(y=frame["y"] - 1)])
    found = forecast(twice.reset_index(drop=True), **MODEL)
    assert_frame_equal(found.coefficients, forecast(frame, **MODEL).coefficients)
    assert found.summary["repeats"].item() == 80
    assert "were averaged" in found.notes


def test_jitter_makes_no_gaps(forecast, fleet):
    frame = fleet(points=2000)
    seconds = np.random.default_rng(0).choice([11.2, 11.7, 11.8], 2000).cumsum()
    frame["time"] = frame["time"][0] + pd.to_timedelta(seconds, unit="s")
    summary = forecast(frame, target="y").summary
    assert summary[["readings", "missing_steps", "repeats"]].iloc[0].tolist() == [2000, 0, 0]


@pytest.mark.parametrize("interval", ["3h", "1D"])
def test_resampling_matches_pandas(forecast, fleet, interval):
    frame = fleet(points=2400).drop(index=range(500, 600))
    if interval == "1D":
        frame["time"] = frame["time"].dt.tz_convert("America/New_York")
    means = frame.resample(interval, on="time")[["y", "a", "b"]].mean().dropna().reset_index()
    found = forecast(frame, resample=interval, **MODEL).forecast.drop(columns="device")
    assert_frame_equal(found, forecast(means, **MODEL).forecast)


@pytest.mark.parametrize("frequency", ["D", "W", "MS", "ME", "QS", "YS", "15min"])
def test_forecast_times_follow_the_calendar(forecast, noisy, frequency):
    times = pd.date_range(end="2025-11-10", periods=55, freq=frequency, tz="America/New_York")
    found = forecast(pd.DataFrame({"time": times[:40], "y": noisy(points=40)[0][0]}))
    assert found.forecast["time"].tolist() == times[40:].tolist()


def test_every_row_that_is_not_used_is_listed(forecast, fleet):
    frame = fleet(points=100)
    frame.loc[3, "time"] = pd.NaT
    frame.loc[5, "time"] -= pd.DateOffset(years=20)
    frame.loc[[7, 9], "y"] = [np.nan, 1e300]
    frame.loc[11, "a"] = np.nan
    found = forecast(frame, **MODEL)
    assert issues(found) == {
        "The time is unknown": [3],
        "It lies before a very long gap": [5],
        "There is no reading": [7, 9],
        "Too large to be a reading": [9],
        "A driver is unknown, so it is not in the fit": [11],
    }
    assert found.summary["readings"].item() == 96


def test_a_device_that_fell_silent_is_noted(forecast, fleet):
    assert "lies in the past for 1 device" in forecast(fleet(2, 100)[:150], target="y").notes


@pytest.mark.parametrize("by", [(), ("device",)])
def test_no_rows_give_the_usual_tables(forecast, fleet, by):
    frame = fleet(points=50) if by else fleet(points=50).drop(columns="device")
    full, empty = (forecast(f, by=by, fault_below=1, **MODEL).result for f in (frame, frame[:0]))
    for name, table in full.tables.items():
        assert empty.tables[name].columns == table.columns
    assert "no readings" in empty.headline


@given(
    rows=st.lists(
        st.tuples(
            st.sampled_from("pq"),
            st.integers(0, 40),
            st.sampled_from([0, 1, 1, 2.5, -3, 1e-200, 1e99, np.nan]),
            st.sampled_from([0, 1, 7, 1e99, np.nan]),
        ),
        max_size=80,
    ),
    order=st.sampled_from([None, None, 0, 3, 12]),
    method=st.sampled_from(["ar", "brown", "holt_winters", "moving_average", "line"]),
    holdout=st.sampled_from([0, 1, 15]),
)
def test_any_readings_give_a_forecast_or_a_reason(forecast, hours, rows, order, method, holdout):
    frame = pd.DataFrame(rows, columns=["device", "time", "y", "a"])
    frame = frame.astype({"device": "str", "time": int, "y": float, "a": float})
    frame["time"] = hours(41)[frame["time"]]
    options = {"order": order, "driver_method": method, "holdout": holdout, "season": 4}
    summary = forecast(frame, target="y", drivers="a", fault_above=5, horizon=2, **options).summary
    assert len(summary) == frame["device"].nunique()
    assert (summary["fault_probability"].between(0, 1) | summary["reason"].notna()).all()


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        (["y"], {"horizon": 10_001}, "limits.horizon"),
        (["y"], {"resample": "1h"}, "needs the time of each reading"),
        (["time"], {}, "no column of numbers"),
    ],
)
def test_what_cannot_be_done_is_refused(forecast, fleet, columns, options, message):
    with pytest.raises(InputError, match=message):
        forecast(fleet(points=30)[columns], **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "y", "drivers": "y"}, "would drive itself"),
        ({"fault_below": 5, "fault_above": 3}, "must be less than"),
        ({"resample": 5}, "not an interval"),
        ({"resample": "1M"}, "not an interval"),
        ({"alarms": "log"}, "alarms need"),
    ],
)
def test_parameters_that_make_no_sense_are_refused(forecast, options, message):
    with pytest.raises(ValueError, match=message):
        forecast(pd.DataFrame(), **options)
