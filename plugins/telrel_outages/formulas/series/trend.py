"""Poisson regression on time (ATIS draft report on outage analysis, section 9.1).

The model is E(Y_i) = eta theta^(i-1), times the period's ``exposure`` where there is one. ``steps``
holds i - 1 for each period; it is 0, 1, 2, ... unless some periods are missing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import BySeries, Floats, first_of, last_of, quotient

_STEEPEST = 100.0  # Bounds log(theta).


@dataclass(frozen=True)
class TrendFits(BySeries):
    """Estimates for many series, each a column of one value. NaN where no finite ones exist."""

    log_eta: Floats
    log_theta: Floats
    total: Floats
    centre: Floats
    """The mean step of an outage under the model."""
    spread: Floats
    """The variance of that step; infinite where theta was fixed, and not estimated."""

    def expected(self, steps: ArrayLike, exposure: ArrayLike = 1) -> Floats:
        """Equations 9.6 and 9.7."""
        with np.errstate(over="ignore", invalid="ignore"):
            return np.exp(self.log_eta + np.multiply(steps, self.log_theta)) * np.asarray(exposure)

    def log_variance(self, steps: ArrayLike) -> Floats:
        """The variance of the logarithm of ``expected``, for Poisson counts."""
        return (1 + np.subtract(steps, self.centre) ** 2 / self.spread) / self.total


class TrendFit(TrendFits):
    """The same for one series, in plain numbers."""

    @property
    def eta(self) -> float:
        return float(np.exp(self.log_eta))

    @property
    def theta(self) -> float:
        return float(np.exp(self.log_theta))


def _series(
    totals: ArrayLike, steps: ArrayLike | None, exposure: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    y = np.asarray(totals, dtype=float)[None]
    x = np.asarray(np.arange(y.size) if steps is None else steps, dtype=float)
    return y, x, np.broadcast_to(np.asarray(exposure, dtype=float), y.shape)


def _mean(values: Floats, weights: Floats) -> Floats:
    return quotient((values * weights).sum(axis=1), weights.sum(axis=1), np.nan)[:, None]


def trend_z(
    totals: ArrayLike,
    steps: ArrayLike | None = None,
    exposure: ArrayLike = 1,
    sum_of_squares: float | None = None,
) -> float:
    """The score statistic, which is about standard normal where there is no trend.

    With no trend, each outage falls in a period with a chance in proportion to its exposure. If m
    and s^2 are the mean and variance of the step that it falls on, and v its value::

        Z = sum of y_i (step_i - m) / sqrt(s^2 sum of v^2)

    For counts each v is 1, and with equal exposures this is the report's
    (T - N(k+1)/2) / sqrt(N(k^2-1)/12). For totals, give the ``sum_of_squares`` of the values.

    >>> round(trend_z([91, 52, 61, 29, 24]), 5)
    -6.92497
    """
    y, x, e = _series(totals, steps, exposure)
    squares = y.sum() if sum_of_squares is None else sum_of_squares
    return float(trend_scores(y, x, e, np.array([squares]))[0])


def trend_scores(y: Floats, steps: Floats, exposure: Floats, squares: Floats) -> Floats:
    """``trend_z`` for each row. A period with no exposure is left out."""
    offset = steps - _mean(steps, exposure)
    variance = _mean(offset**2, exposure)[:, 0] * squares
    is_testable = ((exposure > 0).sum(axis=1) > 1) & y.any(axis=1)
    return quotient((y * offset).sum(axis=1), np.sqrt(variance) * is_testable, np.nan)


def fit_levels(y: Floats, exposure: Floats) -> TrendFits:
    """The model with theta = 1 (equation 9.3), for each row."""
    total = y.sum(axis=1, keepdims=True)
    with np.errstate(divide="ignore"):
        log_eta = np.log(quotient(total, exposure.sum(axis=1, keepdims=True), np.nan))
    flat, centre, spread = (np.full_like(total, value) for value in (0, 0, np.inf))
    return TrendFits(log_eta, flat, np.where(total > 0, total, np.nan), centre, spread)


def fit_trend(
    totals: ArrayLike, steps: ArrayLike | None = None, exposure: ArrayLike = 1
) -> TrendFit:
    """The maximum-likelihood eta and theta (equations 9.4 and 9.5).

    Equation 9.4 says that the model's mean step equals the observed one. That mean rises with
    log(theta), so bisection finds it with no singularity at theta = 1 and no overflow. There is no
    solution when every outage falls in the first period, or in the last.

    >>> fit = fit_trend([91, 52, 61, 29, 24])
    >>> round(fit.theta, 6), round(fit.eta, 4)
    (0.727114, 88.0214)
    """
    fits = fit_trends(*_series(totals, steps, exposure))
    return TrendFit(*(values.item() for values in vars(fits).values()))


def fit_trends(y: Floats, steps: Floats, exposure: Floats) -> TrendFits:
    """``fit_trend`` for each row. A period with no exposure is left out."""
    fits = TrendFits(*np.full((5, len(y), 1), np.nan))
    used, busy = exposure > 0, y > 0
    rows = (last_of(busy) > first_of(used)) & (first_of(busy) < last_of(used))
    if not rows.any():
        return fits
    y, centre = y[rows], _mean(steps, y[rows])
    with np.errstate(divide="ignore"):
        offset, log_exposure = steps - centre, np.log(exposure[rows])
    low, high = np.full((2, len(y), 1), [[[-_STEEPEST]], [[_STEEPEST]]])
    for _ in range(64):
        slope = (low + high) / 2
        logs = log_exposure + slope * offset
        top = logs.max(axis=1, keepdims=True)
        shares = np.exp(logs - top)
        is_low = (shares * offset).sum(axis=1, keepdims=True) < 0
        low, high = np.where(is_low, slope, low), np.where(is_low, high, slope)
    total = y.sum(axis=1, keepdims=True)
    log_eta = np.log(total / shares.sum(axis=1, keepdims=True)) - top - slope * centre
    fits[rows] = TrendFits(log_eta, slope, total, centre, _mean(offset**2, shares))
    return fits
