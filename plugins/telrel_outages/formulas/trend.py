"""Poisson regression on time (ATIS draft report on outage analysis, section 9.1).

The model is E(Y_i) = eta theta^(i-1), times the period's ``exposure`` where there is one. ``steps``
holds i - 1 for each period; it is 0, 1, 2, ... unless some periods are missing.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats, Sample
from telrel_outages.formulas.count_limits import Dispersion, count_limits, dispersion_test

_STEEPEST = 100.0  # Bounds log(theta).

_LARGEST_PREDICTION = 1e15


@dataclass(frozen=True)
class TrendFit:
    """Estimates of eta and theta. They are NaN where no finite ones exist."""

    log_eta: float
    log_theta: float
    total: float
    centre: float
    """The mean step of an outage under the model."""
    spread: float
    """The variance of that step; infinite where theta was fixed, and not estimated."""

    @property
    def eta(self) -> float:
        return float(np.exp(self.log_eta))

    @property
    def theta(self) -> float:
        return float(np.exp(self.log_theta))

    def expected(self, steps: ArrayLike, exposure: ArrayLike = 1) -> Floats:
        """Equations 9.6 and 9.7."""
        with np.errstate(over="ignore"):
            return np.exp(self.log_eta + np.multiply(steps, self.log_theta)) * np.asarray(exposure)

    def log_variance(self, steps: ArrayLike) -> Floats:
        """The variance of the logarithm of ``expected``, for Poisson counts."""
        return (1 + np.subtract(steps, self.centre) ** 2 / self.spread) / self.total


def _series(
    totals: ArrayLike, steps: ArrayLike | None, exposure: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    y = np.asarray(totals, dtype=float)
    x = np.asarray(np.arange(len(y)) if steps is None else steps, dtype=float)
    return y, x, np.broadcast_to(np.asarray(exposure, dtype=float), y.shape)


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
    if len(y) < 2 or not y.any():
        return np.nan
    offset = x - np.average(x, weights=e)
    squares = y.sum() if sum_of_squares is None else sum_of_squares
    return float(y @ offset / np.sqrt(np.average(offset**2, weights=e) * squares))


def fit_level(totals: ArrayLike, exposure: ArrayLike = 1) -> TrendFit:
    """The model with theta = 1 (equation 9.3)."""
    y, _, e = _series(totals, None, exposure)
    log_eta = np.log(y.sum() / e.sum()) if y.any() else -np.inf if len(y) else np.nan
    return TrendFit(float(log_eta), 0, float(y.sum()) or np.nan, 0, np.inf)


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
    y, x, e = _series(totals, steps, exposure)
    if not y[1:].any() or not y[:-1].any():
        return TrendFit(np.nan, np.nan, np.nan, np.nan, np.nan)
    centre = float(np.average(x, weights=y))
    offset, log_exposure = x - centre, np.log(e)
    low, high = -_STEEPEST, _STEEPEST
    for _ in range(64):
        slope = (low + high) / 2
        logs = log_exposure + slope * offset
        shares = np.exp(logs - logs.max())
        low, high = (slope, high) if shares @ offset < 0 else (low, slope)
    log_eta = np.log(y.sum() / shares.sum()) - logs.max() - slope * centre
    spread = np.average(offset**2, weights=shares)
    return TrendFit(float(log_eta), slope, float(y.sum()), centre, float(spread))


@dataclass(frozen=True)
class TrendModel:
    z: float
    p_value: float
    direction: str | None
    """None where there was too little to test."""
    fit: TrendFit
    observed: Dispersion
    """Of the counts about their own fitted trend."""
    noise: float
    """A period's variance over its mean, which is 1 for Poisson counts."""
    is_count: bool

    def predict(
        self, steps: Floats, exposure: Floats, alpha: float
    ) -> tuple[Floats, Floats, Floats]:
        """The mean, and an interval that allows both for chance and for the error of the fit.

        The predicted figure is negative binomial if a count, and gamma if a total.
        """
        from scipy.special import gammaincinv

        mean = self.fit.expected(steps, exposure)
        mean = np.where(mean < _LARGEST_PREDICTION, mean, np.nan)
        ratio = self.noise * (1 + mean * self.fit.log_variance(steps))
        if self.is_count:
            limits = count_limits(mean, alpha / 2, ratio)
            lower = np.where(np.isnan(limits.ucl), np.nan, np.nan_to_num(limits.lcl + 0.5))
            return mean, lower, limits.ucl - 0.5
        lower, upper = (ratio * gammaincinv(mean / ratio, p) for p in (alpha / 2, 1 - alpha / 2))
        return mean, lower, upper


def model_trend(sample: Sample, alpha: float, clustered: bool) -> TrendModel:
    """Test for a trend, and fit one only if it is significant."""
    from scipy.special import ndtr, stdtr

    steps, totals, counts, exposure = sample.steps, sample.total, sample.measured, sample.exposure
    count_fit = fit_trend(counts, steps, exposure)
    observed = dispersion_test(counts, count_fit.expected(steps, exposure), fitted=2)

    is_count = sample.values is None
    squares = float(totals.sum() if sample.values is None else np.square(sample.values).sum())
    if clustered and totals.any():
        squares += np.maximum(observed.ratio - 1, 0) * totals.sum() ** 2 / counts.sum()
    z = trend_z(totals, steps, exposure, squares)
    # A dispersion that is estimated from a few periods calls for Student's t.
    p_value = 2 * float(stdtr(len(totals) - 2, -abs(z)) if clustered else ndtr(-abs(z)))

    direction: str | None
    if p_value < alpha:
        direction = "increasing" if z > 0 else "decreasing"
        fit = count_fit if is_count else fit_trend(totals, steps, exposure)
    else:
        is_tested = not np.isnan(p_value) or (len(totals) > 1 and not totals.any())
        direction = "none" if is_tested else None
        fit = fit_level(totals, exposure)
    noise = squares / totals.sum() if totals.any() else np.nan
    return TrendModel(z, p_value, direction, fit, observed, noise, is_count)
