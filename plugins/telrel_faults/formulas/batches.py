"""The array conventions of this plugin.

The first axis of every array is the device, and the last axis of a series is time, on an even grid
with NaN for a missing reading. No sum runs along the device axis, so a device's figures are the
same to the last bit whichever devices share its batch. Only the small matrices of the iteration
are laid out otherwise, as ``least_squares`` explains.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

CACHE_CELLS = 100_000
"""About as many numbers as stay in a core's cache between one pass over them and the next."""


@dataclass(frozen=True, eq=False)
class PerDevice:
    """A record whose fields are arrays, or such records, with one entry for each device."""

    def __getitem__(self, devices: Array | slice) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[devices] for f in fields(self)})

    def __setitem__(self, devices: Array | slice, other: Self) -> None:
        for field in fields(self):
            getattr(self, field.name)[devices] = getattr(other, field.name)

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """The devices of several records, one after another."""

        def joined(values: list[Any]) -> Any:
            nested = isinstance(values[0], PerDevice)
            return values[0].join(values) if nested else np.concatenate(values)

        return cls(*(joined([getattr(part, f.name) for part in parts]) for f in fields(cls)))


def slices(devices: int, cells_each: int, cells: int) -> Iterator[slice]:
    """Runs of devices that hold about ``cells`` numbers between them."""
    size = max(cells // max(cells_each, 1), 1)
    return (slice(start, start + size) for start in range(0, devices, size))


def alike(labels: Array) -> Iterator[tuple[int, Array | slice]]:
    """Each distinct label with its devices."""
    return ((int(label), those(labels == label)) for label in np.unique(labels))


def those(flags: Array) -> Array | slice:
    """The devices that are flagged; as a slice, which copies nothing, if all are."""
    return slice(None) if flags.all() else np.flatnonzero(flags)


def padded_width(lengths: Array) -> Array:
    """Each length rounded up by under an eighth. It depends on no other device's length.

    >>> padded_width(np.array([0, 15, 17, 277, 4032]))
    array([   8,   15,   18,  288, 4096])
    """
    lengths = np.maximum(lengths, 8)
    unit = 2 ** (np.frexp(lengths)[1].astype(int) - 4)
    return -(-lengths // unit) * unit


def ratio(numerator: Array | float, denominator: Array, otherwise: float = np.nan) -> Array:
    """A quotient, or ``otherwise`` where the denominator is zero."""
    shape = np.broadcast(numerator, denominator).shape
    return np.divide(numerator, denominator, out=np.full(shape, otherwise), where=denominator != 0)


def how_many(flags: Array) -> Array:
    """How many are true along time. Adding bytes, 255 at most, is much faster than ``np.sum``.

    >>> how_many(np.arange(20).reshape(2, 10) > 8)
    array([ 1, 10])
    """
    count, as_bytes = np.zeros(flags.shape[:-1], dtype=int), flags.view(np.uint8)
    for part in slices(flags.shape[-1], 1, 255):
        count += np.einsum("...t->...", as_bytes[..., part])
    return count


def all_known(series: Array) -> Array:
    """[device, time]: whether every column of ``series[device, column, time]`` is known."""
    return np.asarray(np.isfinite(series).all(axis=1))


def zero_filled(values: Array) -> Array:
    """The values with 0 for each unknown, which leaves it out of a sum."""
    filled = np.array(values, dtype=float)
    filled[~np.isfinite(filled)] = 0.0
    return filled


def unless_infinite(values: Array) -> Array:
    """The values with NaN for each that has overflowed."""
    return np.where(np.isinf(values), np.nan, values)


def known_mean(values: Array) -> Array:
    """The mean of the known values along time; NaN where there are none."""
    return ratio(zero_filled(values).sum(-1), how_many(np.isfinite(values)))


def combine(weights: Array, series: Array) -> Array:
    """The sum of ``weights[d, i] * series[d, i, ...]`` over i."""
    devices, count, *shape = series.shape
    flat = series.reshape(devices, count, int(np.prod(shape)))
    return (weights[:, None, :] @ flat).reshape(devices, *shape)


def known_quantile(values: Array, share: Array | float) -> Array:
    """A quantile of the known values along time. ``np.nanquantile`` would loop in Python.

    Shares along a further, first axis give a quantile each.

    >>> known_quantile(np.array([[4.0, np.nan, 1, 2, 3]]), 0.5)
    array([2.5])
    """
    ordered = np.sort(values, axis=-1)
    last = np.maximum(how_many(values == values) - 1, 0)
    place = share * last
    starts, whole = np.arange(last.size).reshape(last.shape) * values.shape[-1], place.astype(int)
    under, over = (ordered.take(starts + at) for at in (whole, whole + (place > whole)))
    return under + (place - whole) * (over - under)
