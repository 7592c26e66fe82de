"""Ways to forecast a driver from its own past.

Each takes ``series[device, time]``, estimates on the steps before ``cut``, and forecasts
``horizon`` steps from each origin, using nothing later than that origin.
"""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np

from telrel_faults.formulas.adjusted_procedure import Search, fit_by_bic
from telrel_faults.formulas.ar_forecast import FittedSeries, Noise, Projection, lagged, last_known
from telrel_faults.formulas.batches import Array, known_mean, ratio, zero_filled
from telrel_faults.formulas.diagnostics import autocorrelation
from telrel_faults.formulas.exponential_smoothing import brown_weights, holt_winters_weights, smooth

DriverMethod = Literal["ar", "arima", "brown", "holt_winters", "moving_average", "line"]

DRIVER_LAGS = 4
"""A driver's AR model may have this many lags, however few the target's errors are given."""


@dataclass(frozen=True, kw_only=True)
class DriverModel:
    """A method, with the settings of each."""

    method: DriverMethod = "ar"
    max_order: int = DRIVER_LAGS
    arima_order: tuple[int, int, int] = (1, 1, 1)
    season: int | None = None
    window: int = 12

    def project(self, series: Array, cut: int, origins: Array, horizon: int) -> Projection:
        match self.method:
            case "ar":
                return autoregression(series, cut, origins, horizon, self.max_order)
            case "arima":
                return arima(series, cut, origins, horizon, self.arima_order)
            case "brown":
                return smooth(series, cut, origins, horizon, brown_weights(), season=1)
            case "holt_winters":
                weights = holt_winters_weights(seasonal=self.season is not None)
                return smooth(series, cut, origins, horizon, weights, self.season or 1)
            case "moving_average":
                return moving_average(series, cut, origins, horizon, self.window)
            case "line":
                return straight_line(series, cut, origins, horizon)


def autoregression(series: Array, cut: int, origins: Array, horizon: int, lags: int) -> Projection:
    """AR of the order, up to ``lags``, that has the least BIC."""
    fit = fit_by_bic(series[:, None, :cut], Search(max_order=lags))
    no_drivers = np.empty((len(series), 0, series.shape[1]))
    no_paths = np.empty((len(series), 0, len(origins), horizon))
    return FittedSeries(fit, series[:, None]).project(no_drivers, no_paths, origins)


def moving_average(
    series: Array, cut: int, origins: Array, horizon: int, window: int
) -> Projection:
    """The mean of the last ``window`` steps, for every step ahead."""
    known = np.isfinite(series)
    totals, counts = (
        running - zero_filled(lagged(running, window))
        for running in (zero_filled(series).cumsum(axis=1), known.cumsum(axis=1, dtype=float))
    )
    average = last_known(ratio(totals, counts))

    def noise() -> Noise:
        # The method has no error model. Its variance is taken to grow evenly, from that seen one
        # step ahead to that seen at a farther step.
        far = max(min(horizon, cut // 4), 2)
        near_errors, far_errors = ((series - lagged(average, step))[:, :cut] for step in (1, far))
        variance = known_mean(near_errors**2)
        growth = np.fmax(known_mean(far_errors**2) - variance, 0) / (far - 1)
        response = np.where(np.arange(horizon) == 0, variance[:, None], growth[:, None])
        return Noise(near_errors, np.sqrt(response), np.empty((len(series), 0, horizon)))

    paths = average[:, origins, None].repeat(horizon, axis=2)
    return Projection(np.where(known, series, lagged(average, 1)), paths, noise)


def straight_line(series: Array, cut: int, origins: Array, horizon: int) -> Projection:
    """The least-squares line through time."""
    past, known = series[:, :cut], np.isfinite(series[:, :cut])
    level, middle = known_mean(past), known_mean(np.where(known, np.arange(cut), np.nan))
    time = np.arange(series.shape[1] + horizon) - middle[:, None]
    seen = np.where(known, time[:, :cut], 0.0)
    span = np.vecdot(seen, seen)
    slope = ratio(np.vecdot(seen, zero_filled(past - level[:, None])), span, 0.0)
    line = level[:, None] + slope[:, None] * time
    ahead = origins[:, None] + np.arange(1, horizon + 1)

    def noise() -> Noise:
        errors, count = past - line[:, :cut], known.sum(axis=1)
        sigma = np.sqrt(known_mean(errors**2) * count / np.maximum(count - 2, 1))
        # Errors that persist tell less about the line than independent ones would.
        rho = zero_filled(autocorrelation(errors, 1)[:, 0]).clip(0, 0.99)
        spread = (sigma * np.sqrt((1 + rho) / (1 - rho)))[:, None]
        of_level = ratio(np.ones((1, horizon)), np.sqrt(count)[:, None])
        of_slope = ratio(time[:, ahead[-1]], np.sqrt(span)[:, None])
        response = sigma[:, None] * (np.arange(horizon) == 0)
        return Noise(errors, response, np.stack([spread * of_level, spread * of_slope], axis=1))

    filled = np.where(np.isfinite(series), series, line[:, : series.shape[1]])
    return Projection(filled, line[:, ahead], noise)


def arima(
    series: Array, cut: int, origins: Array, horizon: int, order: tuple[int, int, int]
) -> Projection:
    """ARIMA by statsmodels, one device at a time. AR stands in where it cannot be estimated."""
    from statsmodels.tsa.arima.model import ARIMA

    standby = autoregression(series, cut, origins, horizon, DRIVER_LAGS)
    filled, paths, noise = standby.filled, standby.paths, standby.noise()
    for device, values in enumerate(series):
        seen = values[:cut][np.isfinite(values[:cut])]
        if len(seen) < 3 * (sum(order) + 2) or seen.min() == seen.max():
            continue
        first, mean, scale = np.isfinite(values).argmax(), seen.mean(), seen.std()
        standard = (values[first:] - mean) / scale
        try:
            with warnings.catch_warnings(action="ignore"):
                fitted = ARIMA(standard[: cut - first], order=order, trend="n").fit()
                whole = fitted.apply(standard)
        except np.linalg.LinAlgError:
            continue
        filtered = whole.filter_results
        state = filtered.predicted_state[:, np.maximum(origins + 1 - first, 0)]
        for step in range(horizon):
            paths[device, :, step] = mean + scale * (filtered.design[0, :, 0] @ state)
            state = filtered.transition[..., 0] @ state
        predicted = mean + scale * whole.fittedvalues
        filled[device, first:] = np.where(np.isfinite(standard), values[first:], predicted)
        noise.innovations[device, first:] = values[first:] - predicted
        noise.innovations[device, first : first + order[1]] = np.nan
        psi = fitted.impulse_responses(horizon)[:horizon]
        noise.response[device] = scale * np.sqrt(fitted.params[-1]) * psi
        noise.loadings[device] = 0.0
    return Projection(filled, paths, lambda: noise)
