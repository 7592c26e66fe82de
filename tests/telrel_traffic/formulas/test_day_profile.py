import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from telrel_traffic.formulas.day_profile import minutes_by_hour


@given(st.lists(st.tuples(st.integers(0, 600), st.integers(0, 400)), min_size=1, max_size=20))
def test_splitting_calls_agrees_with_counting_minute_by_minute(spans):
    busy = np.zeros(1_020)
    for start, length in spans:
        busy[start : start + length] += 1
    starts, lengths = np.array(spans, float).T
    assert (
        minutes_by_hour(starts, lengths, 12).tolist() == busy.reshape(-1, 60).sum(1)[:12].tolist()
    )
