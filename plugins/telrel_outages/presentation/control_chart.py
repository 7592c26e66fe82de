"""What a control chart says: its headline, concern, key figure, notes, tables and picture."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Chart, KeyFigure, Label, Series, Table, counted, format_value
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.baseline import Norm
from telrel_outages.inputs.measures import COUNTED
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.series_parameters import ChartParameters
from telrel_outages.inputs.tally import Tally, named_periods, period_text
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.presentation.house_style import Role, about, latest_figure, period_order
from telrel_outages.presentation.series import (
    figure_format,
    observed_series,
    series_chart,
    series_labels,
)

_SHORT_BASELINE = 8


_LINES: tuple[tuple[str, str, Role], ...] = (
    ("Action limit", "action_limit", "alert"),
    ("Watch limit", "watch_limit", "warning"),
    ("Expected", "expected", "model"),
    ("Lower limit", "lower_limit", "good"),
)
_SIGNALS: dict[str, Role] = {"watch": "warning", "act": "alert"}


def _already_over(tally: Tally, periods: pd.DataFrame) -> bool:
    """Whether the last period has passed its action limit before it is over."""
    return bool(tally.partial[-1] and tally.total[-1] > periods["action_limit"].iloc[-1])


def _undated_may_signal(tally: Tally, row: pd.Series) -> bool:
    """Whether a period that gives no signal might give one, were the undated outages its own."""
    if not tally.undated or row["status"] not in ("normal", "better"):
        return False
    limit = np.fmin(row["watch_limit"], row["action_limit"])
    return tally.measure is not COUNTED or bool(row["count"] + tally.undated > limit)


def headline_of(tally: Tally, periods: pd.DataFrame, judged: NDArray[np.intp]) -> str:
    noun = period_name(tally.periods)
    if not len(judged):
        lack = "no baseline" if tally.usable.any() else f"no whole {noun} with known figures"
        undated = f" {undated_clause(tally.undated)}." if tally.undated else ""
        return f"There is {lack}, so nothing can be judged.{undated}"
    row = periods.iloc[judged[-1]]
    verdict = {
        "act": f"above the action limit of {about(row['action_limit'])}",
        "watch": f"above the watch limit of {about(row['watch_limit'])}",
        "better": f"below the lower limit of {about(row['lower_limit'])}, so better than usual",
        "normal": "within the limits",
    }[row["status"]]
    if _undated_may_signal(tally, row):
        verdict += f", but {undated_clause(tally.undated)} and could put it above the upper limit"
    elif tally.undated:
        verdict += f", not counting {counted(tally.undated, 'outage')} of unknown period"
    name, expected = period_text(tally.periods[judged[-1]]), about(row["expected"])
    verb = "were" if tally.measure is COUNTED and expected != "1" else "was"
    total = tally.total[judged[-1]]
    amount = f"a {tally.measure.noun} of {about(total)}"
    if tally.measure is COUNTED:
        amount = counted(total, "outage")
    sentences = [
        f"{name[0].upper()}{name[1:]} had {amount} where {expected} {verb} expected: {verdict}."
    ]
    earlier = [i for i in np.flatnonzero(periods["status"] == "act") if i != judged[-1]]
    if earlier:
        sentences.append(
            f"The action limit was passed in {named_periods(tally.periods[earlier[::-1]], 3)}."
        )
    last = period_text(tally.periods[-1])
    if _already_over(tally, periods):
        sentences.append(f"Though partial, {last} is already above the action limit.")
    elif pd.isna(periods["status"].iloc[-1]):
        sentences.append(f"Figures are missing to judge {last}.")
    return " ".join(sentences)


def concern_of(tally: Tally, periods: pd.DataFrame, judged: NDArray[np.intp]) -> float:
    """From 1 to 2 for `watch` and from 2 to 3 for `act`, the higher the greater the excess.

    It is 0.5 where outages in no period could make a signal.
    """
    if not len(judged):
        return 0
    at = -1 if _already_over(tally, periods) else judged[-1]
    level = {"partial": 2, "act": 2, "watch": 1}.get(periods["status"].iloc[at], 0)
    if not level:
        return 0.5 * _undated_may_signal(tally, periods.iloc[at])
    return float(level + 1 - periods["expected"].iloc[at] / tally.total[at])


def figures_of(tally: Tally, judged: NDArray[np.intp]) -> list[KeyFigure]:
    if not len(judged):
        return []
    label = series_labels(tally)["count" if tally.measure is COUNTED else "total"]
    names = [period_text(period) for period in tally.periods[judged[-2:]]]
    return [latest_figure(label, tally.total[judged], names)]


def chart_of(tally: Tally, periods: pd.DataFrame, headline: str) -> Chart:
    x = list(tally.periods)
    series = [
        Series("step", label, x, periods[column].to_numpy(), role=role)
        for label, column, role in _LINES
        if periods[column].notna().any()
    ]
    series += observed_series(tally)
    for status, role in _SIGNALS.items():
        if (marked := (periods["status"] == status).to_numpy()).any():
            at = list(tally.periods[marked])
            series.append(Series("points", status.capitalize(), at, tally.total[marked], role=role))
    return series_chart(tally, "against control limits", series, headline)


def notes_of(tally: Tally, parameters: ChartParameters, norm: Norm, baseline: Mask) -> list[str]:
    notes = list(tally.notes)
    if parameters.mean is None and 0 < baseline.sum() < _SHORT_BASELINE:
        notes.append(
            f"The baseline has only {counted(baseline.sum(), period_name(tally.periods))}. With "
            f"fewer than {_SHORT_BASELINE}, its mean and the limits are uncertain."
        )
    if norm.mean == 0:
        notes.append("The baseline is all zero, so any figure above 0 is past the action limit.")
    if parameters.mean is not None and tally.sizes is not None:
        notes.append("The given mean holds at the first period's exposure, and is scaled from it.")
    ratio = format_value(norm.observed.ratio, ".1f")
    if norm.clustering > 1:
        notes.append(
            f"The limits allow for clustering: the counts' variance is {ratio} times their mean."
        )
    elif parameters.distribution != "poisson":
        notes.append("The baseline shows no clustering, so the limits are Poisson ones.")
    elif norm.observed.p_value < 0.05:
        notes.append(
            f"Outages cluster, or their rate has shifted: the counts' variance is {ratio} times "
            "their mean, where Poisson limits assume 1. Expect more false alarms than alpha, or "
            "set `distribution: negative_binomial`."
        )
    return notes


def tables_of(
    tally: Tally,
    norm: Norm,
    periods: pd.DataFrame,
    limits: pd.DataFrame,
    power: pd.DataFrame,
    grouped: bool,
) -> dict[str, Table]:
    labels = _labels(tally)
    summary = {
        "mean": norm.mean,
        "dispersion": norm.observed.ratio,
        "dispersion_p_value": norm.observed.p_value,
        "baseline_periods": int(periods["in_baseline"].sum()),
    }
    brief = ["mean", "dispersion", "baseline_periods"]
    shown = [name for name in periods if name != "in_baseline" and periods[name].notna().any()]
    if len(shown) > 8:
        shown.remove("lower_limit")
    title, order = f"By {period_name(tally.periods)}", period_order(len(periods), grouped)
    return {
        "summary": Table(pd.DataFrame([summary]), "Baseline", labels, show=brief),
        "periods": Table(periods, title, labels, show=shown or None, rank_by=order),
        "limits": Table(limits, "Control limits", labels, in_pages=False),
        "power": Table(power, "Chance of a signal in one period", labels, in_pages=False),
    }


def _labels(tally: Tally) -> dict[str, Label]:
    spec = figure_format(tally)
    return series_labels(tally) | {
        "mean": Label(
            "Mean", f"{tally.measure.label.text.lower()} a {period_name(tally.periods)}", spec
        ),
        "dispersion_p_value": Label("p-value for clustering", format=".2g"),
        "baseline_periods": Label("Periods in the baseline"),
        "in_baseline": Label("In the baseline"),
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
