import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.signal import lfilter

from telrel_faults.formulas.driver_models import DriverModel
from telrel_faults.formulas.exponential_smoothing import Weights, brown_weights, smooth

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
