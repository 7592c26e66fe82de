"""The downtime of elements: what of their outages counts, and who has more than their share."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from telrel_outages.formulas.arrays import Floats, Mask
from telrel_outages.formulas.episodes import Integers
from telrel_outages.formulas.spells import Spells, cut, elapsed, union, within

NEVER = Spells.of([], [], [])


@dataclass(frozen=True)
class Terms:
    """When each element is meant to be up, and when it is allowed to be down. All are unions."""

    serving: Spells
    """By element, from its entry into service to its retirement."""
    hours: Spells
    """The service hours, which hold for all."""
    shared_windows: Spells = NEVER
    own_windows: Spells = NEVER

    def clock(self, times: Integers) -> Integers:
        """The service hours that have passed by each time."""
        return elapsed(self.hours.starts, self.hours.ends, times)

    def in_service(self, spells: Spells) -> Integers:
        """How much of each spell is time in service."""
        return within(self._timed(self.serving, NEVER), self._timed(spells, NEVER))

    def liable(self, spells: Spells) -> Integers:
        """How much of each is time in service and in no window: |S - W| = |S or W| - |W|."""
        either, windows, asked = (
            self._timed(each, self.shared_windows)
            for each in (union(self.serving, self.own_windows), self.own_windows, spells)
        )
        return within(either, asked) - within(windows, asked)

    def _timed(self, spells: Spells, paused: Spells) -> Spells:
        """The spells on a clock that runs in service hours, unless it is ``paused``."""
        _, opens, closes = union(self.hours, paused)

        def read(times: Integers) -> Integers:
            shown = elapsed(opens, closes, times)
            return shown - elapsed(paused.starts, paused.ends, times) if len(paused.keys) else shown

        return Spells(spells.keys, read(spells.starts), read(spells.ends))


class Losses(NamedTuple):
    """For each element and slot of time that has any: the downtime, and the outages."""

    elements: Integers
    slots: Integers
    downtime: Floats
    outages: Floats


def losses_between(edges: Integers, outages: Spells, terms: Terms) -> Losses:
    """Share a union of outages among the slots. Each counts once, where it first costs time."""
    pieces, outage, slots = cut(outages, edges)
    downtime = terms.liable(pieces)
    counts = downtime > 0
    # An outage of no length costs nothing, and is still a failure if it falls in service.
    instants = np.flatnonzero((outages.starts == outages.ends)[outage])
    moments = pieces.pick(instants)
    counts[instants] = terms.liable(moments._replace(ends=moments.starts + 1)) > 0

    elements, slots = pieces.keys[counts], slots[counts]
    begins = np.diff(elements * len(edges) + slots, prepend=-1) > 0
    cell = np.cumsum(begins) - 1
    is_first = np.diff(outage[counts], prepend=-1) > 0
    sums = (np.bincount(cell, each).astype(float) for each in (downtime[counts], is_first))
    return Losses(elements[begins], slots[begins], *sums)


def repeat_offenders(
    outages: Floats, share: Floats, all_outages: Floats, tested: float, alpha: float = 0.05
) -> Mask:
    """The elements that fail more often than chance explains at their peers' rate.

    Were all alike, an element with a ``share`` of the time in service would have a binomial share
    of ``all_outages``. Its tail is judged at alpha / tested, so that the chance of naming any
    element wrongly is at most alpha (Bonferroni).

    >>> repeat_offenders(np.array([9.0, 3.0]), np.full(2, 0.01), np.full(2, 100.0), tested=100)
    array([ True, False])
    """
    from scipy.special import betainc

    found = (outages > 1) & (outages > share * all_outages)
    k, n = outages[found], all_outages[found]
    found[found] = betainc(k, n - k + 1, share[found]) < alpha / max(tested, 1)
    return found


def share_of_worst(downtime: Floats, elements: float, fractions: Floats) -> Floats:
    """The share of all downtime that each worst fraction of the elements causes.

    >>> share_of_worst(np.array([10.0, 60.0, 30.0]), 10, np.array([0.1, 0.2, 1]))
    array([0.6, 0.9, 1. ])
    """
    running = np.append(0, np.cumsum(np.sort(downtime)[::-1]))
    return np.interp(fractions * elements, np.arange(len(running)), running) / running[-1]
