"""Control limits for a period's total, such as the aggregated outage index.

The total is S = V1 + ... + VN: a count N of outages as in ``count_limits``, each with a value V
drawn from the baseline's. Its distribution is found on a grid by the fast Fourier transform.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from telrel_outages.formulas.arrays import Floats
from telrel_outages.formulas.series.count_limits import ControlLimits

_TAIL_EXPONENT = 30  # The grid leaves out a chance of about exp(-30).
_COARSE_GRID, _LEAST_GRID, _MOST_GRID = 10, 14, 20  # Powers of two.
_BINS_PER_E_FOLD = 200
_RATE_STEP = 1.02


@dataclass(frozen=True)
class Severities:
    """The values that one outage may take, and the chance of each."""

    values: Floats
    chances: Floats

    @classmethod
    def of(cls, observed: ArrayLike) -> "Severities":
        """Pool values within 0.5% of each other at their mean, so that a million cost little."""
        values = np.asarray(observed, dtype=float)
        if not values.any():
            return cls(np.zeros(1), np.ones(1))
        scaled = np.log(np.maximum(values, values.max() * 1e-12)) * _BINS_PER_E_FOLD
        bins = (scaled - scaled.min()).astype(np.intp)
        counts, sums = np.bincount(bins), np.bincount(bins, values)
        return cls(sums[counts > 0] / counts[counts > 0], counts[counts > 0] / len(values))

    def moment(self, order: int) -> float:
        return float(self.chances @ self.values**order)

    @property
    def relative_variance(self) -> float:
        """Var V / (E V)^2."""
        return max(self.moment(2) / self.moment(1) ** 2 - 1, 0)

    def variance_of_total(self, rate: ArrayLike, dispersion: float) -> Floats:
        """Var S = rate (E V^2 + (dispersion - 1) (E V)^2)."""
        return np.multiply(rate, self.moment(2) + (dispersion - 1) * self.moment(1) ** 2)


@dataclass(frozen=True)
class TotalDistribution:
    """P(S <= total) on an even grid of totals."""

    totals: Floats
    at_most: Floats
    blur: float
    """How far the grid may have moved a total."""

    def chance_at_most(self, total: ArrayLike) -> Floats:
        return np.interp(np.asarray(total, dtype=float), self.totals, self.at_most)

    def limits(self, alpha: Floats) -> ControlLimits:
        """Quantiles, moved out by the blur so that a total exactly on one is not past it."""
        lower = np.searchsorted(self.at_most, alpha, side="right")
        upper = np.searchsorted(self.at_most, 1 - alpha).clip(max=len(self.totals) - 1)
        return ControlLimits(self.totals[lower] - self.blur, self.totals[upper] + self.blur)


def total_distribution(
    rate: float, severities: Severities, dispersion: float = 1, *, coarse: bool = False
) -> TotalDistribution:
    """The distribution of the total of a period in which ``rate`` outages are expected.

    A ``coarse`` grid is no finer than its variance needs, for when there are thousands to find.
    """
    mean = rate * severities.moment(1)
    if mean == 0:
        return TotalDistribution(np.zeros(1), np.ones(1), 0)
    variance = float(severities.variance_of_total(rate, dispersion))
    # Bernstein's inequality bounds the totals that matter. The transform wraps around, so the
    # grid need only be as wide as they are, however far from zero they lie.
    jump = (
        _TAIL_EXPONENT / 3 * (severities.values[-1] + 3 * (dispersion - 1) * severities.moment(1))
    )
    low = max(mean - np.sqrt(2 * _TAIL_EXPONENT * variance), 0)
    width = mean + jump + np.sqrt(jump**2 + 2 * _TAIL_EXPONENT * variance) - low
    # Steps of a twentieth of a typical value add less than 0.1% to the variance.
    needed = np.ceil(np.log2(20 * width / np.sqrt(severities.moment(2))))
    size = 2 ** int(np.clip(needed, _COARSE_GRID if coarse else _LEAST_GRID, _MOST_GRID))
    step = width / size

    # Each value is shared between its two neighbours on the grid, which keeps the mean.
    share, below = np.modf(severities.values / step)
    cells = np.concatenate([below, below + 1]).astype(np.intp)
    shares = np.concatenate([1 - share, share]) * np.tile(severities.chances, 2)
    one = np.fft.rfft(np.bincount(cells, shares, size)) - 1
    if (extra := dispersion - 1) > 1e-6:
        spectrum = np.exp(-rate / extra * np.log(1 - extra * one))
    else:
        spectrum = np.exp(rate * one)

    first = int(low / step)
    chances = np.roll(np.fft.irfft(spectrum, size), -first).clip(min=0)
    blur = step + min(2 * np.sqrt(rate) * step, 0.01 * np.sqrt(variance))
    return TotalDistribution((first + np.arange(size)) * step, np.cumsum(chances), blur)


def total_limits(
    rate: float,
    severities: Severities,
    alpha: ArrayLike,
    dispersion: float = 1,
    scale: ArrayLike = 1,
) -> ControlLimits:
    """Limits for a total: a row for each ``scale`` of the rate, and a column for each ``alpha``.

    Scales other than 1 are interpolated between rates 2% apart, so that thousands of periods with
    their own exposures need only a few transforms.

    >>> total_limits(51, Severities.of([2.0]), alpha=0.025).ucl.round()
    array([[130.]])
    """
    levels, scales = (np.atleast_1d(np.asarray(v, dtype=float)) for v in (alpha, scale))
    lcl, ucl = np.full((2, len(scales), len(levels)), np.nan)
    known = ~np.isnan(scales)
    if known.any():
        steps = np.round(np.log(scales[known]) / np.log(_RATE_STEP), 9)
        nodes = _RATE_STEP ** np.union1d(np.floor(steps), np.ceil(steps))
        exact = [total_distribution(rate * n, severities, dispersion).limits(levels) for n in nodes]
        for column in range(len(levels)):
            lcl[known, column] = np.interp(scales[known], nodes, [e.lcl[column] for e in exact])
            ucl[known, column] = np.interp(scales[known], nodes, [e.ucl[column] for e in exact])
    return ControlLimits(np.where(lcl > 0, lcl, np.nan), ucl)
