"""A control chart's results, as tables, a key figure and a picture."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import Chart, KeyFigure, Label, Series, Table
from telrel_outages.formulas.arrays import Floats, Ints, Mask, at
from telrel_outages.formulas.series.baseline import Norm
from telrel_outages.formulas.series.chart_limits import POWER_RATIOS
from telrel_outages.formulas.series.chart_model import Grounds
from telrel_outages.formulas.series.count_limits import ControlLimits
from telrel_outages.inputs.series.parameters import ChartParameters
from telrel_outages.inputs.series.tally import Tally
from telrel_outages.presentation.house_style import Role, latest_figure, period_order
from telrel_outages.presentation.series.groups import FEW_GROUPS
from telrel_outages.presentation.series.periods import (
    figure_format,
    keyed_table,
    model_names,
    observed_series,
    period_rows,
    series_chart,
    series_labels,
)

LIMIT_PASSED = {"act": "action_limit", "watch": "watch_limit", "better": "lower_limit"}
_LINES: tuple[tuple[str, str, Role], ...] = (
    ("Action limit", "action_limit", "alert"),
    ("Watch limit", "watch_limit", "warning"),
    ("Expected", "expected", "model"),
    ("Lower limit", "lower_limit", "good"),
)
_SIGNALS: dict[str, Role] = {"watch": "warning", "act": "alert"}
_MOST_COLUMNS = 8
_FEW = 0.1


@dataclass(frozen=True, kw_only=True)
class Judged:
    """A row for each group, and a column for each period."""

    tally: Tally
    parameters: ChartParameters
    alphas: Floats
    norm: Norm
    limits: ControlLimits
    status: np.ndarray
    chance: Floats
    """Of so high a figure, for a recent period above a limit."""
    beyond_record: Floats
    """The part of such a total that lies above the baseline's largest outage."""
    subject: Mask
    """The whole periods of the reporting period, or else the latest."""
    focus: Ints
    """The one of those that the headline is about, or -1 if none could be judged."""
    grounds: Grounds
    power: tuple[Floats, Floats]

    @cached_property
    def lines(self) -> dict[str, Floats]:
        ucl = self.limits.ucl
        return {
            "expected": self.norm.expected,
            "lower_limit": self.limits.lcl[..., 0],
            "watch_limit": ucl[..., 0] if len(self.alphas) > 1 else ucl[..., 0] * np.nan,
            "action_limit": ucl[..., -1],
        }

    @cached_property
    def is_shifted(self) -> Mask:
        """Whether the headline tells of a shift. A fall may be only outages that are not in it."""
        tally, shift = self.tally, self.grounds.shift
        run = tally.usable & (np.arange(len(tally.periods)) >= shift.since[:, None])
        count, measured = (np.where(run, a, 0).sum(axis=1) for a in (tally.count, tally.measured))
        is_complete = tally.undated + count - measured <= _FEW * count
        is_sure = (shift.since >= 0) & ((shift.mean > shift.usual) | is_complete)
        found: Mask = is_sure & (self.focus >= 0) & (self.parameters.distribution == "auto")
        return found

    @cached_property
    def in_baseline(self) -> Mask:
        return self.grounds.baseline.used & (self.parameters.mean is None)


def figures_of(judged: Judged) -> list[KeyFigure]:
    tally = judged.tally
    if not judged.subject.any():
        return []
    label = series_labels(tally)["count" if tally.is_count else "total"]
    known = np.flatnonzero(tally.usable[0])[-2:]
    return [latest_figure(label, tally.total[0, known], [tally.names[at] for at in known])]


def chart_of(judged: Judged, group: int, headline: str) -> Chart:
    tally = judged.tally
    own = tally.present[group]
    x = list(tally.periods[own])
    series = [
        Series("step", label, x, line, role=role)
        for label, column, role in _LINES
        if not np.isnan(line := judged.lines[column][group, own]).all()
    ]
    series += observed_series(tally, group)
    for status, role in _SIGNALS.items():
        if (marked := judged.status[group] == status).any():
            x, y = list(tally.periods[marked]), tally.total[group, marked]
            series.append(Series("points", status.capitalize(), x, y, role=role))
    return series_chart(tally, "against control limits", series, headline)


def tables_of(judged: Judged) -> dict[str, Table]:
    tally, grounds, alphas = judged.tally, judged.grounds, judged.alphas
    labels, listed = _labels(tally), tally.present
    every, owners = np.arange(len(tally.groups)), np.nonzero(listed)[0]
    baseline, shift = grounds.baseline, grounds.shift
    summary = {
        "mean": grounds.mean,
        "dispersion": grounds.observed.ratio,
        "dispersion_p_value": grounds.observed.chance(),
        "baseline_periods": judged.in_baseline.sum(axis=1),
        "model": model_names(tally, baseline.clustering.ratio > 1, baseline.season.found),
        "shift_since": pd.Series(tally.periods)
        .convert_dtypes()
        .array.take(np.where(judged.is_shifted, shift.since, -1), allow_fill=True),
    }
    status = pd.Series(judged.status[listed], dtype="str")
    periods = (
        period_rows(tally, tally.periods, listed, tally.exposure)
        | {name: line[listed] for name, line in judged.lines.items()}
        | {"status": status.where(status != "")}
    )
    shown = [name for name, values in periods.items() if pd.notna(values).any()]
    if len(shown) > _MOST_COLUMNS:
        shown.remove("lower_limit")
    periods["in_baseline"] = judged.in_baseline[listed]
    is_early = tally.usable & (judged.status == "") & ~judged.subject
    periods["history_only"] = is_early[listed]
    limits = {
        "period": tally.periods[np.nonzero(listed)[1]].repeat(len(alphas)),
        "alpha": np.tile(alphas, len(owners)),
        "lcl": judged.limits.lcl[listed].ravel(),
        "ucl": judged.limits.ucl[listed].ravel(),
    }
    above, below = judged.power
    cases = len(alphas) * len(POWER_RATIOS)
    means = at(judged.norm.expected, judged.focus)[:, None] * np.tile(POWER_RATIOS, len(alphas))
    power = {
        "alpha": np.tile(np.repeat(alphas, len(POWER_RATIOS)), len(every)),
        "ratio": np.tile(POWER_RATIOS, len(alphas) * len(every)),
        "mean": means.ravel(),
        "above": above.ravel(),
        "below": below.ravel(),
        "power": (above + below).ravel(),
    }
    brief = ["model", "mean", "dispersion", "baseline_periods"]
    if len(every) > FEW_GROUPS:
        # A page could hold only the first few by name, and the table of groups has the worst.
        brief, shown = [], []
    order = period_order(len(tally.periods), bool(tally.groups.by))
    by_period = keyed_table(tally, periods, owners, f"By {tally.noun}", labels, shown, order)
    return {
        "summary": keyed_table(tally, summary, every, "Baseline", labels, brief),
        "periods": replace(by_period, unjudged="history_only"),
        "limits": keyed_table(tally, limits, owners.repeat(len(alphas)), "Control limits", labels),
        "power": keyed_table(
            tally, power, every.repeat(cases), "Chance of a signal in one period", labels
        ),
    }


def _labels(tally: Tally) -> dict[str, Label]:
    spec = figure_format(tally)
    return series_labels(tally) | {
        "mean": Label("Mean", f"{tally.measure.label.text.lower()} a {tally.noun}", spec),
        "dispersion_p_value": Label("p-value for clustering", format=".2g"),
        "baseline_periods": Label("Periods in the baseline"),
        "shift_since": Label("At another level since"),
        "in_baseline": Label("In the baseline"),
        "history_only": Label("Too early to judge"),
        "alpha": Label("Alpha, one-sided", format="g"),
        "lcl": Label("Lower control limit", format=spec),
        "ucl": Label("Upper control limit", format=spec),
        "lower_limit": Label("Lower limit", format=spec),
        "watch_limit": Label("Watch limit", format=spec),
        "action_limit": Label("Action limit", format=spec),
        "ratio": Label("True rate over the baseline's", format="g"),
        "above": Label("Above the upper limit", format=".1%"),
        "below": Label("Below the lower limit", format=".1%"),
        "power": Label("Past either limit", format=".1%"),
    }
