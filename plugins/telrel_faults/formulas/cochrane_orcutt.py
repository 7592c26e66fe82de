"""The Cochrane-Orcutt procedure, for many devices at once.

    y[t] = b0 + b . x[t] + e[t],    e[t] = theta[1] e[t-1] + ... + theta[q] e[t-q] + v[t]

It works on lagged moments, where the device is the last axis (see ``least_squares``).
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from telrel_faults.formulas.batches import Array, slices
from telrel_faults.formulas.fit import Fit
from telrel_faults.formulas.lagged_moments import (
    LaggedMoments,
    Standardised,
    lagged_moments,
    standardise,
)
from telrel_faults.formulas.least_squares import (
    back_substitute,
    contract,
    devices_first,
    devices_last,
    regress,
    triangularise,
)

MAX_ITERATIONS = 200
TOLERANCE = 1e-8
SPARE_ROWS = 2
"""A fit needs this many more rows than it has coefficients."""
COLLINEAR = 1e-7
"""A driver is left out if the earlier ones explain all but this share of its spread."""
ROUNDING = 1e-10
"""Anything under this share of a column's spread is taken for rounding."""
BATCH_CELLS = 500_000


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
    parts = (series[part] for part in slices(len(series), series[0].size, BATCH_CELLS))
    return Fit.join(
        [fit_order(standardise(part, order), order, max_iterations, tolerance) for part in parts]
    )


def fit_order(
    data: Standardised, order: int, max_iterations: int, tolerance: float = TOLERANCE
) -> Fit:
    moments, start = lagged_moments(data, order), ordinary_least_squares(data)
    return as_fit(data, moments, iterate(moments, start, max_iterations, tolerance))


def as_series(y: ArrayLike, x: ArrayLike | None) -> Array:
    """[device, column, time], with the target as column 0 and its drivers after it."""
    target = np.atleast_2d(np.asarray(y, dtype=float))[:, None]
    drivers = target[:, :0] if x is None else np.asarray(x, dtype=float)
    if drivers.shape[-1] != target.shape[-1]:
        raise ValueError("the last axis of x must be time, as long as that of y")
    shape = len(target), drivers.size // target.size, target.shape[-1]
    return np.concatenate([target, drivers.reshape(shape)], axis=1)


@dataclass(frozen=True, eq=False)
class Estimates:
    """Where the procedure stands, for standardised data. The device is the last axis."""

    slopes: Array
    used: Array
    theta: Array
    order: Array
    """Lags beyond a device's order are held at zero."""
    iterations: Array
    converged: Array


def ordinary_least_squares(data: Standardised) -> Estimates:
    """The procedure's first step, on every step at which the target and its drivers are known."""
    devices, columns, _ = data.values.shape
    slopes, used = np.zeros((0, devices)), np.zeros((0, devices), dtype=bool)
    if columns > 1:
        root = lagged_moments(data, 0).root[0]
        floor = np.tile(COLLINEAR * np.sqrt(data.count), (columns - 1, 1))
        slopes, used = regress(root, floor), triangularise(root[1:], floor).diagonal().T > 0
    none = np.zeros(devices, dtype=int)
    return Estimates(slopes, used, np.zeros((0, devices)), none, none, none == 0)


def iterate(
    moments: LaggedMoments,
    start: Estimates,
    max_iterations: int,
    tolerance: float = TOLERANCE,
    order: Array | None = None,
) -> Estimates:
    """Run the procedure, and run it again from b = 0 where it has missed the least squares.

    Drivers that mimic the target can hold it in a false minimum, as they do in some samples of the
    paper's scenario 4. The sign is that the errors' model alone, with no drivers, fits better.
    """
    found = _descend(moments, start, max_iterations, tolerance, order)
    if max_iterations == 1 or not len(found.slopes) or not len(found.theta):
        return found
    no_drivers = replace(start, slopes=np.zeros_like(start.slopes))
    alone = squares_by_order(moments, no_drivers)[found.order, np.arange(len(found.order))]
    stuck = alone + ROUNDING**2 * moments.rows < (1 - 1e-6) * sum_of_squares(moments, found)
    if stuck.any():
        part = LaggedMoments(**_among(moments, stuck)), Estimates(**_among(no_drivers, stuck))
        again = _descend(*part, max_iterations, tolerance, found.order[stuck])
        for name in ("slopes", "theta", "iterations", "converged"):
            getattr(found, name)[..., stuck] = getattr(again, name)
    return found


def _among(record: LaggedMoments | Estimates, chosen: Array) -> dict[str, Array]:
    return {name: values.compress(chosen, axis=-1) for name, values in vars(record).items()}


def _descend(
    moments: LaggedMoments,
    start: Estimates,
    max_iterations: int,
    tolerance: float,
    order: Array | None,
) -> Estimates:
    """Estimate theta from the errors, and b from the filtered series, in turn.

    The first pass is the published one. Later passes estimate b0' afresh along with theta. Both
    lower the same sum of squares and have the same fixed points, but the published pass crawls
    when theta sums to nearly 1, as it does for every device that drifts.

    Given an ``order`` for each device, it goes on from ``start`` with the later kind of pass.
    """
    root, lags, devices = moments.root, len(moments.root) - 1, len(moments.rows)
    published = order is None
    order = np.full(devices, lags) if order is None else order
    floor = ROUNDING * np.sqrt(moments.rows)
    lag_floor = np.where(np.arange(lags)[:, None] < order, floor, np.inf)
    driver_floor = np.where(start.used, floor, np.inf)
    slopes, theta = start.slopes.copy(), np.zeros((lags, devices))
    iterations, converged = np.zeros(devices, dtype=int), np.zeros(devices, dtype=bool)

    active, latest_slopes, latest = np.arange(devices), slopes, theta.copy()
    for iteration in range(1, max_iterations + 1):
        weights = _one_less(latest_slopes)
        errors = contract("lcrd,cd->lrd", root, weights)
        if published:
            # A further row restores the errors' means: the first regression has no constant.
            means = contract("lcd,cd->ld", moments.mean, weights) * np.sqrt(moments.rows)
            errors = np.concatenate([errors, means[:, None]], axis=1)
        previous, latest = latest, regress(errors, lag_floor)
        latest_slopes = regress(contract("lcrd,ld->crd", root, _one_less(latest)), driver_floor)
        moving = (np.abs(latest - previous) > tolerance).any(axis=0)
        moving &= published or len(slopes) > 0
        slopes[:, active], theta[:, active] = latest_slopes, latest
        iterations[active], converged[active], published = iteration, ~moving, False
        if not moving.any():
            break
        if not moving.all():
            going_on = (active, root, lag_floor, driver_floor, latest_slopes, latest)
            active, root, lag_floor, driver_floor, latest_slopes, latest = (
                values.compress(moving, axis=-1) for values in going_on
            )
    return Estimates(slopes, start.used, theta, order, iterations, converged)


def sum_of_squares(moments: LaggedMoments, estimates: Estimates) -> Array:
    """The sum of squares of v about its mean, over the steps that ``moments`` covers."""
    root = moments.root[: len(estimates.theta) + 1]
    filtered = contract("lcrd,ld->crd", root, _one_less(estimates.theta))
    residual = contract("crd,cd->rd", filtered, _one_less(estimates.slopes))
    return contract("rd,rd->d", residual, residual)


def squares_by_order(moments: LaggedMoments, estimates: Estimates) -> Array:
    """[order, device]: the least sum of squares for each order, given the slopes."""
    errors = contract("lcrd,cd->lrd", moments.root, _one_less(estimates.slopes))
    columns = np.concatenate([errors[1:], errors[:1]])
    floor = np.tile(ROUNDING * np.sqrt(moments.rows), (len(errors) - 1, 1))
    explained = triangularise(columns, floor)[:, -1] ** 2
    left = contract("rd,rd->d", columns[-1], columns[-1])
    return np.concatenate([left[None], explained[::-1]]).cumsum(axis=0)[::-1]


def as_fit(
    data: Standardised, moments: LaggedMoments, estimates: Estimates, with_spread: bool = True
) -> Fit:
    """The estimates in the data's own units. A fit that gives no interval needs no spread."""
    drivers, lags, scale = len(estimates.slopes), len(estimates.theta), devices_last(data.scale)
    means = moments.mean + devices_last(data.mean) / scale
    filtered_means = contract("lcd,ld->cd", means, _one_less(estimates.theta))
    fit = Fit(
        order=estimates.order.copy(),
        constant=scale[0] * contract("cd,cd->d", filtered_means, _one_less(estimates.slopes)),
        slopes=devices_first(estimates.slopes * scale[0] / scale[1:]),
        used=estimates.used.T.copy(),
        theta=estimates.theta.T.copy(),
        rows=moments.rows.copy(),
        squares=scale[0] ** 2 * sum_of_squares(moments, estimates),
        iterations=estimates.iterations.copy(),
        converged=estimates.converged.copy(),
        spread=np.full((len(moments.rows), *[1 + drivers + lags] * 2), np.nan),
    )
    if with_spread:
        fit.spread[:] = devices_first(_unit_spread(moments, estimates, means, scale) * fit.sigma)
    terms = 1 + estimates.used.sum(axis=0) + estimates.order
    fit[moments.rows < terms + SPARE_ROWS] = Fit.blank(1, drivers, lags)
    return fit


def _unit_spread(moments: LaggedMoments, estimates: Estimates, means: Array, scale: Array) -> Array:
    """``Fit.spread`` for a sigma of 1, with the device as the last axis."""
    drivers, lags = len(estimates.slopes), len(estimates.theta)
    weights, filter_weights = _one_less(estimates.slopes), _one_less(estimates.theta)

    # What a one-step prediction owes to b and theta: the filtered drivers, and the lags of y - b.x.
    def regressors(lagged: Array) -> Array:
        x = contract("lcrd,ld->crd", lagged, filter_weights)[1:]
        return np.concatenate([x, contract("lcrd,cd->lrd", lagged, weights)[1:]])

    present = np.concatenate([estimates.used, np.arange(lags)[:, None] < estimates.order])
    floor = np.where(present, ROUNDING * np.sqrt(moments.rows), np.inf)
    triangle = triangularise(regressors(moments.root), floor)
    identity = np.broadcast_to(np.eye(drivers + lags)[..., None], triangle.shape)
    inverse = back_substitute(triangle, identity)
    spread = np.zeros((1 + drivers + lags, 1 + drivers + lags, len(moments.rows)))
    spread[0, 0] = 1 / np.sqrt(np.maximum(moments.rows, 1))
    spread[0, 1:] = -contract("td,tsd->sd", regressors(means[:, :, None])[:, 0], inverse)
    spread[1:, 1:] = inverse / np.concatenate([scale[1:], scale[:1].repeat(lags, 0)])[:, None]
    return spread


def _one_less(coefficients: Array) -> Array:
    """The weights (1, -c1, -c2, ...), which turn a regression's columns into its residual."""
    return np.concatenate([np.ones((1, coefficients.shape[1])), -coefficients])
