"""What the summary says: its headline, key figures, notes, tables and charts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Chart, KeyFigure, Label, Series, Table, counted, format_value, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.log_columns import OUTAGE_LABELS
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.timeline import Timeline, undated_clause, undated_notes
from telrel_outages.presentation.house_style import about, latest_figure, period_order

_MOST_BARS = 10
_LABELS = OUTAGE_LABELS | {
    "mean_minutes": Label("Mean time to restore", "minutes", ",.0f"),
    "median_minutes": Label("Median time to restore", "minutes", ",.0f"),
    "p90_minutes": Label("90% restored within", "minutes", ",.0f"),
    "availability": Label("Availability", format=".4%"),
    "unsized": Label("Of unknown size or length"),
    "share": Label("Share", format=".1%"),
    "cumulative_share": Label("Cumulative share", format=".1%"),
}
NOT_STATED = "(not stated)"


@dataclass(frozen=True, kw_only=True)
class Review:
    """The figures of a reliability review."""

    outages: pd.DataFrame
    timeline: Timeline
    undated: int
    subscribers: Floats | None
    summary: pd.DataFrame
    periods: pd.DataFrame
    pareto: pd.DataFrame
    worst: pd.DataFrame
    category: str
    """The words for what the Pareto table ranks."""
    by: str
    """The column by which it ranks."""

    @property
    def labels(self) -> dict[str, Label]:
        period = Label(period_name(self.timeline.periods).capitalize())
        return _LABELS | {"period": period, "category": Label(self.category.capitalize())}


def headline_of(review: Review) -> str:
    overall, periods, pareto = review.summary.iloc[0], review.periods, review.pareto
    if not overall["outages"]:
        return "There were no outages."
    whole = periods[~periods["partial"]]
    if whole.empty:
        row, headline = overall, f"The log has {counted(overall['outages'], 'outage')}"
    else:
        row = whole.iloc[-1]
        headline = f"{format_value(row['period'])} had {counted(row['outages'], 'outage')}"
        if len(whole) > 1:
            headline += (
                f" ({whole['outages'].iloc[-2]:,} in {format_value(whole['period'].iloc[-2])})"
            )
    facts = []
    if row["user_minutes"] > 0:
        facts.append(f"{row['user_minutes']:,.0f} user-minutes lost")
    if pd.notna(row["median_minutes"]):
        facts.append(f"a median time to restore of {about(row['median_minutes'])} minutes")
    headline += f", with {' and '.join(facts)}." if facts else "."
    if review.undated:
        effect = "" if whole.empty else ", so the true figures may be higher"
        headline += f" {undated_clause(review.undated)}{effect}."
    stated = pareto[(pareto["category"] != NOT_STATED) & pareto["share"].notna()]
    if len(pareto) > 1 and len(stated):
        top = stated.iloc[0]
        headline += (
            f" Over the whole log, the leading {review.category} is {top['category']}, with "
            f"{top['share']:.0%} of {_LABELS[review.by].text.lower()}."
        )
    return headline


def figures_of(review: Review) -> list[KeyFigure]:
    whole = review.periods[~review.timeline.partial].tail(2)
    periods = [format_value(period) for period in whole["period"]]
    return [
        latest_figure(
            _LABELS[name],
            numbers(whole, name),
            periods,
            "higher" if name == "availability" else "lower",
        )
        for name in ("availability", "user_minutes", "median_minutes", "outages")
        if whole[name].tail(1).notna().any()
    ][:3]


def notes_of(review: Review, shared_base: bool) -> list[str]:
    outages, periods, subscribers = review.outages, review.periods, review.subscribers
    effect = "the figures by period may be too low"
    effect += "" if subscribers is None else ", and every availability too high"
    notes = [*review.timeline.notes, *undated_notes(review.undated, effect)]
    if open_ended := outages["duration_minutes"].isna().sum():
        notes.append(
            f"Times to restore leave out {counted(open_ended, 'outage')} of unknown duration."
        )
    unsized = outages["user_minutes"].isna().sum()
    if 0 < unsized < len(outages):
        also = "" if subscribers is None else " and the availability lower"
        notes.append(
            f"User-minutes leave out outages of unknown users or duration, "
            f"so the true figure may be higher{also}."
        )
    if subscribers is not None:
        if (lacking := np.isnan(subscribers)).any():
            missing = listing(map(format_value, periods["period"][lacking]))
            notes.append(f"There is no availability for {missing}: the subscribers are not given.")
        if not lacking.all() and (numbers(outages, "users") > np.nanmax(subscribers)).any():
            notes.append("An outage has more users than there are subscribers. Check both figures.")
    if shared_base:
        notes.append(
            "Each group's availability is set against all the subscribers. For its own, give "
            "subscribers as a data set with the by columns."
        )
    return notes


def tables_of(review: Review, grouped: bool) -> dict[str, Table]:
    labels = review.labels

    def table(
        rows: pd.DataFrame, title: str, hidden: Sequence[str] = (), order: str | None = None
    ) -> Table:
        """Pages leave out the columns that the log cannot fill."""
        shown = [name for name in rows if name not in hidden and rows[name].notna().any()]
        return Table(rows, title, labels, show=shown or None, rank_by=order, in_pages=len(rows) > 0)

    hidden = ["unsized"] if review.subscribers is None else ["unsized", "mean_minutes"]
    hidden += [] if review.timeline.partial.any() else ["partial"]
    noun, by = period_name(review.timeline.periods), labels[review.by].text.lower()
    order = period_order(len(review.periods), grouped)
    return {
        "summary": table(review.summary, "All outages"),
        "periods": table(review.periods, f"By {noun}", hidden, order),
        "pareto": table(review.pareto, f"By {review.category}, as shares of {by}"),
        "worst": table(review.worst, "The worst outages"),
    }


def charts_of(review: Review) -> list[Chart]:
    periods, pareto, by, labels = review.periods, review.pareto, review.by, review.labels
    charts, what = [], labels[by].text
    for rows, x, horizontal in (
        (periods, "period", False),
        (pareto.head(_MOST_BARS), "category", True),
    ):
        if len(rows) < 2 or not rows[by].max() > 0:
            continue
        title = f"{what} by {labels[x].text.lower()}"
        if horizontal and len(pareto) > len(rows):
            title += f": the first {len(rows)} of {len(pareto):,}"
        partial = rows["partial"].to_numpy() if "partial" in rows else np.zeros(len(rows), bool)
        values = numbers(rows, by)
        series = [Series("bars", "", list(rows[x]), np.where(partial, np.nan, values))]
        if partial.any():
            cut = list(rows[x][partial])
            series.append(Series("bars", "Partial period", cut, values[partial], role="reference"))
        peak = rows.loc[rows[by].idxmax()]
        description = f"{title}. The most, {peak[by]:,.0f}, is for {format_value(peak[x])}."
        charts.append(
            Chart(
                title,
                series,
                x_label=labels[x].text,
                y_label=what,
                description=description,
                horizontal=horizontal,
            )
        )
    return charts
