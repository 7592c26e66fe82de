"""Checks on a model's assumptions. A pair of readings counts only if both are known."""

from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.ar_forecast import FittedSeries
from telrel_faults.formulas.batches import (
    Array,
    PerDevice,
    how_many,
    known_mean,
    known_quantile,
    ratio,
    zero_filled,
)
from telrel_faults.formulas.lagged_moments import Standardised, standardise

ACF_LAGS = 12


@dataclass(frozen=True, eq=False)
class Diagnostics(PerDevice):
    """Diagnostics of e, the regression's residuals, and of v, what the AR model leaves of them."""

    correlation: Array
    acf: Array
    pacf: Array
    acf_after: Array
    durbin_watson_before: Array
    durbin_watson: Array
    outliers: Array
    residual_outliers: Array
    normality_p: Array


def diagnose(model: FittedSeries, data: Standardised) -> Diagnostics:
    series, innovations = model.series, model.innovations
    errors = model.rest - known_mean(model.rest)[:, None]
    acf = autocorrelation(errors, ACF_LAGS)
    return Diagnostics(
        correlation=correlation_matrix(data),
        acf=acf,
        pacf=partial_autocorrelation(acf),
        acf_after=autocorrelation(innovations, ACF_LAGS),
        durbin_watson_before=durbin_watson(errors),
        durbin_watson=durbin_watson(innovations),
        outliers=boxplot_outliers(series[:, 0]),
        residual_outliers=boxplot_outliers(innovations),
        normality_p=normality(innovations),
    )


def autocorrelation(series: Array, lags: int) -> Array:
    """[device, lag]: the sample ACF at lags 1 to ``lags``, from pairs that are both known."""
    centred = zero_filled(series - known_mean(series)[:, None])
    sums = np.stack(
        [np.vecdot(centred[:, lag:], centred[:, : -lag or None]) for lag in range(lags + 1)], axis=1
    )
    return sums[:, 1:] / np.where(sums[:, :1] > 0, sums[:, :1], np.nan)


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
    changes = np.diff(residuals, axis=1)
    upper, lower = (np.vecdot(each, each) for each in map(zero_filled, (changes, residuals)))
    terms, count = (how_many(np.isfinite(each)) for each in (changes, residuals))
    return ratio(ratio(upper, terms) * (count - 1), lower)


def boxplot_outliers(series: Array) -> Array:
    """How many values lie more than 1.5 interquartile ranges outside the quartiles.

    >>> boxplot_outliers(np.array([[1.0, 2, 3, np.nan, 4, 40]]))
    array([1])
    """
    lower, upper = known_quantile(series, np.array([[0.25], [0.75]]))[..., None]
    reach = 1.5 * (upper - lower)
    return how_many((series < lower - reach) | (series > upper + reach))


def normality(residuals: Array) -> Array:
    """The p-value of the Jarque-Bera test, n (skewness^2 + (kurtosis - 3)^2 / 4) / 6."""
    data = standardise(residuals[:, None])
    values, count = data.values[:, 0], data.count
    squares = values * values
    skewness, kurtosis = (ratio(np.vecdot(squares, other), count) for other in (values, squares))
    statistic = count * (skewness**2 + (kurtosis - 3) ** 2 / 4) / 6
    return np.where(data.varies[:, 0], np.exp(-statistic / 2), np.nan)
