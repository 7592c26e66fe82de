import numpy as np
import pandas as pd
from pytest import approx


def test_a_chain_carries_an_upstream_wave_to_the_target(forecast, wave):
    c = wave(292)
    b = 2 * c + 30 * np.sin(0.5 * np.arange(292))
    frame = pd.DataFrame({"A": 7 + 0.5 * b, "B": b, "C": c})
    found = forecast(frame[:277], topology={"A": ["B"], "B": ["C"]})
    assert found.coefficients["term"].tolist() == ["intercept", "B"]
    assert list(found.forecast["forecast"]) == approx(list(frame["A"][277:]), abs=1e-5)


def test_errors_that_share_an_upstream_source_cancel(forecast):
    c, own1, own2, own = np.random.default_rng(0).normal(size=(4, 3000))
    b1, b2 = 10 * c + own1, 10 * c + own2
    frame = pd.DataFrame({"A": b1 - b2 + own, "B1": b1, "B2": b2, "C": c})
    topology = {"A": ["B1", "B2"], "B1": "C", "B2": "C"}
    found = forecast(frame, topology=topology, model="cochrane_orcutt").forecast
    assert list(found["upper"] - found["forecast"]) == approx([1.96 * 3**0.5] * 15, rel=0.05)


def test_time_as_a_driver_is_a_straight_line_trend(forecast):
    y = 20 - 0.02 * np.arange(200) + np.random.default_rng(0).normal(0, 0.3, 200)
    found = forecast(pd.DataFrame({"y": y}), drivers="time", order=0)
    line = np.polyfit(np.arange(200), y, 1)
    assert list(found.coefficients["estimate"]) == approx(line[::-1])
    assert list(found.forecast["forecast"]) == approx(np.polyval(line, np.arange(200, 215)))
