import numpy as np
import pandas as pd
from pytest import approx


def test_skill_matches_rolling_origins_worked_by_hand(forecast, noisy, plain_loop):
    y = noisy(points=256)[0][0]
    fit = plain_loop(y[:192], [], 1)
    model = naive = 0
    for origin in range(191, 255):
        for step, actual in enumerate(y[origin + 1 : origin + 4], 1):
            model += (actual - fit.b[0] - fit.theta[0] ** step * (y[origin] - fit.b[0])) ** 2
            naive += (actual - y[origin]) ** 2
    found = forecast(pd.DataFrame({"y": y}), order=1, horizon=3)
    assert found.summary["skill"].item() == approx(1 - model / naive)


def test_a_model_with_no_skill_is_reported_as_such(forecast):
    walk = np.random.default_rng(0).normal(size=300).cumsum()
    found = forecast(pd.DataFrame({"y": walk}), order=0)
    assert found.summary["skill"].item() < 0
    assert "no skill" in found.result.headline
    assert "the model has no skill" in found.notes
