from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from telrel_spares import distributed_risk, exact_risk
from telrel_spares.formulas.budget import Ladders, Supply, allocate


def random_case(rng, lines, most, model=exact_risk):
    """Some lines are so far short that their first spares remove almost nothing."""
    groups = int(rng.integers(1, lines + 1))
    ladders = Ladders.of(
        model,
        rng.integers(0, 3, lines),
        rng.integers(0, most + 1, lines),
        rng.integers(1, 400, lines).astype(float),
        rng.uniform(0, 0.02, lines),
        rng.choice([0, 1, 1, 1, 2.5, 10], lines),
    )
    price = rng.choice([0, np.inf, *rng.integers(1, 100, 12)], groups)
    free = rng.choice([0, 0, 1, 4], groups)
    return ladders, Supply(rng.integers(0, groups, lines), free, price)


def cost(supply, added):
    member = supply.group[:, None] == np.arange(supply.free.size)
    return (np.maximum(added @ member - supply.free, 0) * np.minimum(supply.price, 1e12)).sum(-1)


@pytest.mark.parametrize("model", [exact_risk, distributed_risk])
@settings(max_examples=150)
@given(st.integers(0, 10**6), st.integers(1, 5), st.integers(0, 500))
def test_no_allocation_within_the_budget_leaves_less_risk(model, seed, lines, budget):
    ladders, supply = random_case(np.random.default_rng(seed), lines, 8, model)
    every = np.array(list(product(*(range(most + 1) for most in ladders.most))))
    least = ladders.risk[ladders.first + every].sum(axis=1)[cost(supply, every) <= budget].min()
    found = allocate(ladders, supply, budget)
    assert cost(supply, found.added) <= budget
    assert ladders.total(found.added) == pytest.approx(least, rel=1e-11)
    assert found.floor <= least + 1e-12


def test_a_long_list_comes_close_to_its_bound():
    ladders, supply = random_case(np.random.default_rng(2), 3000, 15)
    found = allocate(ladders, supply, 200_000)
    assert 199_900 < cost(supply, found.added) <= 200_000
    assert found.floor <= ladders.total(found.added) < 1.01 * found.floor
    assert np.all(np.diff(found.risks) <= 1e-12)


def test_a_budget_that_is_just_enough_is_enough_in_cents_too():
    ladders = Ladders.of(exact_risk, *np.array([[0], [9]]), *np.array([[100], [0.01], [1]]))
    assert allocate(ladders, Supply(*np.array([[0], [0]]), np.array([0.1])), 0.3).added == [3]
