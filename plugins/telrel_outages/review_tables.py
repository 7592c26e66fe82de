"""The tables of a reliability review: by period, by cause, and the worst outages."""

import numpy as np
import pandas as pd

from telrel_outages.availability import availability, user_minutes_between
from telrel_outages.cells import microseconds, numbers
from telrel_outages.inputs.timeline import Timeline
from telrel_outages.weights import Floats

_MICROSECONDS_A_MINUTE = 60e6
NOT_STATED = "(not stated)"


def totals_by(outages: pd.DataFrame, codes: np.ndarray, length: int) -> pd.DataFrame:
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


def figures_by(outages: pd.DataFrame, codes: np.ndarray, length: int) -> pd.DataFrame:
    """The totals, and the time to restore of the outages whose duration is known."""
    minutes = pd.Series(numbers(outages, "duration_minutes")).groupby(codes)
    restore = {
        "mean_minutes": minutes.mean(),
        "median_minutes": minutes.median(),
        "p90_minutes": minutes.quantile(0.9),
    }
    return totals_by(outages, codes, length).join(pd.DataFrame(restore))


def availability_by_period(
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
    return by_period, float(
        np.average(by_period[rated], weights=offered)
    ) if rated.any() else np.nan


def pareto(outages: pd.DataFrame, categories: pd.Series, by: str) -> pd.DataFrame:
    """The categories from the largest ``by`` down, with their shares of it."""
    codes, names = pd.factorize(categories, use_na_sentinel=False)
    table = totals_by(outages, codes, len(names))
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


def worst(outages: pd.DataFrame, count: int, category: str | None) -> pd.DataFrame:
    """The outages of highest index or, where none has an index, the longest."""
    key = "outage_index" if outages["outage_index"].notna().any() else "duration_minutes"
    wanted = ["id", "start", category, "duration_minutes", "users", "user_minutes", "outage_index"]
    ranked = pd.Series(numbers(outages, key)).dropna().nlargest(count).index
    return outages.iloc[ranked][[name for name in dict.fromkeys(wanted) if name in outages]]
