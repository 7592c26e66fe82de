from decimal import Decimal, localcontext
from fractions import Fraction
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_traffic import circuits_needed, erlang_b
from telrel_traffic.formulas.erlang import offered_erlangs


def precise_recursion(erlangs, circuits):
    """B(0) to B(circuits), in 50 digits."""
    with localcontext(prec=50):
        load, lost = Decimal(erlangs), [Decimal(1)]
        for n in range(1, circuits + 1):
            lost.append(load * lost[-1] / (n + load * lost[-1]))
    return lost


def plain_recursion(erlangs, blocking):
    circuits, lost = 0, 1.0
    while lost > blocking:
        circuits += 1
        lost = erlangs * lost / (circuits + erlangs * lost)
    return circuits


@pytest.mark.parametrize(
    ("erlangs", "circuits"), [(96.1538, 113), (8.108, 15), (8.109, 16), (10_000, 9_970)]
)
def test_circuits_at_one_percent_match_the_erlang_tables(erlangs, circuits):
    assert circuits_needed(erlangs) == circuits


@given(st.integers(1, 2_000), st.integers(0, 150))
def test_blocking_equals_the_formula_in_exact_fractions(tenths, circuits):
    terms = [Fraction(tenths, 10) ** n / factorial(n) for n in range(circuits + 1)]
    exact = float(terms[-1] / sum(terms))
    assert erlang_b(tenths / 10, circuits) == pytest.approx(exact, rel=1e-11, abs=1e-300)


@pytest.mark.parametrize("erlangs", [0.001, 450, 3_000.5, 50_000])
def test_blocking_keeps_nine_digits_from_total_overload_to_far_in_the_tail(erlangs):
    most = int(erlangs + 12 * erlangs**0.5 + 20)
    precise = np.array(precise_recursion(erlangs, most), float)
    np.testing.assert_allclose(erlang_b(erlangs, np.arange(most + 1)), precise, rtol=1e-9)


@pytest.mark.parametrize("erlangs", [0.02, 96.1538, 50_000])
def test_circuits_are_the_least_that_meet_even_a_tiny_target(erlangs):
    precise = precise_recursion(erlangs, int(erlangs + 12 * erlangs**0.5 + 20))
    for blocking in (0.9, 0.3, 0.01, 1e-3, 1e-9, 1e-15):
        least = next(n for n, lost in enumerate(precise) if lost <= Decimal(blocking))
        assert circuits_needed(erlangs, blocking) == least


@given(st.integers(0, 2**32), st.integers(1, 1_500), st.floats(-9, -0.1))
def test_many_loads_at_once_agree_with_a_recursion_for_each(seed, count, exponent):
    loads = np.exp(np.random.default_rng(seed).uniform(-8, 6, count))
    expected = [plain_recursion(load, 10**exponent) for load in loads.tolist()]
    assert circuits_needed(loads, 10**exponent).tolist() == expected


@pytest.mark.parametrize(
    ("erlangs", "blocking", "circuits"), [(1, 0.5, 1), (1, 0.2, 2), (1, 0.0625, 3), (2, 0.4, 2)]
)
def test_a_target_met_exactly_is_met(erlangs, blocking, circuits):
    assert circuits_needed(erlangs, blocking) == circuits


def test_no_traffic_needs_no_circuits_and_loses_no_calls():
    assert circuits_needed([0, 1e-12]).tolist() == [0, 1]
    assert erlang_b([0, 0, 5], [0, 3, 0]).tolist() == pytest.approx([0, 0, 1])


def test_unknown_and_absurd_traffic_give_unknown():
    assert np.isnan(circuits_needed([np.nan, np.inf, 1e12])).all()
    assert np.isnan(erlang_b([np.nan, 5, 0], [5, np.nan, np.nan])).all()


@pytest.mark.parametrize(("erlangs", "blocking"), [(-1, 0.01), (1, 0), (1, 1)])
def test_impossible_arguments_are_refused(erlangs, blocking):
    with pytest.raises(ValueError, match=r"negative|between 0 and 1"):
        circuits_needed(erlangs, blocking)


@given(st.integers(1, 500), st.floats(0.01, 3))
def test_offered_traffic_is_found_again_from_what_the_recursion_carries(circuits, load):
    offered = load * circuits
    carried = offered * (1 - float(precise_recursion(offered, circuits)[-1]))
    found = offered_erlangs(np.array([carried]), np.array([circuits], float))
    assert found.item() == pytest.approx(offered, rel=1e-6)
