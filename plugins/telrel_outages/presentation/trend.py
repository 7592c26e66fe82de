"""What a trend says: its headline, key figure, notes, tables and picture."""

import numpy as np
import pandas as pd

from telrel_core import Chart, KeyFigure, Label, Series, Table, counted
from telrel_outages.formulas.trend import TrendModel
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.tally import Tally, period_text
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.presentation.house_style import about
from telrel_outages.presentation.series import (
    figure_format,
    observed_series,
    series_chart,
    series_labels,
)

_FEW_OUTAGES = 10


def headline_of(tally: Tally, model: TrendModel, following: pd.Series | None, alpha: float) -> str:
    """``following`` is the row of the period after the last whole one."""
    undated = f" {undated_clause(tally.undated)}, which may change this." if tally.undated else ""
    return _finding(tally, model, following, alpha) + undated


def _finding(tally: Tally, model: TrendModel, following: pd.Series | None, alpha: float) -> str:
    noun = period_name(tally.periods)
    length = counted(tally.usable.sum(), f"whole {noun}")
    if model.direction is None or following is None:
        return f"With {length} of known figures, there is too little to test for a trend."
    if np.isnan(model.z):
        return f"The {tally.measure.noun} was 0 in all {length}, so there is no trend."
    subject = f"The {tally.measure.noun}"
    if tally.sizes is not None:
        subject += ", for the size of the network,"
    evidence = "p < 0.001" if model.p_value < 0.001 else f"p = {model.p_value:.2g}"
    if model.direction == "none":
        finding = f"{subject} shows no significant trend over {length} ({evidence})."
    else:
        change = abs(model.fit.theta - 1)
        pace = "" if np.isnan(change) else f" by {about(100 * change)}% a {noun}"
        finding = f"{subject} is {model.direction}{pace} ({evidence})."
    if pd.isna(following["upper"]):
        return finding
    return (
        f"{finding} Expect {about(following['expected'])} in {period_text(following['period'])} "
        f"({_coverage(alpha)}: {about(following['lower'])} to {about(following['upper'])})."
    )


def _coverage(alpha: float) -> str:
    return f"{100 * (1 - alpha):.9g}% interval"


def figures_of(tally: Tally, model: TrendModel, following: pd.Series | None) -> list[KeyFigure]:
    if following is None or not model.direction or pd.isna(following["expected"]):
        return []
    label = Label(f"{tally.measure.label.text} expected", format=figure_format(tally))
    name = period_text(following["period"])
    return [KeyFigure(label, float(following["expected"]), period=name, better="lower")]


def notes_of(
    tally: Tally, model: TrendModel, clustered: bool, following: pd.Series | None
) -> list[str]:
    notes = list(tally.notes)
    outages = tally.measured[tally.usable].sum()
    if model.direction and 0 < outages < _FEW_OUTAGES:
        notes.append(f"With only {counted(outages, 'outage')}, the p-value is rough.")
    if np.isnan(model.fit.theta):
        notes.append("All of the total falls in one period at an end, so no rate can be fitted.")
    scatter = f"the counts' variance about the trend is {model.observed.ratio:.1f} times their mean"
    if clustered:
        if model.observed.ratio > 1:
            notes.append(f"The test and the intervals allow for clustering: {scatter}.")
    elif model.observed.p_value < 0.05:
        notes.append(
            f"Outages cluster: {scatter}, where the test assumes 1. So it finds a trend too "
            "readily, and the intervals are too narrow; set `distribution: negative_binomial`."
        )
    if tally.sizes is not None and following is not None and pd.isna(following["exposure"]):
        notes.append("Predictions take the network to stay at its last known size.")
    return notes


def tables_of(
    tally: Tally, summary: pd.DataFrame, periods: pd.DataFrame, alpha: float
) -> dict[str, Table]:
    labels = _labels(tally, alpha)
    # A p-value too small for a float would print as 0. The headline gives a bound instead.
    shown = [name for name in summary if name != "p_value" or summary["p_value"].item() > 0]
    return {
        "summary": Table(summary, "Test for a trend", labels, show=shown),
        "periods": Table(periods, "Observed and expected", labels, in_pages=False),
    }


def _labels(tally: Tally, alpha: float) -> dict[str, Label]:
    spec, noun = figure_format(tally), period_name(tally.periods)
    return series_labels(tally) | {
        "z": Label("Z", format=".2f"),
        "p_value": Label("p-value", format=".2g"),
        "trend_factor": Label(f"Factor from one {noun} to the next", format=".3f"),
        "initial_rate": Label(f"Expected in the first {noun}", format=spec),
        "next_expected": Label(f"Expected in the next {noun}", format=spec),
        "lower": Label(f"{_coverage(alpha)}, from", format=spec),
        "upper": Label(f"{_coverage(alpha)}, to", format=spec),
    }


def chart_of(
    tally: Tally, model: TrendModel, periods: pd.DataFrame, headline: str, alpha: float
) -> Chart:
    x = list(periods["period"])
    lower, upper, expected = (periods[name].to_numpy() for name in ("lower", "upper", "expected"))
    fitted = "Expected, with no trend" if model.direction == "none" else "Trend"
    series = [
        Series("band", _coverage(alpha), x, lower, upper=upper, role="model"),
        Series("line", fitted, x, expected, role="model"),
        *observed_series(tally),
    ]
    return series_chart(tally, "with the trend", series, headline)
