"""Dropouts, spikes, steps and resets: what telemetry holds that says nothing of its course."""

from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.ar_forecast import lagged, last_known
from telrel_faults.formulas.batches import Array, PerDevice, known_mean, known_quantile, zero_filled

USUAL = 0.9
"""A device's usual move is this quantile of the changes between its readings."""
JUMP = 6
"""A change of this many usual moves is a jump: ten standard deviations of normal noise."""
LONGEST_SPIKE = 5
"""A longer one, too short for a step, counts only if it ends as suddenly as it began."""
STEADY = 10
"""A step parts two levels, each steady for this many readings or for as many as there are."""
RECURRING = 3
"""From this many glitches of a kind, more are to be expected."""
FEWEST_READINGS = 8
"""Fewer readings do not show what is usual."""


@dataclass(frozen=True, eq=False)
class Glitches(PerDevice):
    """How many of each kind a device has."""

    dropouts: Array
    spikes: Array
    steps: Array
    resets: Array
    last_jump: Array
    """How far the last reading jumped, if it did. It may yet prove a spike or a step."""

    @classmethod
    def none(cls, devices: int) -> "Glitches":
        dropouts, spikes, steps, resets = np.zeros((4, devices), dtype=int)
        return cls(dropouts, spikes, steps, resets, np.full(devices, np.nan))


@dataclass(frozen=True, eq=False)
class Mended(PerDevice):
    values: Array
    """[device, time]: NaN at dropouts and spikes, and moved to join up across each step."""
    offset: Array
    """[device, time]: how far each reading was moved. Those since the last step are not."""
    glitches: Glitches


def mend(series: Array, periods: Array) -> Mended:
    """Set aside the dropouts and spikes of ``series[device, 0, time]``, and close up its steps.

    A jump that is soon undone is a spike, and one that lasts is a step. It is neither if a driver,
    among the other columns, jumps with it, or if it recurs at one of ``periods[device, season]``.

    >>> readings = np.tile([5.0, 5.1], 20) + 9 * (np.arange(40) == 8) - 3 * (np.arange(40) < 20)
    >>> mended = mend(readings[None, None], np.zeros((1, 0), int))
    >>> mended.glitches.spikes, mended.glitches.steps, mended.values[0, 6:10].round()
    (array([1]), array([1]), array([ 5.,  5., nan,  5.]))
    """
    dropouts = _dropouts(series, periods)
    readings = np.where(dropouts, np.nan, series[:, 0])
    mended = Mended(readings, np.zeros(readings.shape), Glitches.none(len(series)))
    drift, largest, limit = _moves(readings)
    own = np.flatnonzero(largest > limit)
    if len(own):
        driven = _driven(series[own])
        mended[own] = _without_jumps(readings[own], drift[own], limit[own], periods[own], driven)
    mended.glitches.dropouts[:] = dropouts.sum(axis=1)
    return mended


def _changes(readings: Array) -> Array:
    return readings - lagged(last_known(readings), 1)


def _moves(readings: Array) -> tuple[Array, Array, Array]:
    """As [device, 1]: the usual change, the largest departure from it, and the size of a jump."""
    changes = _changes(readings)
    drift, count = known_quantile(changes, 0.5)[:, None], np.isfinite(changes).sum(axis=1)
    sizes = np.abs(changes - drift)
    # However short the history, one spike's two moves must not count as usual.
    share = np.minimum(USUAL, (count - 3) / np.maximum(count - 1, 1)).clip(0)
    # Coarse readings mostly stand still, and then move by their resolution.
    resolution = np.where(np.abs(changes) > 0, np.abs(changes), np.inf).min(axis=1)
    usual = np.fmax(known_quantile(sizes, share), resolution / 2)
    limit = np.where(count + 1 >= FEWEST_READINGS, JUMP * usual, np.inf)
    # Noise cancels from one change to the next in their mean, as it does not in their median.
    drift = known_mean(np.where(sizes <= limit[:, None], changes, np.nan))[:, None]
    return drift, np.fmax.reduce(sizes, axis=1, keepdims=True), limit[:, None]


def _driven(series: Array) -> Array:
    """[device, time]: whether any driver jumps."""
    driven = np.zeros_like(series[:, 0], dtype=bool)
    for driver in series.swapaxes(0, 1)[1:]:
        moves = np.abs(_changes(driver))
        driven |= moves > JUMP / 2 * known_quantile(moves, USUAL)[:, None]
    return driven


def _dropouts(series: Array, periods: Array) -> Array:
    """Readings of one value far under all others, such as -40 dBm, from which it has come back."""
    lowest = np.fmin.reduce(series[:, 0], axis=1, keepdims=True)
    floor, above = series[:, 0] == lowest, series[:, 0] > lowest
    count, dropouts = floor.sum(axis=1), np.zeros_like(floor)
    own = np.flatnonzero((count > 1) & (count < above.sum(axis=1)))
    if len(own):
        floor, rest = floor[own], np.where(above[own], series[own, 0], np.nan)
        apart = np.nanmin(rest, axis=1, keepdims=True) - lowest[own] > _moves(rest)[2]
        falls = np.diff(floor, prepend=False) & floor
        explained = falls & (_recurs(falls, periods[own]) | _driven(series[own]))
        apart &= (2 * explained.sum(axis=1) <= falls.sum(axis=1))[:, None]
        recovered = np.logical_or.accumulate(above[own, ::-1], axis=1)[:, ::-1]
        dropouts[own] = floor & apart & recovered
    return dropouts


def _without_jumps(
    values: Array, drift: Array, limit: Array, periods: Array, driven: Array
) -> Mended:
    time = np.arange(values.shape[1])
    level, known = values - drift * time, np.isfinite(values)
    moves = zero_filled(_changes(level))
    # More may happen across a gap than in one step.
    jumps = np.abs(moves) > limit * np.sqrt(_changes(np.where(known, time, np.nan)))
    large = np.abs(moves) > limit / 3
    jumps &= ~driven & ~_recurs(np.sign(moves) * large, periods)

    spikes, undone = _spikes(level, jumps, moves)
    jumps &= ~spikes & ~undone

    changes = np.where(jumps | spikes | undone, 0.0, zero_filled(_changes(values)))
    counter = (changes.min(axis=1) == 0) & (changes.max(axis=1) > 0) & (np.nanmin(values, 1) >= 0)
    resets = jumps & (moves < 0) & counter[:, None]
    # After a large move, a larger one is a runaway rather than a stray reading.
    stray = jumps[:, -1] & ~resets[:, -1] & ~large[:, -2]
    spikes[:, -1], jumps[:, -1] = stray, False
    steps = _lasting(np.where(spikes, np.nan, level), jumps & ~resets, moves)
    steps &= ~_is_the_course(steps * moves, (changes + steps * moves).sum(axis=1))[:, None]

    moved = np.where(steps | resets, moves, 0.0).cumsum(axis=1)
    offset = moved[:, -1:] - moved
    glitches = Glitches(
        dropouts=np.zeros(len(values), dtype=int),
        spikes=(spikes & known).sum(axis=1) - stray,
        steps=steps.sum(axis=1),
        resets=resets.sum(axis=1),
        last_jump=np.where(stray, moves[:, -1], np.nan),
    )
    return Mended(np.where(spikes, np.nan, values + offset), offset, glitches)


def _spikes(level: Array, jumps: Array, moves: Array) -> tuple[Array, Array]:
    """The readings of each jump that is soon undone, and the readings that undo them."""
    spikes, undone = np.zeros((2, *level.shape), dtype=bool)
    before = lagged(last_known(level), 1)
    for length in range(1, STEADY):
        near = np.abs(moves[:, :-length]) / 4
        back = np.abs(level[:, length:] - before[:, :-length]) < near
        if length > LONGEST_SPIKE:
            back &= np.abs(moves[:, length:] + moves[:, :-length]) < near
        starts = (jumps & ~spikes & ~undone)[:, :-length] & back
        undone[:, length:] |= starts
        for place in range(length):
            spikes[:, place : place - length] |= starts
    return spikes, undone


def _lasting(level: Array, jumps: Array, moves: Array) -> Array:
    """The jumps that part two steady levels, unlike a burst or a recovery that dies away."""
    device, time = np.nonzero(jumps)
    padded = np.pad(level, ((0, 0), (STEADY, STEADY)), constant_values=np.nan)
    around = padded[device[:, None], time[:, None] + np.arange(2 * STEADY)]
    around[:, STEADY:] -= moves[device, time, None]
    unrest = known_quantile(np.abs(around - known_quantile(around, 0.5)[:, None]), USUAL)
    lasting = np.zeros_like(jumps)
    lasting[device, time] = JUMP * unrest < np.abs(moves[device, time])
    return lasting


def _is_the_course(steps: Array, change: Array) -> Array:
    """Whether a device moves by steps, as an error counter does: they come often and add up.

    Repairs come often too, but each only undoes a drift, so that there is no ``change`` in all.
    """
    net = steps.sum(axis=1)
    one_way = 2 * np.abs(net) > np.abs(steps).sum(axis=1)
    return (np.count_nonzero(steps, axis=1) >= RECURRING) & one_way & (2 * change * net > net**2)


def _recurs(events: Array, periods: Array) -> Array:
    """Whether each step's value comes twice more, one or two periods before or after it."""
    steps, recurs = events.shape[1], np.zeros(events.shape, dtype=bool)
    for period in np.rint(periods).astype(int).T[periods.any(axis=0), :, None]:
        again = np.zeros(events.shape, dtype=int)
        for turns in (-2, -1, 1, 2):
            then = np.arange(steps) + turns * period
            there = np.take_along_axis(events, then.clip(0, steps - 1), axis=1)
            again += (there == events) & (then >= 0) & (then < steps)
        recurs |= (again >= 2) & (period > 0)
    return recurs
