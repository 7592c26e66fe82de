import pandas as pd
import pytest
from pytest import approx

from telrel_core import InputError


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
    assert "do not cover the horizon" in found.caveats


def test_futures_without_a_driver_are_refused(forecast, planned):
    past, future, _ = planned
    with pytest.raises(InputError, match="none of the columns a"):
        forecast(past, inputs={"driver_futures": future[["time", "b"]]}, target="y", drivers="a")
