import numpy as np
import pytest

from telrel_traffic import forecast_minutes
from telrel_traffic.formulas.backtest import backtest


def test_the_backtest_cannot_see_the_jump_that_it_is_judged_on():
    history = np.array([[100.0] * 8 + [125.0]])
    test = backtest(history, 1, 4, lambda past: forecast_minutes(past, 4, 4))
    assert test.error[0, 0, 0] == pytest.approx(0.2)
    assert test.last_year_error[0, 0, 0] == pytest.approx(0.2)
    assert test.covered[0, 0, 0] == 0
    assert np.isnan(test.error[0, 0, 1:]).all()
