"""Everything that is worked out for a batch of devices: model, forecast, risk and checks."""

from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.adjusted_procedure import Choice, choose_model
from telrel_faults.formulas.ar_forecast import FittedSeries
from telrel_faults.formulas.backtest import forecast_skill
from telrel_faults.formulas.batches import Array, PerDevice, unless_infinite
from telrel_faults.formulas.chains import ChainForecast, Forecaster
from telrel_faults.formulas.crossing import (
    Levels,
    crossing_probability,
    first_step,
    step_probability,
)
from telrel_faults.formulas.diagnostics import Diagnostics, diagnose
from telrel_faults.formulas.lagged_moments import standardise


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
class Assessment(PerDevice):
    complete: Array
    """The number of steps at which the target and its drivers are all known."""
    constant: Array
    choice: Choice
    outlook: Outlook
    diagnostics: Diagnostics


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
        last = np.array([series.shape[2] - 1])
        chain = forecaster.forecast(
            series, model, lambda *own: choose_model(*own).fit, last, horizon, given
        )
        skill = np.where(model.fit.fitted, forecast_skill(forecaster, series, horizon), np.nan)
        outlook = _outlook(chain, model.fit.freedom, levels, confidence, skill)
    return Assessment(complete, constant, choice, outlook, diagnose(model, data))


def _outlook(
    chain: ChainForecast, freedom: Array, levels: Levels, confidence: float, skill: Array
) -> Outlook:
    from scipy.special import stdtrit

    forecast, errors = chain.paths[:, 0], chain.errors()
    deviation = errors.deviation
    margin = stdtrit(freedom, (1 + confidence) / 2)[:, None] * deviation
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
        skill=skill,
    )
