import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from telrel_spares import (
    distributed_risk,
    exact_risk,
    failure_probability,
    simple_risk,
    spare_level,
)

MODELS = [simple_risk, distributed_risk, exact_risk]


@pytest.mark.parametrize(
    ("months", "units", "levels"),
    [
        (3, 8, [(1, 1.230), (2, 0.217), (2, 0.295)]),
        (3, 24, [(2, 1.507), (3, 0.635), (3, 0.884)]),
        (3, 48, [(4, 0.394), (4, 1.277), (5, 0.412)]),
        (6, 8, [(2, 0.398), (2, 1.483), (2, 1.938)]),
        (6, 24, [(3, 1.937), (4, 1.166), (5, 0.412)]),
        (6, 48, [(5, 1.790), (6, 1.297), (7, 0.866)]),
    ],
)
def test_the_papers_six_cases_by_each_model(months, units, levels):
    found = [spare_level(model, units, failure_probability(10_000, months)) for model in MODELS]
    assert [(int(at.spares), round(100 * float(at.risk), 3)) for at in found] == levels


@pytest.mark.parametrize(
    ("model", "spares", "percent"),
    [(simple_risk, [1, 2, 4], [1.2, 1.5, 0.4]), (distributed_risk, [2, 3, 5], [0.2, 0.6, 0.2])],
)
def test_the_risks_of_table_1_are_reproduced(model, spares, percent):
    risks = model(spares, [8, 24, 48], failure_probability(10_000, 3))
    assert (100 * risks).round(1).tolist() == percent


def test_table_1_holds_one_spare_more_than_48_units_need():
    risks = distributed_risk([4, 5], 48, failure_probability(10_000, 3))
    assert (100 * risks).round(3).tolist() == [1.277, 0.208]


@pytest.mark.parametrize("model", MODELS)
@given(st.integers(0, 100_000), st.floats(1e-9, 0.95), st.floats(-14, -0.01), st.integers(0, 4))
def test_the_level_is_the_least_that_is_safe(model, units, p, exponent, floor):
    limit = 10**exponent
    level = spare_level(model, units, p, limit, floor)
    assert level.risk == model(level.spares, units, p) < limit
    assert level.spares >= floor
    assert level.spares == floor or model(level.spares - 1, units, p) >= limit


def test_simple_levels_are_scipys_binomial_quantiles():
    rng = np.random.default_rng(1)
    units, p = rng.integers(1, 100_001, 500), 10 ** rng.uniform(-6, -0.5, 500)
    limit = 10 ** rng.uniform(-9, -1, 500)
    found = spare_level(simple_risk, units, p, limit).spares
    np.testing.assert_array_equal(found, stats.binom.isf(limit, units, p))


def test_a_risk_equal_to_the_limit_is_not_under_it():
    assert spare_level(simple_risk, 1, 0.25, max_risk=0.25).spares == 1


@pytest.mark.parametrize("model", MODELS)
def test_a_lines_level_does_not_depend_on_its_neighbours(model):
    units, p = [8, 100_000, np.nan, 0, 300], [0.02, 0.04, 0.1, 0.1, 1e-7]
    together = spare_level(model, units, p, 1e-9)
    alone = [spare_level(model, *line, 1e-9) for line in zip(units, p, strict=True)]
    np.testing.assert_array_equal(together.spares, [level.spares for level in alone])
    np.testing.assert_array_equal(together.risk, [level.risk for level in alone])
    assert np.isnan(together.spares[2])


@pytest.mark.parametrize(("units", "p", "limit"), [(-1, 0.1, 0.02), (8, 1, 0.02), (8, 0.1, 0)])
def test_impossible_arguments_are_refused(units, p, limit):
    with pytest.raises(ValueError, match="must be"):
        spare_level(simple_risk, units, p, limit)
