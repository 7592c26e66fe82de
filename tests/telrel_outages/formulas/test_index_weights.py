import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_outages import s_curve

CURVES = [(30, 1, 2.5), (50_000, 2 / 3, 50 / 3)]


@pytest.mark.parametrize("curve", CURVES)
def test_the_curve_is_smooth_at_its_knee_and_stays_under_its_ceiling(curve):
    knee, at_knee, ceiling = curve
    before, at, after = s_curve(knee * np.array([1 - 1e-6, 1, 1 + 1e-6]), *curve)
    assert at == pytest.approx(at_knee)
    assert at - before == pytest.approx(after - at, rel=1e-4)
    assert ceiling * 0.999 < s_curve(knee * 1e6, *curve) < ceiling


@pytest.mark.parametrize("curve", CURVES)
@given(parts=st.integers(2, 9), share=st.floats(0.01, 1))
def test_small_outages_weigh_less_apart_and_large_ones_more(curve, parts, share):
    small, large = curve[0] * share / parts, curve[0] * 10 / share
    assert parts * s_curve(small, *curve) < s_curve(parts * small, *curve)
    assert parts * s_curve(large, *curve) > s_curve(parts * large, *curve)
