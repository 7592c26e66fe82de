import numpy as np
import pandas as pd
import pytest

from telrel_core import calc

TIME = np.arange(90)
STEADY = -10 + np.random.default_rng(0).normal(0, 0.05, 90)
DAYS = pd.date_range("2025-01-01", periods=90)


def step(y=STEADY, **settings):
    frame = pd.DataFrame({"time": DAYS, "y": y})
    return calc("fault_forecast", frame, **{"target": "y", "fault_below": -24} | settings)


@pytest.mark.parametrize("settings", [{}, {"reporting_period": "2025Q1"}])
def test_clean_readings_have_no_caveat(settings):
    assert not step(**settings).caveats


@pytest.mark.parametrize(
    ("y", "settings", "doubt"),
    [
        (np.where(TIME > 87, -np.inf, STEADY), {"model": "cochrane_orcutt"}, "is dark"),
        (np.where(TIME > 88, -25, STEADY), {"resample": "5d"}, "past the level, yet"),
        (np.where(TIME > 87, np.nan, STEADY), {}, "latest rows have no reading"),
        (np.where(TIME > 87, "LOS", STEADY.astype(str)), {}, "latest rows have no reading"),
        (np.where(TIME > 88, -15, STEADY), {}, "last reading jumped"),
        (np.where(TIME == 85, -40, STEADY), {}, "Recent readings went past"),
        (STEADY, {"horizon": 100}, "further ahead than the readings go back"),
        (STEADY, {"reporting_period": "2025Q2"}, "lies in the past"),
        (STEADY, {"reporting_period": "2025-04", "horizon": 40}, "no reading in"),
        (STEADY * 0 - 40, {}, "idle port"),
        (STEADY + 1.05**TIME, {"order": 1}, "not stable"),
    ],
)
def test_each_doubt_is_raised_with_its_mend(y, settings, doubt):
    (caveat,) = (each for each in step(y, **settings).result.caveats if doubt in each)
    assert caveat.mend


def test_a_device_with_much_text_is_not_dropped_in_silence():
    frame = pd.DataFrame({"a": STEADY, "b": np.where(TIME > 70, "LOS", STEADY.astype(str))})
    assert "text among their numbers: b" in calc("fault_forecast", frame).caveats[0]


@pytest.mark.parametrize("header", ["time", "Polled"])
def test_nothing_after_the_reporting_period_counts(header):
    frame = pd.DataFrame({header: DAYS, "y": np.where(TIME > 70, -40, STEADY)})
    alarms = pd.DataFrame({"start": DAYS[[71]]})
    found = calc(
        "fault_forecast", frame, fault_below=-24, alarms=alarms, reporting_period="2025-02"
    )
    summary = found.tables["summary"].frame.iloc[0]
    assert (summary["status"], summary["readings"], summary["incidents"]) == ("clear", 59, 0)
