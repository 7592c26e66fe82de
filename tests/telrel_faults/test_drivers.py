import warnings

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy.signal import lfilter

from telrel_core import InputError
from telrel_faults.driver_models import DriverModel, brown_weights
from telrel_faults.parameters import FaultParameters
from telrel_faults.smoothing import Weights, smooth

METHODS = ["ar", "arima", "brown", "holt_winters", "moving_average", "line"]
END = np.array([199])


@pytest.fixture(scope="module")
def load():
    steps, noise = np.arange(200), np.random.default_rng(1).normal(size=200)
    return 30 + 0.05 * steps + 3 * np.sin(steps * np.pi / 6) + lfilter([1], [1, -0.5], noise)


def ahead(series, **settings):
    return DriverModel(**settings).project(series[None], 200, END, 10)


def test_ar_matches_statsmodels(noisy):
    from statsmodels.tsa.ar_model import ar_select_order

    series = noisy(points=200)[0][0]
    peer = ar_select_order(series, 4).model
    peer = type(peer)(series, peer.ar_lags, hold_back=4).fit()
    projection = ahead(series)
    assert projection.paths[0, 0] == approx(peer.forecast(10))
    deviation = np.sqrt((projection.noise().response[0] ** 2).cumsum())
    assert deviation == approx(peer.get_prediction(200, 209).se_mean, rel=0.02)


def test_arima_matches_statsmodels(load):
    from statsmodels.tsa.arima.model import ARIMA

    with warnings.catch_warnings(action="ignore"):
        peer = ARIMA(load, order=(2, 1, 0)).fit().get_forecast(10)
    projection = ahead(load, method="arima", arima_order=(2, 1, 0))
    assert projection.paths[0, 0] == approx(peer.predicted_mean, rel=1e-4)
    assert np.sqrt((projection.noise().response[0] ** 2).cumsum()) == approx(peer.se_mean, rel=1e-3)


def test_brown_matches_its_doubly_smoothed_form(load):
    weights = brown_weights()
    one = Weights(weights.level[3:4], weights.trend[3:4], weights.season[3:4])
    once = pd.Series(load).ewm(alpha=0.2, adjust=False).mean()
    twice = once.ewm(alpha=0.2, adjust=False).mean()
    level, trend = 2 * once[199] - twice[199], 0.2 / 0.8 * (once[199] - twice[199])
    paths = smooth(load[None], 200, END, 10, one, season=1).paths
    assert paths[0, 0] == approx(level + trend * np.arange(1, 11))


def test_holt_winters_matches_statsmodels_once_the_start_is_forgotten(load):
    from statsmodels.tsa.exponential_smoothing.ets import ETSModel

    series = pd.Series(np.tile(load[:192], 5))
    model = ETSModel(
        series, trend="add", seasonal="add", seasonal_periods=12, initialization_method="heuristic"
    )
    peer = model.smooth([0.3, 0.02, 0.3])
    weights = Weights(*np.array([[0.3], [0.02], [0.3]]))
    projection = smooth(series.to_numpy()[None], 960, np.array([959]), 30, weights, season=12)
    assert projection.paths[0, 0] == approx(peer.forecast(30).to_numpy(), abs=1e-3)
    variance = (projection.noise().response[0] ** 2).cumsum()
    expected = peer.get_prediction(960, 989).forecast_variance
    assert variance / variance[0] == approx(np.asarray(expected) / np.asarray(expected)[0])


def test_holt_winters_follows_a_season_with_a_trend():
    steps = np.arange(210)
    series = 5 + 0.1 * steps + np.array([3, 0, -1, -2])[steps % 4]
    paths = ahead(series[:200], method="holt_winters", season=4).paths
    assert paths[0, 0] == approx(series[200:], abs=0.01)


def test_moving_average_and_line_match_numpy(load):
    assert ahead(load, method="moving_average", window=5).paths[0, 0] == approx(load[-5:].mean())
    line = np.polyval(np.polyfit(np.arange(200), load, 1), np.arange(200, 210))
    assert ahead(load, method="line").paths[0, 0] == approx(line)


@pytest.mark.parametrize("method", METHODS)
def test_no_method_sees_past_its_origin(load, method):
    model, changed = DriverModel(method=method, season=12), load.copy()
    changed[171:] += 50
    paths = [model.project(s[None], 150, np.array([149, 170]), 5).paths for s in (load, changed)]
    assert np.array_equal(*paths)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_copes_with_gaps_and_a_constant_driver(forecast, fleet, method):
    frame = fleet(2, 90).assign(b=7.0).drop(index=[10, 11, 50, 88])
    frame.loc[89, "a"] = np.nan
    found = forecast(frame, target="y", drivers=["a", "b"], driver_method=method, season=6).forecast
    assert len(found) == 30
    assert ((found["lower"] < found["forecast"]) & (found["forecast"] < found["upper"])).all()


@pytest.fixture(scope="module")
def planned(fleet, plain_loop):
    frame = fleet(points=215)
    past, future = frame[:200], frame[200:].drop(columns="y")
    fit = plain_loop(past["y"].to_numpy(), past[["a", "b"]].to_numpy().T, 2)
    return past, future, fit.predict(future[["a", "b"]].to_numpy().T)


@pytest.mark.parametrize("form", ["by time", "by row", "as last rows"])
def test_given_futures_are_used_and_narrow_the_interval(forecast, planned, form):
    past, future, expected = planned
    settings = {"target": "y", "drivers": ["a", "b"], "order": 2}
    if form == "as last rows":
        found = forecast(pd.concat([past, future]), **settings)
    else:
        side = future[::-1] if form == "by time" else future[["a", "b"]]
        found = forecast(past, inputs={"driver_futures": side}, **settings)
    assert list(found.forecast["forecast"]) == approx(expected)
    assert not found.result.issues
    unaided = forecast(past, **settings).forecast
    widths = [(table["upper"] - table["lower"]) for table in (found.forecast, unaided)]
    assert (widths[0] < 0.8 * widths[1]).all()


def test_futures_that_stop_short_are_noted(forecast, planned):
    past, future, _ = planned
    found = forecast(past, inputs={"driver_futures": future[:4]}, target="y", drivers=["a", "b"])
    assert found.summary["given_steps"].item() == 4
    assert "do not cover the horizon" in found.notes


def test_futures_without_a_driver_are_refused(forecast, planned):
    past, future, _ = planned
    with pytest.raises(InputError, match="none of the columns a"):
        forecast(past, inputs={"driver_futures": future[["time", "b"]]}, target="y", drivers="a")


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
    found = forecast(frame, topology={"A": ["B1", "B2"], "B1": "C", "B2": "C"}).forecast
    assert list(found["upper"] - found["forecast"]) == approx([1.96 * 3**0.5] * 15, rel=0.05)


def test_time_as_a_driver_is_a_straight_line_trend(forecast):
    y = 20 - 0.02 * np.arange(200) + np.random.default_rng(0).normal(0, 0.3, 200)
    found = forecast(pd.DataFrame({"y": y}), drivers="time", order=0)
    line = np.polyfit(np.arange(200), y, 1)
    assert list(found.coefficients["estimate"]) == approx(line[::-1])
    assert list(found.forecast["forecast"]) == approx(np.polyval(line, np.arange(200, 215)))


def test_a_cycle_is_refused_with_its_links():
    with pytest.raises(ValidationError, match="cycle, A -> B -> C -> A"):
        FaultParameters(topology={"A": ["B"], "B": ["C"], "C": ["A"]})
