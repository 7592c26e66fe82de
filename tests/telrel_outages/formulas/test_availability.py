import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from telrel_outages.formulas.availability import user_minutes_between


@given(st.lists(st.tuples(st.integers(-50, 350), st.integers(0, 300), st.integers(0, 10**6))))
def test_user_minutes_are_shared_by_overlap(outages):
    edges = [0, 100, 130, 300]
    expected = [
        sum(u * max(min(s + m, edges[i + 1]) - max(s, edges[i]), 0) for s, m, u in outages)
        for i in range(3)
    ]
    starts, minutes, users = np.reshape(outages, (-1, 3)).T
    assert user_minutes_between(edges, starts, minutes, users).tolist() == expected
