"""A control chart from end to end: each period's limits, and what a verdict on them rests on."""

from dataclasses import dataclass, replace

import numpy as np

from telrel_outages.formulas.arrays import Floats, Ints, Mask, Sample, quotient
from telrel_outages.formulas.series.baseline import Baseline, Rules, baseline_of, norm_of
from telrel_outages.formulas.series.chart_limits import CountChart, TotalChart
from telrel_outages.formulas.series.clustering import Dispersion, dispersion_test
from telrel_outages.formulas.series.shifts import Shift, shift_of
from telrel_outages.formulas.series.trend_model import TrendModel, model_trend

_DRIFT_ALPHA = 0.005


@dataclass(frozen=True)
class Grounds:
    """For one period of each series: the baseline that judged it, and what else that shows."""

    baseline: Baseline
    mean: Floats
    """At the baseline's mean exposure."""
    observed: Dispersion
    drift: TrendModel
    """A trend or a step within the baseline."""
    shift: Shift


@dataclass(frozen=True)
class ControlChart:
    sample: Sample
    exposure: Floats
    """That of all periods, whole or not."""
    rules: Rules
    alphas: Floats
    """From the largest down."""
    values: tuple[Floats, Ints] | None = None
    """For a total, the single outages' values and their cells."""

    def laws(self, chosen: Mask) -> CountChart | TotalChart:
        """How each period's figure is distributed, with the ``chosen`` periods for a baseline."""
        norm = norm_of(self.sample.only(chosen), self.exposure, self.rules)
        if self.values is None:
            return CountChart(norm)
        return TotalChart(norm, self.rules, chosen, self.exposure, *self.values)

    def without_its_own(self, chosen: Mask, subject: Mask) -> Mask:
        """A stated baseline keeps the ``subject`` periods only if the rest find them normal."""
        if not (chosen & subject).any():
            return chosen
        limits = self.laws(chosen & ~subject).limits(self.alphas[:1])
        total = self.sample.total
        is_normal = (total <= limits.ucl[..., 0]) & ~(total < limits.lcl[..., 0])
        signals = (chosen & subject & ~is_normal).any(axis=1, keepdims=True)
        kept: Mask = chosen & ~(subject & signals)
        return kept

    def chance(
        self, laws: CountChart | TotalChart, chosen: Mask, totals: Floats, wanted: Mask
    ) -> Floats:
        """The chance of so high a figure, by which series are compared.

        One with too few outages to show its clustering is taken to cluster as the others do,
        unless the period's own outages are spread more evenly than that over its weeks.
        """
        norm, history = laws.norm, self.sample.only(chosen & ~wanted)
        if len(chosen) > 1 and self.rules.distribution == "auto":
            shared = quotient(history.weekly_variance.sum(), history.weekly_squares.sum(), 1)
            own = quotient(self.sample.weekly_variance, self.sample.weekly_squares, np.inf)
            least = np.where(norm.is_rough, np.minimum(shared, own), 1)
            laws = replace(laws, norm=replace(norm, clustering=np.fmax(norm.clustering, least)))
        return laws.chance(totals, wanted)

    def grounds(self, chosen: Mask, judged: Ints) -> Grounds:
        """Where no period was ``judged``, which is -1, the baseline is all that is chosen."""
        rules, places = self.rules, np.arange(chosen.shape[1])
        is_later = (places >= judged[:, None]) & (judged >= 0)[:, None] & rules.rolling
        baseline = baseline_of(self.sample.only(chosen & ~is_later), self.exposure, rules)
        used = self.sample.only(baseline.used)
        sizes = used.scaled(baseline.season.factor).exposure
        mean = baseline.rate * quotient(sizes.sum(axis=1), used.length, np.nan)
        rate = None
        if rules.mean is not None:
            rate = baseline.rate
            is_unknown = np.isnan(rate) & (self.exposure > 0).any(axis=1)
            mean = np.where(is_unknown, np.nan, rules.mean)
        level = quotient(used.count.sum(axis=1), used.exposure.sum(axis=1))[:, None] * used.exposure
        current = self.sample.only(~baseline.left_out & (places >= baseline.since[:, None]))
        return Grounds(
            baseline,
            mean,
            dispersion_test(used.count, level),
            model_trend(used, _DRIFT_ALPHA, "auto", rules.calendar),
            shift_of(current.scaled(baseline.season.factor), chosen, self.alphas[0], rate),
        )
