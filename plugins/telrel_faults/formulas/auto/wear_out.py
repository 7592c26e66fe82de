"""How units that ran to failure went on from each level."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from telrel_faults.formulas.batches import Array, alike

LEVELS = 256
SMOOTHING = 0.2
"""A unit's course is a parabola through this share of its life on either side of each step."""


@dataclass(frozen=True, eq=False)
class WearOut:
    """The smoothed course of each unit, signed so that wear is upwards."""

    courses: Sequence[Array]
    direction: float
    pace: Array
    """For each device to be forecast, how many steps of a course make one of its own."""

    @classmethod
    def of(cls, units: Sequence[Array], pace: Array) -> "WearOut":
        """From each unit's evenly spaced readings."""
        smooth = [smoothed(unit, int(SMOOTHING * len(unit))) for unit in units]
        direction = 1.0 if np.median([each[-1] - each[0] for each in smooth]) >= 0 else -1.0
        return cls([np.maximum.accumulate(direction * each) for each in smooth], direction, pace)

    def __getitem__(self, devices: Array | slice) -> "WearOut":
        return replace(self, pace=self.pace[devices])

    def onward(self, level: Array, ahead: Array) -> Array:
        """[device, origin, step]: the units' median change from each ``level[device, origin]``."""
        grid = np.linspace(
            min(c[0] for c in self.courses), max(c[-1] for c in self.courses), LEVELS
        )
        nearest = np.searchsorted(grid, self.direction * level).clip(max=LEVELS - 1)
        changes = np.empty((*level.shape, len(ahead)))
        # Paces within 2% of each other share a table.
        for pace, devices in alike(np.rint(50 * np.log(self.pace))):
            each = [_change(course, grid, ahead * np.exp(pace / 50)) for course in self.courses]
            changes[devices] = np.median(each, axis=0)[nearest[devices]]
        return self.direction * changes


def smoothed(values: Array, side: int) -> Array:
    """Savitzky and Golay's filter of degree 2. Importing SciPy's takes longer than a forecast."""
    if not side:
        return values
    terms = np.vander(np.linspace(-1, 1, 2 * side + 1), 3)
    fit = np.linalg.pinv(terms)
    head, tail = (terms @ (fit @ end) for end in (values[: len(terms)], values[-len(terms) :]))
    return np.concatenate([head[:side], np.correlate(values, fit[-1]), tail[-side:]])


def _change(course: Array, levels: Array, ahead: Array) -> Array:
    """[level, step]. Beyond its end, a course runs on at its last rate."""
    time = np.arange(len(course))
    start = np.interp(levels, course, time)[:, None]
    beyond = (start + ahead - time[-1]).clip(0) * (course[-1] - course[-2])
    return np.interp(start + ahead, time, course) + beyond - np.interp(start, time, course)
