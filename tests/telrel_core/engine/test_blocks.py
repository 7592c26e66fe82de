import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core.engine.blocks import _blocks


@pytest.mark.parametrize("kind", ["str", "float64", "Int64", "category"])
@given(
    runs=st.lists(st.tuples(st.sampled_from([1, 2, 3, 4, None]), st.integers(1, 4)), min_size=1),
    repeats=st.sampled_from([1, 100]),
    rows=st.integers(1, 60),
)
def test_blocks_hold_every_row_once_in_whole_groups_and_in_order(kind, runs, repeats, rows):
    keys = pd.Series([key for key, length in runs for _ in range(length)] * repeats, dtype="Int64")
    frame = pd.DataFrame({"key": keys.astype(kind), "same": "x"})
    blocks = [frame.index[part] for part in _blocks(frame, ["same", "key"], rows, len(frame))]
    assert np.concatenate(blocks).tolist() == keys.sort_values(kind="stable").index.tolist()
    assert sum(keys[block].nunique(dropna=False) for block in blocks) == keys.nunique(dropna=False)


def test_no_block_is_a_small_remainder():
    frame = pd.DataFrame({"key": np.repeat(np.arange(102), 10)})
    assert [len(frame.iloc[part]) for part in _blocks(frame, ["key"], 500, 1000)] == [340] * 3
