import numpy as np
import pandas as pd
import pytest
from pytest import approx

from telrel_core import calc


def written(values):
    return pd.DataFrame({"Load (CPU)": [f"{value:.2f}%" for value in values]})


def outlook(frame, **settings):
    step = calc("fault_forecast", frame, **settings)
    return step.tables["summary"].frame.iloc[0], step.caveats


@pytest.mark.parametrize("target", [None, "Load (CPU)"])
@pytest.mark.parametrize("model", ["auto", "cochrane_orcutt"])
def test_95_percent_is_past_a_level_of_90(target, model):
    frame = written(np.linspace(60, 95, 50))
    found, caveats = outlook(frame, fault_above=90, target=target, model=model)
    assert (found["status"], found["last_value"], caveats) == ("past level", 95, [])


@pytest.mark.parametrize(
    ("level", "column"), [(0.9, None), (90, None), ("limit", 90), ("limit", "90%"), ("limit", 0.9)]
)
def test_every_way_to_write_the_level_gives_one_crossing(level, column):
    frame = written(60.25 + np.arange(50) / 2).assign(limit=column)
    found, caveats = outlook(frame, target="Load (CPU)", fault_above=level)
    assert (found["first_fault_step"], caveats) == (11, [])


def test_a_reading_at_the_level_is_not_past_it():
    found, _ = outlook(written(np.linspace(1, 7, 50)), fault_above=7)
    assert found["status"] == "will cross"


def test_a_small_level_is_doubted_until_it_is_settled():
    loss = written(np.linspace(0.1, 0.6, 50))
    found, caveats = outlook(loss, fault_above=0.5)
    assert found["status"] == "clear"
    assert "0.5 means 50%" in caveats[0]
    assert outlook(loss, fault_above=0.5, percent_levels=True)[0]["status"] == "past level"
    assert not outlook(loss, fault_above=0.5, percent_levels=False)[1]


def test_the_setting_keeps_fractions():
    found, _ = outlook(written(np.linspace(60, 95, 50)), fault_above=90, percent_levels=False)
    assert (found["status"], found["last_value"]) == ("clear", approx(0.95))
