import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from pytest import approx

MODEL = {"target": "y", "drivers": ["a", "b"]}


@pytest.mark.parametrize(
    "name", ["AR(0)", "AR(2)", "AR(1), correlated drivers", "AR(1), a tenth missing"]
)
@pytest.mark.parametrize("model", ["auto", "cochrane_orcutt"])
def test_noisy_fleets_get_honest_intervals_orders_and_probabilities(benchmark_script, name, model):
    script = benchmark_script("fault_coverage")
    found = script.simulate(script.FLEETS[name], 800, seed=11, model=model)
    assert 0.92 <= found.coverage.mean() <= 0.98
    assert found.true_order > 0.75
    assert found.predicted_faults == approx(found.actual_faults, abs=0.05)


def test_a_lower_confidence_narrows_the_interval(forecast, fleet):
    settings = {"target": "y", "model": "cochrane_orcutt"}
    wide, narrow = (forecast(fleet(), confidence=c, **settings).forecast for c in (0.95, 0.6827))
    ratio = (wide["upper"] - wide["forecast"]) / (narrow["upper"] - narrow["forecast"])
    assert list(ratio) == approx([1.96] * 15, abs=0.01)


def test_an_explosive_forecast_ends_as_unknown(forecast):
    y = 1.5 ** np.arange(40) * np.random.default_rng(0).normal(1, 0.01, 40)
    found = forecast(pd.DataFrame({"y": y}), order=1, horizon=3000, fault_above=1e8)
    assert found.summary["status"].item() == "will cross"
    assert found.forecast[["forecast", "lower", "upper"]].iloc[-1].isna().all()


@pytest.fixture(scope="module")
def ragged(fleet):
    """Devices of different lengths, with gaps, repeats, jitter, and columns that cannot be used."""
    frame, random = fleet(12, 140), np.random.default_rng(5)
    number, step = np.divmod(frame.index, 140)
    frame["time"] += pd.to_timedelta(random.integers(0, 60, len(frame)), unit="s")
    frame.loc[number == 0, "y"] = 4.0
    frame.loc[number == 1, "b"] = 2 * frame["a"]
    frame.loc[number == 2, "a"] = np.nan
    frame.loc[number == 3, "y"] = np.nan
    frame.loc[number == 4, "y"] = 70 - 0.06 * step[number == 4]
    frame.loc[random.random(len(frame)) < 0.02, "b"] = np.nan
    lengths = np.array([140, 140, 135, 140, 130, 3, 140, 139, 131, 60, 58, 24])
    frame = frame[(step < lengths[number]) & ((number < 7) | (random.random(len(frame)) > 0.05))]
    return pd.concat([frame, frame[-30:-25]], ignore_index=True)


@pytest.mark.parametrize("method", ["ar", "holt_winters", "moving_average", "line"])
def test_a_device_gets_the_same_bits_alone_as_in_any_block(forecast, ragged, method):
    options = {**MODEL, "by": ["device"], "fault_below": 60, "driver_method": method, "season": 5}
    together = forecast(ragged, **options)
    for device in ["d1", "d2", "d4", "d6", "d8", "d10"] if method == "ar" else ["d6", "d8"]:
        alone = forecast(ragged[ragged["device"] == device], **options)
        for name in together.result.tables.keys() - {"at_risk"}:
            rows = getattr(together, name).query("device == @device").reset_index(drop=True)
            expected = getattr(alone, name).reset_index(drop=True)
            assert_frame_equal(rows, expected, check_exact=True, obj=f"{device} {name}")


def test_each_awkward_device_gets_its_reason_and_the_rest_go_on(forecast, ragged):
    summary = forecast(ragged, by=["device"], **MODEL).summary.set_index("device")
    assert summary["reason"].dropna().to_dict() == {
        "d0": "Its readings never change",
        "d3": "It has no readings",
        "d5": "It has too few readings in a row for the model",
    }
    assert summary["drivers_left_out"].dropna().to_dict() == {"d1": "b", "d2": "a"}
    assert summary["final_forecast"].notna().sum() == 9


@given(
    rows=st.lists(
        st.tuples(
            st.sampled_from("pq"),
            st.integers(0, 40),
            st.sampled_from([0, 1, 1, 2.5, -3, 1e-200, 1e99, np.nan]),
            st.sampled_from([0, 1, 7, 1e99, np.nan]),
        ),
        max_size=80,
    ),
    order=st.sampled_from([None, None, 0, 3, 12]),
    method=st.sampled_from(["ar", "brown", "holt_winters", "moving_average", "line"]),
    holdout=st.sampled_from([0, 1, 15]),
)
def test_any_readings_give_a_forecast_or_a_reason(forecast, hours, rows, order, method, holdout):
    frame = pd.DataFrame(rows, columns=["device", "time", "y", "a"])
    frame = frame.astype({"device": "str", "time": int, "y": float, "a": float})
    frame["time"] = hours(41)[frame["time"]]
    options = {"order": order, "driver_method": method, "holdout": holdout, "season": 4}
    summary = forecast(frame, target="y", drivers="a", fault_above=5, horizon=2, **options).summary
    assert len(summary) == frame["device"].nunique()
    assert (summary["fault_probability"].between(0, 1) | summary["reason"].notna()).all()
