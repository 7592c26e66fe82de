"""What the formulas take: arrays, and a sample of periods made of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def sums(codes: NDArray[np.int64], values: Floats | Mask, length: int) -> Floats:
    """The sum of the values for each code below ``length``."""
    return np.bincount(codes, values, length)[:length].astype(float, copy=False)


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Whole periods whose figures are all known."""

    steps: NDArray[np.intp]
    """How many periods each comes after the first."""
    exposure: Floats
    count: Floats
    measured: Floats
    """The outages that are in the total."""
    total: Floats
    values: Floats | None
    """The single outages' values, where the figure is a total and not a count."""
