import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_cable import (
    last_fill,
    pairs_added,
    project_pairs,
    relief_chance,
)


def test_the_worked_example_term_by_term():
    fill = last_fill(400, 2_397_000, 3_000_000, 900)
    terms = pairs_added(400, 3_000_000, fill, 102_000, 0.867, 10)
    assert fill == pytest.approx(0.85)
    assert [terms.growth, terms.fill, terms.size] == pytest.approx([120_000, -24_000, 4_000])


def test_the_second_year_starts_from_the_first_years_end():
    ahead = project_pairs(400, 2_397_000, 3_000_000, 900, [102_000] * 2, 0.867, 10)
    assert ahead.pairs_added == pytest.approx([100_000, 107_766.53], abs=0.005)
    second = [ahead.assigned[1], ahead.available[1], ahead.cable_size[1]]
    assert second == pytest.approx([2_499_000, 3_100_000, 910])


@given(
    st.floats(0, 1),
    st.lists(st.floats(-2e6, 3e5), min_size=1, max_size=8),
    st.floats(0.3, 1),
    st.floats(0, 1),
)
def test_cable_is_never_taken_out(fill, growth, next_fill, impedance):
    ahead = project_pairs(400, round(fill * 3e6), 3e6, 900, growth, next_fill, 0, impedance)
    assert not np.any(ahead.pairs_added < 0)
    assert not np.any(np.diff(ahead.available) < 0)
    assert np.all(ahead.assigned >= 0)


@given(st.floats(600, 3600), st.floats(0.5, 0.9), st.floats(1, 900), st.floats(0.5, 1))
def test_relief_chance_is_equation_13_as_printed(size, a, g, f):
    p = 6 * size
    steady_cycle, cycle = size * a / g, (p * (f - a) + size * a) / g
    expected = min(max(1 + (1 - cycle) / steady_cycle, 0), 1)
    assert relief_chance(p, size, a, g, f) == pytest.approx(expected, abs=1e-9)


def test_a_route_that_does_not_grow_is_not_relieved():
    assert relief_chance(7500, 900, 0.85, [0, -50], 0.8).tolist() == [0, 0]


@pytest.mark.parametrize(("next_fill", "impedance"), [(0.85, 0.6), (0.858, 0), (0.82, 0.6)])
def test_the_model_is_unbiased_on_simulated_routes(simulate_routes, next_fill, impedance):
    in_force = impedance * 0.85 + (1 - impedance) * next_fill
    routes = simulate_routes(np.random.default_rng(3), (2000, 400), in_force)
    total = {name: values.sum(axis=1) for name, values in routes.items()}
    available = total["available_pairs"]
    fill = last_fill(400, total["assigned_pairs"], available, total["cable_size"] / 400)
    estimate = pairs_added(400, available, fill, total["growth"], next_fill, 0, impedance).total
    assert fill.mean() == pytest.approx(0.85, abs=2e-4)
    assert estimate.mean() == pytest.approx(total["added"].mean(), rel=0.01)


def test_relief_chance_is_the_share_of_simulated_routes_relieved(simulate_routes):
    routes = simulate_routes(np.random.default_rng(6), 200_000, 0.87)
    chance = relief_chance(
        routes["available_pairs"], routes["cable_size"], 0.85, routes["growth"], 0.87
    ).round(9)
    assert chance.min() == 0
    for level in np.unique(chance):
        assert np.mean(routes["added"][chance == level] > 0) == pytest.approx(level, abs=0.012)
