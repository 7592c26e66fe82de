"""Finding the length of a cycle that the calendar does not give."""

import numpy as np

from telrel_faults.formulas.batches import Array, known_mean, ratio, zero_filled
from telrel_faults.formulas.least_squares import contract, triangularise

FEWEST_CYCLES = 2.2
STRONG = 0.6
"""A cycle counts if a series, less its trend, correlates this well with itself one cycle later,
measured from how it does at worst before that."""


def detect_period(series: Array) -> Array:
    """The steps in each device's cycle, as a fraction; 0 where it has none.

    >>> detect_period(np.sin(2 * np.pi * np.arange(200) / 37.5)[None]).round(1)
    array([37.5])
    """
    from scipy.fft import irfft, next_fast_len, rfft

    devices, steps = series.shape
    known, rows = np.isfinite(series), np.arange(devices)
    longest = int(steps / FEWEST_CYCLES)
    if longest < 6:
        return np.zeros(devices)
    time = np.where(known, np.arange(steps), np.nan)
    time, rest = (zero_filled(each - known_mean(each)[:, None]) for each in (time, series))
    rest -= time * ratio(np.vecdot(time, rest), np.vecdot(time, time), 0.0)[:, None]
    size = next_fast_len(2 * steps, real=True)
    spectrum = rfft(rest, size)
    sums = irfft(spectrum.real**2 + spectrum.imag**2, size)[:, : longest + 2]
    acf = ratio(sums, sums[:, :1], 0.0)
    rise = acf - np.minimum.accumulate(acf, axis=1)
    peak = np.where((rise > STRONG / 2) & (acf > 0), acf, 0.0)[:, : longest + 1].argmax(axis=1)
    count = known.sum(axis=1)
    height = acf[rows, peak] * ratio(count, count - peak, 0.0)
    found = np.flatnonzero((peak > 1) & (height > STRONG) & (count >= FEWEST_CYCLES * peak))
    period = np.zeros(devices)
    if len(found):
        period[found] = _refine(rest[found], known[found], time[found], peak[found])
    return period


def _refine(rest: Array, known: Array, time: Array, lag: Array) -> Array:
    """The period near ``lag`` at which a line and a sine explain most."""
    steps = rest.shape[1]
    best, reach = lag.astype(float), np.minimum(lag * lag / steps / 4, 1 + lag / 10)
    for _ in range(3):
        trials = best[:, None] + reach[:, None] * np.linspace(-1, 1, 7)
        left = []
        for period in trials.T:
            angle = 2 * np.pi * time / period[:, None]
            columns = np.stack([known, time, known * np.sin(angle), known * np.cos(angle), rest])
            columns = np.ascontiguousarray(columns.mT)
            triangularise(columns, np.full((4, len(lag)), 1e-6))
            left.append(contract("rd,rd->d", columns[-1], columns[-1]))
        best, reach = trials[np.arange(len(lag)), np.argmin(left, axis=0)], reach / 3
    return best
