"""Trend and season of a route's traffic, with intervals, for many routes at once.

    y(t) = level(t) + season(t) + noise        level(t+1) = level(t) + drift + swing(t) + step
    swing(t+1) = 0.9 swing(t) + step           season(t + a year) = season(t) + step

The drift is growth that lasts, and the swing growth that dies away. The undamped model has a fixed
season, and a swing that never dies.

Given the variances relative to that of the noise, either is a regression with correlated errors,
and generalised least squares gives what a Kalman filter would. In that form gaps need no special
care, and routes with the same months on record share all the matrix work.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from telrel_traffic.formulas.gaps import Array
from telrel_traffic.formulas.outliers import find_outliers

Growth: TypeAlias = Literal["auto", "compound", "linear"]
Trend: TypeAlias = Literal["damped", "undamped"]
Times: TypeAlias = NDArray[np.intp]

FEWEST_PERIODS = 4
MOST_PERIODS = 120
"""Older history says little about next year, and the work grows with the cube of its length."""

DAMPING = 0.9
GROWTH_DOUBT, NOISE_DOUBT = 0.5, 1.0
"""A year's growth may change in ways that the history cannot show. The standard deviation of that
has a part in proportion to the growth, and a part in proportion to the error one period ahead."""
COMPOUNDS_UP_TO = 3
"""From this many times the past peak, compound growth goes on in a straight line."""

# A few years of data cannot pin the variances down, so forecasts are averaged over these by
# likelihood, which also widens the interval as it should. A route earns its drift by showing it.
_SWING_AND_DRIFT = [(0, 0), (0, 0.01), (0, 0.3), (0.01, 0.01), (0.01, 0.3), (0.2, 0.3)]
_VARIANCES = {
    "damped": np.array(
        [
            [level, *(1 + level) * np.array([swing, season, drift])]
            for level, season in product([0, 0.1, 0.6, 5], [0, 0.3])
            for swing, drift in _SWING_AND_DRIFT
        ]
        + [[0, 0, 0, steady] for steady in (1, 10, 1e3, 1e6)]
    ),
    "undamped": np.array(list(product([0, 0.05, 0.3, 2, 20], [0, 1e-4, 2e-3, 0.04, 0.8]))),
}
# The log-likelihood by which a straight line must beat compound growth, the usual case.
_LINEAR_MARGIN = 2.0
_JUMP_VARIANCE = 1e7
_ROUTES_AT_ONCE = 500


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

    ``season`` is the length of the cycle, or 1 for none. Each row of ``variances`` is a candidate:
    that of the level's steps and that of the swing's; if damped, that of the level's steps, the
    swing itself, the season's steps and the drift. At each of the ``jumps`` the level may move by
    any amount.
    """

    def __init__(
        self,
        times: Times,
        ahead: Times,
        season: int,
        trend: Trend,
        variances: Array,
        jumps: Sequence[int] = (),
    ) -> None:
        past, future = times - times[0], ahead - times[0]
        self.damped = trend == "damped"

        def covariance(s: Times, t: Times) -> Array:
            parts = _damped_parts(s, t, season) if self.damped else _undamped_parts(s, t)
            jumped = np.searchsorted(np.subtract(jumps, times[0]), np.minimum(s, t), "right")
            return (s == t) + np.tensordot(variances, parts, 1) + _JUMP_VARIANCE * jumped

        def design(t: Times) -> Array:
            seasons = np.eye(season)[t % season]
            return seasons if self.damped else np.column_stack([t, seasons])

        root = np.linalg.cholesky(covariance(past[:, None], past))
        whiten = np.linalg.inv(root)
        basis, triangle = np.linalg.qr(whiten @ design(past))
        shared = whiten @ covariance(past[:, None], future)
        unshared = np.linalg.solve(triangle.mT, design(future).T) - basis.mT @ shared

        self.freedom = len(past) - basis.shape[-1]
        self._residuals = whiten - basis @ (basis.mT @ whiten)
        self._predictor = (shared + basis @ unshared).mT @ whiten
        self._spread = (
            covariance(future, future) - (shared**2).sum(axis=1) + (unshared**2).sum(axis=1)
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


def _damped_parts(s: Times, t: Times, season: int) -> list[Array]:
    """What the level, the swing, the season and the drift each add to a covariance."""

    def swung(span: Times) -> Array:
        return (span * (1 - DAMPING**2) - 2 * DAMPING * (1 - DAMPING**span)) / (1 - DAMPING) ** 2

    early = np.minimum(s, t)
    years = np.where(((s - t) % season == 0) & (season > 1), early // season, 0.0)
    return [1.0 * early, (swung(s) + swung(t) - swung(np.abs(s - t))) / 2, years, 1.0 * s * t]


def _undamped_parts(s: Times, t: Times) -> list[Array]:
    early, late = np.minimum(s, t), np.maximum(s, t)
    return [1.0 * early, early * (early - 1.0) * (3 * late - early - 1) / 6]


def forecast_minutes(
    history: Array,
    steps: int,
    season: int = 12,
    *,
    confidence: float = 0.95,
    growth: Growth = "auto",
    busy_days: Array | None = None,
    trend: Trend = "damped",
) -> MinutesForecast:
    """Carry each row of ``history``, minutes or Erlangs, on for ``steps`` periods. NaN is a gap.

    ``season`` is the number of periods in a year; it is fitted where there are two years to fit it
    on. ``busy_days`` holds X + Y r for every period, past and ahead. Minutes are taken to follow
    it on the routes whose history says that they do.

    >>> forecast_minutes(np.array([[100, 110, 121, 133.1]]), 2, season=1).minutes.round(2)
    array([[146.41, 161.05]])
    """
    routes, length = history.shape
    usable = np.isfinite(history) & (np.arange(length) >= length - MOST_PERIODS)
    # Zeros before a route's first traffic are the time before it opened, not slow growth.
    opened = np.logical_or.accumulate(history > 0, axis=1)
    usable &= opened | ~opened.any(axis=1, keepdims=True)
    # Growth is read between two periods a year apart, however short the horizon.
    ahead = length + np.arange(max(steps, season + 1))
    scales = [np.ones(length + steps), *([] if busy_days is None else [busy_days])]
    margin = {"auto": _LINEAR_MARGIN, "compound": 1e9, "linear": -1e9}[growth]

    bounds = np.full((3, routes, steps), np.nan)
    seasonal, compound = np.zeros((2, routes), bool)
    # A sudden change of level is not growth, and says nothing of the season.
    jumps = np.zeros_like(usable)
    if trend == "damped" and length >= FEWEST_PERIODS:
        jumps[:, -MOST_PERIODS:] = find_outliers(history[:, -MOST_PERIODS:], season).new_level
    patterns, pattern_of = np.unique(np.stack([usable, jumps], 1), axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        times, jump_times = map(np.flatnonzero, pattern)
        alike = np.flatnonzero(pattern_of.ravel() == number)
        if len(times) < FEWEST_PERIODS:
            continue
        seasonal[alike] = has_season = _shows_season(times, season)
        model = TrendAndSeason(
            times, ahead, season if has_season else 1, trend, _VARIANCES[trend], jump_times.tolist()
        )
        for rows in np.split(alike, range(_ROUTES_AT_ONCE, len(alike), _ROUTES_AT_ONCE)):
            observed, periods = history[np.ix_(rows, times)], np.append(times, ahead[:steps])
            fits = [
                _fit(model, observed, scale[periods], confidence, season, compound=logs)
                for logs in (True, False)
                for scale in scales
            ]
            scores = np.array([score for _, score in fits])
            scores[: len(scales)] += margin
            best = scores.argmax(axis=0)
            chosen = np.array([fit for fit, _ in fits])[best, :, np.arange(len(rows))]
            bounds[:, rows], compound[rows] = chosen.swapaxes(0, 1), best < len(scales)
    return MinutesForecast(bounds[1], bounds[0], bounds[2], seasonal, compound)


def _fit(
    model: TrendAndSeason,
    minutes: Array,
    scale: Array,
    confidence: float,
    year: int,
    *,
    compound: bool,
) -> tuple[Array, Array]:
    """Low, middle and high from minutes / scale or its logarithm; and a score of the fit."""
    from scipy.special import ndtri, stdtrit

    past, ahead = np.split(scale, [minutes.shape[1]])
    rate = minutes / past
    positive = np.where(rate > 0, rate, 1.0)
    # Dividing by the geometric mean gives logarithms and plain values the same Jacobian.
    typical = np.exp(np.log(positive).mean(axis=1, keepdims=True))
    series = np.log(positive / typical) if compound else rate / typical
    prediction = model.predict(series)
    mean, variance = prediction.mean[:, : len(ahead)], prediction.variance[:, : len(ahead)]
    reach = stdtrit(model.freedom, (1 + confidence) / 2) * np.sqrt(variance)
    if model.damped:
        yearly = prediction.mean[:, [year]] - prediction.mean[:, [0]]
        doubt = np.hypot(GROWTH_DOUBT * yearly, NOISE_DOUBT * np.sqrt(variance[:, :1]))
        years = np.arange(1, len(ahead) + 1) / year
        reach = np.hypot(reach, ndtri((1 + confidence) / 2) * doubt * years)

    bounds = mean + np.multiply.outer([-1, 0, 1], reach)
    if not compound:
        bounds = np.maximum(bounds, 0)
    elif model.damped:
        ceiling = series.max(axis=1, keepdims=True) + np.log(COMPOUNDS_UP_TO)
        # The doubt above the forecast is not compounded either.
        bounds = _exp_then_straight(bounds, np.minimum(mean, ceiling))
    else:
        bounds = np.exp(np.minimum(bounds, 200))
    unit = np.log(typical[:, 0]) + np.log(past).mean()
    score = prediction.log_likelihood - model.freedom * unit
    possible = (rate > 0).all(axis=1) | (not compound)
    return bounds * typical * ahead, np.where(possible, score, -np.inf)


def _exp_then_straight(logs: Array, knee: Array) -> Array:
    """The exponential up to ``knee``, and its tangent from there."""
    return np.exp(np.minimum(logs, knee)) * (1 + np.maximum(logs - knee, 0))


def _shows_season(times: Times, season: int) -> bool:
    """Whether the record spans two years, with every season in it and a few periods to spare."""
    return bool(
        season > 1
        and times[-1] - times[0] + 1 >= 2 * season
        and len(times) >= season + FEWEST_PERIODS
        and len(np.unique(times % season)) == season
    )
