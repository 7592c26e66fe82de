import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from telrel_faults.formulas.auto.rivals import Rivals
from telrel_faults.formulas.auto.seasons import detect_period

TIME = np.arange(210.0)


def paths(values, periods=(0, 0, 0, 0), origin=199, **options):
    values = np.atleast_2d(values)
    seasons = np.tile(np.array(periods, float), (len(values), 1))
    found = Rivals(values[:, :200], 10, seasons, **options).paths(np.array([origin]), 10)
    return {name: path[0, 0] for name, path in found.items()}


@pytest.mark.parametrize(
    ("name", "window", "degree"), [("recent line", 20, 1), ("long line", 160, 1), ("curve", 80, 2)]
)
def test_lines_and_curves_match_numpy_across_gaps(name, window, degree):
    y = 1e6 + np.random.default_rng(0).normal(size=210).cumsum()
    y[[150, 160, 161]] = np.nan
    used = np.flatnonzero(np.isfinite(y[:171]) & (TIME[:171] > 170 - window))
    peer = np.polynomial.Polynomial.fit(used, y[used], degree)
    assert paths(y, origin=170)[name] == approx(peer(TIME[171:181]), abs=1e-5)


def test_medians_and_drifts_match_numpy():
    y, ahead = np.random.default_rng(1).normal(size=200), np.arange(1, 11)
    found = paths(y)
    assert found["recent median"] == approx(np.median(y[-5:]))
    assert found["drift"] == approx(y[-1] + np.diff(y).mean() * ahead)
    assert found["recent drift"] == approx(y[-1] + np.diff(y)[-40:].mean() * ahead)


@pytest.mark.parametrize(
    ("name", "y", "periods"),
    [
        ("growth", 3 + np.exp(TIME / 40), (0, 0, 0, 0)),
        ("growth", 3 - 50 * np.exp(-TIME / 60), (0, 0, 0, 0)),
        ("growth", 3 - TIME / 7, (0, 0, 0, 0)),
        ("last week", (TIME % 7) ** 2, (0, 7, 0, 0)),
        ("usual day", (TIME % 24) ** 2, (24, 0, 0, 0)),
        ("usual week, with drift", (TIME % 7) ** 2 + TIME / 3, (0, 7, 0, 0)),
        ("wave", TIME / 9 + np.sin(1 + 2 * np.pi * TIME / 37.5), (0, 0, 0, 37.5)),
    ],
)
def test_each_rival_continues_its_own_kind_of_series(name, y, periods):
    assert paths(y, periods)[name] == approx(y[200:], abs=1e-4)


def test_a_fleet_lends_its_growth_in_rate():
    fleet = np.array([[1.0], [2], [5]]) * np.exp(TIME / 30)
    assert paths(fleet, as_fleet=True)["fleet growth"] == approx(fleet[0, 200:])


@given(origin=st.integers(1, 198), seed=st.integers(0, 99))
def test_no_rival_sees_past_its_origin(origin, seed):
    random = np.random.default_rng(seed)
    y = np.where(random.random((3, 200)) < 0.05, np.nan, random.normal(size=(3, 200)).cumsum(1))
    y[:, 0] = 0.0
    other = y + 50 * (TIME[:200] > origin)
    seen, changed = (paths(each, (24, 7, 0, 11.5), origin, as_fleet=True) for each in (y, other))
    for name, path in seen.items():
        assert path == approx(changed[name], rel=1e-3, abs=1e-2, nan_ok=True), name


def test_a_cycle_is_found_under_noise_and_a_trend_but_not_in_noise():
    noise = np.random.default_rng(0).normal(size=(50, 210))
    cycle = 3 * np.sin(2 * np.pi * TIME / 31.4) + TIME / 20
    assert detect_period(cycle + noise) == approx(31.4, abs=0.5)
    assert not detect_period(noise).any()
