import numpy as np
import pytest
from scipy import stats

from telrel_spares.formulas.field_rate import field_fit, field_fit_bounds


@pytest.mark.parametrize("returns", [1, 7, 400])
def test_each_bound_leaves_its_poisson_tail(returns):
    lower, upper = (bound * 50 * 8760 / 1e9 for bound in field_fit_bounds(returns, 50, 0.9))
    assert stats.poisson.sf(returns - 1, lower) == pytest.approx(0.05)
    assert stats.poisson.cdf(returns, upper) == pytest.approx(0.05)


def test_no_returns_still_have_an_upper_bound():
    assert field_fit_bounds(0, 1e9 / 8760, 0.9) == (0, pytest.approx(-np.log(0.05)))


def test_no_time_in_service_or_no_count_gives_no_rate():
    given = [3, np.nan], [0, 10]
    assert np.isnan([field_fit(*given), *field_fit_bounds(*given, 0.9)]).all()
