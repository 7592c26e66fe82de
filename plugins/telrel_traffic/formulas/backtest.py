"""How well the forecast would have done, beside the same period of the year before."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from telrel_traffic.formulas.gaps import Array
from telrel_traffic.formulas.trend_and_season import MinutesForecast


@dataclass(frozen=True)
class Backtest:
    """Outcomes by route, by the point at which history was cut, and by periods ahead.

    All three are NaN together, so that both forecasts are judged on the same periods.
    """

    error: Array
    """|forecast - actual| / actual; 1 where traffic was forecast and there was none."""
    last_year_error: Array
    """The same, for the actual value one year earlier taken as the forecast."""
    covered: Array
    """1 where the actual value lay within the interval, else 0."""


def backtest(
    history: Array, cuts: int, season: int, forecast: Callable[[Array], MinutesForecast]
) -> Backtest:
    """Cut the history before each of its last ``cuts`` periods, and forecast a year from there.

    ``forecast`` sees only what came before the cut, and looks ``season`` periods ahead.
    """
    routes, length = history.shape
    cut_points = range(max(length - cuts, 1), length)
    padded = np.pad(history, ((0, 0), (season, season)), constant_values=np.nan)
    outcomes = np.full((3, routes, len(cut_points), season), np.nan)
    for number, cut in enumerate(cut_points):
        made = forecast(history[:, :cut])
        last_year, actual = np.split(padded[:, cut : cut + 2 * season], 2, axis=1)
        judged = np.isfinite(actual + last_year + made.minutes) & (actual + made.minutes > 0)
        actual = np.where(judged, actual, np.nan)
        rounding = 1e-9 * actual
        within = (made.low - rounding <= actual) & (actual <= made.high + rounding)
        outcomes[:, :, number] = (
            _miss(made.minutes, actual),
            _miss(last_year, actual),
            np.where(judged, within, np.nan),
        )
    return Backtest(*outcomes)


def _miss(forecast: Array, actual: Array) -> Array:
    share = np.abs(forecast - actual) / np.where(actual > 0, actual, np.nan)
    return np.where(actual == 0, forecast > 0, share)
