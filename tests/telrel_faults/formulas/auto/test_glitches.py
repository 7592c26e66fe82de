import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from telrel_faults.formulas.auto.glitches import mend

TIME = np.arange(120)


def fading(seed=0):
    return -20 - 0.02 * TIME + np.random.default_rng(seed).normal(0, 0.05, 120)


def mended(*columns, period=0):
    return mend(np.array([columns], dtype=float), np.array([[period]]))


def test_plain_noise_is_left_as_it_is():
    y = np.random.default_rng(0).normal(size=(500, 1, 120))
    assert np.array_equal(mend(y, np.zeros((500, 0))).values, y[:, 0])


@given(start=st.integers(10, 100), length=st.integers(1, 9), noise=st.sampled_from([0, 0.4]))
def test_a_dropout_is_set_aside_and_nothing_else(start, length, noise):
    y, lost = fading(start), (start <= TIME) & (start + length > TIME)
    floor = np.random.default_rng(length).normal(-40, noise, 120)
    found = mended(np.where(lost, floor, y))
    assert found.values[0] == approx(np.where(lost, np.nan, y), nan_ok=True)


@given(start=st.integers(10, 117), size=st.sampled_from([-9, -3, 3, 9]))
def test_a_step_moves_the_past_to_the_present_level(start, size):
    y = fading(start)
    found = mended(y + size * (start <= TIME))
    assert found.glitches.steps == 1
    assert found.values[0] == approx(y + size, abs=0.3)


@pytest.mark.parametrize("size", [2**16, 2**32])
def test_a_counter_that_wraps_is_unwrapped(size):
    total = np.random.default_rng(0).poisson(size / 35, 120).cumsum()
    found = mended(total % size)
    assert found.glitches.resets == 3
    assert found.values[0] == approx(total - 3 * size, abs=size / 100)


def test_a_counter_that_rises_in_bursts_keeps_them():
    total = (1 + 80 * (TIME % 25 == 12)).cumsum()
    assert np.array_equal(mended(total).values[0], total)


def test_a_jump_that_the_clock_or_a_driver_explains_stays():
    nightly = fading() + 9 * (TIME % 24 == 3)
    assert mended(nightly).glitches.spikes == 5
    assert np.array_equal(mended(nightly, period=24).values[0], nightly)
    load = 9 * (TIME >= 60) + np.sin(TIME) / 10
    assert np.array_equal(mended(fading() + load, load).values[0], fading() + load)
