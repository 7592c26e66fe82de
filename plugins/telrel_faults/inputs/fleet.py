"""The readings of many devices, put on their grids and packed into batches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from telrel_faults.formulas.batches import (
    Array,
    alike,
    padded_width,
    ratio,
    zero_filled,
)
from telrel_faults.formulas.chains import TIME, Chain
from telrel_faults.inputs.timeline import (
    Clock,
    device_bounds,
)

BATCH_CELLS = 2_500_000
SMALLEST_SHARE = 400_000
"""Fewer cells are not worth a thread: Python's part of a batch runs on one core at a time."""


@dataclass(frozen=True, eq=False)
class Readings:
    """Rows of a chain's columns, sorted by device and then by time."""

    device: Array
    time: Array
    values: Array
    """[column, row]"""

    def __getitem__(self, rows: Array | slice) -> "Readings":
        return Readings(self.device[rows], self.time[rows], self.values[:, rows])

    def merged(self, first: Array) -> "Readings":
        """The mean of each run of rows that starts where ``first`` is true."""
        if first.all():
            return self
        starts = np.flatnonzero(first)
        totals = np.add.reduceat(zero_filled(self.values), starts, axis=1)
        counts = np.add.reduceat(np.isfinite(self.values), starts, axis=1, dtype=int)
        return Readings(self.device[starts], self.time[starts], ratio(totals, counts))


@dataclass(frozen=True, eq=False)
class Batch:
    """Devices of much the same length, with their last readings in the last place."""

    series: Array
    """[device, column, time]"""
    rows: Array
    """[device, time]: the position among the fleet's readings, or -1."""


@dataclass(frozen=True, eq=False)
class Fleet:
    """Devices that share a chain of drivers, with at most one reading for each step."""

    chain: Chain
    clock: Clock
    readings: Readings
    age: Array
    """For each reading, the steps from it to its device's last."""
    step: Array
    repeats: Array
    """For each device, the readings that were averaged with another of the same step."""
    later: Readings
    """Rows that give drivers but no target, within the horizon after a device's last reading."""
    timed: bool
    """Whether the table said when its readings were taken."""
    latest: Readings
    """Each device's very last reading, not averaged, and infinite if its link is dark."""
    dark_readings: Array
    """For each device, the infinite readings from which it has come back."""
    empty_last_rows: Array
    """For each device, the rows after its last reading, other than those of drivers' futures."""

    @cached_property
    def bounds(self) -> Array:
        """Device d has the readings from ``bounds[d]`` up to ``bounds[d + 1]``."""
        return device_bounds(self.readings.device, len(self.step))

    def at_last(self, values: Array, otherwise: float) -> Array:
        """For each device, the one of ``values`` that belongs to its last reading."""
        bounds = self.bounds
        last = np.full(len(self.step), otherwise, dtype=values.dtype)
        last[np.diff(bounds) > 0] = values[bounds[1:][np.diff(bounds) > 0] - 1]
        return last

    @cached_property
    def lengths(self) -> Array:
        """The steps from each device's first reading to its last."""
        bounds = self.bounds
        return np.where(
            np.diff(bounds) > 0,
            self.age.take(bounds[:-1], mode="clip") + 1 if len(self.age) else 0,
            0,
        )

    def batches(self, extra_cells: int, cores: int = 1, together: int = 0) -> list[Array]:
        """The devices of each batch, allowing ``extra_cells`` for each column of each device.

        Those with fewer steps than ``together`` are a fleet, which is not split among ``cores``.
        """
        lengths, batches = self.lengths, []
        for width, members in alike(np.where(lengths < together, 0, padded_width(lengths))):
            devices = np.arange(len(lengths))[members]
            cells = len(devices) * len(self.readings.values) * ((width or together) + extra_cells)
            shares = min(cores, cells // SMALLEST_SHARE + 1) if width else 1
            count = -(-cells // (BATCH_CELLS * shares)) * shares
            batches += np.array_split(devices, min(count, len(devices)))
        return batches

    def batch(self, devices: Array, together: int = 0) -> Batch:
        bounds, lengths = self.bounds, self.lengths[devices]
        longest = lengths.max(keepdims=True)
        width = max(longest[0], 8) if longest[0] < together else padded_width(longest)[0]
        counts = bounds[devices + 1] - bounds[devices]
        rows = np.repeat(bounds[devices + 1] - counts.cumsum(), counts)
        rows += np.arange(len(rows))
        places = np.full((len(devices), width), -1)
        ends = np.repeat(np.arange(1, len(devices) + 1) * width - 1, counts)
        places.ravel()[ends - self.age[rows]] = rows
        return Batch(self._series(places, lengths), places)

    def _series(self, places: Array, lengths: Array) -> Array:
        devices, width = places.shape
        series = np.full((devices, len(self.readings.values), width), np.nan)
        for column, values in enumerate(self.readings.values if len(self.age) else ()):
            np.copyto(series[:, column], values.take(places), where=places >= 0)
        if TIME in self.chain.upstream:
            steps = np.arange(-width, 0) + lengths[:, None]
            series[:, 1 + self.chain.upstream.index(TIME)] = np.where(steps >= 0, steps, np.nan)
        # A driver that a device never reports is left out of its model, as a constant one is.
        series[:, 1:][np.isnan(series[:, 1:]).all(axis=2)] = 0.0
        return series
