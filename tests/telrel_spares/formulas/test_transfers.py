import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from telrel_spares.formulas.transfers import match_surplus


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(-5, 5)), max_size=20))
def test_all_that_can_move_does_and_only_within_a_part(lines):
    part, excess = np.array(lines, int).reshape(-1, 2).T
    surplus, shortfall = excess.clip(0), (-excess).clip(0)
    moves = match_surplus(part, surplus, shortfall, np.arange(part.size))
    assert np.all(moves.packs > 0)
    assert np.all(part[moves.source] == part[moves.target])
    assert np.all(np.bincount(moves.source, moves.packs, part.size) <= surplus)
    assert np.all(np.bincount(moves.target, moves.packs, part.size) <= shortfall)
    possible = sum(min(surplus[part == k].sum(), shortfall[part == k].sum()) for k in range(5))
    assert moves.packs.sum() == possible
