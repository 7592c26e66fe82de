"""The analysis `outage_summary`: the figures with which a reliability review opens."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pydantic import Field, PositiveFloat

from telrel_core import (
    Chart,
    Context,
    InputError,
    KeyFigure,
    Label,
    Method,
    Result,
    Series,
    Table,
    column_key,
    counted,
    format_value,
    listing,
)
from telrel_outages import review_tables
from telrel_outages.cells import numbers, row_issues
from telrel_outages.inputs.period_tables import (
    NETWORK_SIZE_COLUMNS,
    period_name,
    sizes_in,
    stated_sizes,
)
from telrel_outages.inputs.timeline import Timeline, place_outages, undated_clause, undated_notes
from telrel_outages.labels import OUTAGE_LABELS, period_order
from telrel_outages.log import prepare
from telrel_outages.log_columns import LOG_COLUMNS
from telrel_outages.measures import about, measure_of
from telrel_outages.outage_index import require_log
from telrel_outages.period_parameters import ByPeriod, PeriodParameters
from telrel_outages.weights import Floats

_CAUSE_COLUMNS = ("cause", "root_cause", "direct_cause", "event_type")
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
_ONE_BASE = (
    "Each group's availability is set against all the subscribers. For its own, give subscribers "
    "as a data set with the by columns."
)


class SummaryParameters(PeriodParameters):
    pareto: str | None = None
    """The column to rank by. Without it: cause, root_cause, direct_cause or event_type."""
    worst: int = Field(10, ge=0)
    """How many of the worst outages to list."""
    subscribers: PositiveFloat | str | ByPeriod | None = None
    """The subscriber base, for availability: a number, a data set, or a mapping by period."""


def _compute(frame: pd.DataFrame, parameters: SummaryParameters, context: Context) -> Result:
    require_log(frame)
    timeline = place_outages(frame, parameters, context)
    index = measure_of(frame, "outage_index", context)
    log = frame.assign(
        duration_minutes=numbers(frame, "duration_minutes"),
        user_minutes=measure_of(frame, "user_minutes", context).values,
        outage_index=index.values,
    )
    periods = review_tables.figures_by(log, timeline.position, len(timeline.periods))
    periods.insert(0, "period", timeline.periods)

    # An outage with no start is in no period, but it is still an outage.
    counts = (timeline.position < len(periods)) | (log["start"].isna() if "start" in log else True)
    outages = log if counts.all() else log[counts]
    summary = review_tables.figures_by(outages, np.zeros(len(outages), np.intp), 1)
    periods["availability"] = summary["availability"] = np.nan
    subscribers = _subscribers(parameters, timeline, context)
    if subscribers is not None and "start" in log:
        periods["availability"], summary["availability"] = review_tables.availability_by_period(
            log, timeline, subscribers, numbers(periods, "user_minutes")
        )
    periods["partial"] = timeline.partial
    periods["unsized"] = timeline.add_up(log["user_minutes"].isna().to_numpy()).astype(int)

    category = _category(frame, parameters)
    by = "user_minutes" if summary["user_minutes"].iloc[0] > 0 else "outages"
    ranked = outages if category else outages.iloc[:0]
    pareto = review_tables.pareto(ranked, ranked[category or "outage_index"], by)
    worst = review_tables.worst(outages, parameters.worst, category)

    noun, words = period_name(timeline.periods), (category or "cause").replace("_", " ")
    labels = _LABELS | {"period": Label(noun.capitalize()), "category": Label(words.capitalize())}
    hidden = ["unsized"] if subscribers is None else ["unsized", "mean_minutes"]
    hidden += [] if timeline.partial.any() else ["partial"]
    order = period_order(len(periods), bool(context.by))
    by_words = labels[by].text.lower()
    tables = {
        "summary": _table(summary, "All outages", labels),
        "periods": replace(_table(periods, f"By {noun}", labels, hidden), rank_by=order),
        "pareto": _table(pareto, f"By {words}, as shares of {by_words}", labels),
        "worst": _table(worst, "The worst outages", labels),
    }
    unsized = outages["user_minutes"].isna().to_numpy()
    has_users = not unsized.all()
    reason = "not in the user-minutes (users or duration unknown)"
    issues = row_issues(outages, unsized, reason) if has_users else []
    effect = "the figures by period may be too low"
    effect += "" if subscribers is None else ", and every availability too high"
    undated = timeline.undated if "start" in log else 0
    return Result(
        _headline(summary.iloc[0], periods, pareto, words, by_words, undated),
        tables,
        _charts(periods, pareto, by, labels),
        [
            *timeline.notes,
            *undated_notes(undated, effect),
            *_notes(outages, periods, subscribers),
            *([_ONE_BASE] if context.by and isinstance(parameters.subscribers, float) else []),
            *index.notes,
        ],
        figures=_figures(periods[~timeline.partial]),
        issues=[*timeline.issues, *issues],
    )


def _table(
    rows: pd.DataFrame, title: str, labels: dict[str, Label], hidden: list[str] | None = None
) -> Table:
    """A table whose pages leave out the columns that the log cannot fill."""
    shown = [name for name in rows if name not in (hidden or ()) and rows[name].notna().any()]
    return Table(rows, title, labels, show=shown or None, in_pages=len(rows) > 0)


def _category(log: pd.DataFrame, parameters: SummaryParameters) -> str | None:
    if parameters.pareto is None:
        return next((name for name in _CAUSE_COLUMNS if name in log), None)
    if (key := column_key(parameters.pareto)) not in log:
        message = f'There is no column "{parameters.pareto}". Choose from: {listing(log, 30)}.'
        raise InputError(message, parameter="pareto")
    return key


def _subscribers(
    parameters: SummaryParameters, timeline: Timeline, context: Context
) -> Floats | None:
    stated = parameters.subscribers
    if stated is None:
        return None
    if isinstance(stated, float):
        return np.full(len(timeline.periods), stated)
    sizes = stated_sizes(stated, context.inputs.get("subscribers"), "subscribers")
    return sizes_in(timeline.periods, sizes, "subscribers")


def _headline(
    overall: pd.Series,
    periods: pd.DataFrame,
    pareto: pd.DataFrame,
    category: str,
    by: str,
    undated: int,
) -> str:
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
    if undated:
        effect = "" if whole.empty else ", so the true figures may be higher"
        headline += f" {undated_clause(undated)}{effect}."
    stated = pareto[(pareto["category"] != review_tables.NOT_STATED) & pareto["share"].notna()]
    if len(pareto) > 1 and len(stated):
        top = stated.iloc[0]
        headline += (
            f" Over the whole log, the leading {category} is {top['category']}, with "
            f"{top['share']:.0%} of {by}."
        )
    return headline


def _figures(whole: pd.DataFrame) -> list[KeyFigure]:
    if whole.empty:
        return []
    now, before = whole.iloc[-1], whole.iloc[-2] if len(whole) > 1 else None
    names = ("availability", "user_minutes", "median_minutes", "outages")
    return [
        KeyFigure(
            _LABELS[name],
            float(now[name]),
            period=format_value(now["period"]),
            previous=None if before is None or pd.isna(before[name]) else float(before[name]),
            previous_period="" if before is None else format_value(before["period"]),
            better="higher" if name == "availability" else "lower",
        )
        for name in names
        if pd.notna(now[name])
    ][:3]


def _notes(outages: pd.DataFrame, periods: pd.DataFrame, subscribers: Floats | None) -> list[str]:
    notes = []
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
    return notes


def _charts(
    periods: pd.DataFrame, pareto: pd.DataFrame, by: str, labels: dict[str, Label]
) -> list[Chart]:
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
            series.append(
                Series(
                    "bars",
                    "Partial period",
                    list(rows[x][partial]),
                    values[partial],
                    role="reference",
                )
            )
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


OUTAGE_SUMMARY = Method(
    name="outage_summary",
    title="Outage summary",
    description=(
        "Each outage counts in the period in which it began, and its user-minutes are its users "
        "times its duration. Availability is the share of all subscribers' minutes that was not "
        "lost, with an outage shared among the periods that it ran through."
    ),
    compute=_compute,
    parameters=SummaryParameters,
    columns=LOG_COLUMNS,
    side_inputs={"subscribers": NETWORK_SIZE_COLUMNS},
    prepare=prepare,
)
