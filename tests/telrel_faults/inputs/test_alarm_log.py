import numpy as np
import pandas as pd
import pytest

from telrel_core import InputError
from telrel_faults.inputs.alarm_log import score_alarms


def score(alarms, warned, reach=10):
    time = np.arange(200)
    readings = pd.DataFrame({"device": 0, "time": time, "value": time / 2, "watched": time >= 30})
    log = pd.DataFrame(alarms, columns=["start", "end"], dtype=int).assign(device=0)
    return score_alarms(log, readings.assign(warned=np.isin(time, warned)), np.array([reach]))


def test_a_warning_counts_only_within_reach_before_the_alarm():
    found = score([(20, 20), (60, 60), (100, 100), (140, 140), (400, 400)], [53, 57, 89, 140])
    assert found.incidents["judged"].tolist() == [False, True, True, True, False]
    assert found.incidents["lead"].fillna(-1).tolist() == [-1, 7, -1, -1, -1]
    assert found.incidents["reading"].fillna(-1).tolist() == [10, 30, 50, 70, -1]
    assert found.false_alarms["start"].tolist() == [89]


def test_a_flapping_alarm_is_one_incident():
    incidents = score([(50, 80), (55, 56), (88, 88), (120, 120)], []).incidents
    assert incidents[["start", "end", "alarms"]].to_numpy().tolist() == [[50, 88, 3], [120, 120, 1]]


def test_a_run_of_warnings_is_one_false_alarm_and_an_open_one_is_none():
    found = score([], [40, 41, 48, 100, 195])
    assert found.false_alarms[["start", "end"]].to_numpy().tolist() == [[40, 48], [100, 100]]


@pytest.fixture(scope="module")
def cycles(wave, hours):
    """A wave that dips under 420 at these steps, and a steady port that fails with no warning."""
    y, time = wave(600), hours(600)
    dips = np.flatnonzero((y[1:] < 420) & (y[:-1] >= 420)) + 1
    steady = 500 + np.random.default_rng(0).normal(size=600)
    steady[590:] = 0
    log = pd.DataFrame({"device": ["wave"] * len(dips) + ["steady"], "start": time[[*dips, 590]]})
    return pd.DataFrame({"time": time, "wave": y, "steady": steady}), log


def test_a_cycle_is_foreseen_and_a_sudden_failure_is_missed(forecast, cycles):
    readings, log = cycles
    found = forecast(readings, fault_below=420, inputs={"alarms": log.drop(index=2)})
    counts = found.summary.set_index("device")[["hits", "misses", "false_alarms"]]
    assert counts.loc["wave"].tolist() == [4, 0, 1]
    assert counts.loc["steady"].tolist() == [0, 1, 0]
    assert found.incidents["lead_minutes"].dropna().tolist() == [15 * 60] * 4
    assert "4 hits, 1 miss and 1 false alarm, with a mean lead time of 15 hours" in found.notes
    assert "too few" not in found.notes


@pytest.mark.parametrize("alarms", [0, 1])
def test_under_two_incidents_are_too_few(forecast, cycles, alarms):
    readings, log = cycles
    found = forecast(readings, target="wave", fault_below=420, inputs={"alarms": log[:alarms]})
    assert "too few to say whether faults can be forecast" in found.notes


def test_alarms_that_match_nothing_are_named(forecast, cycles):
    readings, log = cycles
    log = log.replace({"device": {"steady": "stedy"}})
    log.loc[0, "start"] = pd.NaT
    notes = forecast(readings, fault_below=420, inputs={"alarms": log}).notes
    assert "Not matched to any device: 1 alarm, of stedy." in notes
    assert "for want of a start time: 1 alarm" in notes


def test_a_fleets_alarms_must_name_their_device(forecast, cycles):
    readings, log = cycles
    with pytest.raises(InputError, match="which device raised them"):
        forecast(readings, fault_below=420, inputs={"alarms": log[["start"]]})


def test_a_resampled_reading_cannot_warn_of_an_alarm_within_its_own_interval(forecast, hours):
    y = 100 - 0.1 * np.arange(600) + np.random.default_rng(0).normal(0, 0.001, 600)
    readings, options = pd.DataFrame({"time": hours(600), "y": y}), {"resample": "2h", "horizon": 1}
    # The mean of hours 502 and 503 is the first under 49.8, so hours 500 and 501 give the warning.
    outcomes = [
        forecast(
            readings, fault_below=49.8, inputs={"alarms": pd.DataFrame({"start": start})}, **options
        )
        .incidents["outcome"]
        .item()
        for start in (hours(600)[[501]], hours(600)[[503]])
    ]
    assert outcomes == ["miss", "hit"]
