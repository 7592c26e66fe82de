"""The least number of spares that keeps a risk under its limit."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_spares.formulas.risk_models import Array, RiskModel

HOURS_A_MONTH = 730
HOURS_A_YEAR = 8760
FIT_HOURS = 1e9


@dataclass(frozen=True)
class SpareLevel:
    """A number of spares, and the risk that remains with it. NaN where an input is unknown."""

    spares: Array
    risk: Array


def failure_probability(fit: ArrayLike, repair_months: ArrayLike) -> Array:
    """p = failure rate x repair interval (Wang and Dean, equation 2).

    >>> print(f"{failure_probability(10_000, 3):.4f}")
    0.0219
    """
    return np.multiply(fit, repair_months, dtype=float) * HOURS_A_MONTH / FIT_HOURS


def spare_level(
    model: RiskModel,
    units: ArrayLike,
    p: ArrayLike,
    max_risk: ArrayLike = 0.02,
    min_spares: ArrayLike = 0,
) -> SpareLevel:
    """The least M >= ``min_spares`` for which ``model(M, units, p) < max_risk``.

    >>> from telrel_spares import distributed_risk
    >>> spare_level(distributed_risk, [8, 24, 48], failure_probability(10_000, 6)).spares
    array([2., 4., 6.])
    """
    given = np.array(np.broadcast_arrays(units, p, max_risk, min_spares), dtype=float)
    n, p, limit, floor = given.reshape(4, -1)
    if np.any((n < 0) | (p < 0) | (p >= 1) | (limit <= 0) | (limit >= 1)):
        raise ValueError("units must be 0 or more, p in [0, 1) and max_risk in (0, 1)")

    enough, risk = np.full((2, n.size), np.nan)
    too_few = floor - 1
    trial = np.maximum(_first_guess(n, p, limit), floor)
    rows = np.flatnonzero(np.isfinite(trial))
    stride = 1
    # Every model's risk falls as spares rise. Strides that double from the guess bracket the
    # answer, and halving then closes on it; most rows settle in two trials.
    while rows.size:
        tried = model(trial[rows], n[rows], p[rows])
        safe = tried < limit[rows]
        enough[rows[safe]], risk[rows[safe]] = trial[rows[safe]], tried[safe]
        too_few[rows[~safe]] = trial[rows[~safe]]
        middle = np.floor((too_few[rows] + enough[rows]) / 2)
        trial[rows] = np.where(
            safe, np.fmax(trial[rows] - stride, middle), np.fmin(trial[rows] + stride, middle)
        )
        rows = rows[enough[rows] - too_few[rows] != 1]
        stride *= 2
    return SpareLevel(enough.reshape(given.shape[1:]), risk.reshape(given.shape[1:]))


def _first_guess(n: Array, p: Array, limit: Array) -> Array:
    """The binomial quantile by the Cornish-Fisher expansion."""
    from scipy.special import ndtri

    z = -ndtri(limit)
    return np.round(n * p + z * np.sqrt(n * p * (1 - p)) + (z * z - 1) / 6)
