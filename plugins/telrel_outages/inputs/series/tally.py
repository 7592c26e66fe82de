"""What happened in each period: a row for each group, and a column for each period."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import ReportingPeriod, RowIssue, format_value, listing
from telrel_outages.formulas.arrays import Floats, Ints, Mask, Sample
from telrel_outages.formulas.series.seasons import Calendar
from telrel_outages.inputs.measures import COUNTED, Measure
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.series.sizes import NetworkSizes

PERIODS_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4}


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Consecutive periods. NaN is unknown."""

    groups: Groups
    periods: pd.Index
    present: Mask
    """Each group's own run of periods. The groups of a log have them all."""
    partial: Mask
    count: Floats
    measure: Measure = COUNTED
    measured: Floats
    """The outages whose measure is known."""
    total: Floats
    """The sum of the measure, which for the measure `count` is the count."""
    squares: Floats
    weekly: tuple[Floats, Floats, Floats] | None = None
    """How the weeks of each period differ, which only a log tells."""
    cells: Ints | None = None
    """For each of the measure's values, its place in the flattened arrays, or -1."""
    missing: Mask
    """The periods that are unknown or partial because the log is implausibly silent."""
    sizes: NetworkSizes | None = None
    undated: Floats
    """For each group, the outages whose period is unknown."""
    reporting_period: ReportingPeriod | None = None
    issues: list[RowIssue] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """Notes and caveats that hold for every group."""
    own_remarks: dict[int, list[str]] = field(default_factory=dict)

    @property
    def is_count(self) -> bool:
        return self.measure is COUNTED

    @cached_property
    def noun(self) -> str:
        return period_name(self.periods)

    @cached_property
    def names(self) -> list[str]:
        return [period_text(period) for period in self.periods]

    def named(self, chosen: Mask | Ints, most: int = 5) -> str:
        """The first few of these periods, for a sentence."""
        names = [self.names[at] for at in np.arange(len(self.periods))[chosen]]
        if 1 < len(names) <= most:
            return f"{listing(names[:-1], most)} and {names[-1]}"
        return listing(names, most)

    def exposure_in(self, periods: pd.Index) -> Floats:
        if self.sizes is None:
            return np.ones((len(self.groups), len(periods)))
        return self.sizes.within(periods)

    @cached_property
    def exposure(self) -> Floats:
        return np.where(self.present, self.exposure_in(self.periods), np.nan)

    @cached_property
    def usable(self) -> Mask:
        """The periods that are whole and known."""
        return ~self.partial & ~np.isnan(self.total) & ~np.isnan(self.exposure)

    @cached_property
    def reported(self) -> Mask:
        """The periods that a headline may be about: with no reporting period, all."""
        if self.reporting_period is None:
            return np.ones(len(self.periods), bool)
        return self.reporting_period.holds(self.periods)

    @cached_property
    def sample(self) -> Sample:
        """The usable periods, as the formulas take them."""
        weekly = self.weekly or (np.zeros(self.total.shape),) * 3
        parts = self.exposure, self.count, self.measured, self.total, self.squares, *weekly
        names = (each.name for each in fields(Sample))
        return Sample(**dict(zip(names, parts, strict=True))).only(self.usable)

    def values_by_cell(self) -> tuple[Floats, Ints]:
        """The single outages' known values and their ``cells``, in the order of those."""
        assert self.cells is not None
        assert self.measure.values is not None
        known = np.flatnonzero((self.cells >= 0) & ~np.isnan(self.measure.values))
        order = known[np.argsort(self.cells[known], kind="stable")]
        return self.measure.values[order], self.cells[order]


def calendar_of(periods: pd.Index) -> Calendar | None:
    """Years, and periods that are only numbered, have no seasons."""
    if periods.empty or not (a_year := PERIODS_A_YEAR.get(period_name(periods))):
        return None
    first, last = (periods.asfreq("D", end) for end in ("start", "end"))
    middle = first + (last.asi8 - first.asi8) // 2
    slot = np.asarray(middle.month - 1) // (3 if a_year == 4 else 1)
    turn = (slot + 0.5) / a_year if a_year <= 12 else np.asarray(middle.day_of_year) / 365.25
    return Calendar(turn, slot, a_year)


def period_text(period: object) -> str:
    """A period's name in a sentence."""
    return format_value(period) if isinstance(period, pd.Period) else f"period {period}"
