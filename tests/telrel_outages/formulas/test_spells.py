import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from telrel_outages.formulas.spells import Spells, added_up, heaviest, union, within

drawn = st.lists(
    st.tuples(st.integers(0, 2), st.integers(0, 40), st.integers(0, 30), st.integers(0, 9))
)


def spells_of(rows):
    keys, starts, lengths, weights = np.reshape(rows, (-1, 4)).T
    return Spells.of(keys, starts, starts + lengths), weights.astype(float)


def moments(spells, weights, join=np.add):
    """Each key's weight at each moment."""
    grid = np.zeros((3, 71))
    for key, start, end, weight in zip(*spells, weights, strict=True):
        grid[key, start:end] = join(grid[key, start:end], weight)
    return grid


@given(drawn, drawn)
def test_a_union_holds_each_moment_once_and_measures_other_spells(rows, others):
    (spells, _), (asked, _) = spells_of(rows), spells_of(others)
    cover = union(spells)
    held = moments(spells, np.ones(len(rows)), np.maximum)
    np.testing.assert_array_equal(moments(cover, np.ones(len(cover.keys))), held)
    assert within(cover, asked).tolist() == [
        held[k, a:b].sum() for k, a, b in zip(*asked, strict=True)
    ]


@given(drawn)
def test_weights_are_added_or_the_largest_is_taken_at_each_moment(rows):
    spells, weights = spells_of(rows)
    for combine, join in ((added_up, np.add), (heaviest, np.maximum)):
        found = moments(*combine(spells, weights))
        np.testing.assert_array_equal(found, moments(spells, weights, join))
