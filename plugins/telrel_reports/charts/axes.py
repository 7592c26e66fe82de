"""Where values fall along a chart's axes, and which ticks there is room for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import format_value
from telrel_reports.charts.fonts import ems, wrap

Floats = NDArray[np.float64]

_GAP_EMS = 1.2
_NUMBER_KINDS = {"integer", "floating", "mixed-integer-float", "decimal", "empty"}
_TIME_KINDS = {"datetime", "datetime64", "date"}
_DAY, _EPOCH = np.timedelta64(1, "D"), np.datetime64(0, "D")
# By numpy's unit: what a date calls it, the number of its first, and the strides that read well.
_CALENDAR = {
    "Y": ("year", 0, (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000)),
    "M": ("month", 1, (1, 2, 3, 4, 6)),
    "D": ("day", 1, (1, 2, 4, 7, 14)),
    "h": ("hour", 0, (1, 2, 3, 4, 6, 12)),
    "m": ("minute", 0, (1, 5, 10, 15, 30)),
    "s": ("second", 0, (1, 5, 10, 15, 30)),
}


@dataclass(frozen=True)
class Tick:
    position: float
    lines: Sequence[str]


class NumberAxis:
    """A linear or logarithmic scale."""

    def __init__(self, columns: Sequence[Any], *, log: bool = False) -> None:
        self.log = log
        self.low, self.high = _extent([self.place(values) for values in columns])
        self.whole = self.years = False

    def place(self, values: Any) -> Floats:
        numbers = to_floats(values)
        return np.log10(np.where(numbers > 0, numbers, np.nan)) if self.log else numbers

    def round_out(self, *, from_zero: bool) -> None:
        """Widen to a tick that is near, and to zero unless that would flatten the picture."""
        if not self.log and (from_zero or 0 < self.low < self.high / 2):
            self.low, self.high = min(self.low, 0), max(self.high, 0)
        if self.log:
            below, above, step = math.floor(self.low), math.ceil(self.high), 1.0
        else:
            values = self._linear_ticks(6)
            below, above, step = values[0], values[-1], np.ptp(values) / max(len(values) - 1, 1)
        margin = (self.high - self.low) / 30
        near = max(step * 0.6, margin)
        # Bars on a logarithmic scale rise from its foot, which must lie below the shortest.
        low = self.low - (0.3 if self.log and from_zero else margin * (self.log or self.low != 0))
        self.low = min(low, below) if self.low - below < near else low
        self.high = max(self.high + margin, above if above - self.high < near else -math.inf)

    def ticks(self, most: int) -> list[Tick]:
        if self.log:
            return self._log_ticks(most)
        values = self._linear_ticks(most)
        slack = (self.high - self.low) * 1e-9
        values = values[(values >= self.low - slack) & (values <= self.high + slack)]
        texts = [f"{value:.0f}" for value in values] if self.years else _number_texts(values)
        return [Tick(value, [text]) for value, text in zip(values, texts, strict=True)]

    def _linear_ticks(self, most: int) -> Floats:
        """Multiples of 1, 2 or 5 times a power of ten, from below the axis to above it."""
        low, high = self.low, self.high
        least = (high - low) / max(most, 1)
        power = math.floor(math.log10(least))
        steps = [factor * 10.0**e for e in range(power - 1, power + 2) for factor in (1, 2, 5)]
        usable = [step for step in steps if math.ceil(low / step) <= high / step]
        step = next((step for step in usable if step >= least * (1 - 1e-9)), usable[-1])
        step = max(step, 1) if self.whole and math.ceil(low) <= high else step
        return step * np.r_[math.floor(low / step + 1e-9) : math.ceil(high / step - 1e-9) + 1]

    def _log_ticks(self, most: int) -> list[Tick]:
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        factors = (1, 2, 5) if 3 * (self.high - self.low) <= most else (1,)
        stride = math.ceil((self.high - self.low) / max(most, 1))
        return [
            Tick(position, _number_texts(np.array([float(f"{factor}e{decade}")])))
            for decade in decades[::stride]
            for factor in factors
            if self.low <= (position := decade + math.log10(factor)) <= self.high
        ]


class TimeAxis:
    """Elapsed days, labelled in the zone of the first series."""

    def __init__(self, columns: Sequence[Any]) -> None:
        first = next(value for value in columns[0] if not pd.isna(value))
        self.zone = getattr(first, "tzinfo", None) or "UTC"
        self.low, self.high = _extent([self.place(values) for values in columns])

    def place(self, values: Any) -> Floats:
        times = pd.DatetimeIndex(pd.to_datetime(pd.Index(values), utc=True)).tz_localize(None)
        return (times.to_numpy() - _EPOCH) / _DAY

    def ticks(self, most: int) -> list[Tick]:
        instants = np.round(np.array([self.low, self.high]) * 864e5).astype("M8[ms]")
        ends = pd.DatetimeIndex(instants, tz="UTC").tz_convert(self.zone)
        clock = _round_times(ends.tz_localize(None).to_numpy(), max(most, 5))
        times = clock.tz_localize(self.zone, np.ones(len(clock), bool), "NaT")
        times = times[(times >= ends[0]) & (times <= ends[1])]
        times = times[:: math.ceil(len(times) / max(most, 1))] if len(times) else ends[:1]
        if any(time.hour or time.minute or time.second for time in times):
            fine, coarse = "%H:%M:%S" if any(t.second for t in times) else "%H:%M", "%d %b %Y"
        elif any(time.day != 1 for time in times):
            fine, coarse = "%d %b", "%Y"
        else:
            fine, coarse = ("%b", "%Y") if any(time.month != 1 for time in times) else ("%Y", "")
        ticks, context = [], ""
        for day, time in zip(self.place(times), times, strict=True):
            previous, context = context, time.strftime(coarse)
            ticks.append(Tick(day, [time.strftime(fine), *[context] * (context != previous)]))
        return ticks


class LabelAxis:
    """Names or periods, one unit apart in order of appearance."""

    def __init__(self, columns: Sequence[Any]) -> None:
        names = (format_value(value) for values in columns for value in pd.Index(values).unique())
        self.positions = {name: index for index, name in enumerate(dict.fromkeys(names))}
        self.low, self.high = -0.5, len(self.positions) - 0.5

    @property
    def sequence(self) -> bool:
        """Whether the labels look like periods, so that a reader can fill in skipped ones."""
        return all(name[:1].isdigit() for name in self.positions)

    def place(self, values: Any) -> Floats:
        codes, distinct = pd.factorize(pd.Index(values), use_na_sentinel=False)
        return np.array([self.positions[format_value(v)] for v in distinct], dtype=float)[codes]

    def ticks(self, most: int) -> list[Tick]:
        names = list(self.positions)
        stride = math.ceil(len(names) / max(most, 1))
        # Strides that divide a year keep to the same months or quarters.
        stride = next((s for s in (1, 2, 3, 4, 6, 8, 12) if s >= stride), -(-stride // 12) * 12)
        # Counted from the end, because the latest period is the one that the report is about.
        return [Tick(i, [names[i]]) for i in range((len(names) - 1) % stride, len(names), stride)]


Axis = NumberAxis | TimeAxis | LabelAxis
"""Each places values from ``low`` to ``high``, or at NaN, and gives up to about ``most`` ticks."""


def axis_for(columns: Sequence[Any], *, log: bool) -> Axis:
    """The x axis that suits these values."""
    columns = [values for values in columns if len(values)]
    kinds = {pd.api.types.infer_dtype(pd.Index(values).dropna()) for values in columns}
    if kinds <= _NUMBER_KINDS:
        axis = NumberAxis(columns, log=log)
        axis.whole = all_whole(columns)
        axis.years = axis.whole and 1900 <= axis.low <= axis.high <= 2200
        return axis
    if kinds <= _TIME_KINDS and not pd.Index(columns[0]).isna().all():
        return TimeAxis(columns)
    return LabelAxis(columns)


def ticks_across(axis: Axis, length: float) -> list[Tick]:
    """As many ticks as can stand side by side on an axis ``length`` ems long."""
    scale = length / (axis.high - axis.low)
    labelled = isinstance(axis, LabelAxis)
    for most in range(int(length / 2.5) if labelled else min(int(length / 4), 9), 1, -1):
        ticks = axis.ticks(most)
        room = min((b.position - a.position for a, b in pairwise(ticks)), default=math.inf) * scale
        room = min(room, length) - _GAP_EMS / (1.5 if labelled else 1)
        if labelled and (len(ticks) == axis.high - axis.low or room > 12):
            wrapped = [Tick(tick.position, wrap(tick.lines[0], room, 2)) for tick in ticks]
            if room > 12 or all(
                " ".join(a.lines) == b.lines[0] for a, b in zip(wrapped, ticks, strict=True)
            ):
                return wrapped
        if all(ems(line) <= room for tick in ticks for line in tick.lines):
            return ticks
    return [Tick(tick.position, wrap(" ".join(tick.lines), length, 2)) for tick in axis.ticks(1)]


def to_floats(values: Any) -> Floats:
    """Numbers as floats, with NaN for whatever is unknown or infinite."""
    numbers = pd.to_numeric(pd.Series(values)).to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def all_whole(columns: Sequence[Any]) -> bool:
    """Whether there are values, and none has a fraction."""
    return bool(columns) and not any((to_floats(values) % 1 > 0).any() for values in columns)


def _round_times(ends: Any, most: int) -> pd.DatetimeIndex:
    """Starts of the longest calendar unit that fits twice, at a stride that gives few enough."""
    spans = {unit: np.ptp(ends) / np.array(1, f"m8[{unit}]").astype("m8[s]") for unit in _CALENDAR}
    unit = next((unit for unit, span in spans.items() if span >= 2), "s")
    field, origin, strides = _CALENDAR[unit]
    stride = next((s for s in strides if spans[unit] // 1 <= s * (most - 1)), strides[-1])
    first, last = ends.astype(f"M8[{unit}]")
    times = pd.DatetimeIndex(np.arange(first, last + 1).astype("M8[s]"))
    counts = getattr(times, field) - origin
    # A day late in the month would crowd the first of the next.
    crowding = (counts + stride > 30) & (unit == "D" and stride > 1)
    return times[(counts % stride == 0) & ~crowding]


def _extent(columns: Sequence[Floats]) -> tuple[float, float]:
    known = [values for values in columns if not np.isnan(values).all()]
    low = min((float(np.nanmin(values)) for values in known), default=0.0)
    high = max((float(np.nanmax(values)) for values in known), default=0.0)
    if high - low > max(abs(low), abs(high), 1e-200) * 1e-11:
        return low, high
    spread = max(min(abs(low) / 10, 1), abs(low) * 1e-6)
    return (low - spread, high + spread) if abs(low) > 1e-200 else (0.0, 1.0)


def _number_texts(values: Floats) -> list[str]:
    """Ticks with the decimals that they need, and millions abbreviated.

    >>> _number_texts(np.array([0, 5e5, 1e6])), _number_texts(np.array([99.95, 100]))
    (['0', '0.5M', '1.0M'], ['99.95', '100.00'])
    """
    size = float(np.abs(values).max(initial=0))
    if size >= 1e13 or 0 < size < 1e-4:
        return [f"{value + 0.0:.6g}" for value in values]
    step = float(np.diff(values).min()) if len(values) > 1 else size
    scales = [(1e9, "bn"), (1e6, "M")]
    divisor, suffix = next((s for s in scales if size >= s[0] and step >= s[0] / 10), (1, ""))
    scaled, tolerance = values / divisor, step / divisor / 1000
    digits = next(
        (d for d in range(12) if np.abs(scaled.round(d) - scaled).max(initial=0) <= tolerance), 12
    )
    return [
        f"{value:,.{digits}f}{suffix}".replace("-", "−") if abs(value) > tolerance else "0"
        for value in scaled
    ]
