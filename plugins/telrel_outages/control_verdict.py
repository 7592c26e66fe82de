"""What a control chart says: its headline, its concern, its key figure and its picture."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import (
    Chart,
    KeyFigure,
    Series,
    counted,
)
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.labels import Role
from telrel_outages.measures import COUNTED, about
from telrel_outages.series_charts import observed_series, series_labels
from telrel_outages.tally import (
    Tally,
    named,
    period_text,
)

_LINES: tuple[tuple[str, str, Role], ...] = (
    ("Action limit", "action_limit", "alert"),
    ("Watch limit", "watch_limit", "warning"),
    ("Expected", "expected", "model"),
    ("Lower limit", "lower_limit", "good"),
)
_SIGNALS: tuple[tuple[str, str, Role], ...] = (
    ("Watch", "watch", "warning"),
    ("Act", "act", "alert"),
)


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
    sentences = [
        f"{name[0].upper()}{name[1:]} had {tally.measure.amount(tally.total[judged[-1]])} where "
        f"{expected} {verb} expected: {verdict}."
    ]
    earlier = [i for i in np.flatnonzero(periods["status"] == "act") if i != judged[-1]]
    if earlier:
        sentences.append(
            f"The action limit was passed in {named(tally.periods[earlier[::-1]], 3)}."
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
    now, before = judged[-1], judged[-2] if len(judged) > 1 else None
    return [
        KeyFigure(
            series_labels(tally)["count" if tally.measure is COUNTED else "total"],
            float(tally.total[now]),
            period=period_text(tally.periods[now]),
            previous=None if before is None else float(tally.total[before]),
            previous_period="" if before is None else period_text(tally.periods[before]),
            better="lower",
        )
    ]


def chart_of(tally: Tally, periods: pd.DataFrame, headline: str) -> Chart:
    x = list(tally.periods)
    series = [
        Series("step", label, x, periods[column].to_numpy(), role=role)
        for label, column, role in _LINES
        if periods[column].notna().any()
    ]
    series += observed_series(tally)
    for label, status, role in _SIGNALS:
        if (marked := (periods["status"] == status).to_numpy()).any():
            series.append(
                Series("points", label, list(tally.periods[marked]), tally.total[marked], role=role)
            )
    noun = period_name(tally.periods)
    return Chart(
        f"{tally.measure.label.text} by {noun}, against control limits",
        series,
        x_label=noun.capitalize(),
        y_label=str(tally.measure.label),
        description=headline,
    )
