"""Choosing the order of the errors: the adjusted procedure, and BIC where that finds none."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_faults.formulas.ar_forecast import FittedSeries, last_known
from telrel_faults.formulas.batches import (
    Array,
    PerDevice,
    alike,
    all_known,
    how_many,
    known_mean,
    ratio,
)
from telrel_faults.formulas.cochrane_orcutt import (
    MAX_ITERATIONS,
    ROUNDING,
    as_fit,
    as_series,
    fit_order,
    iterate,
    ordinary_least_squares,
    squares_by_order,
    sum_of_squares,
)
from telrel_faults.formulas.fit import Fit
from telrel_faults.formulas.lagged_moments import (
    Standardised,
    lagged_moments,
    standardise,
    unbroken,
)

QUICK_TOLERANCE = 1e-4
"""Far below the sampling error of theta; enough where no coefficient is reported."""
ROWS_PER_TERM = 3
"""An order above 0 needs this many rows for each coefficient; BIC overfits on fewer."""


@dataclass(frozen=True, kw_only=True)
class Search:
    """The settings of the adjusted procedure."""

    order: int | None = None
    max_order: int = 4
    holdout: int = 15
    threshold: float = 1e-3
    max_iterations: int = MAX_ITERATIONS

    @property
    def highest(self) -> int:
        return self.max_order if self.order is None else self.order


@dataclass(frozen=True, eq=False)
class Trials(PerDevice):
    """[device, order]: how each order, fitted without the holdout, forecast it."""

    tried: Array
    converged: Array
    theta_sum: Array
    sse: Array
    mse: Array
    mape: Array
    r2: Array
    bic: Array

    @classmethod
    def blank(cls, devices: int, orders: int) -> "Trials":
        flags = (np.zeros((devices, orders), dtype=bool) for _ in range(2))
        return cls(*flags, *(np.full((devices, orders), np.nan) for _ in range(6)))

    def score(self, forecasts: Mapping[int, Array], holdout: Array) -> None:
        """Enter SSE, MSE, MAPE (the mean, in percent) and R2 for each order's forecast."""
        scored = all_known(holdout)
        actual, count = np.where(scored, holdout[:, 0], np.nan), how_many(scored)
        size = np.where(scored, np.abs(actual), 1.0)
        varies = np.fmax.reduce(actual, axis=1) > np.fmin.reduce(actual, axis=1)
        variance = known_mean((actual - known_mean(actual)[:, None]) ** 2) * varies
        for order, forecast in forecasts.items():
            errors = np.where(scored, actual - forecast, 0.0)
            self.sse[:, order] = sse = np.vecdot(errors, errors)
            self.mse[:, order] = mse = sse / count
            self.mape[:, order] = 100 * ratio(np.abs(errors), size).sum(axis=1) / count
            self.r2[:, order] = 1 - ratio(mse, variance)

    def meets(self, threshold: float) -> Array:
        """Whether SSE, MSE, MAPE and |R2 - 1| are all under the threshold.

        MAPE or R2 may be undefined, but not both: SSE alone passes any series of small numbers.
        """
        return (self.sse < threshold) & (np.fmax(self.mape, np.abs(self.r2 - 1)) < threshold)


@dataclass(frozen=True, eq=False)
class Choice(PerDevice):
    """The outcome of the adjusted procedure."""

    fit: Fit
    """The chosen order, refitted on all points."""
    trials: Trials
    held_out: Array
    """Whether the series was long enough to hold points back."""
    met_threshold: Array
    sole_driver: Array
    """The one driver that the fall-back kept; -1 if it was not needed or did not help."""


def adjusted_procedure(
    y: ArrayLike, x: ArrayLike | None = None, search: Search | None = None
) -> Choice:
    """Find the order of the errors of ``y[device, time]`` on ``x[device, driver, time]``.

    >>> wave = 500 + 100 * np.sin(np.radians(3 * np.arange(277)))
    >>> choice = adjusted_procedure(wave)
    >>> choice.fit.order, choice.met_threshold
    (array([2]), array([ True]))
    """
    return choose_model(as_series(y, x), search or Search())


def choose_model(series: Array, search: Search, data: Standardised | None = None) -> Choice:
    """The adjusted procedure; where 1 - sum of theta vanishes, with one driver at a time.

    ``data`` is the series standardised for the highest order, if the caller has it already.
    """
    choice = _choose_order(series, data or standardise(series, search.highest), search)
    stuck = np.flatnonzero(choice.fit.vanishes & (choice.fit.used.sum(axis=1) > 1))
    least = np.full(len(stuck), np.inf)
    for driver in range(series.shape[1] - 1 if len(stuck) else 0):
        # A constant driver is left out of a fit, so zeros remove the others and keep the shape.
        alone = np.zeros_like(series[stuck])
        alone[:, [0, 1 + driver]] = series[stuck][:, [0, 1 + driver]]
        pair = _choose_order(alone, standardise(alone, search.highest), search)
        pair.sole_driver[:] = driver
        error = np.where(pair.met_threshold, 0.0, pair.fit.sigma)
        better = pair.fit.used[:, driver] & ~pair.fit.vanishes & (error < least)
        choice[stuck[better]] = pair[better]
        least[better] = error[better]
    return choice


def fit_by_bic(series: Array, search: Search) -> Fit:
    """The fixed order or that of least BIC, with no holdout: a quick way for backtests and drivers.

    All orders share one set of rows, and are compared at the slopes of the highest.
    """
    data = standardise(series, search.highest)
    fit = Fit.blank(len(series), series.shape[1] - 1, search.highest)
    for highest, devices in alike(_highest_order(data, search)):
        part = data[devices]
        moments, estimates = lagged_moments(part, highest), ordinary_least_squares(part)
        order = np.full(len(part.count), highest)
        if search.order is None:
            if series.shape[1] > 1:
                estimates = iterate(
                    moments, estimates, search.max_iterations, QUICK_TOLERANCE, order
                )
            squares = squares_by_order(moments, estimates)
            order = _bic(squares, moments.rows, np.arange(highest + 1)[:, None]).argmin(axis=0)
        estimates = iterate(moments, estimates, search.max_iterations, QUICK_TOLERANCE, order)
        fit[devices] = as_fit(part, moments, estimates).padded(search.highest)
    return fit


def _choose_order(series: Array, data: Standardised, search: Search) -> Choice:
    devices, columns, steps = series.shape
    known, cut = data.known, max(steps - search.holdout, 0)
    few_lags = min(search.highest, 2) if search.order is None else search.order
    spare = how_many(unbroken(known[:, :cut], few_lags)) >= ROWS_PER_TERM * (columns + few_lags)
    held_out = spare & known[:, cut:].any(axis=1)

    trials = Trials.blank(devices, search.highest + 1)
    for holds, part in alike(held_out):
        trials[part] = _try_orders(series[part], cut if holds else steps, search)
    meets = trials.meets(search.threshold)
    met = meets.sum(axis=1) > 0
    by_bic = np.where(trials.tried, trials.bic, np.inf).argmin(axis=1)
    chosen = np.where(met, meets.argmax(axis=1), by_bic) if search.order is None else by_bic
    trials.tried[met[:, None] & (np.arange(search.highest + 1) > chosen[:, None])] = False

    fit = Fit.blank(devices, columns - 1, search.highest)
    for order, part in alike(np.where(trials.tried.any(axis=1), chosen, -1)):
        if order >= 0:
            fit[part] = fit_order(data[part], order, search.max_iterations).padded(search.highest)
    return Choice(fit, trials, held_out, met, np.full(devices, -1))


def _try_orders(series: Array, cut: int, search: Search) -> Trials:
    """Fit each order before ``cut``, and score its forecast of the rest from the true drivers."""
    data = standardise(series[..., :cut], search.highest)
    all_trials = Trials.blank(len(series), search.highest + 1)
    for highest, devices in alike(_highest_order(data, search)):
        part, trials, whole = data[devices], all_trials[devices], series[devices]
        common, start = lagged_moments(part, highest), ordinary_least_squares(part)
        past, future = _recent_past(whole[..., :cut], part.known, highest), whole[..., cut:]
        fits = {}
        for order in range(search.order or 0, highest + 1):
            moments = common if order == highest else lagged_moments(part, order)
            estimates = iterate(moments, start, search.max_iterations)
            fits[order] = fit = as_fit(part, moments, estimates, with_spread=False)
            trials.tried[:, order], trials.converged[:, order] = fit.fitted, fit.converged
            trials.theta_sum[:, order] = fit.theta.sum(axis=1)
            squares, terms = sum_of_squares(common, estimates), 1 + fit.used.sum(axis=1) + order
            units = 2 * common.rows * np.log(part.scale[:, 0])
            trials.bic[:, order] = _bic(squares, common.rows, terms) + units
        if future.size:
            trials.score(_forecasts_from_drivers(fits, past, future), future)
        all_trials[devices] = trials
    return all_trials


def _recent_past(series: Array, known: Array, lags: int) -> Array:
    """Nothing before a device's last unbroken run of lags bears on its forecast."""
    broken = unbroken(known, lags)[:, ::-1].argmax(axis=1).max()
    return series[..., max(series.shape[2] - 1 - lags - broken, 0) :]


def _forecasts_from_drivers(
    fits: Mapping[int, Fit], past: Array, future: Array
) -> dict[int, Array]:
    drivers = last_known(past[:, 1:].reshape(-1, past.shape[2])).reshape(past[:, 1:].shape)
    origin = np.array([past.shape[2] - 1])
    return {
        order: FittedSeries(fit, past).project(drivers, future[:, 1:, None], origin).paths[:, 0]
        for order, fit in fits.items()
    }


def _highest_order(data: Standardised, search: Search) -> Array:
    """The highest order that each device has the rows for."""
    highest = np.full(len(data.known), search.order or 0)
    terms = 1 + data.varies[:, 1:].sum(axis=1)
    for order in range((search.order or 0) + 1, search.highest + 1):
        highest += how_many(unbroken(data.known, order)) >= ROWS_PER_TERM * (terms + order)
    return highest


def _bic(squares: Array, rows: Array, terms: Array) -> Array:
    """n ln(S / n) + p ln n, for standardised data."""
    rows = np.maximum(rows, 1)
    # Among fits that are exact but for rounding, the lowest order must win.
    return rows * np.log(np.maximum(squares / rows, ROUNDING**2)) + terms * np.log(rows)
