"""``model: auto`` on generated equipment, whose future is known."""

import os

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from telrel_faults.inputs import fleet as batching

TIME = np.arange(150)
NOISE = np.random.default_rng(0).normal(size=150)
STEADY, FADE = -10 + NOISE / 20, -20 - 0.03 * TIME + NOISE / 20


@pytest.fixture
def outlook(forecast):
    def run(y, **settings):
        settings = {"horizon": 30, "fault_below": -24} | settings
        return forecast(pd.DataFrame({"y": y[:120]}), **settings).summary.iloc[0]

    return run


@pytest.mark.parametrize(
    ("y", "level", "step"),
    [
        (FADE, -24, 15),
        (np.where(np.isin(TIME, [30, 31, 90]), -40, FADE), -24, 15),
        (np.where(np.isin(TIME, [30, 118]), -np.inf, FADE), -24, 15),
        (FADE - 3 * (TIME < 70), -24, 15),
        (-50 * TIME % -5000 - abs(NOISE), -1475, 11),
        (10 * np.sin(2 * np.pi * (TIME - 120) / 44 + np.pi) + NOISE / 2, -8, 8),
        (-0.5 * (TIME - 110).clip(0) + NOISE / 20, -9.75, 11),
    ],
    ids=["fade", "dropouts", "no light", "repair", "sawtooth", "cycle", "new slide"],
)
def test_the_crossing_is_found_where_the_generator_puts_it(outlook, y, level, step):
    found = outlook(y, fault_below=level)
    assert found["status"] == "will cross"
    assert found["first_fault_step"] == approx(step, abs=2)


@pytest.mark.parametrize(
    ("y", "status"),
    [
        (STEADY - 12.5 * (TIME > 60), "clear"),
        (np.where(TIME == 50, -40, STEADY), "clear"),
        (np.where(np.isin(TIME, [9, 25, 60, 71, 104]), -40, STEADY), "may cross"),
        (STEADY - 5 * (TIME > 40) - 5 * (TIME > 90), "may cross"),
        (np.where(TIME > 116, -40, STEADY), "past level"),
        (np.where(TIME > 118, -np.inf, STEADY), "past level"),
    ],
    ids=["one step", "one dropout", "flapping", "stairs", "at the floor", "dark"],
)
def test_a_glitch_counts_if_it_recurs_or_has_not_ended(outlook, y, status):
    assert outlook(y)["status"] == status


def test_a_model_with_no_skill_clears_no_device_that_has_swung_so_far(forecast):
    walks = pd.DataFrame(np.random.default_rng(0).normal(size=(120, 200)).cumsum(axis=0))
    walks = (walks - walks.iloc[-1]).rename(columns="w{}".format)
    summary = forecast(walks, fault_below=-10).summary.set_index("device")
    swings = (walks.rolling(16, 1).max() - walks.rolling(16, 1).min()).max()
    unsure = summary[(summary["skill"] <= 0) & (swings.reindex(summary.index) > 10)]
    assert (unsure["fault_probability"] < 0.1).any()
    assert "clear" not in set(unsure["status"])


def test_the_adjusted_procedure_stands_where_it_meets_its_threshold_or_is_fixed(forecast, wave):
    for y, settings in ((wave(), {}), (FADE, {"order": 1})):
        auto, alone = (
            forecast(pd.DataFrame({"y": y}), model=model, **settings)
            for model in ("auto", "cochrane_orcutt")
        )
        assert auto.summary["model"].item() == "cochrane_orcutt"
        assert_frame_equal(auto.forecast.drop(columns="time"), alone.forecast.drop(columns="time"))


def test_short_histories_borrow_the_fleets_growth(forecast):
    random = np.random.default_rng(0)
    rates = random.uniform(1, 3, 30) * np.exp(0.1 * np.arange(14))[:, None]
    cracks = pd.DataFrame((rates * random.normal(1, 0.1, rates.shape)).cumsum(axis=0))
    cracks = cracks.rename(columns="c{}".format)
    final = forecast(cracks[:8], horizon=6).summary.set_index("device")["final_forecast"]
    drift = cracks.iloc[7] + 6 * cracks[:8].diff().mean()
    assert (final - cracks.iloc[-1]).abs().mean() < (drift - cracks.iloc[-1]).abs().mean() / 2


def test_hours_in_service_get_a_crossing_time(forecast):
    frame = pd.DataFrame({"time": 250 * TIME[:12], "y": 0.6 * TIME[:12] + NOISE[:12] / 100})
    found = forecast(frame, fault_above=10, horizon=10)
    assert found.summary["first_fault_time"].item() == 250 * 17
    assert 'when "time" reaches 4,250' in found.result.headline


def test_the_number_of_cores_changes_no_bit(forecast, fleet, monkeypatch):
    frame = fleet(30, 100)
    frame["y"] += 9 * np.sin(frame.index / 2) * (frame.index < 700) + 50 * (frame.index % 333 == 0)
    frame = frame[(frame.index < 2400) | (frame.index % 100 < 12)]
    monkeypatch.setattr(batching, "SMALLEST_SHARE", 1)
    found = []
    for cores in (1, 5):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _, n=cores: range(n), raising=False)
        found.append(forecast(frame, target="y", drivers="a", fault_below=60).result.tables)
    for name, table in found[0].items():
        assert_frame_equal(table.frame, found[1][name].frame, check_exact=True)
