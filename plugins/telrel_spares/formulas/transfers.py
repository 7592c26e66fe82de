"""Moving the surplus of a part to the stations that lack it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]


@dataclass(frozen=True)
class Transfers:
    """For each transfer: the positions of the two lines, and the packs that go."""

    source: Counts
    target: Counts
    packs: Counts


def match_surplus(part: Counts, surplus: Counts, shortfall: Counts, priority: Counts) -> Transfers:
    """As many packs as can move, in fewer transfers than there are lines.

    ``part`` numbers the parts from 0. The largest surplus gives first, and the lowest
    ``priority`` receives first.

    >>> match_surplus(*np.array([[0, 0, 0], [3, 0, 0], [0, 2, 2], [0, 2, 1]]))
    Transfers(source=array([0, 0]), target=array([2, 1]), packs=array([2, 1]))
    """
    moving = np.minimum(np.bincount(part, surplus), np.bincount(part, shortfall))

    def queue(packs: Counts, rank: Counts) -> tuple[Counts, Counts]:
        """The lines in turn, and how many packs have moved when each is done."""
        order = np.lexsort((rank, part))
        room = moving[part[order]] - sums_before(packs[order], part[order])
        return order, np.clip(room, 0, packs[order]).astype(int).cumsum()

    (givers, given), (takers, taken) = queue(surplus, -surplus), queue(shortfall, priority)
    ends = np.setdiff1d(np.concatenate([given, taken]), 0)
    source, target = givers[given.searchsorted(ends)], takers[taken.searchsorted(ends)]
    return Transfers(source, target, np.diff(ends, prepend=0))


def sums_before(values: Counts, group: Counts) -> Counts:
    """The sum of the earlier values of each one's group. A group's values are adjacent."""
    before = values.cumsum() - values
    opens = np.diff(group, prepend=-1) != 0
    return before - before[opens][opens.cumsum() - 1]
