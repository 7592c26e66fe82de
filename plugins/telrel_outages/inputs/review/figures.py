"""The figures of a reliability review, for one log or for each of its groups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import Context
from telrel_outages.formulas.arrays import Mask, sums
from telrel_outages.formulas.episodes import Integers
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.review.parameters import SummaryParameters
from telrel_outages.inputs.review.totals import figures_by, pareto_of, worst_of
from telrel_outages.inputs.review.user_time import (
    Subscribers,
    UserTime,
    as_rows,
    as_union,
    costed,
    subscribers_of,
)
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.timeline import Timeline
from telrel_outages.inputs.uptime.covered_time import (
    EARLIER,
    PREVIOUS,
    REPORTED,
    CoveredTime,
    Placed,
    covered_time,
    observed,
    placed,
)

_STAGES = REPORTED + 1


@dataclass(frozen=True)
class Review:
    log: pd.DataFrame
    """With `duration_minutes`, `user_minutes` and `outage_index`."""
    groups: Groups
    timeline: Timeline
    parameters: SummaryParameters
    context: Context

    @cached_property
    def time(self) -> CoveredTime:
        time = covered_time(self.timeline, self.context)
        return observed(time, self.log, self.context) if self._as_union else time

    @cached_property
    def placed(self) -> Placed:
        return placed(self.log, self.time, self.context, runs_on=self._as_union)

    @cached_property
    def category(self) -> str | None:
        return self.parameters.category_in(self.log)

    @cached_property
    def subscribers(self) -> Subscribers | None:
        if "start" not in self.log:
            return None
        return subscribers_of(self.groups, self.timeline.periods, self.parameters, self.context)

    @cached_property
    def partial(self) -> Mask:
        """A period that is yet to come is not whole."""
        to_come = len(self.timeline.periods) - len(self.time.periods)
        return np.append(self.time.partial, np.ones(to_come, bool))

    @cached_property
    def reported(self) -> Mask:
        """The outages of the summary and the rankings."""
        return self._stage == REPORTED

    @property
    def summary(self) -> pd.DataFrame:
        return self._at(REPORTED)

    @property
    def previous(self) -> pd.DataFrame:
        return self._at(PREVIOUS)

    @cached_property
    def periods(self) -> pd.DataFrame:
        group, period = np.divmod(np.arange(len(self._by_period)), len(self.partial) or 1)
        table = self._by_period.assign(availability=np.nan, partial=self.partial[period])
        if time := self._user_time:
            table["availability"] = time.availability(time.period, len(self.partial), self._rated)
        table["unsized"] = self._count(np.isnan(numbers(self.log, "user_minutes"))).astype(int)
        table.insert(0, "period", self.timeline.periods[period])
        return self.groups.keyed(table, group)

    @cached_property
    def pareto(self) -> pd.DataFrame:
        return pareto_of(self.log, self.groups, self.reported, self.category, self.parameters.tidy)

    @cached_property
    def worst(self) -> pd.DataFrame:
        return worst_of(self.log, self.groups, self.reported, self.parameters.worst, self.category)

    @property
    def _as_union(self) -> bool:
        return self.parameters.downtime == "union" and "start" in self.log

    @cached_property
    def _stage(self) -> Integers:
        """An outage with no start is in no period, but it is still an outage of the log."""
        if "start" not in self.log:
            return np.full(len(self.log), REPORTED)
        starts, period = self.log["start"], self.context.reporting_period
        inside = self.timeline.position < len(self.timeline.periods)
        if period is None:
            return np.where(inside | starts.isna(), REPORTED, _STAGES)
        before = self.time.previous_period
        tests = [~inside, ~period.before(starts), before.holds(starts) if before else ~inside]
        return np.select(tests, [_STAGES, REPORTED, PREVIOUS], EARLIER)

    def _at(self, stage: int) -> pd.DataFrame:
        table = self._by_stage.iloc[stage::_STAGES].reset_index(drop=True)
        return self.groups.keyed(table, np.arange(len(self.groups)))

    @cached_property
    def _by_stage(self) -> pd.DataFrame:
        table, time = figures_by(self.log, self.groups, self._stage, _STAGES), self._user_time
        shares = time.availability(time.stage, _STAGES, self._rated) if time else np.nan
        return table.assign(availability=shares)

    @cached_property
    def _by_period(self) -> pd.DataFrame:
        return figures_by(self.log, self.groups, self.timeline.position, len(self.partial))

    @cached_property
    def _user_time(self) -> UserTime | None:
        if self.subscribers is None:
            return None
        counts = self.subscribers.counts
        if self._as_union:
            return as_union(self.log, self.placed, self.time, self.groups, counts)
        return as_rows(self.log, self.timeline, self.time, self.groups, counts)

    @cached_property
    def _rated(self) -> Mask:
        """By group and period: whether any of its outages, if it has some, is of known cost."""
        known = self._count(costed(self.log, self.placed, self.time)) > 0
        known |= self._by_period["user_minutes"].notna().to_numpy()
        holed = np.broadcast_to(self.timeline.holed, len(self.partial))
        return known.reshape(len(self.groups), len(self.partial)) & ~holed

    def _count(self, marked: Mask) -> np.ndarray:
        position, periods = self.timeline.position, len(self.partial)
        cells = self.groups.codes * periods + position
        return sums(cells, marked & (position < periods), len(self.groups) * periods)
