"""The analysis `outage_summary`: the figures with which a reliability review opens."""

import numpy as np
import pandas as pd

from telrel_core import Context, Method, Result
from telrel_outages.formulas.arrays import Floats
from telrel_outages.formulas.availability import availability, user_minutes_between
from telrel_outages.inputs.cells import microseconds, numbers, row_issues
from telrel_outages.inputs.log import prepare, require_log
from telrel_outages.inputs.log_columns import LOG_COLUMNS
from telrel_outages.inputs.measures import measure_of
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS
from telrel_outages.inputs.summary_parameters import SummaryParameters
from telrel_outages.inputs.timeline import Timeline, place_outages
from telrel_outages.presentation.outage_summary import (
    NOT_STATED,
    Review,
    charts_of,
    figures_of,
    headline_of,
    notes_of,
    tables_of,
)

_MICROSECONDS_A_MINUTE = 60e6


def _compute(frame: pd.DataFrame, parameters: SummaryParameters, context: Context) -> Result:
    require_log(frame)
    timeline = place_outages(frame, parameters, context)
    index = measure_of(frame, "outage_index", context)
    log = frame.assign(
        duration_minutes=numbers(frame, "duration_minutes"),
        user_minutes=measure_of(frame, "user_minutes", context).values,
        outage_index=index.values,
    )
    periods = _figures_by(log, timeline.position, len(timeline.periods))
    periods.insert(0, "period", timeline.periods)

    # An outage with no start is in no period, but it is still an outage.
    counts = (timeline.position < len(periods)) | (log["start"].isna() if "start" in log else True)
    outages = log if counts.all() else log[counts]
    summary = _figures_by(outages, np.zeros(len(outages), np.intp), 1)
    periods["availability"] = summary["availability"] = np.nan
    subscribers = parameters.subscribers_in(timeline.periods, context)
    if subscribers is not None and "start" in log:
        periods["availability"], summary["availability"] = _availability_by_period(
            log, timeline, subscribers, numbers(periods, "user_minutes")
        )
    periods["partial"] = timeline.partial
    periods["unsized"] = timeline.add_up(log["user_minutes"].isna().to_numpy()).astype(int)

    category = parameters.category_in(frame)
    by = "user_minutes" if summary["user_minutes"].iloc[0] > 0 else "outages"
    ranked = outages if category else outages.iloc[:0]
    review = Review(
        outages=outages,
        timeline=timeline,
        undated=timeline.undated if "start" in log else 0,
        subscribers=subscribers,
        summary=summary,
        periods=periods,
        pareto=_pareto(ranked, ranked[category or "outage_index"], by),
        worst=_worst(outages, parameters.worst, category),
        category=(category or "cause").replace("_", " "),
        by=by,
    )
    unsized = outages["user_minutes"].isna().to_numpy()
    reason = "not in the user-minutes (users or duration unknown)"
    shared_base = bool(context.by) and isinstance(parameters.subscribers, float)
    return Result(
        headline_of(review),
        tables_of(review, bool(context.by)),
        charts_of(review),
        [*notes_of(review, shared_base), *index.notes],
        figures=figures_of(review),
        issues=[*timeline.issues, *([] if unsized.all() else row_issues(outages, unsized, reason))],
    )


def _totals_by(outages: pd.DataFrame, codes: np.ndarray, length: int) -> pd.DataFrame:
    """Outages, user-minutes and index for each code below ``length``.

    A sum over no outages is 0, unless the log gives no values at all. One over outages that are all
    unknown is unknown.
    """
    table = {"outages": np.bincount(codes, minlength=length)[:length]}
    for name, column in (("user_minutes", "user_minutes"), ("total_index", "outage_index")):
        values = numbers(outages, column)
        known = ~np.isnan(values)
        sums = np.bincount(codes[known], values[known], length)[:length]
        any_known = np.bincount(codes[known], minlength=length)[:length] > 0
        is_nil = (table["outages"] == 0) & (known.any() or outages.empty)
        table[name] = np.where(any_known | is_nil, sums, np.nan)
    return pd.DataFrame(table)


def _figures_by(outages: pd.DataFrame, codes: np.ndarray, length: int) -> pd.DataFrame:
    """The totals, and the time to restore of the outages whose duration is known."""
    minutes = pd.Series(numbers(outages, "duration_minutes")).groupby(codes)
    restore = {
        "mean_minutes": minutes.mean(),
        "median_minutes": minutes.median(),
        "p90_minutes": minutes.quantile(0.9),
    }
    return _totals_by(outages, codes, length).join(pd.DataFrame(restore))


def _availability_by_period(
    outages: pd.DataFrame, timeline: Timeline, subscribers: Floats, sums: Floats
) -> tuple[Floats, float]:
    """Availability in the covered part of each period, and over all those where it is known."""
    edges = (timeline.edges - timeline.edges[0]) / _MICROSECONDS_A_MINUTE
    # An outage from before a stated span still costs the minutes that it runs into it.
    known = outages.loc[outages["user_minutes"].notna() & outages["start"].notna()]
    starts = (microseconds(known["start"]) - timeline.edges[0]) / _MICROSECONDS_A_MINUTE
    lost = user_minutes_between(
        edges, starts, numbers(known, "duration_minutes"), numbers(known, "users")
    )
    by_period = np.where(
        np.isnan(sums) | timeline.holed, np.nan, availability(lost, subscribers, np.diff(edges))
    )
    rated = ~np.isnan(by_period)
    offered = (subscribers * np.diff(edges))[rated]
    overall = np.average(by_period[rated], weights=offered) if rated.any() else np.nan
    return by_period, float(overall)


def _pareto(outages: pd.DataFrame, categories: pd.Series, by: str) -> pd.DataFrame:
    """The categories from the largest ``by`` down, with their shares of it."""
    codes, names = pd.factorize(categories, use_na_sentinel=False)
    table = _totals_by(outages, codes, len(names))
    table.insert(0, "category", pd.array(_texts(names), dtype="str"))
    table = table.sort_values(
        [by, "outages", "category"], ascending=[False, False, True], ignore_index=True
    )
    share = table[by] / (table[by].sum() or np.nan)
    return table.assign(share=share, cumulative_share=share.cumsum())


def _texts(names: pd.Index) -> list[str]:
    if pd.api.types.is_bool_dtype(names):
        names = names.map({True: "yes", False: "no"})
    elif pd.api.types.is_float_dtype(names):
        names = names.astype("str").str.removesuffix(".0")
    return list(names.astype("str").fillna(NOT_STATED))


def _worst(outages: pd.DataFrame, count: int, category: str | None) -> pd.DataFrame:
    """The outages of highest index or, where none has an index, the longest."""
    key = "outage_index" if outages["outage_index"].notna().any() else "duration_minutes"
    wanted = ["id", "start", category, "duration_minutes", "users", "user_minutes", "outage_index"]
    ranked = pd.Series(numbers(outages, key)).dropna().nlargest(count).index
    return outages.iloc[ranked][[name for name in dict.fromkeys(wanted) if name in outages]]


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
