"""From a table of readings to a fleet, with each row that cannot be used listed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from telrel_core import Context, RowIssue
from telrel_faults.formulas.batches import (
    Array,
    those,
    unless_infinite,
)
from telrel_faults.formulas.chains import TIME, Chain
from telrel_faults.inputs.devices import Groups
from telrel_faults.inputs.fleet import Fleet, Readings
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.inputs.timeline import (
    DAY,
    NO_TIME,
    Clock,
    as_micros,
    changes,
    device_bounds,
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
STRAY = "It lies alone after a very long gap"
_MOST_STRAYS, _SHORTEST_HISTORY = 2, 20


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
        dated = those(self.time != NO_TIME)
        order = time_order(codes[dated], self.time[dated])
        rows = np.arange(len(codes))[dated][order]
        device = (np.arange(len(targets))[:, None] * count + codes[dated][order]).ravel()
        values = np.empty((1 + len(chain.upstream), len(targets), len(rows)))
        for column, names in enumerate([targets, *([name] for name in chain.upstream)]):
            is_time = column > 0 and names == [TIME]
            values[column] = np.nan if is_time else self._numbers(names, issues)[:, dated][:, order]
        times = self.time[dated][order]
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
        stray = times >= end[device]
        known = as_read[those(~np.isnan(as_read.values[0]) & ~stray)]
        fleet = replace(fleet, latest=known[np.flatnonzero(changes(known.device[::-1])[::-1])])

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
        report(~blank & stray, STRAY, TIME)
        for column, name in enumerate(chain.drivers, 1):
            if name != TIME and not (self.step and self.clock.zone):
                lacking = np.isnan(read.values[column]) & ~blank
                if lacking.any():
                    ever = np.bincount(device, ~np.isnan(read.values[column]))[device] > 0
                    report(lacking & ever, "A driver is unknown, so it is not in the fit", name)
        return fleet

    def _numbers(self, names: list[str], issues: list[RowIssue]) -> Array:
        chosen = self.frame[names[0] if len(names) == 1 else names]  # A list is copied.
        values = np.atleast_2d(chosen.astype(float).to_numpy().T)
        absurd = ((values > LARGEST) | (values < -LARGEST)) & np.isfinite(values)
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
        readings, places = readings.merged(first), places[those(first)]

        counts = np.diff(device_bounds(readings.device, devices))
        strays = _strays(readings.time, counts) if self.clock.zone else 0
        age = places[(counts.cumsum() - 1 - strays)[counts > 0]].repeat(counts[counts > 0]) - places
        # One mistyped year must not make a grid of millions of empty steps.
        kept = age < np.maximum(STEPS_PER_READING * counts, SHORTEST_LIMIT).repeat(counts)
        kept &= age >= 0
        end = np.full(devices, np.iinfo(np.int64).max)
        np.minimum.at(end, readings.device[age < 0], readings.time[age < 0])
        if not kept.all():
            readings, age = readings[kept], age[kept]
        rows = np.diff(device_bounds(read.device[those(np.isfinite(read.values[0]))], devices))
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
