"""Which rows are parts of one outage. A key is a code from 0 up, and -1 is no key."""

import numpy as np
from numpy.typing import NDArray

from telrel_outages.formulas.arrays import Mask

Integers = NDArray[np.int64]


def chained(keys: Integers, starts: Integers, ends: Integers, gap: int) -> tuple[Integers, Mask]:
    """The rows by key and start; and which of them begin over ``gap`` after all earlier ones end.

    >>> chained(np.array([0, 0, 0, 1]), np.array([50, 0, 21, 0]), np.array([60, 20, 30, 9]), 1)
    (array([1, 2, 0, 3]), array([ True, False,  True,  True]))
    """
    if not len(keys):
        return keys, np.zeros(0, bool)
    # Each key gets a stretch of one long time line, so that one running maximum serves them all.
    shift = keys * (ends.max() - starts.min() + gap + 1)
    starts = starts + shift
    order = np.argsort(starts, kind="stable")
    reach = np.maximum.accumulate((ends + shift)[order])
    return order, np.append(True, starts[order][1:] > reach[:-1] + gap)


def in_time_order(keys: Integers, times: Integers) -> Integers:
    """The rows by key and time. Those of one moment stand as the file runs, forwards or back."""
    by_key = np.argsort(keys, kind="stable")
    steps = np.sign(np.diff(times[by_key]))[np.diff(keys[by_key]) == 0]
    rows = np.arange(len(keys))[:: -1 if (steps.sum() or np.sign(np.diff(times)).sum()) < 0 else 1]
    return rows[np.lexsort((times[rows], keys[rows]))]


def transitions(keys: Integers, is_down: Mask) -> tuple[Mask, Mask]:
    """Of events in order of key and time, those that begin an outage and those that end one.

    >>> begins, ends = transitions(np.array([0, 0, 0, 0, 1]), np.array([1, 1, 0, 1, 0], bool))
    >>> np.flatnonzero(begins), np.flatnonzero(ends)
    (array([0, 3]), array([2]))
    """
    was_down = np.roll(is_down, 1) & (np.diff(keys, prepend=-1) == 0)
    return is_down & ~was_down, was_down & ~is_down
