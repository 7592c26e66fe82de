"""Simple forecasts that compete with Cochrane-Orcutt.

Each gives paths as [device, origin, step], from no reading later than the origin. A path is NaN
where the device has too little history for that rival.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from telrel_faults.formulas.ar_forecast import lagged, last_known
from telrel_faults.formulas.auto.wear_out import WearOut
from telrel_faults.formulas.auto.windows import RunningSums, median_of_few
from telrel_faults.formulas.batches import (
    Array,
    alike,
    known_mean,
    known_quantile,
    ratio,
    zero_filled,
)
from telrel_faults.formulas.model_names import (
    FLEET_GROWTH,
    LAST_VALUE,
    RIVALS,
    SEASONAL,
    SEASONS,
    WORN_OUT,
)

FASTEST_GROWTH = 3
"""From one window to the next, a rate grows or shrinks by this factor at most."""
SHORTEST_WINDOW = 8
MOST_IN_A_MEDIAN = 32
FADING = 0.8
"""The share of a departure from the usual season that is left one step later."""


@dataclass(frozen=True, eq=False)
class Rivals:
    """The rivals of ``values[device, time]``, with windows in proportion to the ``horizon``."""

    values: Array
    horizon: int
    periods: Array
    """[device, season]: the steps in each of the ``SEASONS``; 0 where it has no such season."""
    as_fleet: bool = False
    wear_out: WearOut | None = None

    def paths(self, origins: Array, steps: int) -> dict[str, Array]:
        """Each rival's forecast of so many steps, by name. The last value comes first."""
        ahead, whole = np.arange(1, steps + 1), self.values.shape[1]
        window, last = max(self.horizon, SHORTEST_WINDOW), self._filled.take(origins, 1)[..., None]
        paths = {
            LAST_VALUE: last,
            "recent median": self.median(origins, window // 2),
            "long median": self.median(origins, 4 * window),
            "recent drift": last + self.rate(origins, 4 * window) * ahead,
            "drift": last + self.rate(origins, whole) * ahead,
            "recent line": self.polynomial(origins, ahead, 2 * window, degree=1),
            "long line": self.polynomial(origins, ahead, 16 * window, degree=1),
            "curve": self.polynomial(origins, ahead, 8 * window, degree=2),
            "growth": self.growth(origins, ahead, window // 2),
        }
        shape = (len(last), len(origins), steps)
        for devices, season in self._seasons:
            for name, path in season.paths(origins, ahead).items():
                if name not in paths:
                    paths[name] = np.full(shape, np.nan)
                paths[name][devices] = path
        if self.periods[:, -1].any():
            paths["wave"] = self.wave(origins, ahead)
        if self.as_fleet:
            paths[FLEET_GROWTH] = last + self.fleet_growth(origins, ahead)
        if self.wear_out:
            # A line would lag behind wear that is speeding up, and so put the end too late.
            level = self.polynomial(origins, np.arange(1), 2 * window, degree=2)
            paths[WORN_OUT] = level + self.wear_out.onward(level[..., 0], ahead)
        return {name: np.broadcast_to(paths[name], shape) for name in RIVALS if name in paths}

    def median(self, origins: Array, length: int) -> Array:
        """The median of the last ``length`` steps, or of an even sample of them."""
        length = min(length, self.values.shape[1])
        places = origins[:, None] - np.arange(0, length, -(-length // MOST_IN_A_MEDIAN))
        window = self._filled.take(places.clip(0), axis=1)
        window[:, places < 0] = np.nan
        return known_quantile(window, 0.5)[..., None]

    def rate(self, origins: Array, length: int) -> Array:
        """The mean change in a step, over the last ``length``."""
        span = (origins - self._first).clip(0, length)
        return ratio(self._back(origins, 0) - self._back(origins, span), span)[..., None]

    def polynomial(self, origins: Array, ahead: Array, length: int, degree: int) -> Array:
        """The least-squares line or parabola through the last ``length`` steps."""
        age = self.values.shape[1] - 1 - origins
        sums = self._power_sums
        count, *totals = sums.take(age + length, axis=2, mode="clip") - sums.take(age, axis=2)
        t, t2, t3, t4, y, ty, t2y = totals / np.where(count > degree + 1, count, np.nan)
        slope, tilt = (ty - t * y) / (t2 - t * t), (t3 - t * t2) / (t2 - t * t)
        bend = np.zeros_like(slope)
        if degree == 2:
            bend = ratio(t2y - t2 * y - slope * (t3 - t * t2), t4 - t2 * t2 - tilt * (t3 - t * t2))
        slope -= bend * tilt
        level, time = self._filled[:, -1:] + y - slope * t - bend * t2, ahead - age[:, None]
        return level[..., None] + (slope[..., None] + bend[..., None] * time) * time

    def growth(self, origins: Array, ahead: Array, length: int) -> Array:
        """The curve a + b exp(g t) through the means of the last three windows."""
        ends = (origins - length * np.arange(2, -1, -1)[:, None]).clip(-1)
        first, second, third = np.split(self._sums.trailing_mean(ends.ravel(), length), 3, axis=1)
        factor = ratio(third - second, second - first, 1.0).clip(1 / FASTEST_GROWTH, FASTEST_GROWTH)
        g = np.log(np.where(np.abs(factor - 1) < 1e-6, 1 + 1e-6, factor)) / length
        # The mean of exp(g t) over the last window, with t = 0 at the origin.
        mean = np.expm1(-g * length) / np.expm1(-g) / length
        paths = third + (third - second) * (1 - np.exp(g * ahead) / mean) / np.expm1(-g * length)
        return np.where((origins - self._first + 1 >= 3 * length)[..., None], paths, np.nan)

    def wave(self, origins: Array, ahead: Array) -> Array:
        """A line and a sine of the detected period, through the whole history."""
        own = np.flatnonzero(self.periods[:, -1])
        values, period = self.values[own, :, None], self.periods[own, -1:]
        time = np.arange(values.shape[1] + len(ahead))
        angle = 2 * np.pi * time / period
        terms = np.stack(
            np.broadcast_arrays(1.0, time / len(time), np.sin(angle), np.cos(angle)), -1
        )
        past = terms[:, : values.shape[1]] * np.isfinite(values)
        products = (past[..., None] * past[..., None, :]).cumsum(axis=1).take(origins, axis=1)
        sums = (past * zero_filled(values)).cumsum(axis=1).take(origins, axis=1)
        weights = np.linalg.solve(products + 1e-9 * np.eye(4), sums[..., None])
        wave = (terms.take(origins[:, None] + ahead, axis=1) @ weights)[..., 0]
        paths = np.full((len(self.values), *wave.shape[1:]), np.nan)
        paths[own] = np.where((origins - self._first[own] >= period)[..., None], wave, np.nan)
        return paths

    def fleet_growth(self, origins: Array, ahead: Array) -> Array:
        """The change ahead at each device's own rate, times the fleet's growth in rate.

        The growth is the mean, over devices, of ln(later rate / earlier rate) for each step. It
        is shrunk by its standard error, so that a fleet with none goes on in straight lines.
        """
        span = (origins - self._first).clip(0, SHORTEST_WINDOW)
        half = span // 2
        early = self._back(origins, span - half) - self._back(origins, span)
        late = self._back(origins, 0) - self._back(origins, half)
        growths = ratio(
            np.log(np.where(early * late > 0, ratio(late, early), np.nan)), span - half
        ).T
        mean = known_mean(growths)
        doubt = ratio(known_mean((growths - mean[:, None]) ** 2), np.isfinite(growths).sum(1) - 1)
        growth = zero_filled(mean * (1 - ratio(doubt, mean**2)).clip(0))[:, None]
        earlier = np.exp(-growth * np.arange(SHORTEST_WINDOW)).cumsum(axis=1)
        steps = earlier[np.arange(len(origins)), span - 1] * (span > 0)
        rate = ratio(self._back(origins, 0) - self._back(origins, span), steps)
        return rate[..., None] * np.exp(growth * ahead).cumsum(axis=1)

    @cached_property
    def _filled(self) -> Array:
        return last_known(self.values)

    @cached_property
    def _sums(self) -> RunningSums:
        return RunningSums(self.values)

    @cached_property
    def _first(self) -> Array:
        return np.isfinite(self.values).argmax(axis=1)[:, None]

    def _back(self, origins: Array, steps: Array | int) -> Array:
        return np.take_along_axis(self._filled, np.atleast_2d(origins - steps), axis=1)

    @cached_property
    def _power_sums(self) -> Array:
        """[sum, device, n]: of 1, t, ... t^4, y, ty and t^2 y over the last n steps.

        Both t and y are measured from the last reading, so a long history costs no digits.
        """
        y = self.values[:, ::-1] - self._filled[:, -1:]
        powers = (-np.arange(y.shape[1], dtype=float)) ** np.arange(5)[:, None, None]
        sums = np.zeros((8, len(y), y.shape[1] + 1))
        np.multiply(powers, np.isfinite(y), out=sums[:5, :, 1:])
        np.multiply(powers[:3], zero_filled(y), out=sums[5:, :, 1:])
        return sums.cumsum(axis=2, out=sums)

    @cached_property
    def _seasons(self) -> list[tuple[Array | slice, "Season"]]:
        return [
            (devices, Season(name, self._filled[devices], length, turns))
            for (name, turns), periods in zip(SEASONS.items(), self.periods.T, strict=True)
            for length, devices in alike(np.rint(periods))
            if length
        ]


@dataclass(frozen=True, eq=False)
class Season:
    """The rivals that repeat a season of ``length`` steps."""

    name: str
    values: Array
    length: int
    turns: int

    @cached_property
    def usual(self) -> Array:
        """For each step, and a season more: the median of the same phase in the turns before."""
        longer = np.pad(self.values, ((0, 0), (0, self.length)), constant_values=np.nan)
        turns = [lagged(longer, turn * self.length) for turn in range(1, self.turns + 1)]
        return median_of_few(turns)

    @cached_property
    def _excess(self) -> RunningSums:
        return RunningSums(self.values - self.usual[:, : -self.length])

    @cached_property
    def _rise(self) -> RunningSums:
        return RunningSums(self.values - lagged(self.values, self.length))

    def paths(self, origins: Array, ahead: Array) -> dict[str, Array]:
        turn, phase = np.divmod(ahead - 1, self.length)
        places = origins[:, None] + 1 + phase
        usual = self.usual.take(places, axis=1)
        latest = self.values.take((places - self.length).clip(0), axis=1)
        now, lately = (self._excess.trailing_mean(origins, steps) for steps in (2, self.length))
        rise = self._rise.trailing_mean(origins, self.turns * self.length)
        paths = (
            np.where(places >= self.length, latest, np.nan),
            usual,
            usual + lately / 2 + (now - lately / 2) * FADING**ahead,
            usual + lately + rise * turn,
        )
        return {name.format(self.name): path for name, path in zip(SEASONAL, paths, strict=True)}
