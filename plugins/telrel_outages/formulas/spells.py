"""Stretches of time, each of some key such as a site. Times are whole numbers, from 0 up."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats, Mask, sums
from telrel_outages.formulas.episodes import Integers


class Spells(NamedTuple):
    """Each runs from its start up to, and not including, its end."""

    keys: Integers
    starts: Integers
    ends: Integers

    @classmethod
    def of(cls, keys: ArrayLike, starts: ArrayLike, ends: ArrayLike) -> Self:
        """One value may stand for all, as the key 0 does for spells that hold for everything."""
        columns = (np.atleast_1d(np.asarray(each, np.int64)) for each in (keys, starts, ends))
        return cls(*np.broadcast_arrays(*columns))

    def pick(self, rows: Mask | Integers) -> "Spells":
        return Spells(self.keys[rows], self.starts[rows], self.ends[rows])


def union(*sets: Spells) -> Spells:
    """The same time with no overlap within a key, in order of key and start.

    >>> union(Spells.of([0, 0, 0, 1], [50, 0, 10, 0], [60, 20, 30, 9])).ends
    array([30, 60,  9])
    """
    spells = Spells(*map(np.concatenate, zip(*sets, strict=True)))
    if not len(spells.keys):
        return spells
    stride = spells.ends.max() + 1
    # With starts and ends sorted apart, a break is where a start follows the end before it.
    starts, ends = map(np.sort, _end_to_end(spells, stride))
    begins = np.append(True, starts[1:] > ends[:-1])
    keys, starts = np.divmod(starts[begins], stride)
    return Spells(keys, starts, ends[np.roll(begins, -1)] - keys * stride)


def elapsed(starts: Integers, ends: Integers, times: Integers) -> Integers:
    """A clock that runs only from each start to its end. They are in order, and do not overlap.

    >>> elapsed(np.array([10, 30]), np.array([20, 40]), np.array([5, 15, 25, 35]))
    array([ 0,  5, 10, 15])
    """
    begun = np.searchsorted(starts, times, "right")
    in_full = np.append(0, np.cumsum(ends - starts))[begun]
    return in_full - np.maximum(np.append(0, ends)[begun] - times, 0)


def within(cover: Spells, spells: Spells) -> Integers:
    """How much of each spell lies in the ``cover`` of its key, which must be a ``union``."""
    if not len(cover.keys):
        return np.zeros(len(spells.keys), np.int64)
    stride = max(cover.ends.max(), spells.ends.max(initial=0)) + 1
    opens, closes = _end_to_end(cover, stride)
    starts, ends = _end_to_end(spells, stride)
    return elapsed(opens, closes, ends) - elapsed(opens, closes, starts)


def slots_of(spells: Spells, edges: Integers) -> Spells:
    """The same spells, counted in the slots between ``edges`` that they touch."""
    first = np.searchsorted(edges[1:-1], spells.starts, "right")
    last = np.searchsorted(edges[1:-1], spells.ends, "left")
    return Spells(spells.keys, first, np.maximum(first, last) + 1)


def cut(spells: Spells, edges: Integers) -> tuple[Spells, Integers, Integers]:
    """The pieces that lie between one edge and the next; and each piece's spell and slot.

    >>> pieces, spell, slot = cut(Spells.of(0, [10, 90], [15, 120]), np.array([0, 100, 200]))
    >>> pieces.ends - pieces.starts, spell, slot
    (array([ 5, 10, 20]), array([0, 1, 1]), array([0, 0, 1]))
    """
    _, first, after = slots_of(spells, edges)
    count = after - first
    spell = np.repeat(np.arange(len(count)), count)
    slot = np.arange(len(spell)) + (after - np.cumsum(count))[spell]
    starts = np.maximum(spells.starts[spell], edges[slot])
    ends = np.minimum(spells.ends[spell], edges[slot + 1])
    return Spells(spells.keys[spell], starts, ends), spell, slot


def added_up(spells: Spells, weights: Floats) -> tuple[Spells, Floats]:
    """Spells that do not overlap, each with the sum of the weights that its key has then.

    >>> added_up(Spells.of(0, [0, 10], [20, 30]), np.array([5.0, 7.0]))[1]
    array([ 5., 12.,  7.])
    """
    steps, first, after = _steps(spells)
    count = len(steps.keys)
    level = np.cumsum(sums(first, weights, count) - sums(after, weights, count))
    going = np.cumsum(np.bincount(first, minlength=count + 1) - np.bincount(after, None, count + 1))
    return steps.pick(going[:count] > 0), level[going[:count] > 0]


def heaviest(spells: Spells, weights: Floats) -> tuple[Spells, Floats]:
    """Spells that do not overlap, each with the largest weight that its key has then.

    >>> heaviest(Spells.of(0, [0, 10], [20, 30]), np.array([5.0, 7.0]))[1]
    array([5., 7., 7.])
    """
    steps, first, after = _steps(spells)
    # Two blocks of 2^power steps cover any run of steps. Each is halved until it is one step.
    power = np.frexp(after - first)[1] - 1
    level = np.zeros(len(steps.keys))
    for each in range(power.max(initial=-1), -1, -1):
        size, rows = 2**each, power == each
        level[size:] = np.maximum(level[size:], level[:-size])
        for opening in (first[rows], after[rows] - size):
            np.maximum.at(level, opening, weights[rows])
    return steps.pick(level > 0), level[level > 0]


def _steps(spells: Spells) -> tuple[Spells, Integers, Integers]:
    """The time from each start or end to the next; and the steps that each spell runs over."""
    stride = spells.ends.max(initial=0) + 1
    points, place = np.unique(np.concatenate(_end_to_end(spells, stride)), return_inverse=True)
    keys, starts = np.divmod(points[:-1], stride)
    first, after = np.split(place, 2)
    return Spells(keys, starts, points[1:] - keys * stride), first, after


def _end_to_end(spells: Spells, stride: int) -> tuple[Integers, Integers]:
    """Each key gets a stretch of one long time line, so that one pass serves them all."""
    shift = spells.keys * stride
    return spells.starts + shift, spells.ends + shift
