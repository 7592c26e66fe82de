import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import comb, ndtr

from telrel_faults.crossing import ForecastErrors, Levels, crossing_probability, step_probability


def probability(response, below=np.nan, above=np.nan):
    errors = ForecastErrors(response[None, None], np.zeros((1, 0, len(response))))
    levels, path = Levels(np.array([below]), np.array([above])), np.zeros((1, len(response)))
    by_step = step_probability(path, errors.deviation, levels)
    return crossing_probability(path, errors, levels, by_step)[0]


def test_independent_steps_multiply_their_chances():
    noise = np.eye(20)[0]
    assert probability(noise, above=2) == approx(1 - ndtr(2) ** 20, abs=0.025)
    assert probability(noise, -2.5, 2) == approx(1 - (ndtr(2) - ndtr(-2.5)) ** 20, abs=0.025)


def test_a_random_walk_follows_sparre_andersen():
    assert probability(np.ones(10), below=0) == approx(1 - comb(20, 10) / 4**10, abs=0.025)


def test_a_long_walk_follows_the_reflection_principle():
    assert probability(np.ones(2000), above=45) == approx(2 * ndtr(-45 / 2000**0.5), abs=0.03)


@pytest.mark.parametrize(
    "name", ["AR(0)", "AR(2)", "AR(1), correlated drivers", "AR(1), a tenth missing"]
)
def test_noisy_fleets_get_honest_intervals_orders_and_probabilities(benchmark_script, name):
    script = benchmark_script("fault_coverage")
    found = script.simulate(script.FLEETS[name], 800, seed=11)
    assert 0.92 <= found.coverage.mean() <= 0.98
    assert found.true_order > 0.75
    assert found.predicted_faults == approx(found.actual_faults, abs=0.05)


def test_a_lower_confidence_narrows_the_interval(forecast, fleet):
    wide, narrow = (forecast(fleet(), target="y", confidence=c).forecast for c in (0.95, 0.6827))
    ratio = (wide["upper"] - wide["forecast"]) / (narrow["upper"] - narrow["forecast"])
    assert list(ratio) == approx([1.96] * 15, abs=0.01)


@pytest.fixture(scope="module")
def ports(hours):
    steps, noise = np.arange(200), np.random.default_rng(2).normal(0, 0.002, (4, 200))
    courses = {"steady": 0 * steps, "later": -0.0236 * steps, "gone": -0.03 * steps}
    courses["sooner"] = -0.0247 * steps
    readings = {name: 20 + course + noise[i] for i, (name, course) in enumerate(courses.items())}
    return pd.DataFrame({"time": hours(200), **readings, "idle": 18.0})


def test_devices_are_ranked_and_those_past_their_level_stand_apart(forecast, ports):
    found = forecast(ports, fault_below=15)
    assert found.at_risk["device"].tolist() == ["sooner", "later", "steady"]
    assert found.at_risk["first_fault_step"].tolist() == [4, 13, pd.NA]
    assert list(found.at_risk["fault_probability"]) == approx([1, 1, 0], abs=0.001)
    assert found.past_level["device"].tolist() == ["gone"]
    assert found.not_fitted[["device", "reason"]].to_numpy().tolist() == [
        ["idle", "Its readings never change"]
    ]
    assert found.result.headline == (
        "2 of 5 devices are forecast to cross a fault level within 15 hours, first sooner at "
        "2025-01-09 11:00 (probability over 99%); 1 is already past; 1 could not be fitted."
    )
    assert [figure.value for figure in found.result.figures[:2]] == [2, 1]


def test_only_the_worst_are_drawn_with_history_forecast_band_and_level(forecast, ports):
    charts = forecast(ports, fault_below=15).result.charts
    assert [chart.title.split(":")[0] for chart in charts] == ["sooner", "later", "gone"]
    assert [series.kind for series in charts[0].series] == ["line", "band", "line", "level"]


def test_a_level_above_mirrors_a_level_below(forecast, ports):
    mirrored = (-ports.set_index("time")).reset_index()
    above, below = forecast(mirrored, fault_above=-15), forecast(ports, fault_below=15)
    columns = ["device", "status", "first_fault_time"]
    pd.testing.assert_frame_equal(above.summary[columns], below.summary[columns])


def test_of_two_levels_the_one_crossed_is_reported(forecast, ports):
    summary = forecast(ports, fault_below=15, fault_above=21).summary.set_index("device")
    assert summary.loc[["sooner", "gone", "steady"], "fault_level"].tolist() == [15, 15, 21]


def test_levels_can_be_set_by_device_name(forecast, ports):
    found = forecast(ports, fault_below={"gone": 10, "idle": 19, "absent": 1})
    status = found.summary.set_index("device")["status"]
    assert status[["gone", "idle", "later"]].tolist() == ["clear", "past level", "fitted"]
    assert "No fault level is known for 3 devices" in found.notes
    assert "devices that have no rows: absent" in found.notes


def test_a_column_gives_each_device_its_latest_level(forecast, fleet):
    frame = fleet(2, 60).assign(floor=np.nan)
    frame.loc[[3, 50, 70], "floor"] = [999, 0, 999]
    summary = forecast(frame[::-1], target="y", fault_below="floor").summary.set_index("device")
    assert summary.loc[["d0", "d1"], "status"].tolist() == ["clear", "past level"]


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


def test_an_explosive_forecast_ends_as_unknown(forecast):
    y = 1.5 ** np.arange(40) * np.random.default_rng(0).normal(1, 0.01, 40)
    found = forecast(pd.DataFrame({"y": y}), order=1, horizon=3000, fault_above=1e8)
    assert found.summary["status"].item() == "will cross"
    assert found.forecast[["forecast", "lower", "upper"]].iloc[-1].isna().all()
