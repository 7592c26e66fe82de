"""Downtime set against time in service: by group, by period, by element, and by both."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import format_value
from telrel_outages.formulas.arrays import Floats, sums
from telrel_outages.formulas.availability import ratio, share_up, user_minutes_between
from telrel_outages.formulas.downtime import Losses, Terms, losses_between, repeat_offenders
from telrel_outages.formulas.episodes import Integers
from telrel_outages.formulas.spells import Spells, slots_of, union
from telrel_outages.inputs.uptime.covered_time import MINUTE, PREVIOUS, REPORTED, CoveredTime
from telrel_outages.inputs.uptime.estate import Estate


@dataclass(frozen=True)
class Accounts:
    estate: Estate
    time: CoveredTime
    terms: Terms
    outages: Spells
    """The union of those that count."""
    target: float

    @property
    def reported(self) -> pd.DataFrame:
        """A row for each group, over the reporting period or else all the time covered."""
        return self._stages.iloc[REPORTED :: REPORTED + 1].reset_index(drop=True)

    @property
    def previous(self) -> pd.DataFrame:
        return self._stages.iloc[PREVIOUS :: REPORTED + 1].reset_index(drop=True)

    @cached_property
    def summary(self) -> pd.DataFrame:
        groups, each = self.estate.groups, self._each
        table = self.reported
        for name, marked in (
            ("elements_missed", "missed"),
            ("repeat_offenders", "repeat_offender"),
        ):
            marks = each[marked].to_numpy(bool, na_value=False)
            table[name] = np.bincount(groups.codes[marks], minlength=len(groups))
        table["unavailability"] = 1 - table["availability"]
        return groups.keyed(table, np.arange(len(groups)))

    @cached_property
    def periods(self) -> pd.DataFrame:
        groups, time = self.estate.groups, self.time
        group, period = np.divmod(
            np.arange(len(groups) * len(time.periods)), len(time.periods) or 1
        )
        table = self._by_group(time.edges, self._by_period).assign(partial=time.partial[period])
        table.insert(0, "period", time.periods[period])
        return groups.keyed(table, group)

    @cached_property
    def ranking(self) -> Integers:
        """The elements that have a name and time in service, worst first."""
        each = self._each
        shown = each["element"].notna() & each["availability"].notna()
        if self.estate.crossed:
            shown &= each["availability"] < 1
        order = np.lexsort((-each["outages"], -each["downtime_minutes"], each["availability"]))
        return order[shown.to_numpy()[order]]

    @cached_property
    def elements(self) -> pd.DataFrame:
        table = self._each.take(self.ranking).reset_index(drop=True)
        table["id"] = self._ids.array.take(self.ranking)
        return self.estate.groups.keyed(table, self.estate.groups.codes[self.ranking])

    @cached_property
    def element_periods(self) -> pd.DataFrame:
        element, period, downtime, outages = self._by_period
        edges, estate = self.time.edges, self.estate
        service = self.terms.in_service(Spells(element, edges[period], edges[period + 1]))
        table = _figures(downtime / MINUTE, service / MINUTE, outages, estate.target[element])
        table.insert(0, "element", estate.listed["element"].array.take(element))
        table.insert(1, "period", self.time.periods[period])
        table["partial"] = self.time.partial[period]
        labels = pd.array([f", {format_value(each)}" for each in self.time.periods], "str")
        table["id"] = self._ids.array.take(element) + labels.take(period)
        return estate.groups.keyed(table, estate.groups.codes[element])

    @cached_property
    def _ids(self) -> pd.Series:
        """What a rule calls each element in its findings."""
        names, groups = self.estate.listed["element"], self.estate.groups
        if not self.estate.crossed:
            return names
        kinds = replace(groups, keys=groups.keys[list(self.estate.crossed)]).names
        return kinds.array.take(groups.codes) + (", " + names)

    @cached_property
    def _stages(self) -> pd.DataFrame:
        return self._by_group(self.time.stages, self._staged)

    @cached_property
    def _staged(self) -> Losses:
        return losses_between(self.time.stages, self.outages, self.terms)

    @cached_property
    def _by_period(self) -> Losses:
        return losses_between(self.time.edges, self.outages, self.terms)

    @cached_property
    def _each(self) -> pd.DataFrame:
        """Every element, over what is reported."""
        estate, group = self.estate, self.estate.groups.codes
        element, stage, *lost = self._staged
        downtime, outages = (sums(element, v * (stage == REPORTED), len(group)) for v in lost)
        service = self.terms.in_service(Spells.of(range(len(group)), *self.time.stages[REPORTED:]))
        table = _figures(downtime / MINUTE, service / MINUTE, outages, estate.target)
        table.insert(0, "element", estate.listed["element"])
        table["elements"] = 1
        share = ratio(service, np.bincount(group, service * estate.count)[group])
        tested = estate.count[service > 0].sum()
        all_outages = sums(group, outages, len(estate.groups))[group]
        return table.assign(repeat_offender=repeat_offenders(outages, share, all_outages, tested))

    def _by_group(self, edges: Integers, losses: Losses) -> pd.DataFrame:
        """A row for each group and each slot between the edges."""
        estate, slots = self.estate, len(edges) - 1
        group, groups = estate.groups.codes, len(estate.groups)

        def shared_out(spells: Spells, bounds: np.ndarray, weights: Floats) -> Floats:
            keys, starts, ends = spells
            return user_minutes_between(
                bounds, starts, ends - starts, weights[keys], group[keys], groups
            )

        serving, clock = estate.serving, self.terms.clock
        present = shared_out(union(slots_of(serving, edges)), np.arange(slots + 1), estate.count)
        timed = Spells(serving.keys, clock(serving.starts), clock(serving.ends))
        service, offered = (
            shared_out(timed, clock(edges), weights) * (present > 0) / MINUTE
            for weights in (estate.count, estate.count * estate.weight)
        )
        cell, minutes = group[losses.elements] * slots + losses.slots, losses.downtime / MINUTE
        downtime, lost, outages = (
            sums(cell, values, groups * slots)
            for values in (minutes, minutes * estate.weight[losses.elements], losses.outages)
        )
        table = _figures(downtime, service, outages, self.target, share_up(lost, offered))
        return table.assign(elements=present.astype(int))


def _figures(
    downtime: Floats,
    service: Floats,
    outages: Floats,
    target: Floats | float,
    availability: Floats | None = None,
) -> pd.DataFrame:
    """What every table has. Times are in minutes."""
    availability = share_up(downtime, service) if availability is None else availability
    table = {
        "availability": availability,
        "downtime_minutes": downtime,
        "outages": outages.astype(int),
        "mttr_minutes": ratio(downtime, outages),
        "mtbf_hours": ratio(service - downtime, outages) / 60,
        "service_minutes": service,
        "target": np.broadcast_to(target, len(service)).copy(),
        "allowance_used": ratio(1 - availability, 1 - target).round(9),
        "missed": pd.arrays.BooleanArray(availability < target, np.isnan(availability + target)),
    }
    return pd.DataFrame(table, copy=False)
