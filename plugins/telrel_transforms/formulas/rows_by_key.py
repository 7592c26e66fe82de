"""Rows that share a key. A key is a code from 0 up, and -1 is no key."""

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.intp]


def last_of_key(keys: Codes, ranks: Codes) -> Codes:
    """For each row, its key's row of the highest rank; of two such, the later.

    >>> last_of_key(np.array([0, 0, -1, -1, 0]), np.array([1, 1, 0, 0, 0])).tolist()
    [1, 1, 2, 3, 1]
    """
    rows = np.arange(len(keys))
    best = np.zeros(keys.max(initial=0) + 2, np.intp)
    np.maximum.at(best, keys, ranks * len(keys) + rows)
    return np.where(keys < 0, rows, best[keys] % max(len(keys), 1))


def runs_backwards(keys: Codes, ranks: Codes) -> bool:
    """Whether, from one row of a key to its next, the rank falls more often than it rises."""
    rows = np.flatnonzero((keys >= 0) & (ranks >= 0))
    rows = rows[np.argsort(keys[rows], kind="stable")]
    return bool(np.sign(np.diff(ranks[rows]))[np.diff(keys[rows]) == 0].sum() < 0)


def agreed_rows(keys: Codes, values: Codes, count: int) -> tuple[Codes, NDArray[np.bool_]]:
    """For each of ``count`` keys, a row with its one value, or -1; and the keys with several.

    >>> agreed_rows(np.array([0, 0, 1, 1]), np.array([-1, 5, 6, 7]), 3)
    (array([ 1, -1, -1]), array([False,  True, False]))
    """
    rows = np.flatnonzero((keys >= 0) & (values >= 0))
    chosen = np.full(count, -1)
    np.maximum.at(chosen, keys[rows], rows)
    disputed = np.zeros(count, bool)
    disputed[keys[rows][values[rows] != values[chosen[keys[rows]]]]] = True
    return np.where(disputed, -1, chosen), disputed
