"""The risk that the course of the readings does not show: glitches that recur, and swings."""

from dataclasses import replace

import numpy as np

from telrel_faults.formulas.ar_forecast import lagged
from telrel_faults.formulas.auto.glitches import RECURRING, Mended
from telrel_faults.formulas.batches import Array, ratio
from telrel_faults.formulas.crossing import Levels
from telrel_faults.formulas.outlook import Outlook


def with_shocks(outlook: Outlook, readings: Array, mended: Mended, levels: Levels) -> Outlook:
    """The outlook, with what was set aside before the forecast put back as risk.

    Glitches beyond a level that recur are taken as a Poisson process. A level is within a swing
    if it could be reached by the last reading's jump, by a kind of step that has come twice, or,
    where the model has shown no skill, by the largest past move within a horizon.
    """
    horizon, values = outlook.forecast.shape[1], mended.values
    beyond = set_aside_beyond(readings, mended, levels)
    episodes = (beyond[:, 1:] & ~beyond[:, :-1]).sum(axis=1)
    rate = ratio(episodes * (episodes >= RECURRING), np.isfinite(readings).sum(axis=1), 0.0)
    probability = outlook.probability - (1 - outlook.probability) * np.expm1(-rate * horizon)

    swing, unskilled = np.abs(mended.glitches.last_jump), np.flatnonzero(~(outlook.skill > 0))
    swing[unskilled] = np.fmax(swing[unskilled], largest_swing(values[unskilled], horizon))
    within_swing = np.zeros(len(values), dtype=bool)
    for sign in (-1, 1):
        steps = -sign * np.diff(mended.offset)
        again = np.where((steps > 0).sum(axis=1) > 1, steps.max(axis=1), np.nan)
        within_swing |= levels.passed(readings[:, -1] + sign * np.fmax(swing, again))
    return replace(outlook, probability=probability, within_swing=within_swing)


def set_aside_beyond(readings: Array, mended: Mended, levels: Levels) -> Array:
    """[device, time]: the dropouts and spikes that would lie beyond a level if they came today."""
    return levels.passed(readings + mended.offset) & np.isnan(mended.values)


def largest_swing(values: Array, steps: int) -> Array:
    """The greatest difference between two readings that are at most so many steps apart.

    >>> largest_swing(np.array([[0.0, 1, 3, np.nan, 4, 9]]), steps=3)
    array([6.])
    """
    low, high, covered = values, values, 0
    while covered < steps:
        lag = min(covered + 1, steps - covered)
        low, high = np.fmin(low, lagged(low, lag)), np.fmax(high, lagged(high, lag))
        covered += lag
    return np.fmax.reduce(high - low, axis=1)
