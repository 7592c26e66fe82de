import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose

from telrel_faults.formulas.auto.windows import RunningSums, median_of_few

READINGS = arrays(
    float,
    array_shapes(min_dims=2, max_dims=2, max_side=8),
    elements=st.just(np.nan) | st.integers(-99, 99).map(float),
)


@given(READINGS)
def test_the_median_of_a_few_arrays_is_that_of_pandas(values):
    assert_allclose(median_of_few(list(values)), pd.DataFrame(values).median())


@given(READINGS, st.integers(1, 9))
def test_trailing_means_are_the_rolling_means_of_pandas(values, length):
    found = RunningSums(values).trailing_mean(np.arange(values.shape[1]), length)[..., 0]
    expected = pd.DataFrame(values.T).rolling(length, min_periods=1).mean().T
    assert_allclose(found, expected, atol=1e-12)
