import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

MODEL = {"target": "y", "drivers": ["a", "b"]}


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
