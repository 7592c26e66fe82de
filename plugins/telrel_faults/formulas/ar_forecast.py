"""Forecasts from a fitted regression, and the sources of their error.

They come from the recursion u[t] = forcing[t] + theta[1] u[t-1] + ... + theta[q] u[t-q].
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from telrel_faults.formulas.batches import Array, PerDevice, combine, those, zero_filled
from telrel_faults.formulas.fit import Fit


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
class FittedSeries:
    """A fit beside the ``series[device, column, time]`` that it models."""

    fit: Fit
    series: Array

    @cached_property
    def rest(self) -> Array:
        """u[device, time] = y - b . x = b0 + e."""
        return self.series[:, 0] - _explained(self.fit, self.series[:, 1:])

    @cached_property
    def innovations(self) -> Array:
        """v[device, time]; NaN where a lag would reach across a gap."""
        innovations = self.rest - self.fit.constant[:, None]
        for lag in range(1, min(self.fit.order.max(), self.rest.shape[1]) + 1):
            own = those(self.fit.order >= lag)
            innovations[own, lag:] -= self.fit.theta[own, lag - 1, None] * self.rest[own, :-lag]
            innovations[own, lag - 1] = np.nan
        return innovations

    def project(self, drivers: Array, driver_paths: Array, origins: Array) -> Projection:
        """The forecast b0 + b . x, plus the error carried forward by the AR recursion.

        ``drivers[device, driver, time]`` has no gaps, and ``driver_paths[device, driver, origin,
        step]`` is their future. The recursion runs on u = b0 + e = y - b . x, so it needs no b0.
        """
        fit, lags = self.fit, self.fit.theta.shape[1]
        explained = _explained(fit, drivers)
        rest = fill_gaps(self.series[:, 0] - explained, fit.constant, fit.theta)
        past = recent(rest, origins, lags)
        shape = (len(rest), *driver_paths.shape[2:])
        ahead = carry_forward(fit.theta, np.broadcast_to(fit.constant[:, None, None], shape), past)

        def noise() -> Noise:
            x = np.concatenate([recent(drivers, origins[-1], lags), driver_paths[:, :, -1]], axis=2)
            u = np.concatenate([past[:, -1], ahead[:, -1]], axis=1)
            # The forecast's derivatives are the future regressors, passed through the recursion.
            forcing = fit.spread.mT @ _regressors(fit.theta, x, u)
            impulse = np.zeros_like(forcing[:, :1])
            impulse[:, 0, 0] = fit.sigma
            effects = carry_forward(fit.theta, np.concatenate([impulse, forcing], axis=1))
            return Noise(self.innovations, effects[:, 0], effects[:, 1:])

        return Projection(rest + explained, ahead + combine(fit.slopes, driver_paths), noise)


def _explained(fit: Fit, drivers: Array) -> Array:
    """b . x, rounded alike wherever in the series it starts."""
    terms = (fit.slopes[:, i, None] * drivers[:, i] for i in range(drivers.shape[1]))
    total = next(terms, np.zeros((len(drivers), 1)))
    for term in terms:
        total += term
    return total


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


def carry_forward(theta: Array, forcing: Array, past: Array | None = None) -> Array:
    """Run the recursion over ``forcing[device, path, step]``.

    ``past[device, path, lag]`` holds the q values before the first step, oldest first; without it
    they are zero. An explosive recursion may overflow, which the caller must allow for.

    >>> carry_forward(np.array([[0.5]]), np.zeros((1, 1, 3)), past=np.array([[[8.0]]]))
    array([[[4., 2., 1.]]])
    """
    lags, (devices, paths, steps) = theta.shape[1], forcing.shape
    values = np.zeros((lags + steps, paths, devices))
    values[lags:] = forcing.T
    if past is not None:
        values[:lags] = past.T
    weights = np.ascontiguousarray(theta.T)
    for step in range(lags, lags + steps):
        for lag in range(lags):
            values[step] += weights[lag] * values[step - 1 - lag]
    return np.ascontiguousarray(values[lags:].T)


def fill_gaps(series: Array, constant: Array, theta: Array) -> Array:
    """``series[device, time]`` with each missing step predicted from the steps before it.

    Steps before a device's first reading take that reading.
    """
    (devices, steps), lags = series.shape, theta.shape[1]
    gaps = ~np.isfinite(series)
    first = gaps.argmin(axis=1)[:, None]
    values = np.empty((devices, lags + steps))
    values[:, :lags] = earliest = zero_filled(np.take_along_axis(series, first, axis=1))
    values[:, lags:] = series
    np.copyto(values[:, lags:], earliest, where=gaps)
    gaps[:, : first.max()] &= np.arange(first.max()) > first
    oldest_first = np.ascontiguousarray(theta[:, ::-1])
    for step in np.flatnonzero(gaps.any(axis=0)):
        missing = np.flatnonzero(gaps[:, step])
        carried = np.vecdot(values[missing, step : step + lags], oldest_first[missing])
        values[missing, step + lags] = constant[missing] + carried
    return values[:, lags:]


def recent(series: Array, origins: Array, count: int) -> Array:
    """The ``count`` values up to and including each origin, oldest first."""
    return np.take(series, np.maximum(origins[..., None] + np.arange(1 - count, 1), 0), axis=-1)


def lagged(series: Array, lag: int) -> Array:
    """The series ``lag`` steps earlier, with NaN where that is before its start."""
    shifted = np.full(series.shape, np.nan)
    shifted[..., lag:] = series[..., : max(series.shape[-1] - lag, 0)]
    return shifted


def last_known(series: Array) -> Array:
    """``series[device, time]`` with each gap holding the latest reading before it."""
    known, filled = np.isfinite(series), series.copy()
    gapped = np.flatnonzero((known[:, :-1] & ~known[:, 1:]).any(axis=1))
    latest = np.maximum.accumulate(known[gapped] * np.arange(series.shape[1]), axis=1)
    filled[gapped] = np.take_along_axis(series[gapped], latest, axis=1)
    return filled


def is_stable(theta: Array, margin: float) -> Array:
    """Whether a disturbance dies away: every reflection coefficient is inside (-1, 1).

    >>> is_stable(np.array([[0.6, 0.3], [0.6, 0.4], [0.0, -1.2]]), margin=1e-8)
    array([ True, False, False])
    """
    stable = np.ones(len(theta), dtype=bool)
    while theta.shape[1]:
        stable &= np.abs(theta[:, -1]) < 1 - margin
        reflection, rest = np.where(stable, theta[:, -1], 0.0)[:, None], theta[:, :-1]
        theta = (rest + reflection * rest[:, ::-1]) / (1 - reflection**2)
    return stable
