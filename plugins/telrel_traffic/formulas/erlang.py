"""Erlang's loss formula, and the circuits that it calls for."""

import numpy as np
from numpy.typing import ArrayLike

from telrel_traffic.formulas.gaps import Array

MOST_ERLANGS = 1e9
"""A thousand million calls at once on one route is a mistake, and is not sized."""

# One Erlang on two circuits loses exactly 20%, and rounding must not make that miss a 20% target.
_TIE = 1 + 1e-13
_PROBE_EVERY = 32


def erlang_b(erlangs: ArrayLike, circuits: ArrayLike) -> Array:
    """The share of calls lost when A Erlangs are offered to n circuits.

    B(0) = 1 and B(n) = A B(n-1) / (n + A B(n-1)). That recursion sums to the ratio of two Poisson
    probabilities, P(N = n) / P(N <= n), which costs the same for any n. Where nothing is offered
    nothing is lost. Unknown gives unknown.

    >>> erlang_b([1, 2, 0], [2, 2, 0]).round(12)
    array([0.2, 0.4, 0. ])
    """
    load, servers = np.broadcast_arrays(np.asarray(erlangs, float), np.asarray(circuits, float))
    if (load < 0).any() or (servers < 0).any():
        raise ValueError("traffic and circuits cannot be negative")
    lost = np.full(load.shape, np.nan)
    swamped = load - servers > 20 * np.sqrt(load)
    lost[swamped] = _continued_fraction(load[swamped], servers[swamped])
    lost[~swamped] = _poisson_ratio(load[~swamped], servers[~swamped])
    return np.where((load == 0) & (servers == 0), 0.0, np.minimum(lost, 1))


def circuits_needed(erlangs: ArrayLike, blocking: float = 0.01) -> Array:
    """The least n with B(n) <= ``blocking``; NaN for traffic that is unknown or past belief.

    >>> circuits_needed([8.108, 8.109, 10_000, 0, np.nan]).tolist()
    [15.0, 16.0, 9970.0, 0.0, nan]
    """
    offered = np.asarray(erlangs, float)
    if not 0 < blocking < 1:
        raise ValueError("blocking must lie between 0 and 1")
    if (offered < 0).any():
        raise ValueError("traffic cannot be negative")
    known = offered <= MOST_ERLANGS
    loads, position = np.unique(offered[known], return_inverse=True)
    circuits = np.full(offered.shape, np.nan)
    circuits[known] = _size_ascending(loads, blocking)[position]
    return circuits


def offered_erlangs(carried: Array, circuits: Array) -> Array:
    """The A for which n circuits carry A (1 - B); NaN unless less than n is carried.

    >>> offered_erlangs(np.array([1.2, 0, 2]), np.array([2.0, 2, 2])).round(9).tolist()
    [2.0, 0.0, nan]
    """
    # The variance of the busy circuits, carried - lost (n - carried), is never negative.
    idle = np.where(carried < circuits, circuits - carried, np.nan)
    low, high = carried, carried + carried / idle
    for _ in range(60):
        middle = (low + high) / 2
        enough = middle * (1 - erlang_b(middle, circuits)) >= carried
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def _size_ascending(loads: Array, blocking: float) -> Array:
    """Circuits for sorted loads, by bisection between a number too few and a number enough."""
    if len(loads) > _PROBE_EVERY:
        # More traffic never needs fewer circuits, so a few loads bracket all the others, and
        # most brackets close without a single evaluation.
        probes = _size_ascending(np.append(loads[::_PROBE_EVERY], loads[-1]), blocking)
        below = np.arange(len(loads)) // _PROBE_EVERY
        too_few, enough = probes[below] - 1, probes[below + 1]
    else:
        # n circuits carry at most n Erlangs; Bernstein's inequality bounds the Poisson tail.
        tail = np.log(2) - np.log(blocking)
        too_few = np.floor(loads * (1 - blocking)) - 1
        enough = np.ceil(loads + np.sqrt(2 * loads * tail) + tail)
    unsettled = np.flatnonzero(enough - too_few > 1)
    while unsettled.size:
        middle = (too_few[unsettled] + enough[unsettled]) // 2
        meets = erlang_b(loads[unsettled], middle) <= blocking * _TIE
        enough[unsettled[meets]] = middle[meets]
        too_few[unsettled[~meets]] = middle[~meets]
        unsettled = unsettled[enough[unsettled] - too_few[unsettled] > 1]
    return enough


def _poisson_ratio(load: Array, servers: Array) -> Array:
    from scipy.special import gammaincc, gammaln, xlogy

    exactly = np.exp(xlogy(servers, load) - load - gammaln(servers + 1))
    return exactly / gammaincc(servers + 1, load)


def _continued_fraction(load: Array, servers: Array) -> Array:
    """Legendre's fraction for the same ratio, for overloads at which both its terms underflow."""
    excess = load - servers
    rest = np.zeros_like(load)
    for k in range(8, 0, -1):
        rest = k * np.maximum(servers - k + 1, 0) / (excess + 2 * k + rest)
    return (excess + rest) / load
