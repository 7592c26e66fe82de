"""Everything that is worked out for a batch of devices: model, forecast, risk and checks."""

from dataclasses import dataclass

import numpy as np

from telrel_faults.backtest import forecast_skill
from telrel_faults.batches import Array, PerDevice, known_mean, unless_infinite
from telrel_faults.chains import Forecaster
from telrel_faults.crossing import Levels, crossing_probability, first_step, step_probability
from telrel_faults.diagnostics import (
    boxplot_outliers,
    correlation_matrix,
    durbin_watson,
    normality,
    partial_autocorrelation,
)
from telrel_faults.lagged_moments import Standardised, standardise
from telrel_faults.order_search import Choice, choose_model
from telrel_faults.projection import FittedSeries
from telrel_faults.recursion import autocorrelation

ACF_LAGS = 12


@dataclass(frozen=True, eq=False)
class Outlook(PerDevice):
    """The forecast, as [device, step], and what it says of the fault levels."""

    forecast: Array
    lower: Array
    upper: Array
    by_step: Array
    first_step: Array
    """Where the forecast first crosses a level."""
    earliest_step: Array
    """Where its interval first does."""
    probability: Array
    skill: Array

    @classmethod
    def blank(cls, devices: int) -> "Outlook":
        paths = (np.empty((devices, 0)) for _ in range(4))
        return cls(*paths, *(np.full(devices, np.nan) for _ in range(4)))


@dataclass(frozen=True, eq=False)
class Checks(PerDevice):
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


@dataclass(frozen=True, eq=False)
class Assessment(PerDevice):
    complete: Array
    """The number of steps at which the target and its drivers are all known."""
    constant: Array
    choice: Choice
    outlook: Outlook
    checks: Checks


def assess(
    series: Array,
    forecaster: Forecaster,
    levels: Levels,
    given: Array | None,
    horizon: int,
    confidence: float,
) -> Assessment:
    """Model and forecast the first column of ``series[device, column, time]``."""
    columns = forecaster.chain.model_columns(series)
    data = standardise(columns)
    complete = data.count
    constant = ~data.varies[:, 0] & (complete > 1)
    # A series that has never moved says nothing of how far it may.
    columns[constant, 0] = np.nan
    choice = choose_model(columns, forecaster.search)
    model = FittedSeries(choice.fit, columns)
    outlook = Outlook.blank(len(series))
    if horizon:
        outlook = _outlook(series, model, forecaster, levels, given, horizon, confidence)
    checks = _checks(model, data)
    return Assessment(complete, constant, choice, outlook, checks)


def _outlook(
    series: Array,
    model: FittedSeries,
    forecaster: Forecaster,
    levels: Levels,
    given: Array | None,
    horizon: int,
    confidence: float,
) -> Outlook:
    from scipy.special import stdtrit

    steps = series.shape[2]
    chain = forecaster.forecast(
        series,
        model,
        lambda columns, search: choose_model(columns, search).fit,
        cut=steps,
        origins=np.array([steps - 1]),
        horizon=horizon,
        given=given,
    )
    forecast, errors = chain.paths[:, 0], chain.errors()
    deviation = errors.deviation
    margin = stdtrit(model.fit.freedom, (1 + confidence) / 2)[:, None] * deviation
    lower, upper = forecast - margin, forecast + margin
    by_step = step_probability(forecast, deviation, levels)
    return Outlook(
        forecast=unless_infinite(forecast),
        lower=unless_infinite(lower),
        upper=unless_infinite(upper),
        by_step=by_step,
        first_step=first_step(levels.passed(forecast)),
        earliest_step=first_step(levels.passed(lower) | levels.passed(upper)),
        probability=crossing_probability(forecast, errors, levels, by_step),
        skill=np.where(model.fit.fitted, forecast_skill(forecaster, series, horizon), np.nan),
    )


def _checks(model: FittedSeries, data: Standardised) -> Checks:
    series, innovations = model.series, model.innovations
    errors = model.rest - known_mean(model.rest)[:, None]
    acf = autocorrelation(errors, ACF_LAGS)
    return Checks(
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
