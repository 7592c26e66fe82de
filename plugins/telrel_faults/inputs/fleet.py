"""The readings of many devices, put on their grids and packed into batches."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import Context, RowIssue
from telrel_faults.formulas.batches import (
    Array,
    alike,
    padded_width,
    ratio,
    unless_infinite,
    zero_filled,
)
from telrel_faults.formulas.chains import TIME, Chain
from telrel_faults.inputs.devices import Groups
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.inputs.timeline import (
    DAY,
    NO_TIME,
    Clock,
    as_micros,
    changes,
    is_dated,
    steps_from_start,
    time_order,
    usual_step,
)

LARGEST = 1e100
"""Squares of larger readings could overflow."""
STEPS_PER_READING = 20
SHORTEST_LIMIT = 2000
"""A grid may have this many steps, or ``STEPS_PER_READING`` for each reading if that is more."""
BATCH_CELLS = 2_500_000
SMALLEST_SHARE = 400_000
"""Fewer cells are not worth a thread: Python's part of a batch runs on one core at a time."""
STRAY = "It lies alone after a very long gap"
_MOST_STRAYS, _SHORTEST_HISTORY = 2, 20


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
        return np.searchsorted(self.readings.device, np.arange(len(self.step) + 1))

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


@dataclass(frozen=True, eq=False)
class Telemetry:
    """A table of readings, with the group and the time of each row."""

    frame: pd.DataFrame
    groups: Groups
    time: Array
    clock: Clock
    step: int | None
    """The length of a step, if it is not to be found from the times."""
    unknown: Mapping[str, pd.Index]
    """By column, the rows whose cell held something, but no number."""

    def fleet(
        self, targets: list[str], chain: Chain, horizon: int, issues: list[RowIssue]
    ) -> Fleet:
        """The devices of these targets. Rows that cannot be used are added to ``issues``."""
        codes, count = self.groups.codes, len(self.groups.keys)
        dated = np.flatnonzero(self.time != NO_TIME)
        rows = dated[time_order(codes[dated], self.time[dated])]
        device = (np.arange(len(targets))[:, None] * count + codes[rows]).ravel()
        values = np.full((1 + len(chain.upstream), len(targets), len(rows)), np.nan)
        values[0] = self._numbers(targets, issues).take(rows, axis=1)
        for column, name in enumerate(chain.upstream, 1):
            if name != TIME:
                values[column] = self._numbers([name], issues).take(rows, axis=1)
        times = self.time[rows]
        if self.step and self.clock.zone:
            times = self.clock.floor(times, self.step)
        times = np.tile(times, len(targets))
        as_read = Readings(device, times, values.reshape(len(values), -1))
        infinite = np.isinf(as_read.values[0])
        read = (
            replace(as_read, values=unless_infinite(as_read.values))
            if np.isinf(values).any()
            else as_read
        )
        fleet, end = self._on_grid(read, chain, len(targets) * count)
        known = np.flatnonzero(~np.isnan(as_read.values[0]) & (times < end[device]))
        latest = as_read[known[changes(device[known][::-1])[::-1]]]
        fleet = replace(fleet, latest=latest)

        def report(unused: Array, reason: str, column: str | None = None) -> None:
            by_target = unused.reshape(len(targets), len(rows))
            for place in np.flatnonzero(by_target.any(axis=1)):
                labels = self.frame.index[np.sort(rows[by_target[place]])]
                issues.append(RowIssue(labels, reason, column or targets[place]))

        blank = np.isnan(read.values[0])
        if blank.any():
            last_time = fleet.at_last(fleet.readings.time, np.iinfo(np.int64).max)[device]
            ahead = np.rint((times - last_time.astype(float)) / fleet.step[device])
            drives = np.isfinite(read.values).any(axis=0)
            later = blank & drives & (ahead >= 1) & (ahead <= horizon)
            labels = self.frame.index[rows]
            unread = np.ravel([labels.isin(self.unknown.get(name, [])) for name in targets])
            empty = blank & ~infinite & (ahead >= 1) & (~drives | unread)
            fleet = replace(
                fleet,
                later=read[later],
                dark_readings=np.bincount(device[infinite & (ahead < 1)], minlength=len(end)),
                empty_last_rows=np.bincount(device[empty], minlength=len(end)),
            )
            averaged = drives & (ahead < 1) & bool(self.step and self.clock.zone)
            report(blank & ~later & ~averaged & ~infinite, "There is no reading")
            report(infinite, "The reading is infinite, as on a dark link")
        first_time = np.append(fleet.readings.time, NO_TIME)[fleet.bounds[:-1]]
        report(~blank & (times < first_time[device]), "It lies before a very long gap", TIME)
        report(~blank & (times >= end[device]), STRAY, TIME)
        for column, name in enumerate(chain.drivers, 1):
            if name != TIME and not (self.step and self.clock.zone):
                lacking = np.isnan(read.values[column]) & ~blank
                if lacking.any():
                    ever = np.bincount(device, ~np.isnan(read.values[column]))[device] > 0
                    report(lacking & ever, "A driver is unknown, so it is not in the fit", name)
        return fleet

    def _numbers(self, names: list[str], issues: list[RowIssue]) -> Array:
        values = self.frame[names].to_numpy(float, na_value=np.nan).T
        absurd = (np.abs(values) > LARGEST) & np.isfinite(values)
        for place in np.flatnonzero(absurd.any(axis=1)):
            rows = self.frame.index[absurd[place]]
            issues.append(RowIssue(rows, "Too large to be a reading", names[place], invalid=True))
        return np.where(absurd, np.nan, values) if absurd.any() else values

    def _on_grid(self, read: Readings, chain: Chain, devices: int) -> tuple[Fleet, Array]:
        """The fleet, and for each device the time from which its rows were taken for strays."""
        readings = read.merged(changes(read.device, read.time))
        if np.isnan(readings.values[0]).any():
            readings = readings[np.isfinite(readings.values[0])]
        step = np.full(devices, self.step or 1)
        if self.step is None:
            step = usual_step(readings.device, readings.time, devices)
        places = steps_from_start(readings.device, readings.time, step)
        first = changes(readings.device, places)
        readings, places = readings.merged(first), places[first]

        counts = np.bincount(readings.device, minlength=devices)
        strays = _strays(readings.time, counts) if self.clock.zone else 0
        age = places[np.repeat(counts.cumsum() - 1 - strays, counts)] - places
        # One mistyped year must not make a grid of millions of empty steps.
        kept = age < np.maximum(STEPS_PER_READING * counts, SHORTEST_LIMIT)[readings.device]
        kept &= age >= 0
        end = np.full(devices, np.iinfo(np.int64).max)
        np.minimum.at(end, readings.device[age < 0], readings.time[age < 0])
        if not kept.all():
            readings, age = readings[kept], age[kept]
        rows = np.bincount(read.device[np.isfinite(read.values[0])], minlength=devices)
        repeats = (rows - counts) * (self.step is None)
        none, timed = read[:0], TIME in self.frame
        zeros = np.zeros(devices, dtype=int)
        return Fleet(
            chain, self.clock, readings, age, step, repeats, none, timed, none, zeros, zeros
        ), end


def _strays(time: Array, counts: Array) -> Array:
    """How many of each device's last readings look like a year that was mistyped forwards.

    They lie half a year or more beyond its history, and further than that history is long.
    """
    strays = np.zeros(len(counts), dtype=int)
    long = np.flatnonzero(counts > _SHORTEST_HISTORY + _MOST_STRAYS)
    ends = counts.cumsum()[long]
    for count in range(1, _MOST_STRAYS + 1):
        last, first = time[ends - count - 1], time[ends - counts[long]]
        strays[long[time[ends - count] - last > np.maximum(last - first, 180 * DAY)]] = count
    return strays


def read_telemetry(
    frame: pd.DataFrame,
    groups: Groups,
    params: FaultParameters,
    context: Context,
    issues: list[RowIssue],
) -> Telemetry:
    if TIME not in frame:
        numbers = pd.Series(groups.codes).groupby(groups.codes).cumcount().to_numpy()
        return Telemetry(frame, groups, numbers, Clock(None), 1, context.unknown)
    time, dated = as_micros(frame[TIME]), is_dated(frame[TIME])
    clock = Clock(frame[TIME].dt.tz or "UTC") if dated else Clock(None, params.model == "auto")
    if (undated := time == NO_TIME).any():
        issues.append(RowIssue(frame.index[undated], "The time is unknown", TIME))
    return Telemetry(frame, groups, time, clock, params.interval, context.unknown)
