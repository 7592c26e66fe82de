"""Trend and season of paid minutes, with intervals, for many routes at once.

The model is the local linear trend with a fixed season:

    y(t) = level(t) + season(t) + noise,   level(t+1) = level(t) + slope(t) + level step,
                                           slope(t+1) = slope(t) + slope step.

Given the steps' variances relative to the noise, it is a regression with correlated errors, and
generalised least squares gives what a Kalman filter would. In that form gaps need no special care,
and routes with the same months on record share all the matrix work.
"""

from dataclasses import dataclass
from itertools import product
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from telrel_traffic.formulas.gaps import Array

Growth: TypeAlias = Literal["auto", "compound", "linear"]

FEWEST_PERIODS = 4
MOST_PERIODS = 120
"""Older history says little about next year, and the work grows with the cube of its length."""

# From a rigid line to a wandering one. A few years of data cannot pin these variances down, so
# forecasts are averaged over them by likelihood, which also widens the interval as it should.
_STEP_VARIANCES = np.array(list(product([0, 0.05, 0.3, 2, 20], [0, 1e-4, 2e-3, 0.04, 0.8])))
# The log-likelihood by which a straight line must beat compound growth, the usual case.
_LINEAR_MARGIN = 2.0


@dataclass(frozen=True)
class Prediction:
    """The model's answer, with a row for each series and a column for each step ahead."""

    mean: Array
    variance: Array
    log_likelihood: Array


@dataclass(frozen=True)
class MinutesForecast:
    """Forecasts with a row for each route and a column for each period ahead; NaN if none."""

    minutes: Array
    low: Array
    high: Array
    seasonal: NDArray[np.bool_]
    compound: NDArray[np.bool_]


class TrendAndSeason:
    """The model for series observed at ``times``, to be predicted at the times ``ahead``.

    ``season`` is the length of the cycle, or 1 for none. Each row of ``step_variances`` is a
    candidate pair: that of the level's steps and that of the slope's, over that of the noise.
    """

    def __init__(
        self,
        times: NDArray[np.intp],
        ahead: NDArray[np.intp],
        season: int,
        step_variances: Array = _STEP_VARIANCES,
    ) -> None:
        past, future = times - times[0], ahead - times[0]
        level, slope = step_variances.T[:, :, None, None]

        def covariance(s: NDArray[np.intp], t: NDArray[np.intp]) -> Array:
            early, late = np.minimum(s, t), np.maximum(s, t)
            slope_steps = early * (early - 1.0) * (3 * late - early - 1) / 6
            return (s == t) + level * early + slope * slope_steps

        def design(t: NDArray[np.intp]) -> Array:
            return np.column_stack([t, np.eye(season)[t % season]])

        root = np.linalg.cholesky(covariance(past[:, None], past))
        whiten = np.linalg.inv(root)
        basis, triangle = np.linalg.qr(whiten @ design(past))
        shared = whiten @ covariance(past[:, None], future)
        unshared = np.linalg.solve(triangle.mT, design(future).T) - basis.mT @ shared

        self.freedom = len(past) - season - 1
        self._residuals = whiten - basis @ (basis.mT @ whiten)
        self._predictor = (shared + basis @ unshared).mT @ whiten
        self._spread = (
            covariance(future, future)[:, 0] - (shared**2).sum(axis=1) + (unshared**2).sum(axis=1)
        )
        self._log_volume = sum(
            np.log(np.abs(np.linalg.diagonal(factor))).sum(axis=1) for factor in (root, triangle)
        )

    def predict(self, series: Array) -> Prediction:
        """Predict each row of ``series``, weighting the candidates by restricted likelihood."""
        # The floor lets a series that the model fits exactly have a finite likelihood.
        noise = np.maximum(((self._residuals @ series.T) ** 2).sum(axis=1) / self.freedom, 1e-20)
        fit = -self.freedom / 2 * np.log(noise) - np.asarray(self._log_volume)[:, None]
        total = np.logaddexp.reduce(fit, axis=0)
        weights = np.exp(fit - total)[:, None, :]
        means = self._predictor @ series.T
        mean = (weights * means).sum(axis=0)
        variances = self._spread[:, :, None] * noise[:, None, :] + (means - mean) ** 2
        return Prediction(mean.T, (weights * variances).sum(axis=0).T, total)


def forecast_minutes(
    history: Array,
    steps: int,
    season: int = 12,
    *,
    confidence: float = 0.95,
    growth: Growth = "auto",
    busy_days: Array | None = None,
) -> MinutesForecast:
    """Carry each row of ``history`` on for ``steps`` periods. NaN marks a gap.

    ``season`` is the number of periods in a year; it is fitted where there are two years to fit it
    on. ``busy_days`` holds X + Y r for every period, past and ahead. Minutes are taken to follow
    it on the routes whose history says that they do.

    >>> forecast_minutes(np.array([[100, 110, 121, 133.1]]), 2, season=1).minutes.round(2)
    array([[146.41, 161.05]])
    """
    routes, length = history.shape
    days = np.ones(length + steps) if busy_days is None else busy_days
    usable = np.isfinite(history) & (np.arange(length) >= length - MOST_PERIODS)
    # Zeros before a route's first traffic are the time before it opened, not slow growth.
    opened = np.logical_or.accumulate(history > 0, axis=1)
    usable &= opened | ~opened.any(axis=1, keepdims=True)

    bounds = np.full((3, routes, steps), np.nan)
    seasonal, compound = np.zeros((2, routes), bool)
    ahead = np.arange(length, length + steps)
    patterns, pattern_of = np.unique(usable, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        times, rows = np.flatnonzero(pattern), np.flatnonzero(pattern_of.ravel() == number)
        if len(times) < FEWEST_PERIODS:
            continue
        seasonal[rows] = has_season = _shows_season(times, season)
        model = TrendAndSeason(times, ahead, season if has_season else 1)
        observed = history[np.ix_(rows, times)]
        their_days = days[np.append(times, ahead)]
        fits = [
            _fit(model, observed, scale, confidence, compound=logs)
            for logs in (True, False)
            for scale in (np.ones_like(their_days), their_days)
        ]
        margin = {"auto": _LINEAR_MARGIN, "compound": 1e9, "linear": -1e9}[growth]
        scores = np.array([score for _, score in fits]) + np.array([[margin], [margin], [0], [0]])
        best = scores.argmax(axis=0)
        chosen = np.array([fit for fit, _ in fits])[best, :, np.arange(len(rows))]
        bounds[:, rows], compound[rows] = chosen.swapaxes(0, 1), best < 2
    return MinutesForecast(bounds[1], bounds[0], bounds[2], seasonal, compound)


def _fit(
    model: TrendAndSeason, minutes: Array, scale: Array, confidence: float, *, compound: bool
) -> tuple[Array, Array]:
    """Low, middle and high from minutes / scale or its logarithm; and a score of the fit."""
    from scipy.special import stdtrit

    past, ahead = np.split(scale, [minutes.shape[1]])
    rate = minutes / past
    positive = np.where(rate > 0, rate, 1.0)
    # Dividing by the geometric mean gives logarithms and plain values the same Jacobian.
    typical = np.exp(np.log(positive).mean(axis=1, keepdims=True))
    prediction = model.predict(np.log(positive / typical) if compound else rate / typical)
    reach = stdtrit(model.freedom, (1 + confidence) / 2) * np.sqrt(prediction.variance)
    bounds = prediction.mean + np.multiply.outer([-1, 0, 1], reach)
    bounds = np.exp(np.minimum(bounds, 200)) if compound else np.maximum(bounds, 0)
    unit = np.log(typical[:, 0]) + np.log(past).mean()
    score = prediction.log_likelihood - model.freedom * unit
    possible = (rate > 0).all(axis=1) | (not compound)
    return bounds * typical * ahead, np.where(possible, score, -np.inf)


def _shows_season(times: NDArray[np.intp], season: int) -> bool:
    """Whether the record spans two years, with every season in it and a few periods to spare."""
    return bool(
        season > 1
        and times[-1] - times[0] + 1 >= 2 * season
        and len(times) >= season + FEWEST_PERIODS
        and len(np.unique(times % season)) == season
    )
