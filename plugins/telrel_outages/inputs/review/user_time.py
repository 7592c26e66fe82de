"""The minutes that subscribers were owed, and those that they lost."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Context, column_key
from telrel_outages.formulas.arrays import Floats, Mask, sums
from telrel_outages.formulas.availability import ratio, share_up, user_minutes_between
from telrel_outages.formulas.episodes import Integers
from telrel_outages.formulas.spells import Spells, added_up, cut, heaviest
from telrel_outages.inputs.cells import microseconds, numbers
from telrel_outages.inputs.period_tables import periods_of, sizes_in, stated_sizes
from telrel_outages.inputs.review.parameters import SummaryParameters
from telrel_outages.inputs.row_keys import Groups, key_codes, positions_in
from telrel_outages.inputs.timeline import Timeline
from telrel_outages.inputs.uptime.covered_time import MINUTE, REPORTED, CoveredTime, Placed


@dataclass(frozen=True)
class Subscribers:
    counts: Floats
    """A row for each group, and a column for each period."""
    are_shared: bool
    """Whether several groups are set against the same ones."""


def subscribers_of(
    groups: Groups, periods: pd.Index, parameters: SummaryParameters, context: Context
) -> Subscribers | None:
    """Each group's own, where their data set has the `by` columns."""
    stated, table = parameters.subscribers, context.inputs.get("subscribers")
    shape = (len(groups), len(periods))
    if stated is None:
        return None
    if isinstance(stated, float):
        return Subscribers(np.full(shape, stated), bool(groups.by))
    in_all = sizes_in(periods, stated_sizes(stated, table, "subscribers"), "subscribers")
    theirs = {column_key(name): name for name in ([] if table is None else table)}
    shared = {ours: theirs[key] for ours in groups.by if (key := column_key(ours)) in theirs}
    if table is None or not shared or np.isnan(in_all).all():
        return Subscribers(np.broadcast_to(in_all, shape), bool(groups.by))

    codes = {
        ours: np.append(np.where(wanted.isna(), -2, positions_in(wanted, wanted)), found)
        for ours, name in shared.items()
        for wanted in [groups.keys[ours]]
        for found in [np.where(table[name].isna(), -2, positions_in(wanted, table[name]))]
    }
    of_group, of_row = np.split(Groups.of(pd.DataFrame(codes), list(shared)).codes, [len(groups)])
    sizes = table["exposure"].groupby([periods_of(table), of_row]).sum(skipna=False).unstack()
    counts = sizes_in(periods, sizes.reindex(columns=of_group), "subscribers")
    return Subscribers(counts.T if len(groups) else np.zeros(shape), len(shared) < len(groups.by))


@dataclass(frozen=True)
class UserTime:
    """By group, in slices of time that each lie in one period and one stage."""

    lost: Floats
    offered: Floats
    period: Integers
    stage: Integers
    is_capped: bool

    def availability(self, slot: Integers, slots: int, rated: Mask) -> Floats:
        """For each group and slot, over the periods that are ``rated`` for it."""
        counts = rated[:, self.period] & (self.offered > 0)
        cells = (np.arange(len(rated))[:, None] * slots + slot)[counts]
        lost, offered = (
            sums(cells, v[counts], len(rated) * slots) for v in (self.lost, self.offered)
        )
        return share_up(lost, offered) if self.is_capped else 1 - ratio(lost, offered)


def costed(log: pd.DataFrame, placed: Placed, time: CoveredTime) -> Mask:
    """The rows whose users, and whose time within what is covered, are known."""
    return placed.touching(0, time.length) & ~np.isnan(numbers(log, "users") + placed.ends)


def as_union(
    log: pd.DataFrame, placed: Placed, time: CoveredTime, groups: Groups, subscribers: Floats
) -> UserTime:
    """An element loses its largest count of users, and no more are down than there are."""
    edges, period, stage = _slices(time)
    base, rows = subscribers[:, period], costed(log, placed, time)
    spells = time.spells(groups.codes[rows], placed.starts[rows], placed.ends[rows])
    users = numbers(log, "users")[rows]
    if "element" in log:
        spells, users = _once_for_each(log["element"][rows], spells, users)
    spells, users = added_up(spells, users)
    (group, starts, ends), spell, slot = cut(spells, edges)
    down = np.fmin(users[spell], base[group, slot]) * (ends - starts) / MINUTE
    lost = sums(group * len(period) + slot, down, base.size).reshape(base.shape)
    return UserTime(lost, base * np.diff(edges) / MINUTE, period, stage, is_capped=True)


def as_rows(
    log: pd.DataFrame, timeline: Timeline, time: CoveredTime, groups: Groups, subscribers: Floats
) -> UserTime:
    """Every row's user-minutes added up, with no time rounded."""
    edges, period, stage = _slices(time)
    base, opens = subscribers[:, period], timeline.edges[0]
    bounds = np.minimum(1000 * edges, timeline.edges[-1] - opens) / (1000 * MINUTE)
    rows = log["user_minutes"].notna().to_numpy() & log["start"].notna().to_numpy()
    starts = (microseconds(log["start"])[rows] - opens) / (1000 * MINUTE)
    minutes, users = (numbers(log, name)[rows] for name in ("duration_minutes", "users"))
    lost = user_minutes_between(bounds, starts, minutes, users, groups.codes[rows], len(groups))
    return UserTime(lost.reshape(base.shape), base * np.diff(bounds), period, stage, False)


def _slices(time: CoveredTime) -> tuple[Integers, Integers, Integers]:
    """Their edges, and each one's period and stage."""
    edges = np.unique(np.append(time.edges, time.stages))
    period = np.searchsorted(time.edges, edges[:-1], "right") - 1
    return edges, period, np.searchsorted(time.stages[1 : REPORTED + 1], edges[:-1], "right")


def _once_for_each(elements: pd.Series, spells: Spells, users: Floats) -> tuple[Spells, Floats]:
    """A row that names no element may be any, and so overlaps none."""
    codes = key_codes([elements], len(elements))
    codes = np.where(codes < 0, len(codes) + np.arange(len(codes)), codes)
    stride = 2 * len(codes) or 1
    keys, pairs = pd.factorize(spells.keys * stride + codes)
    spells, users = heaviest(spells._replace(keys=keys), users)
    return spells._replace(keys=pairs[spells.keys] // stride), users
