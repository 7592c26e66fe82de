import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from telrel_faults.formulas.batches import how_many


@given(st.integers(0, 1100), st.floats(0, 1))
@example(255, 1.0)
@example(256, 1.0)
@example(70_000, 1.0)
def test_a_count_is_the_sum_of_its_flags_even_past_what_a_byte_holds(length, share):
    flags = np.random.default_rng(0).random((3, 2, length)) < share
    for laid_out in (flags, flags[..., ::-2], flags.T):
        assert_array_equal(how_many(laid_out), laid_out.sum(axis=-1))
