"""The summary's bars: by period, by category and by group."""

import numpy as np
import pandas as pd

from telrel_core import Chart, Label, Series, format_value
from telrel_outages.inputs.cells import numbers
from telrel_outages.presentation.house_style import unit_for
from telrel_outages.presentation.summary.statement import Statement

_MOST_BARS = 10


def charts_of(whole: Statement, shown: Statement) -> list[Chart]:
    """Of the log as a whole, and of the groups that are ``shown``."""
    review, measure, groups = whole.review, whole.measure, shown.review.groups
    labels = whole.labels(review.summary)
    # With no sizes, an outage's length says most about its cause, and counts most about a period.
    by_period = "outages" if measure == "downtime_minutes" else measure
    charts = [
        _bars(review.periods, "period", by_period, labels),
        _bars(review.pareto, "category", measure, labels, whole.scope),
    ]
    if groups.by:
        rows = shown.review.summary[[measure]].assign(group=groups.names)
        labels["group"] = Label(shown.grouping.capitalize())
        charts.append(_bars(rows, "group", measure, labels, whole.scope))
    return [chart for chart in charts if chart]


def _bars(
    rows: pd.DataFrame, x: str, y: str, labels: dict[str, Label], scope: str = ""
) -> Chart | None:
    if len(rows) < 2 or not rows[y].max() > 0:
        return None
    what, is_ranked = labels[y].text, x != "period"
    title = f"{what} by {labels[x].text.lower()}" + (f", {scope}" if scope else "")
    if is_ranked:
        title += f": the first {_MOST_BARS} of {len(rows):,}" * (len(rows) > _MOST_BARS)
        rows = rows.sort_values(y, ascending=False, kind="stable").head(_MOST_BARS)
    peak, values = rows.loc[rows[y].idxmax()], numbers(rows, y)
    if labels[y].format == "duration":
        unit, scale = unit_for(peak[y])
        what, values = f"{what} ({unit})", values / scale
    partial = rows["partial"].to_numpy() if "partial" in rows else np.zeros(len(rows), bool)
    series = [Series("bars", "", list(rows[x]), np.where(partial, np.nan, values))]
    if partial.any():
        cut = list(rows[x][partial])
        series.append(Series("bars", "Partial period", cut, values[partial], role="reference"))
    most = format_value(peak[y], labels[y].format)
    return Chart(
        title,
        series,
        x_label=labels[x].text,
        y_label=what,
        description=f"{title}. The most, {most}, is for {format_value(peak[x])}.",
        horizontal=is_ranked,
    )
