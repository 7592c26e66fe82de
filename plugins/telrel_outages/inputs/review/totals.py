"""Sums, times to restore and rankings of outages, for all groups at once."""

import numpy as np
import pandas as pd

from telrel_outages.formulas.arrays import Mask, sums
from telrel_outages.formulas.availability import ratio
from telrel_outages.formulas.episodes import Integers
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.row_keys import Groups, texts

NOT_STATED = "(not stated)"
# "Unknown" is left as it is: as a cause, it says that someone looked.
_NOTHING = r"[-?–—]+"
_SUMS = {
    "user_minutes": "user_minutes",
    "total_index": "outage_index",
    "downtime_minutes": "duration_minutes",
}


def figures_by(log: pd.DataFrame, groups: Groups, slot: Integers, slots: int) -> pd.DataFrame:
    """A row for each group and slot. An outage whose slot is ``slots`` or more is in none."""
    cells = np.where(slot < slots, groups.codes * slots + slot, len(groups) * slots)
    table = _totals(log, cells, len(groups) * slots)
    for name, column in _SUMS.items():
        # A sum over no outages is 0, unless the group gives no values at all.
        gives = sums(groups.codes, ~np.isnan(numbers(log, column)), len(groups)) > 0
        is_nil = (table["outages"] == 0) & np.repeat(gives | log.empty, slots)
        table[name] = table[name].mask(is_nil, 0)
    minutes = pd.Series(numbers(log, "duration_minutes")).groupby(cells)
    quantiles = minutes.quantile([0.5, 0.9]).unstack().reindex(columns=[0.5, 0.9])
    restore = quantiles.set_axis(["median_minutes", "p90_minutes"], axis=1)
    return table.join(minutes.mean().rename("mean_minutes")).join(restore)


def pareto_of(
    log: pd.DataFrame, groups: Groups, rows: Mask, category: str | None, tidy: bool
) -> pd.DataFrame:
    """Each group's categories from the most user-minutes down or, if it has none, of outages."""
    rows = rows & bool(category)
    kinds, names = pd.factorize(log[category or "outage_index"], use_na_sentinel=False)
    labels = texts(names.to_series(), NOT_STATED)
    merged, names = pd.factorize(labels.mask(labels.str.fullmatch(_NOTHING) & tidy, NOT_STATED))
    kinds, cells = merged[kinds], np.full(len(log), len(log))
    cells[rows], pairs = pd.factorize((groups.codes * len(names) + kinds)[rows])
    group, kind = np.divmod(pairs, len(names) or 1)
    table = _totals(log, cells, len(pairs))
    table.insert(0, "category", names.array.take(kind))

    def whole(values: np.ndarray) -> np.ndarray:
        return sums(group, np.nan_to_num(values), len(groups))[group]

    lost, downtime = numbers(table, "user_minutes"), numbers(table, "downtime_minutes")
    size = np.where(whole(lost) > 0, lost, table["outages"])
    table = table.assign(group=group, size=size, share=ratio(size, whole(size)))
    table["downtime_share"] = ratio(downtime, whole(downtime))
    table = table.sort_values(
        ["group", "size", "outages", "category"],
        ascending=[True, False, False, True],
        ignore_index=True,
    )
    table["cumulative_share"] = table.groupby("group")["share"].cumsum()
    return groups.keyed(table.drop(columns=["group", "size"]), table["group"].to_numpy())


def worst_of(
    log: pd.DataFrame, groups: Groups, rows: Mask, count: int, category: str | None
) -> pd.DataFrame:
    """Each group's outages of highest index or, where none has an index, the longest."""
    index, group = numbers(log, "outage_index"), groups.codes
    is_indexed = sums(group, rows & ~np.isnan(index), len(groups)) > 0
    size = pd.Series(np.where(is_indexed[group], index, numbers(log, "duration_minutes")))
    size = size[rows].dropna()
    size = size.nlargest(count) if len(groups) == 1 else size
    ranked = size.index[np.lexsort((size.index, -size, group[size.index]))].to_numpy()
    ranked = ranked[np.arange(len(ranked)) - np.searchsorted(group[ranked], group[ranked]) < count]
    wanted = ["id", "element", "start", category, "duration_minutes", "users", "user_minutes"]
    columns = [
        name for name in dict.fromkeys([*wanted, "outage_index", "source_rows"]) if name in log
    ]
    return groups.keyed(log[columns].take(ranked), group[ranked])


def _totals(log: pd.DataFrame, cells: Integers, length: int) -> pd.DataFrame:
    """A sum is unknown where no value is known."""
    table = {"outages": np.bincount(cells, minlength=length)[:length]}
    for name, column in _SUMS.items():
        values = numbers(log, column)
        known = ~np.isnan(values)
        total = sums(cells, np.where(known, values, 0), length)
        table[name] = np.where(sums(cells, known, length) > 0, total, np.nan)
    return pd.DataFrame(table)
