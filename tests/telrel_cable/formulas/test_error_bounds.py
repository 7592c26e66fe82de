import numpy as np
import pytest

from telrel_cable import (
    anticipated_bound,
    ideal_bound,
)

ROUTES = [100, 200, 400, 1600]


def percent(shares):
    return np.round(100 * shares).tolist()


def test_table_i():
    assert percent(ideal_bound(ROUTES, 0.2, 0.9)) == [33, 23, 16, 8]
    assert percent(ideal_bound(ROUTES[1:], 0.2, 0.5)) == [10, 7, 3]
    # The paper's 14 is 13.5 rounded up, from z = 0.675 where it is 0.67449.
    assert ideal_bound(100, 0.2, 0.5) * 0.675 / 0.67449 == pytest.approx(0.135, abs=1e-6)


def test_table_iv():
    assert percent(anticipated_bound(ROUTES, 0.2, 0.5)) == [19, 13, 10, 5]
    assert percent(anticipated_bound(ROUTES, 0.2, 0.9)) == [48, 34, 24, 12]


def test_the_anticipated_bound_widens_with_confidence_and_exceeds_the_ideal():
    levels = [0.1, 0.5, 0.7, 0.9, 0.95, 0.999]
    anticipated = np.array([anticipated_bound(400, 0.2, level) for level in levels])
    assert np.all(np.diff(anticipated) > 0)
    assert np.all(anticipated > [ideal_bound(400, 0.2, level) for level in levels])


def test_there_are_no_bounds_unless_some_routes_but_not_all_are_relieved():
    assert np.isnan(ideal_bound(400, [-0.1, 0, 1, 1.5, np.nan])).all()


@pytest.mark.parametrize("confidence", [0.5, 0.9])
def test_the_ideal_bound_covers_identical_simulated_routes(simulate_routes, confidence):
    routes = simulate_routes(np.random.default_rng(4), (3000, 1600), 0.85, identical=True)
    expected = routes["growth"].sum(axis=1) / 0.85
    errors = np.abs(routes["added"].sum(axis=1) / expected - 1)
    assert np.mean(errors <= ideal_bound(1600, 0.2, confidence)) == pytest.approx(
        confidence, abs=0.03
    )
