"""Forecasts from a fitted model, and the sources of their error."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from telrel_faults.batches import Array, PerDevice, combine, ratio, slices, zero_filled
from telrel_faults.lagged_moments import CACHE_CELLS, CONSTANT, unbroken
from telrel_faults.least_squares import back_substitute, triangularise
from telrel_faults.recursion import carry_forward, fill_gaps, recent
from telrel_faults.regression import ROUNDING, Fit


@dataclass(frozen=True, eq=False)
class Noise(PerDevice):
    """What one series' own model adds to the error of a forecast from its last origin."""

    innovations: Array
    """[device, time]: past one-step errors, which show how far series move together."""
    response: Array
    """[device, step]: the effect of an innovation of one standard deviation, 0, 1, ... steps on."""
    loadings: Array
    """[device, factor, step]: the effect of independent unit errors in the estimates."""


@dataclass(frozen=True, eq=False)
class Projection:
    """One series, forecast from each of several origins."""

    filled: Array
    """[device, time]: the series with its gaps predicted, for the models that it drives."""
    paths: Array
    """[device, origin, step]"""
    noise: Callable[[], Noise]
    """Worked out on demand, since a backtest has no use for it."""


@dataclass(frozen=True, eq=False)
class Precision(PerDevice):
    """How well a fit's coefficients are known."""

    innovations: Array
    """v[device, time], NaN where it cannot be formed."""
    spread: Array
    """S[device, term, term], where S S' is the covariance of (b0', b, theta)."""
    std_errors: Array
    """[device, term] for (b0, b, theta); NaN for a term that is not in the model."""


@dataclass(frozen=True, eq=False)
class FittedSeries:
    """A fit beside the ``series[device, column, time]`` that it models."""

    fit: Fit
    series: Array

    @cached_property
    def precision(self) -> Precision:
        devices, columns, steps = self.series.shape
        terms = columns + self.fit.theta.shape[1]
        parts = slices(devices, terms * steps, 4 * CACHE_CELLS)
        return Precision.join([_precision(self.fit[part], self.series[part]) for part in parts])

    def project(self, drivers: Array, driver_paths: Array, origins: Array) -> Projection:
        """The forecast b0 + b . x, plus the error carried forward by the AR recursion.

        ``drivers[device, driver, time]`` has no gaps, and ``driver_paths[device, driver, origin,
        step]`` is their future. The recursion runs on u = b0 + e = y - b . x, so it needs no b0.
        """
        fit, lags = self.fit, self.fit.theta.shape[1]
        explained = (fit.slopes[..., None] * drivers).sum(axis=1)
        rest = fill_gaps(self.series[:, 0] - explained, fit.constant, fit.theta)
        past = recent(rest, origins, lags)
        shape = (len(rest), *driver_paths.shape[2:])
        ahead = carry_forward(fit.theta, np.broadcast_to(fit.constant[:, None, None], shape), past)

        def noise() -> Noise:
            x = np.concatenate([recent(drivers, origins[-1], lags), driver_paths[:, :, -1]], axis=2)
            u = np.concatenate([past[:, -1], ahead[:, -1]], axis=1)
            # The forecast's derivatives are the future regressors, passed through the recursion.
            forcing = self.precision.spread.mT @ _regressors(fit.theta, x, u)
            impulse = np.zeros_like(forcing[:, :1])
            impulse[:, 0, 0] = fit.sigma
            effects = carry_forward(fit.theta, np.concatenate([impulse, forcing], axis=1))
            return Noise(self.precision.innovations, effects[:, 0], effects[:, 1:])

        return Projection(rest + explained, ahead + combine(fit.slopes, driver_paths), noise)


def _regressors(theta: Array, x: Array, u: Array) -> Array:
    """The derivatives of a one-step prediction by (b0', b, theta), from step q on."""
    lags, (devices, drivers, steps) = theta.shape[1], x.shape
    columns = np.empty((devices, 1 + drivers + lags, steps - lags))
    columns[:, 0] = 1.0
    columns[:, 1 : 1 + drivers] = x[:, :, lags:]
    for lag in range(1, lags + 1):
        columns[:, 1 : 1 + drivers] -= theta[:, lag - 1, None, None] * x[:, :, lags - lag : -lag]
        columns[:, drivers + lag] = u[:, lags - lag : -lag]
    return columns


def _precision(fit: Fit, series: Array) -> Precision:
    (devices, terms, _), lags = series.shape, fit.theta.shape[1]
    known = np.isfinite(series).all(axis=1)
    usable = np.zeros_like(known)
    for order in np.unique(fit.order[fit.fitted]):
        usable |= unbroken(known, order) & (fit.order == order)[:, None]
    values = np.concatenate([np.zeros((devices, terms, lags)), zero_filled(series)], axis=2)
    u = values[:, 0] - combine(fit.slopes, values[:, 1:])
    columns = _regressors(fit.theta, values[:, 1:], u)
    predicted = fit.constant[:, None] + combine(fit.theta, columns[:, terms:])
    innovations = np.where(usable, u[:, lags:] - predicted, np.nan)

    columns *= usable[:, None]
    present = np.concatenate(
        [fit.fitted[:, None], fit.used, np.arange(lags) < fit.order[:, None]], axis=1
    )
    # Rounding is judged against the columns as they were read, before the filter shrank them.
    sizes = np.sqrt(np.vecdot(values, values))
    floor = np.concatenate([ROUNDING * sizes, CONSTANT * sizes[:, :1].repeat(lags, 1)], axis=1)
    floor[:, 0] = 0.0
    triangle = triangularise(columns, np.where(present, floor, np.inf))
    inverse = back_substitute(triangle, np.broadcast_to(np.eye(terms + lags), triangle.shape))
    spread = inverse * fit.sigma[:, None, None]

    # As is usual, b0 and b take the errors of the filtered regression, which treats theta as known.
    filtered = inverse[:, :terms, :terms]
    variance = fit.squares / (fit.freedom + np.maximum(fit.order, 0))
    errors = np.sqrt(np.vecdot(spread, spread))
    errors[:, :terms] = np.sqrt(np.vecdot(filtered, filtered) * variance[:, None])
    remainder = np.where(fit.vanishes, 0.0, np.abs(1 - fit.theta.sum(axis=1)))
    errors[:, 0] = ratio(errors[:, 0], remainder)
    errors[triangle.diagonal(axis1=1, axis2=2) == 0] = np.nan
    return Precision(innovations, spread, errors)
