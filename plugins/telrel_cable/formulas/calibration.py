"""The paper's validation study (section 5): the model's errors on past years, by impedance."""

import numpy as np
from numpy.typing import ArrayLike

from telrel_cable.formulas.error_bounds import error_scale
from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE, Array, as_arrays

IMPEDANCES = np.arange(21) / 20


def fill_at_relief(
    assigned_before: ArrayLike, assigned_after: ArrayLike, available: ArrayLike, month: ArrayLike
) -> Array:
    """A route's fill in the middle of a month, on a straight line between two year-end counts.

    >>> float(fill_at_relief(1500, 1740, 2000, 3))
    0.775
    """
    before, after, p, month = as_arrays(assigned_before, assigned_after, available, month)
    return (before + (month - 0.5) / 12 * (after - before)) / p


def scaled_error(
    estimate: ArrayLike, actual: ArrayLike, routes: ArrayLike, relief_probability: ArrayLike
) -> Array:
    """(estimate - actual) / estimate, as it would be with 200 routes and lambda 0.2.

    An estimate of no cable counts as one pair, which makes it as wrong as an estimate can be.

    >>> float(scaled_error(1000, 900, 800, 0.2))
    0.2
    """
    estimate, actual = as_arrays(np.maximum(estimate, 1), actual)
    return (estimate - actual) / estimate / error_scale(routes, relief_probability)


def error_curves(errors: Array) -> dict[str, Array]:
    """Figure 5, from signed scaled errors with a row for an impedance and a column for a sample."""
    errors = errors if errors.size else np.full((len(errors), 1), np.nan)
    error_90, error_50 = np.quantile(np.abs(errors), [0.9, 0.5], axis=1)
    return {"error_90": error_90, "error_50": error_50, "bias": np.median(errors, axis=1)}


def best_position(error_90: Array) -> int:
    """Where the 90th percentile is least. Of equals, the one nearest the paper's impedance."""
    return int(np.lexsort((np.abs(IMPEDANCES - PAPER_IMPEDANCE), error_90.round(9)))[0])
