"""Regression with autoregressive errors by the Cochrane-Orcutt procedure, for many devices at once.

y[t] = b0 + b . x[t] + e[t],    e[t] = theta[1] e[t-1] + ... + theta[q] e[t-q] + v[t]
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from telrel_faults.batches import Array, PerDevice, combine, ratio, slices
from telrel_faults.lagged_moments import LaggedMoments, Standardised, lagged_moments, standardise
from telrel_faults.least_squares import regress, triangularise

MAX_ITERATIONS = 200
TOLERANCE = 1e-8
SPARE_ROWS = 2
"""A fit needs this many more rows than it has coefficients."""
COLLINEAR = 1e-7
"""A driver is left out if the earlier ones explain all but this share of its spread."""
ROUNDING = 1e-10
"""Anything under this share of a column's spread is taken for rounding."""
VANISHING = 1e-8
"""Within this of zero, 1 - sum of theta cannot be divided by."""
BATCH_CELLS = 500_000


@dataclass(frozen=True, eq=False)
class Fit(PerDevice):
    """A model for each device. One with too few readings has order -1 and a NaN constant."""

    order: Array
    constant: Array
    """b0' = b0 (1 - sum of theta), which stays finite when theta sums to 1: it is then a drift."""
    slopes: Array
    """b, as [device, driver]; 0 for a driver that is not ``used``."""
    used: Array
    theta: Array
    """[device, lag]; 0 beyond the device's own order."""
    rows: Array
    squares: Array
    """The sum of the squares of v over those ``rows``."""
    iterations: Array
    converged: Array

    @classmethod
    def blank(cls, devices: int, drivers: int, lags: int) -> "Fit":
        """The record of devices that have not been fitted."""
        return cls(
            order=np.full(devices, -1),
            constant=np.full(devices, np.nan),
            slopes=np.zeros((devices, drivers)),
            used=np.zeros((devices, drivers), dtype=bool),
            theta=np.zeros((devices, lags)),
            rows=np.zeros(devices, dtype=int),
            squares=np.full(devices, np.nan),
            iterations=np.zeros(devices, dtype=int),
            converged=np.zeros(devices, dtype=bool),
        )

    @property
    def fitted(self) -> Array:
        return self.order >= 0

    @property
    def vanishes(self) -> Array:
        """Whether 1 - sum of theta is zero, so that b0 does not exist."""
        return np.abs(1 - self.theta.sum(axis=1)) < VANISHING

    @property
    def intercept(self) -> Array:
        """b0 = b0' / (1 - sum of theta)."""
        return ratio(self.constant, np.where(self.vanishes, 0.0, 1 - self.theta.sum(axis=1)))

    @property
    def freedom(self) -> Array:
        """Rows less coefficients."""
        return np.maximum(self.rows - 1 - self.used.sum(axis=1) - self.order, 1)

    @property
    def sigma(self) -> Array:
        """The standard deviation of v."""
        return np.sqrt(self.squares / self.freedom)

    def padded(self, lags: int) -> "Fit":
        """The same models with room for more lags."""
        theta = np.zeros((len(self.theta), lags))
        theta[:, : self.theta.shape[1]] = self.theta
        return replace(self, theta=theta)


def cochrane_orcutt(
    y: ArrayLike,
    x: ArrayLike | None = None,
    order: int = 1,
    *,
    max_iterations: int = MAX_ITERATIONS,
    tolerance: float = TOLERANCE,
) -> Fit:
    """Fit ``y[device, time]`` on ``x[device, driver, time]``, with AR(``order``) errors.

    A single series may omit the device axis. NaN marks a gap, across which no lag reaches. The
    iteration stops when no theta moves by more than ``tolerance``.

    >>> wave = 500 + 100 * np.sin(np.radians(3 * np.arange(277)))
    >>> fit = cochrane_orcutt(wave, order=2)
    >>> fit.intercept.round(6), fit.theta.round(6)
    (array([500.]), array([[ 1.997259, -1.      ]]))
    """
    series = as_series(y, x)
    devices, columns, steps = series.shape
    fit = Fit.blank(devices, columns - 1, order)
    for part in slices(devices, columns * steps, BATCH_CELLS):
        data = standardise(series[part])
        start = ordinary_least_squares(data)
        fit[part] = iterate(data, lagged_moments(data, order), start, max_iterations, tolerance)
    return fit


def as_series(y: ArrayLike, x: ArrayLike | None) -> Array:
    """[device, column, time], with the target as column 0 and its drivers after it."""
    target = np.atleast_2d(np.asarray(y, dtype=float))[:, None]
    if x is None:
        return target
    drivers = np.asarray(x, dtype=float)
    if drivers.shape[-1] != target.shape[-1]:
        raise ValueError("the last axis of x must be time, as long as that of y")
    return np.concatenate([target, drivers.reshape(len(target), -1, target.shape[-1])], axis=1)


@dataclass(frozen=True, eq=False)
class Start(PerDevice):
    """The least-squares slopes of standardised data, and the drivers that are not redundant."""

    slopes: Array
    used: Array


def ordinary_least_squares(data: Standardised) -> Start:
    """The procedure's first step, on every step at which the target and its drivers are known."""
    moments = lagged_moments(data, 0)
    columns, floor = moments.root[:, 0], COLLINEAR * np.sqrt(moments.rows)[:, None]
    used = triangularise(columns[:, 1:].copy(), floor).diagonal(axis1=1, axis2=2) > 0
    return Start(regress(columns, floor), used)


def iterate(
    data: Standardised,
    moments: LaggedMoments,
    start: Start,
    max_iterations: int,
    tolerance: float = TOLERANCE,
) -> Fit:
    """Estimate theta from the errors, and b from the filtered series, in turn.

    The first pass is the published one. Later passes estimate b0' afresh along with theta. Both
    lower the same sum of squares and have the same fixed points, but the published pass crawls
    when theta sums to nearly 1, as it does for every device that drifts.
    """
    devices, lags, _, _ = moments.root.shape
    order = lags - 1
    enough = moments.rows >= 1 + start.used.sum(axis=1) + order + SPARE_ROWS
    slopes, theta = start.slopes.copy(), np.zeros((devices, order))
    iterations, converged = np.zeros(devices, dtype=int), np.full(devices, order == 0)

    active = np.flatnonzero(enough)
    by_lag = moments.root[active]
    by_column = np.ascontiguousarray(by_lag.swapaxes(1, 2))
    floor = ROUNDING * np.sqrt(moments.rows[active])[:, None]
    driver_floor = np.where(start.used[active], floor, np.inf)
    driver_floor = np.concatenate([driver_floor, floor], axis=1)
    for iteration in range(1, max_iterations + 1):
        weights = _one_less(slopes[active])
        errors = combine(weights, by_column)
        if iteration == 1:
            # A further row restores the errors' means: the first regression has no constant.
            means = np.vecdot(moments.mean[active], weights[:, None])
            means *= np.sqrt(moments.rows[active])[:, None]
            errors = np.concatenate([errors, means[..., None]], axis=2)
        latest = regress(errors, floor)
        moving = (np.abs(latest - theta[active]) > tolerance).any(axis=1)
        theta[active] = latest
        slopes[active] = regress(combine(_one_less(latest), by_lag), driver_floor)
        iterations[active] = iteration
        converged[active] = ~moving
        if not moving.all():
            active, by_lag, by_column = active[moving], by_lag[moving], by_column[moving]
            floor, driver_floor = floor[moving], driver_floor[moving]
        if not len(active):
            break

    scale = data.scale[:, 0]
    filtered = _one_less(theta)
    offset = np.vecdot(combine(filtered, moments.mean), _one_less(slopes))
    slopes *= scale[:, None] / data.scale[:, 1:]
    centre = np.vecdot(data.mean, _one_less(slopes))
    fit = Fit(
        order=np.full(devices, order),
        constant=scale * offset + centre * filtered.sum(axis=1),
        slopes=slopes,
        used=start.used.copy(),
        theta=theta,
        rows=moments.rows.copy(),
        squares=sum_of_squares(data, moments, slopes, theta),
        iterations=iterations,
        converged=converged,
    )
    fit[~enough] = Fit.blank(1, slopes.shape[1], order)
    return fit


def sum_of_squares(
    data: Standardised, moments: LaggedMoments, slopes: Array, theta: Array
) -> Array:
    """The sum of squares of v about its mean, over the steps that ``moments`` covers."""
    filtered = combine(_one_less(theta), moments.root[:, : theta.shape[1] + 1])
    residual = combine(_one_less(slopes) * data.scale, filtered)
    return np.vecdot(residual, residual)


def _one_less(coefficients: Array) -> Array:
    """The weights (1, -c1, -c2, ...), which turn a regression's columns into its residual."""
    return np.concatenate([np.ones((len(coefficients), 1)), -coefficients], axis=1)
