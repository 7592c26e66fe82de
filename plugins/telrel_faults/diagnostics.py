"""Checks on a model's assumptions. A pair of readings counts only if both are known."""

import numpy as np

from telrel_faults.batches import Array, known_mean, ratio, zero_filled
from telrel_faults.lagged_moments import Standardised, standardise


def correlation_matrix(data: Standardised) -> Array:
    """[device, column, column], over the steps at which all columns are known."""
    matrix = ratio(data.products[:, 0], data.count[:, None, None])
    return np.where(data.varies[:, :, None] & data.varies[:, None], matrix.clip(-1, 1), np.nan)


def partial_autocorrelation(acf: Array) -> Array:
    """The PACF at lags 1, 2, ... from the ACF at those lags, by the Durbin-Levinson recursion.

    >>> partial_autocorrelation(np.array([[0.5, 0.25, 0.125]]))
    array([[0.5, 0. , 0. ]])
    """
    pacf, theta, variance = np.empty_like(acf), np.zeros_like(acf), np.ones(len(acf))
    for lag in range(acf.shape[1]):
        earlier = theta[:, :lag]
        explained = np.vecdot(earlier, np.ascontiguousarray(acf[:, :lag][:, ::-1]))
        pacf[:, lag] = latest = ratio(acf[:, lag] - explained, variance)
        theta[:, :lag], theta[:, lag] = earlier - latest[:, None] * earlier[:, ::-1], latest
        variance = variance * (1 - latest**2)
    return pacf


def durbin_watson(residuals: Array) -> Array:
    """d = sum of (e[t] - e[t-1])^2 / sum of e[t]^2; near 2 if there is no serial correlation.

    Gaps cost the upper sum some terms, so it is scaled up to the n - 1 of an unbroken series.
    """
    changes = known_mean(np.diff(residuals, axis=1) ** 2)
    values = zero_filled(residuals)
    return ratio(changes * (np.isfinite(residuals).sum(axis=1) - 1), np.vecdot(values, values))


def boxplot_outliers(series: Array) -> Array:
    """How many values lie more than 1.5 interquartile ranges outside the quartiles.

    >>> boxplot_outliers(np.array([[1.0, 2, 3, np.nan, 4, 40]]))
    array([1])
    """
    # np.nanquantile would loop over the devices in Python.
    ordered = np.sort(series, axis=1)
    place = np.maximum(np.isfinite(series).sum(axis=1) - 1, 0)[:, None] * np.array([0.25, 0.75])
    under, over = (
        np.take_along_axis(ordered, rounded.astype(int), axis=1)
        for rounded in (np.floor(place), np.ceil(place))
    )
    lower, upper = np.hsplit(under + place % 1 * (over - under), 2)
    reach = 1.5 * (upper - lower)
    return np.count_nonzero((series < lower - reach) | (series > upper + reach), axis=1)


def normality(residuals: Array) -> Array:
    """The p-value of the Jarque-Bera test, n (skewness^2 + (kurtosis - 3)^2 / 4) / 6."""
    data = standardise(residuals[:, None])
    values, count = data.values[:, 0], data.count
    squares = values * values
    skewness, kurtosis = (ratio(np.vecdot(squares, other), count) for other in (values, squares))
    statistic = count * (skewness**2 + (kurtosis - 3) ** 2 / 4) / 6
    return np.where(data.varies[:, 0], np.exp(-statistic / 2), np.nan)
