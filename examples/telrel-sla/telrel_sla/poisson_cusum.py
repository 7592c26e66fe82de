"""The upper CUSUM for Poisson counts, as plain functions."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

GRID = 10
"""k and h are whole tenths, so the sum has few states and its run length is exact."""
LONGEST_RUN = 1e12
"""Beyond this, a run length is lost in rounding."""


@dataclass(frozen=True)
class Scheme:
    allowance: float
    """k, which is taken from each count."""
    limit: float
    """h, at or above which the sum signals."""


def cumulative_sum(counts: Floats, allowance: float) -> Floats:
    """S(t) = max(0, S(t-1) + x(t) - k), from S = 0. An unknown count leaves S as it is."""
    walk = np.nancumsum(counts - allowance)
    # Rounded, so that a sum exactly on the limit does not miss it by 1e-16.
    sums: Floats = np.round(walk - np.minimum.accumulate(np.minimum(walk, 0)), 6)
    return sums


def average_run_length(mean: float, scheme: Scheme, grid: int = GRID) -> float:
    """Periods to the first signal: L(0), where (I - P) L = 1.

    P holds the chances of moving between the values of S under h. Both k and h must be
    multiples of 1 / ``grid``.
    """
    from scipy.special import pdtr

    states = np.arange(round(scheme.limit * grid))
    largest_count = (states - states[:, None] + round(scheme.allowance * grid)) // grid
    at_most = np.where(largest_count < 0, 0.0, pdtr(np.maximum(largest_count, 0), mean))
    if 1 - at_most[-1, -1] < 1 / LONGEST_RUN:
        return math.inf
    moves = np.diff(at_most, prepend=0.0)
    try:
        length = float(np.linalg.solve(np.eye(len(states)) - moves, np.ones(len(states)))[0])
    except np.linalg.LinAlgError:
        return math.inf
    return length if 0 < length < LONGEST_RUN else math.inf


def design(mean: float, shift: float, run_length: float) -> Scheme:
    """The scheme for a rise from m to ``shift`` times m, with false alarms ``run_length`` apart.

    k = m (shift - 1) / ln shift, rounded up, and h is the lowest limit that gives that run length.
    """
    allowance = math.ceil(GRID * mean * (shift - 1) / math.log(shift)) / GRID
    # S ln(shift) is at most a log likelihood ratio, so the run length is at least shift ** h.
    highest = math.ceil(GRID * math.log(run_length, shift))
    schemes = [Scheme(allowance, steps / GRID) for steps in range(1, highest + 1)]
    return schemes[bisect_left(schemes, run_length, key=lambda s: average_run_length(mean, s))]
