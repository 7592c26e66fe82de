from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import accumulate
from math import comb, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_spares import distributed_risk, exact_risk, simple_risk

MODELS = [simple_risk, distributed_risk, exact_risk]


def binomial_cdf(n, p, most):
    """P(X <= 0..most), stopping early once the rest cannot matter at 60 digits."""
    masses = [(1 - p) ** n]
    while len(masses) <= min(most, n) and (len(masses) <= n * p or masses[-1] > Decimal("1e-60")):
        k = len(masses)
        masses.append(masses[-1] * (n - k + 1) / k * p / (1 - p))
    return list(accumulate(masses))


def long_simple(m, n, p):
    return 1 - binomial_cdf(n, p, m)[-1]


def long_distributed(m, n, p):
    """The formula as written, with every k, and one minus the sum."""
    before = [0, *binomial_cdf(n, p, m)]
    survival = 0
    for k in range(len(before) - 1):
        if (chance := before[k + 1] - before[k]) > Decimal("1e-60"):
            survival += chance * prod(binomial_cdf(n, p / (k + 1), m)[m - k :])
    return 1 - survival


def long_exact(m, n, p):
    mean = n * p
    f = list(accumulate(range(1, m + 2), lambda mass, k: mass * mean / k, initial=(-mean).exp()))
    below = f[m - 1] if m else 0
    well_under = sum(f[: max(m - 1, 0)])
    return 1 - (sum(f[: m + 1]) ** 2 - m * f[m + 1] * below - (m - mean) * f[m + 1] * well_under)


@pytest.mark.parametrize(
    ("model", "by_long_arithmetic"),
    list(zip(MODELS, [long_simple, long_distributed, long_exact], strict=True)),
)
@pytest.mark.parametrize(
    ("spares", "units", "p"),
    [
        (0, 1, 0.5),
        (0, 48, 0.0219),
        (3, 2, 0.3),
        (8, 8, 0.9),
        (2, 8, 1e-9),
        (30, 48, 0.0219),
        (70, 500, 0.03),
        (5, 500, 0.03),
        (90, 100, 0.8),
        (15, 100_000, 2e-5),
        (2190, 100_000, 0.0219),
        (2475, 100_000, 0.0219),
        (4823, 100_000, 0.0438),
        (45, 1_000_000_000, 1e-8),
    ],
)
def test_risks_match_80_digit_arithmetic(model, by_long_arithmetic, spares, units, p):
    with localcontext(prec=80):
        expected = float(by_long_arithmetic(spares, units, Decimal(p)))
    assert model(spares, units, p) == pytest.approx(expected, rel=1e-10, abs=1e-55)


@given(st.integers(0, 12), st.integers(0, 30), st.fractions("1/1000", "9/10", max_denominator=1000))
def test_distributed_risk_matches_exact_fractions(m, n, p):
    def mass(k, q):
        return comb(n, k) * q**k * (1 - q) ** (n - k) if k <= n else Fraction(0)

    survival = sum(
        mass(k, p)
        * prod(sum(mass(i, p / (k + 1)) for i in range(m - k + j + 1)) for j in range(k + 1))
        for k in range(m + 1)
    )
    assert distributed_risk(m, n, float(p)) == pytest.approx(float(1 - survival), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("spares", "mean"), [(0, 0.2), (1, 0.175), (2, 0.35), (4, 1.05), (6, 2.1), (3, 4.0), (16, 10.0)]
)
def test_exact_risk_matches_a_simulated_repair_loop(spares, mean):
    runs = 200_000
    # Packs fail over two intervals. One that fails in the second finds no spare if the failure
    # `spares` places before it is less than an interval old; and more than `spares` may be away
    # already as that interval opens.
    gaps = np.random.default_rng(5).exponential(1 / mean, (runs, int(4 * mean) + 15))
    failed = gaps.cumsum(axis=1)
    later, earlier = failed[:, spares:], failed[:, : failed.shape[1] - spares]
    during = ((later > 1) & (later < 2) & (later - earlier < 1)).any(axis=1)
    at_start = (failed <= 1).sum(axis=1) > spares
    seen = (during | at_start).mean()
    assert exact_risk(spares, 100, mean / 100) == pytest.approx(
        seen, abs=4 * np.sqrt(seen * (1 - seen) / runs)
    )


@pytest.mark.parametrize("model", MODELS)
@given(st.integers(1, 2000), st.floats(1e-6, 0.3))
def test_each_spare_lowers_the_risk(model, units, p):
    risks = model(np.arange(int(units * p) + 30), units, p)
    assert np.all((risks >= 0) & (risks <= 1))
    assert np.all(risks[1:] <= risks[:-1] * (1 + 1e-12))


@given(st.integers(0, 40), st.integers(1, 500), st.floats(1e-6, 0.5))
def test_packs_away_from_the_interval_before_only_add_risk(spares, units, p):
    assert distributed_risk(spares, units, p) >= simple_risk(spares, units, p)


@pytest.mark.parametrize("model", MODELS)
def test_nothing_that_can_fail_means_no_risk(model):
    assert model([0, 0, 3], [0, 10, 0], [0.1, 0, 0.1]).tolist() == [0, 0, 0]


@pytest.mark.parametrize("model", MODELS)
def test_any_unknown_input_gives_an_unknown_risk(model):
    assert np.isnan(model([np.nan, 9, 9], [8, np.nan, 8], [0.1, 0.1, np.nan])).all()
