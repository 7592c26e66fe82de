"""A slide that began too lately for any backtest to have seen it."""

import numpy as np

from telrel_faults.formulas.ar_forecast import last_known
from telrel_faults.formulas.auto.glitches import USUAL
from telrel_faults.formulas.batches import Array, known_quantile

STRETCHES = (8, 4, 2)
SURPRISE = 2
"""Each of the last three stretches must move this many times as far as is usual for the device."""


def onset_rate(values: Array, origins: Array) -> Array:
    """[device, origin]: the latest change in a step where a new slide is under way; else NaN.

    What is usual is taken from the readings before the slide, at the first origin.

    >>> values = np.tile([0.0, 0.1, 0.05], 20) - 0.5 * (np.arange(60) - 50).clip(0)
    >>> onset_rate(values[None], np.array([45, 59])).round(1)
    array([[ nan, -0.5]])
    """
    filled, rate = last_known(values), np.full((len(values), len(origins)), np.nan)
    for steps in STRETCHES:
        before = origins[0] - 3 * steps
        if before < 6 * steps:
            continue
        moves = np.diff(filled.take(origins[:, None] + steps * np.arange(-3, 1), axis=1))
        own = np.flatnonzero((np.abs(np.sign(moves).sum(axis=2)) == 3).any(axis=1))
        past = values[own, steps : before + 1] - values[own, : before + 1 - steps]
        usual = known_quantile(np.abs(past), USUAL)[:, None, None]
        far = np.abs(moves[own]) > SURPRISE * usual
        sliding = np.abs((np.sign(moves[own]) * far).sum(axis=2)) == 3
        rate[own] = np.where(sliding & np.isnan(rate[own]), moves[own, :, -1] / steps, rate[own])
    return rate
