"""Files as they come: through the reader, with little or nothing said about their columns."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from telrel_core import InputError, calc


@pytest.fixture
def fading(hours):
    """Falls by 0.3 a step to 64.3, and so is under 62 at the eighth step after."""
    noise = np.random.default_rng(0).normal(0, 0.01, 120)
    return pd.DataFrame({"time": hours(120), "y": 100 - 0.3 * np.arange(120) + noise})


def summary(frame, **settings):
    step = calc("fault_forecast", frame, **{"fault_below": 62, "drivers": "time"} | settings)
    return step.tables["summary"].frame


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Polled at", pd.date_range("2025-01-01", periods=120, freq="h")),
        ("month", pd.period_range("2015-01", periods=120, freq="M").astype(str)),
        ("time", pd.period_range("1990Q1", periods=120, freq="Q").astype(str)),
        ("time", np.arange(120) * 300),
    ],
)
def test_a_file_with_the_newest_reading_first_is_not_fitted_backwards(fading, header, times):
    frame = pd.DataFrame({header: times, "y": fading["y"]})[::-1]
    assert summary(frame)["first_fault_step"].item() == 8


def test_two_columns_that_could_be_the_time_are_refused(fading):
    with pytest.raises(InputError, match='Any of "Polled", "Stored"'):
        summary(fading.assign(Polled=fading["time"], Stored=fading["time"]).drop(columns="time"))


def test_a_year_mistyped_forwards_does_not_become_the_last_reading(fading):
    fading.loc[50, "time"] += pd.DateOffset(years=1)
    step = calc("fault_forecast", fading, fault_below=66)
    assert step.tables["summary"].frame["last_value"].item() == fading["y"].iloc[-1]
    assert step.left_out.frame["reason"].tolist() == ["It lies alone after a very long gap"]


def test_a_device_keeps_its_header_and_survives_a_stray_word(fading):
    cells = fading["y"].astype(str).mask(fading.index == 5, "err")
    wide = pd.DataFrame({"time": fading["time"], "OLT-1": fading["y"], "port 1/1": cells})
    found = summary(wide, fault_below={"OLT-1": 62, "port 1/1": 70}).set_index("device")
    assert found["status"].to_dict() == {"OLT-1": "will cross", "port 1/1": "past level"}
    assert found["readings"].tolist() == [120, 119]


@pytest.mark.parametrize("apart", ["0s", "20ms"])
def test_ports_that_were_read_together_are_not_averaged_into_one(fading, apart):
    other = fading.assign(y=100.0, port="b", time=fading["time"] + pd.Timedelta(apart))
    frame = pd.concat([fading.assign(port="a"), other])
    with pytest.raises(InputError, match='"port" tells apart readings'):
        summary(frame)
    assert summary(frame, resample="1h")["last_value"].item() == approx(82.15, abs=0.02)


def test_a_column_that_merely_labels_readings_is_no_device(fading):
    labelled = fading.assign(shift=np.resize(["day", "late", "night"], 120))
    twice = pd.concat([labelled, labelled])
    assert summary(labelled)["readings"].item() == summary(twice)["readings"].item() == 120


@pytest.mark.parametrize("key", ["step", "time"])
def test_futures_go_to_the_steps_that_they_name(key):
    x = np.random.default_rng(1).normal(50, 5, 80)
    frame = pd.DataFrame({"time": np.arange(80), "x": x, "y": 2 * x + np.sin(x) / 1000})
    futures = pd.DataFrame({key: np.array([3, 1, 2]) + 79 * (key == "time"), "x": [30, 10, 20]})
    step = calc("fault_forecast", frame, drivers="x", horizon=3, driver_futures=futures)
    assert step.tables["forecast"].frame["forecast"].tolist() == approx([20, 40, 60], abs=0.01)


def test_a_device_that_comes_back_past_its_level_is_not_cleared(fading):
    fading.loc[118:, "time"] += pd.Timedelta(days=30)
    fading.loc[118:, "y"] = 50
    assert summary(fading)["status"].item() == "past level"


def test_a_date_of_service_or_a_version_is_neither_the_time_nor_a_device(fading):
    serviced = np.repeat(["2024-01-01", "2024-06-01", "2025-01-01"], 40)
    frame = fading[["y"]].assign(serviced=serviced, firmware=["7.1"] * 80 + ["7.1b"] * 40)
    assert summary(frame)["first_fault_step"].item() == 8


def test_a_device_that_is_read_only_in_office_hours_is_one_device(fading):
    times = pd.date_range("2025-01-01", periods=15 * 24, freq="h")
    times = times[(times.hour >= 9) & (times.hour < 17)]
    frame = fading.assign(time=times, hour=times.hour)
    assert summary(frame, target="y")["readings"].item() == 120


def test_a_level_may_know_a_device_by_its_plain_name(fading):
    wide = fading.assign(**{"Port A": fading["y"]})
    assert summary(wide, fault_below={"port_a": 70})["status"].tolist() == ["past level", "fitted"]
