"""The failure rate that returns from the field show."""

import numpy as np
from numpy.typing import ArrayLike

from telrel_spares.formulas.risk_models import Array
from telrel_spares.formulas.spare_levels import FIT_HOURS, HOURS_A_YEAR


def field_fit(returns: ArrayLike, unit_years: ArrayLike) -> Array:
    """Returns over time in service, in FIT. NaN where nothing was in service.

    >>> round(float(field_fit(10, 400)))
    2854
    """
    hours = np.where(np.greater(unit_years, 0), unit_years, np.nan) * HOURS_A_YEAR
    return np.asarray(returns, dtype=float) * FIT_HOURS / hours


def field_fit_bounds(
    returns: ArrayLike, unit_years: ArrayLike, confidence: float
) -> tuple[Array, Array]:
    """Garwood's exact interval, chi2(a/2, 2r) / 2T to chi2(1 - a/2, 2r + 2) / 2T, in FIT.

    >>> [round(float(bound)) for bound in field_fit_bounds(10, 400, 0.95)]
    [1369, 5248]
    """
    from scipy.special import gammainccinv, gammaincinv

    counts, each = np.unique(np.asarray(returns, dtype=float), return_inverse=True)
    tail = (1 - confidence) / 2
    lower = np.where(counts == 0, 0, gammaincinv(counts, tail))
    upper = gammainccinv(counts + 1, tail)
    return field_fit(lower[each], unit_years), field_fit(upper[each], unit_years)
