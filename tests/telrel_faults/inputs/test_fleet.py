import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

MODEL = {"target": "y", "drivers": ["a", "b"]}


def issues(found):
    return {issue.reason: list(issue.rows) for issue in found.result.issues}


def test_the_order_of_rows_does_not_matter(forecast, fleet):
    frame = fleet(3, 80)
    expected = forecast(frame, **MODEL).summary
    for shuffled in (frame.sample(frac=1, random_state=0), frame.sort_values("time")):
        assert_frame_equal(forecast(shuffled, **MODEL).summary, expected)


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
    assert "stop so early for 1 device" in forecast(fleet(2, 100)[:150], target="y").caveats


@pytest.mark.parametrize("by", [(), ("device",)])
def test_no_rows_give_the_usual_tables(forecast, fleet, by):
    frame = fleet(points=50) if by else fleet(points=50).drop(columns="device")
    full, empty = (forecast(f, by=by, fault_below=1, **MODEL).result for f in (frame, frame[:0]))
    for name, table in full.tables.items():
        assert empty.tables[name].columns == table.columns
    assert "no readings" in empty.headline
