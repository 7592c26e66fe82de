"""The test for a trend in a tally, and the predictions of the model that it chooses."""

from dataclasses import dataclass

import numpy as np

from telrel_outages.counts import Dispersion, count_limits, dispersion_test
from telrel_outages.regression import TrendFit, fit_level, fit_trend, trend_z
from telrel_outages.tally import Tally
from telrel_outages.weights import Floats

_LARGEST_PREDICTION = 1e15


@dataclass(frozen=True)
class Prediction:
    expected: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, kw_only=True)
class TrendModel:
    z: float
    p_value: float
    direction: str | None
    """None where there was too little to test."""
    fit: TrendFit
    observed: Dispersion
    """Of the counts about their own fitted trend."""
    noise: float
    """A period's variance over its mean, which is 1 for Poisson counts."""
    is_count: bool

    def predict(self, steps: Floats, exposure: Floats, alpha: float) -> Prediction:
        """Intervals that allow both for chance and for the error of the fit.

        The predicted figure is negative binomial if a count, and gamma if a total.
        """
        from scipy.special import gammaincinv

        mean = self.fit.expected(steps, exposure)
        mean = np.where(mean < _LARGEST_PREDICTION, mean, np.nan)
        ratio = self.noise * (1 + mean * self.fit.log_variance(steps))
        if self.is_count:
            limits = count_limits(mean, alpha / 2, ratio)
            lower = np.where(np.isnan(limits.ucl), np.nan, np.nan_to_num(limits.lcl + 0.5))
            return Prediction(mean, lower, limits.ucl - 0.5)
        lower, upper = (ratio * gammaincinv(mean / ratio, p) for p in (alpha / 2, 1 - alpha / 2))
        return Prediction(mean, lower, upper)


def model_trend(tally: Tally, alpha: float, clustered: bool) -> TrendModel:
    """Test the usable periods for a trend, and fit one only if it is significant."""
    from scipy.special import ndtr, stdtr

    used = tally.usable
    steps = np.flatnonzero(used) - (np.argmax(used) if used.any() else 0)
    totals, counts, exposure = tally.total[used], tally.measured[used], tally.exposure()[used]
    count_fit = fit_trend(counts, steps, exposure)
    observed = dispersion_test(counts, count_fit.expected(steps, exposure), fitted=2)

    is_count = tally.measure.values is None
    squares = float(totals.sum() if is_count else np.square(tally.values_in(used)).sum())
    if clustered and totals.any():
        squares += np.maximum(observed.ratio - 1, 0) * totals.sum() ** 2 / counts.sum()
    z = trend_z(totals, steps, exposure, squares)
    # A dispersion that is estimated from a few periods calls for Student's t.
    p_value = 2 * float(stdtr(len(totals) - 2, -abs(z)) if clustered else ndtr(-abs(z)))

    direction: str | None
    if p_value < alpha:
        direction = "increasing" if z > 0 else "decreasing"
        fit = count_fit if is_count else fit_trend(totals, steps, exposure)
    else:
        is_tested = not np.isnan(p_value) or (len(totals) > 1 and not totals.any())
        direction = "none" if is_tested else None
        fit = fit_level(totals, exposure)
    return TrendModel(
        z=z,
        p_value=p_value,
        direction=direction,
        fit=fit,
        observed=observed,
        noise=squares / totals.sum() if totals.any() else np.nan,
        is_count=is_count,
    )
