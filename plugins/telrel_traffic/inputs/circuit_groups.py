"""From rows to what is sized: both directions of a both-way route, and a month's busiest day."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, InputError, RowIssue
from telrel_traffic.inputs.conversion import Traffic, read_periods
from telrel_traffic.inputs.parameters import Conversion
from telrel_traffic.inputs.streams import find_streams
from telrel_traffic.inputs.working_days import months_in

BOTH = "both"


@dataclass(frozen=True)
class Groups:
    """A row for each group of circuits and period."""

    frame: pd.DataFrame
    """The first of each group's input rows, with its label."""
    traffic: Traffic
    of_row: pd.Series
    """For each input row, the label of its group."""


def join_directions(
    frame: pd.DataFrame, traffic: Traffic, keys: list[str], parameters: Conversion, context: Context
) -> Groups:
    """Add up the directions of each route that ``both_way`` names. Its circuits count once."""
    shared = _both_way(frame, parameters, context)
    of_row = frame.index.to_series()
    if not shared.any():
        return Groups(frame, traffic, of_row)
    own, rows = frame[shared], traffic.rows[shared]
    route = [key for key in keys if key != "direction"]
    place = find_streams(own, [*route, *own.columns.intersection(["month"])]).of_row
    label = of_row[shared].groupby(place).transform("first")
    of_row = of_row.mask(shared, label)

    every = own["direction"].groupby(find_streams(own, route).of_row).transform("nunique")
    one_sided = own["direction"].groupby(label).transform("nunique") < every
    lacking = (one_sided | rows["erlangs"].isna()).groupby(label).transform("any")
    circuits = rows["circuits_installed"].groupby(label)
    disputed = circuits.transform("min") < circuits.transform("max")
    joined = _added_up(
        rows.assign(circuits_installed=rows["circuits_installed"].mask(disputed)), label
    )
    joined.loc[label[lacking].unique(), ["paid_minutes", "erlangs"]] = np.nan
    issues = [
        RowIssue(lacking & rows["erlangs"].notna(), "the other direction is unknown", "direction"),
        RowIssue(
            disputed,
            "the directions of a both-way route must give the same circuits",
            "circuits_installed",
            invalid=True,
        ),
    ]
    first = frame.index == of_row
    groups = frame.assign(direction=frame["direction"].astype("str").mask(shared, BOTH))[first]
    return Groups(
        groups,
        replace(
            traffic,
            rows=pd.concat([traffic.rows[~shared], joined]).reindex(groups.index),
            issues=[*traffic.issues, *(issue for issue in issues if len(issue.rows))],
        ),
        of_row,
    )


def look_both_way(groups: Groups, keys: list[str], parameters: Conversion) -> NDArray[np.bool_]:
    """The routes whose directions give one figure for their circuits, unless the user has said."""
    frame, traffic, said = groups.frame, groups.traffic, parameters.both_way
    # A list with a name that is no route's may have missed the route that was meant.
    settled = (
        set(said) <= set(frame.get("route", ())) if isinstance(said, list) else said is not None
    )
    if settled or "direction" not in keys:
        return np.zeros(len(frame), bool)
    identity = [key for key in [*keys, "month"] if key != "direction" and key in frame]
    place = find_streams(frame, identity).of_row
    circuits = traffic.rows["circuits_installed"].groupby(place).transform("nunique")
    return (
        (circuits == 1) & (frame["direction"].groupby(place).transform("nunique") > 1)
    ).to_numpy()


def monthly_peaks(groups: Groups, keys: list[str]) -> tuple[Groups, NDArray[np.bool_]]:
    """Of Erlangs measured by day or week, each month's highest, and whether it rests on few."""
    periods = read_periods(groups.frame)
    if periods is None or months_in(periods):
        return groups, np.zeros(len(groups.frame), bool)
    frame = groups.frame.assign(month=periods.asfreq("M"))
    erlangs = groups.traffic.rows["erlangs"]
    month = find_streams(frame, [*keys, "month"]).of_row
    peak = frame.index.isin(erlangs.fillna(-1).groupby(month).idxmax()) | periods.isna()
    readings = erlangs.groupby(month).transform("count")
    usual = readings.groupby(find_streams(frame, keys).of_row).transform("max")
    traffic = replace(groups.traffic, rows=groups.traffic.rows[peak])
    return Groups(frame[peak], traffic, groups.of_row), (2 * readings < usual).to_numpy()[peak]


def _both_way(frame: pd.DataFrame, parameters: Conversion, context: Context) -> NDArray[np.bool_]:
    routes = parameters.both_way
    if not routes or "direction" not in frame:
        return np.zeros(len(frame), bool)
    if "direction" in context.by:
        raise InputError(
            "The directions are sized together, so take direction out of by.", parameter="both_way"
        )
    if routes is True:
        return np.ones(len(frame), bool)
    if "route" not in frame:
        raise InputError("There is no column route for these names.", parameter="both_way")
    return frame["route"].isin(routes).to_numpy()


def _added_up(rows: pd.DataFrame, label: pd.Series) -> pd.DataFrame:
    """Sums, with each factor weighted so that A = M d h / 60e holds for the sum as well."""
    joined = rows.groupby(label).first()
    day = rows["paid_minutes"] * rows["day_ratio"]
    weights = {
        "day_ratio": rows["paid_minutes"],
        "busy_hour_ratio": day,
        **dict.fromkeys(["efficiency", "weekend_ratio", "stated_weekend_ratio"], rows["erlangs"]),
    }
    for name, weight in weights.items():
        mean = (rows[name] * weight).groupby(label).sum(skipna=False) / weight.groupby(label).sum()
        joined[name] = mean.where(weight.groupby(label).sum() > 0, joined[name])
    sums = rows[["paid_minutes", "erlangs", "erlangs_unused"]].groupby(label).sum(skipna=False)
    return joined.assign(**sums, measured=rows["measured"].groupby(label).any())
