"""What is normal for a control chart: the baseline, and the limits that follow from it."""

from dataclasses import dataclass

import numpy as np

from telrel_outages.formulas.arrays import Floats, Sample
from telrel_outages.formulas.count_limits import (
    ControlLimits,
    Dispersion,
    chance_above,
    chance_at_most,
    count_limits,
    dispersion_test,
)
from telrel_outages.formulas.total_limits import Severities, total_distribution, total_limits

_POWER_RATIOS = np.array([0.5, 0.75, 1, 1.25, 1.5, 2, 3])


@dataclass(frozen=True, kw_only=True)
class Norm:
    """How a period's figure is distributed while nothing has changed."""

    mean: float
    """The expected figure at the reference exposure."""
    scale: Floats
    """Each period's exposure over the reference one."""
    observed: Dispersion
    clustering: float
    """The variance over the mean that the limits allow the count."""
    doubt: float
    """What is added to that, for the error in the baseline's mean value of an outage."""
    severities: Severities | None
    """The single outages' values, where the figure is a total and not a count."""

    @property
    def dispersion(self) -> float:
        return self.clustering + self.doubt

    @property
    def rate(self) -> float:
        """The expected outages at the reference exposure."""
        if self.severities is None or not self.mean > 0:
            return self.mean
        return self.mean / self.severities.moment(1)

    def limits(self, alphas: Floats) -> ControlLimits:
        """A row for each period, and a column for each alpha."""
        if self.severities is None or np.isnan(self.mean):
            scales, inverse = np.unique(self.scale, return_inverse=True)
            limits = count_limits(self.mean * scales[:, None], alphas, self.dispersion)
            return ControlLimits(limits.lcl[inverse], limits.ucl[inverse])
        return total_limits(self.rate, self.severities, alphas, self.dispersion, self.scale)

    def power(self, alphas: Floats, limits: ControlLimits, period: int | None) -> dict[str, Floats]:
        """The chance that one period passes its limits, were outages more or less frequent."""
        scale, lcl, ucl = np.nan, alphas * 0, alphas * np.nan
        if period is not None:
            scale, lcl, ucl = (
                self.scale[period],
                np.nan_to_num(limits.lcl[period]),
                limits.ucl[period],
            )
        rates = self.rate * scale * _POWER_RATIOS
        if self.severities is None or np.isnan(rates).any():
            above = chance_above(ucl, rates[:, None], self.dispersion)
            below = chance_at_most(lcl, rates[:, None], self.dispersion)
        else:
            totals = [total_distribution(rate, self.severities, self.dispersion) for rate in rates]
            above = np.array([1 - total.chance_at_most(ucl) for total in totals])
            below = np.array([total.chance_at_most(lcl) for total in totals])
        above, below = above.clip(0, 1), (below * (lcl > 0)).clip(0, 1)
        return {
            "alpha": np.repeat(alphas, len(rates)),
            "ratio": np.tile(_POWER_RATIOS, len(alphas)),
            "mean": np.tile(self.mean * scale * _POWER_RATIOS, len(alphas)),
            "above": above.T.ravel(),
            "below": below.T.ravel(),
            "power": (above + below).T.ravel(),
        }


def norm_of(baseline: Sample, exposure: Floats, mean: float | None, clustered: bool) -> Norm:
    """The norm for periods of these exposures. A given mean holds at the first that is known."""
    shares = baseline.exposure
    reference = shares if mean is None else exposure[~np.isnan(exposure)][:1]
    scale = exposure / (reference.mean() if len(reference) else np.nan)
    is_estimated = mean is None
    if mean is None:
        mean = float(baseline.total.mean()) if len(shares) else np.nan
    severities = None if baseline.values is None else Severities.of(baseline.values)
    if severities and mean > 0 and severities.moment(1) == 0:
        mean = np.nan

    # Only the outages with a value are in a total, and fewer outages cluster less.
    observed, allowed = (
        dispersion_test(counts, counts.sum() * shares / shares.sum())
        for counts in (baseline.count, baseline.measured)
    )
    # The mean of a few periods' skewed values is itself uncertain. This much extra spread in the
    # count adds that variance to the total, and none if all values are the same.
    doubt = 0.0
    if severities and is_estimated and mean > 0:
        doubt = severities.relative_variance / len(shares)
    return Norm(
        mean=mean,
        scale=scale,
        observed=observed,
        clustering=float(np.fmax(allowed.ratio, 1)) if clustered else 1,
        doubt=doubt,
        severities=severities,
    )
