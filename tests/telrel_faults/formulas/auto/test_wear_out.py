import numpy as np
import pandas as pd
import pytest
from pytest import approx

from telrel_core import InputError
from telrel_faults.formulas.auto.wear_out import smoothed


def life(steps, seed, every=1):
    """A unit that is steady until its last 40 steps or so, and fails at 10."""
    time = np.arange(0, steps, every)
    noise = np.random.default_rng(seed).normal(0, 0.15, len(time))
    y = 10 * np.exp((time - steps) / 20) + noise
    return pd.DataFrame({"device": f"u{seed}", "time": time, "y": y})


def test_smoothing_matches_scipy():
    from scipy.signal import savgol_filter

    y = np.random.default_rng(0).normal(size=50)
    assert smoothed(y, 7) == approx(savgol_filter(y, 15, 2))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("every", [1, 2])
def test_units_that_wore_out_foretell_the_end(forecast, sign, every):
    units = pd.concat([life(100 + 5 * seed, seed, every) for seed in range(12)])
    units, own = (each.assign(y=sign * each["y"]) for each in (units, life(150, 99)[:120]))
    level = {"fault_above" if sign > 0 else "fault_below": sign * 8}
    found = forecast(own, inputs={"worn_out": units}, horizon=30, **level)
    assert found.summary["model"].item() == "worn-out units"
    assert found.summary["first_fault_step"].item() == approx(31 + 20 * np.log(0.8), abs=3)


def test_units_that_cannot_be_used_are_refused(forecast, hours):
    own, unit = life(150, 1)[:100], life(100, 2)
    for units, message in [
        (unit.assign(y="worn"), 'a column of numbers named "y"'),
        (unit.assign(time=hours(100)), "Time both alike"),
        (pd.concat([unit, unit]).drop(columns="device"), "times repeat"),
        (unit[:2], "No worn-out unit has 3 readings"),
    ]:
        with pytest.raises(InputError, match=message):
            forecast(own, inputs={"worn_out": units})
