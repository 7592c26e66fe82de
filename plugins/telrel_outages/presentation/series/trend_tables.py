"""A trend's results, as tables, a key figure and a picture."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import Chart, KeyFigure, Label, Series, Table
from telrel_outages.formulas.arrays import Floats, Ints, Mask, at, first_of, last_of
from telrel_outages.formulas.series.trend_model import TrendModel
from telrel_outages.inputs.series.parameters import TrendParameters
from telrel_outages.inputs.series.tally import Tally, period_text
from telrel_outages.presentation.series.periods import (
    figure_format,
    keyed_table,
    model_names,
    observed_series,
    period_rows,
    series_chart,
    series_labels,
)

DIRECTIONS = {1: "increasing", -1: "decreasing", 0: "none"}


@dataclass(frozen=True, kw_only=True)
class Fitted:
    """A row for each group, and a column for each of the tally's periods and those ahead."""

    tally: Tally
    parameters: TrendParameters
    model: TrendModel
    periods: pd.Index
    last: Ints
    """Each group's last whole period, or -1."""
    exposure: Floats
    expected: Floats
    lower: Floats
    upper: Floats

    @property
    def coverage(self) -> str:
        return f"{100 * (1 - self.parameters.alpha):.9g}% interval"

    @cached_property
    def names(self) -> list[str]:
        """Of the periods, up to the first that is ahead."""
        known = len(self.tally.periods)
        return [*self.tally.names, *map(period_text, self.periods[known : known + 1])]

    @cached_property
    def listed(self) -> Mask:
        """Each group's own periods, and those up to the horizon."""
        present, places = self.tally.present, np.arange(len(self.periods))
        ahead = np.where(self.last >= 0, self.last + self.parameters.horizon, -1)
        ends = np.maximum(last_of(present), ahead)
        listed: Mask = (places >= first_of(present)[:, None]) & (places <= ends[:, None])
        return listed


def figures_of(fitted: Fitted) -> list[KeyFigure]:
    tally, following = fitted.tally, fitted.last[0] + 1
    if np.isnan(fitted.model.direction[0]) or np.isnan(value := fitted.expected[0, following]):
        return []
    spec = ",.0f" if value >= 20 else figure_format(tally)
    label = Label(f"{tally.measure.label.text} expected", format=spec)
    return [KeyFigure(label, float(value), period=fitted.names[following], better="lower")]


def tables_of(fitted: Fitted) -> dict[str, Table]:
    tally, model, listed = fitted.tally, fitted.model, fitted.listed
    labels, test = _labels(fitted), model.test
    summary = {
        "z": test.z,
        "p_value": test.p_value,
        "direction": pd.Series(model.direction).map(DIRECTIONS).astype("str"),
        "trend_factor": np.where(np.isnan(model.direction), np.nan, model.theta),
        "initial_rate": at(fitted.expected, first_of(tally.usable)),
        "next_expected": at(fitted.expected, fitted.last + 1),
        "dispersion": model.observed.ratio,
        "model": model_names(tally, test.clustering.ratio > 1, test.season.found),
    }
    # A p-value too small for a float would print as 0. The headline gives a bound instead.
    shown = [name for name in summary if name != "p_value" or (test.p_value > 0).any()]
    states = np.where(tally.present, np.where(tally.partial, 2, tally.usable), 3)
    states = np.pad(states, ((0, 0), (0, len(fitted.periods) - states.shape[1])), constant_values=3)
    periods = period_rows(tally, fitted.periods, listed, fitted.exposure) | {
        "expected": fitted.expected[listed],
        "lower": fitted.lower[listed],
        "upper": fitted.upper[listed],
        "status": pd.array([None, "observed", "partial", "forecast"], "str").take(states[listed]),
    }
    every, owners = np.arange(len(tally.groups)), np.nonzero(listed)[0]
    order = "z" if tally.groups.by else None
    return {
        "summary": keyed_table(tally, summary, every, "Test for a trend", labels, shown, order),
        "periods": keyed_table(tally, periods, owners, "Observed and expected", labels),
    }


def _labels(fitted: Fitted) -> dict[str, Label]:
    spec, noun = figure_format(fitted.tally), fitted.tally.noun
    return series_labels(fitted.tally) | {
        "z": Label("Z", format=".2f"),
        "p_value": Label("p-value", format=".2g"),
        "trend_factor": Label(f"Factor from one {noun} to the next", format=".3f"),
        "initial_rate": Label(f"Expected in the first {noun}", format=spec),
        "next_expected": Label(f"Expected in the next {noun}", format=spec),
        "lower": Label(f"{fitted.coverage}, from", format=spec),
        "upper": Label(f"{fitted.coverage}, to", format=spec),
    }


def chart_of(fitted: Fitted, group: int, headline: str) -> Chart:
    model, own = fitted.model, fitted.listed[group]
    x = list(fitted.periods[own])
    line = "Trend" if model.direction[group] else "Expected, with no trend"
    line = "Expected, by level" if model.since[group] >= 0 else line
    lower, upper = fitted.lower[group, own], fitted.upper[group, own]
    series = [
        Series("band", fitted.coverage, x, lower, upper=upper, role="model"),
        Series("line", line, x, fitted.expected[group, own], role="model"),
        *observed_series(fitted.tally, group),
    ]
    return series_chart(fitted.tally, "with the trend", series, headline)
