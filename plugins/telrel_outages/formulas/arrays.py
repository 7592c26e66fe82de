"""What the formulas take: arrays, and a sample of many series of periods made of them."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]


def sums(codes: NDArray[np.int64], values: Floats | Mask | None, length: int) -> Floats:
    """The sum of the values, or with none the count, for each code below ``length``."""
    return np.bincount(codes, values, length)[:length].astype(float, copy=False)


def chosen_rows(chosen: Mask) -> Mask | slice:
    """An index of the chosen rows that copies nothing when, as usual, they are all chosen."""
    return slice(None) if chosen.all() else chosen


def quotient(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0) -> Floats:
    """``top / bottom`` where ``bottom`` is above 0."""
    known = np.greater(bottom, 0)
    out = np.full(np.broadcast(top, bottom).shape, otherwise, dtype=float)
    np.divide(top, bottom, out=out, where=known)
    return out


def last_of(chosen: Mask) -> Ints:
    """The last chosen period of each series, or -1."""
    last: Ints = np.where(chosen, np.arange(chosen.shape[1]), -1).max(axis=1, initial=-1)
    return last


def first_of(chosen: Mask) -> Ints:
    """The first chosen period of each series, or one past the last."""
    return chosen.shape[1] - 1 - last_of(chosen[:, ::-1])


def at(values: Floats, periods: Ints) -> Floats:
    """One period's value from each series. It is NaN for a period that is out of range."""
    inside = (periods >= 0) & (periods < values.shape[1])
    picked = np.full((len(values), *values.shape[2:]), np.nan)
    picked[inside] = values[inside, periods[inside]]
    return picked


@dataclass(frozen=True)
class BySeries:
    """A record whose every field has a row for each series."""

    def __getitem__(self, rows: Any) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})

    def __setitem__(self, rows: Any, other: Self) -> None:
        for each in fields(self):
            getattr(self, each.name)[rows] = getattr(other, each.name)


@dataclass(frozen=True, kw_only=True)
class Sample(BySeries):
    """A row for each series and a column for each period. Periods that are left out hold 0."""

    exposure: Floats
    count: Floats
    measured: Floats
    """The outages that are in the total."""
    total: Floats
    squares: Floats
    """The sum of the squares of their values, which for a count is the count."""
    weekly_variance: Floats
    """The variance of the total, judged by how the period's weeks differ. 0 without a log."""
    weekly_squares: Floats
    """What that variance averages if outages come one at a time."""
    weekly_pairs: Floats
    """Half the variance of that variance, if they do."""

    def only(self, chosen: Mask) -> "Sample":
        return Sample(**{f.name: np.where(chosen, getattr(self, f.name), 0) for f in fields(self)})

    def extended(self, periods: int) -> "Sample":
        """With empty periods at the end, up to this many."""
        more = (0, 0), (0, periods - self.total.shape[1])
        return Sample(**{f.name: np.pad(getattr(self, f.name), more) for f in fields(self)})

    def scaled(self, factor: Floats) -> "Sample":
        return replace(self, exposure=self.exposure * factor)

    @cached_property
    def used(self) -> Mask:
        return self.exposure > 0

    @cached_property
    def length(self) -> Ints:
        periods: Ints = self.used.sum(axis=1)
        return periods

    @cached_property
    def unit(self) -> Floats:
        """A total's variance over its mean, if outages come one at a time. For a count it is 1."""
        return quotient(self.squares.sum(axis=1), self.total.sum(axis=1), 1)

    @cached_property
    def events(self) -> Floats:
        """The totals in that unit, in which they vary as a Poisson count does."""
        return self.total / self.unit[:, None]

    @cached_property
    def level(self) -> Floats:
        """The events that each period would have at a steady rate."""
        rate = quotient(self.events.sum(axis=1), self.exposure.sum(axis=1))
        return rate[:, None] * self.exposure
