"""How far the pairs really added may stand from the model's estimate, as a share of it."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from telrel_cable.formulas.pair_model import Array, as_arrays, positive

STANDARD_ROUTES = 200
STANDARD_RELIEF = 0.2
SMALLEST_STUDIED = 42  # Routes in the smallest entity of the paper's Table III.
# The paper reads these from its Figure 5, at an impedance of 0.6. They reproduce its Table IV.
PAPER_ERRORS = {0.5: 0.1345, 0.9: 0.34}


def ideal_bound(routes: ArrayLike, relief_probability: ArrayLike, confidence: float = 0.9) -> Array:
    """The bound for N identical routes, z sqrt((1 - lambda) / (N lambda)) (28).

    lambda is the share of routes relieved in a year. NaN unless it is between 0 and 1.

    >>> print(f"{ideal_bound(400, 0.2):.1%}")
    16.4%
    """
    return _z(confidence) * _spread(routes, relief_probability)


def anticipated_bound(
    routes: ArrayLike,
    relief_probability: ArrayLike,
    confidence: float = 0.9,
    scaled_error: float | None = None,
) -> Array:
    """The bound for real routes: an error seen at 200 routes and lambda 0.2, scaled as by (28).

    That error is the paper's at this confidence, unless ``scaled_error`` gives another.

    >>> print(f"{anticipated_bound(400, 0.2):.1%}")
    24.0%
    """
    seen = paper_error(confidence) if scaled_error is None else scaled_error
    return seen * error_scale(routes, relief_probability)


def error_scale(routes: ArrayLike, relief_probability: ArrayLike) -> Array:
    """An entity's errors relative to those of one with 200 routes and lambda 0.2."""
    return _spread(routes, relief_probability) / _spread(STANDARD_ROUTES, STANDARD_RELIEF)


def paper_error(confidence: float) -> float:
    """The paper's scaled error at 50% or 90%, and a normal curve through those two elsewhere."""
    deviations = [error / _z(level) for level, error in PAPER_ERRORS.items()]
    return _z(confidence) * float(np.interp(confidence, list(PAPER_ERRORS), deviations))


def _spread(routes: ArrayLike, relief_probability: ArrayLike) -> Array:
    n, share = as_arrays(routes, relief_probability)
    return np.sqrt(positive(1 - share) / positive(n * share))


def _z(confidence: float) -> float:
    return -NormalDist().inv_cdf((1 - confidence) / 2)
