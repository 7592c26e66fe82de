"""From each period's norm to its limits, the chance of its figure, and the chart's power."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from telrel_outages.formulas.arrays import Floats, Ints, Mask, at
from telrel_outages.formulas.series.baseline import Norm, Rules
from telrel_outages.formulas.series.clustering import stricter, student_tail
from telrel_outages.formulas.series.count_limits import (
    ControlLimits,
    chance_above,
    chance_at_most,
    count_limits,
)
from telrel_outages.formulas.series.total_limits import (
    Severities,
    TotalDistribution,
    total_distribution,
    total_limits,
)

POWER_RATIOS = np.array([0.5, 0.75, 1, 1.25, 1.5, 2, 3])
_LEAST_CHANCE = 1e-10  # What the Fourier transform can tell from none.


@dataclass(frozen=True)
class CountChart:
    """Limits for counts. Results have a row for each series, then periods, then alphas."""

    norm: Norm

    def limits(self, alphas: Floats) -> ControlLimits:
        norm = self.norm
        mean = norm.expected + norm.prior * norm.is_rough
        ratio = norm.clustering * (1 + norm.error * norm.is_rough)
        levels = stricter(alphas, norm.freedom[..., None])
        return count_limits(mean[..., None], levels, ratio[..., None])

    def beyond_record(self, wanted: Mask) -> Floats:
        return np.zeros(wanted.shape)

    def chance(self, totals: Floats, wanted: Mask) -> Floats:
        """The chance of so high a figure, allowing for the baseline's error. 1 unless wanted."""
        chance, wanted = np.ones_like(totals), wanted & (totals > 0)
        norm = self.norm[wanted]
        ratio = norm.clustering * (1 + norm.error)
        tail = chance_above(totals[wanted] - 1, norm.expected + norm.prior, ratio)
        chance[wanted] = _allowing_for(norm.freedom, tail)
        return chance

    def power(self, periods: Ints, limits: ControlLimits) -> tuple[Floats, Floats]:
        """For one period of each series, by alpha and true rate: the chance above, and below."""
        means = at(self.norm.expected, periods)[:, None, None] * POWER_RATIOS
        ratio = at(self.norm.clustering, periods)[:, None, None]
        lcl, ucl = (at(each, periods)[..., None] for each in (limits.lcl, limits.ucl))
        below = chance_at_most(np.nan_to_num(lcl), means, ratio) * (lcl > 0)
        return chance_above(ucl, means, ratio), below


@dataclass(frozen=True)
class TotalChart:
    """The same for totals, each drawn from the values of the outages in its own baseline."""

    norm: Norm
    rules: Rules
    baseline: Mask
    exposure: Floats
    values: Floats
    cells: Ints
    """For each value, in rising order: its series times the number of periods, plus its period."""

    def limits(self, alphas: Floats) -> ControlLimits:
        lcl, ucl = np.full((2, *self.exposure.shape, len(alphas)), np.nan)
        known = ~np.isnan(self.norm.expected)
        if self._is_uniform:
            for row in np.flatnonzero(known.any(axis=1)).tolist():
                lcl[row], ucl[row] = vars(self._scaled_limits(row, alphas)).values()
            return ControlLimits(lcl, ucl)
        levels = stricter(alphas, self.norm.freedom[..., None]).clip(min=_LEAST_CHANCE)
        for row, period in np.argwhere(known):
            limits = self._distribution(row, period).limits(levels[row, period])
            lcl[row, period], ucl[row, period] = limits.lcl, limits.ucl
        return ControlLimits(np.where(lcl > 0, lcl, np.nan), ucl)

    def beyond_record(self, wanted: Mask) -> Floats:
        """How much of a period's total lies above the largest single value in its baseline."""
        excess = np.zeros(wanted.shape)
        for row, period in np.argwhere(wanted):
            cell = row * wanted.shape[1] + period
            own = self.values[slice(*np.searchsorted(self.cells, [cell, cell + 1]))]
            record = self._severities(row, period)[0].values[-1]
            excess[row, period] = (own - record).clip(min=0).sum()
        return excess

    def chance(self, totals: Floats, wanted: Mask) -> Floats:
        """A baseline cannot tell how rare a larger outage is, so that counts as its largest."""
        tail, totals = np.ones_like(totals), totals - self.beyond_record(wanted)
        for row, period in np.argwhere(wanted & (totals > 0)):
            law = self._distribution(row, period)
            tail[row, period] = 1 - law.chance_at_most(totals[row, period] - law.blur)
        return _allowing_for(self.norm.freedom, tail.clip(_LEAST_CHANCE, 1))

    def power(self, periods: Ints, limits: ControlLimits) -> tuple[Floats, Floats]:
        lcl, ucl = np.nan_to_num(at(limits.lcl, periods)), at(limits.ucl, periods)
        above, below = np.full((2, *ucl.shape, len(POWER_RATIOS)), np.nan)
        for row in np.flatnonzero(periods >= 0).tolist():
            for column, ratio in enumerate(POWER_RATIOS):
                law = self._distribution(row, periods[row], ratio)
                above[row, :, column] = 1 - law.chance_at_most(ucl[row])
                below[row, :, column] = law.chance_at_most(lcl[row])
        return above.clip(0, 1), (below * (lcl > 0)[..., None]).clip(0, 1)

    @property
    def _is_uniform(self) -> bool:
        """Whether the periods of a series differ in nothing but their exposure."""
        return not self.rules.rolling and self.rules.distribution != "auto"

    @cached_property
    def _latest(self) -> dict[tuple[int, ...], tuple[Severities, int]]:
        return {}

    def _severities(self, row: int, period: int) -> tuple[Severities, int]:
        """The values in a period's baseline, and the number of its periods."""
        norm, width = self.norm, self.exposure.shape[1]
        ends = (int(each[row, period]) for each in (norm.first, norm.last, norm.left_out))
        if (key := (row, *ends)) not in self._latest:
            _, first, last, left_out = key
            places = np.arange(width)
            used = self.baseline[row] & (places >= first) & (places <= last) & (places != left_out)
            part = slice(*np.searchsorted(self.cells, [row * width, (row + 1) * width]))
            values = self.values[part][used[self.cells[part] - row * width]]
            self._latest.clear()
            self._latest[key] = Severities.of(values), int(used.sum())
        return self._latest[key]

    def _dispersion(self, row: int, period: int) -> float:
        """The variance over the mean of the count that gives the total its spread."""
        severities, periods = self._severities(row, period)
        clustering = float(self.norm.clustering[row, period])
        if not severities.moment(1):
            return clustering
        if self.rules.distribution == "auto":
            extra = clustering * (1 + float(self.norm.error[row, period])) - 1
            return 1 + extra * (1 + severities.relative_variance)
        # The mean of a few periods' skewed values is itself uncertain. This much extra spread in
        # the count adds that variance to the total, and none if all values are the same.
        return clustering + (self.rules.mean is None) * severities.relative_variance / periods

    def _distribution(self, row: int, period: int, ratio: float = 1) -> TotalDistribution:
        severities, _ = self._severities(row, period)
        rate = ratio * self.norm.expected[row, period] / (severities.moment(1) or 1)
        dispersion = self._dispersion(row, period)
        return total_distribution(rate, severities, dispersion, coarse=not self._is_uniform)

    def _scaled_limits(self, row: int, alphas: Floats) -> ControlLimits:
        exposure = self.exposure[row]
        period = int(np.flatnonzero(exposure > 0)[0])
        severities, _ = self._severities(row, period)
        is_estimated = self.rules.mean is None
        reference = exposure[self.baseline[row]].mean() if is_estimated else exposure[period]
        mean = self.norm.expected[row, period] * reference / exposure[period]
        rate, dispersion = mean / (severities.moment(1) or 1), self._dispersion(row, period)
        return total_limits(rate, severities, alphas, dispersion, exposure / reference)


def _allowing_for(freedom: Floats, tail: Floats) -> Floats:
    """The inverse of ``stricter``."""
    from scipy.special import ndtri

    return student_tail(-ndtri(tail.clip(1e-300, 1)), freedom)
