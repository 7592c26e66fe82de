"""The autoregressive recursion, u[t] = forcing[t] + theta[1] u[t-1] + ... + theta[q] u[t-q]."""

import numpy as np

from telrel_faults.batches import Array, known_mean, zero_filled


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
    values[:] = zero_filled(np.take_along_axis(series, first, axis=1))
    np.copyto(values[:, lags:], series, where=~gaps)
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
    latest = np.where(np.isfinite(series), np.arange(series.shape[1]), 0)
    return np.take_along_axis(series, np.maximum.accumulate(latest, axis=1), axis=1)


def autocorrelation(series: Array, lags: int) -> Array:
    """[device, lag]: the sample ACF at lags 1 to ``lags``, from pairs that are both known."""
    centred = zero_filled(series - known_mean(series)[:, None])
    sums = np.stack(
        [np.vecdot(centred[:, lag:], centred[:, : -lag or None]) for lag in range(lags + 1)], axis=1
    )
    return sums[:, 1:] / np.where(sums[:, :1] > 0, sums[:, :1], np.nan)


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
