"""Everything that is worked out for a batch of devices: model, forecast, risk and checks."""

from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.adjusted_procedure import Choice, choose_model
from telrel_faults.formulas.ar_forecast import FittedSeries
from telrel_faults.formulas.auto.contest import FEWEST_READINGS, Contest
from telrel_faults.formulas.auto.glitches import Glitches, mend
from telrel_faults.formulas.auto.shocks import set_aside_beyond, with_shocks
from telrel_faults.formulas.backtest import forecast_skill
from telrel_faults.formulas.batches import Array, PerDevice, alike
from telrel_faults.formulas.chains import Forecaster
from telrel_faults.formulas.crossing import ForecastErrors, Levels, chances, crossing_probability
from telrel_faults.formulas.diagnostics import Diagnostics, diagnose
from telrel_faults.formulas.fit import Fit
from telrel_faults.formulas.lagged_moments import standardise
from telrel_faults.formulas.outlook import Outlook


@dataclass(frozen=True, eq=False)
class Assessment(PerDevice):
    complete: Array
    """The number of steps at which the target and its drivers are all known."""
    constant: Array
    glitches: Glitches
    recent_excursions: Array
    """How many readings of the last horizon were beyond a level, and were set aside."""
    choice: Choice
    stands: Array
    """Whether the forecast is that of the adjusted procedure, with no contest."""
    outlook: Outlook
    diagnostics: Diagnostics


def assess(
    series: Array,
    forecaster: Forecaster,
    contest: Contest | None,
    levels: Levels,
    given: Array | None,
    horizon: int,
    confidence: float,
) -> Assessment:
    """Model and forecast the first column of ``series[device, column, time]``.

    In a ``contest``, the adjusted procedure stands where it meets its threshold, or where drivers'
    futures are ``given``, of which no rival can know.
    """
    readings, glitches = series[:, 0], Glitches.none(len(series))
    excursions = np.zeros(len(series), dtype=int)
    if contest:
        mended = mend(series, contest.periods)
        series = np.concatenate([mended.values[:, None], series[:, 1:]], axis=1)
        glitches = mended.glitches
        excursions = set_aside_beyond(readings, mended, levels)[:, -horizon - 1 : -1].sum(axis=1)
    columns = forecaster.chain.model_columns(series)
    data = standardise(columns, forecaster.search.highest)
    constant = ~data.varies[:, 0] & (data.count > 1)
    # A series that has never moved says nothing of how far it may.
    columns[constant, 0], data.known[constant] = np.nan, False
    choice = choose_model(columns, forecaster.search, data)
    model = FittedSeries(choice.fit, columns)
    complete, diagnostics = data.count, diagnose(model, data)
    del data  # It is as large as the series, and the forecasts can use its memory.

    stands = choice.met_threshold | constant | (contest is None)
    stands |= np.isfinite(readings).sum(axis=1) < FEWEST_READINGS
    if given is not None:
        stands |= np.isfinite(given).any(axis=(1, 2)) & choice.fit.fitted
    outlook = Outlook.blank(levels, horizon)
    if horizon:
        last = np.array([series.shape[2] - 1])
        chain = forecaster.forecast(
            series, model, lambda *own: choose_model(*own).fit, last, horizon, given
        )
        paths, errors = chain.paths, chain.errors() if (stands & ~constant).any() else None
        del chain, model, columns  # So that the backtests can use their memory.
        for alone, own in alike(np.where(constant, -1, stands)):
            if alone == 1 and errors:
                skill = forecast_skill(forecaster, series[own], horizon)
                outlook[own] = _from_the_fit(
                    paths[own, 0], errors[own], choice.fit[own], levels[own], confidence, skill
                )
            elif alone == 0 and contest:
                blended = contest[own].outlook(series[own], paths[own], levels[own], confidence)
                outlook[own] = with_shocks(blended, readings[own], mended[own], levels[own])
    return Assessment(
        complete, constant, glitches, excursions, choice, stands, outlook, diagnostics
    )


def _from_the_fit(
    forecast: Array,
    errors: ForecastErrors,
    fit: Fit,
    levels: Levels,
    confidence: float,
    skill: Array,
) -> Outlook:
    from scipy.special import ndtr, stdtrit

    deviation = errors.deviation
    margin = stdtrit(fit.freedom, (1 + confidence) / 2)[:, None] * deviation
    by_step = chances(forecast, deviation, levels, ndtr).sum(axis=0).clip(max=1)
    probability = crossing_probability(forecast, errors, levels, by_step)
    return Outlook.of(
        forecast, margin, levels, by_step, probability, np.where(fit.fitted, skill, np.nan)
    )
