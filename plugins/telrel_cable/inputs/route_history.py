"""Sample entities from route history: an area's growing routes over one year."""

import numpy as np
import pandas as pd

from telrel_cable.formulas.calibration import fill_at_relief
from telrel_cable.formulas.pair_model import last_fill
from telrel_cable.inputs.columns import COUNTS, HISTORY_COLUMNS
from telrel_cable.inputs.entities import UNNAMED
from telrel_cable.inputs.past_counts import calendar_years
from telrel_cable.inputs.screening import Screen
from telrel_core import InputError, Prepared, counted

MID_YEAR = 6.5


def sample_entities(history: pd.DataFrame, min_growth: float) -> Prepared:
    """Pair each route's year with the one before, and sum the routes that grew."""
    rows = history.reindex(columns=[column.name for column in HISTORY_COLUMNS])
    if "year" not in history and "period" not in history:
        raise InputError(
            "There is no year. Give it as a column, or in headers such as Assigned 2025."
        )
    rows["year"] = calendar_years(history)
    if rows["entity"].isna().all():
        rows["entity"] = UNNAMED
    key = ["entity", "route", "year"]
    screen = Screen(rows)
    screen.require(*key, "assigned_pairs", "available_pairs")
    screen.check_fill()
    twice = screen.kept.duplicated(key, keep=False).reindex(rows.index, fill_value=False)
    screen.leave_out(twice, "has another row for this year", "route", invalid=True)

    ordered = screen.kept.sort_values(key)
    before = ordered.groupby(["entity", "route"])[["year", *COUNTS]].shift().reindex(rows.index)
    growth = rows["assigned_pairs"] - before["assigned_pairs"]
    added = rows["available_pairs"] - before["available_pairs"]
    # A route's first row is no year of its own, but it opens the next, so it is not listed.
    follows = before["year"].notna()
    for reason, which in {
        "the route has no count for the year before": rows["year"] - before["year"] > 1,
        "the year before has no cable_size": before["cable_size"].isna(),
        "available pairs fell, which the model does not cover": added < 0,
    }.items():
        screen.leave_out(follows & which, reason)
    # Rounded, so that 7 pairs on 700 is 1%, though 0.01 * 700 is a hair over 7.
    grew = (growth > 0) & (growth >= (min_growth * before["assigned_pairs"]).round(6))
    slow = screen.usable & follows & ~grew

    relieved = added > 0
    month = rows["relief_month"].fillna(MID_YEAR)
    estimated = fill_at_relief(
        before["assigned_pairs"], rows["assigned_pairs"], before["available_pairs"], month
    )
    fill = rows["relief_fill"].fillna(pd.Series(np.minimum(estimated, 1), rows.index))
    used = screen.usable & follows & grew
    route_years = before[COUNTS].assign(
        entity=rows["entity"],
        year=rows["year"],
        routes=1,
        routes_relieved=relieved,
        growth=growth,
        actual_pairs=added,
        size_change=relieved * (added - before["cable_size"]),
        relieved_pairs=relieved * before["available_pairs"],
        filled=relieved * before["available_pairs"] * fill,
    )[used]

    notes = []
    if slow.any():
        notes.append(
            f"As in the paper, only growing routes count: {counted(slow.sum(), 'route-year')} of "
            f"{(slow | used).sum():,} grew by less than {100 * min_growth:g}%."
        )
    undated = used & relieved & rows["relief_fill"].isna() & rows["relief_month"].isna()
    if undated.any():
        notes.append(
            f"The fill at {counted(undated.sum(), 'relief')} is taken at mid-year, for want of "
            "`relief_fill` or `relief_month`."
        )
    return Prepared(_sum_by_year(route_years), screen.issues, notes)


def _sum_by_year(route_years: pd.DataFrame) -> pd.DataFrame:
    """Sections 3.2 and 4.3, but for F, which comes from the relieved routes alone (5.1)."""
    sums = route_years.groupby(["entity", "year"]).sum().reset_index()
    for mean in ("cable_size", "size_change"):
        sums[mean] /= sums["routes"]
    return sums.assign(
        year=sums["year"].astype(int),
        next_fill=sums["filled"] / sums["relieved_pairs"],
        last_fill=last_fill(*(sums[name] for name in ("routes", *COUNTS))),
        relief_probability=sums["routes_relieved"] / sums["routes"],
    ).drop(columns=["filled", "relieved_pairs"])
