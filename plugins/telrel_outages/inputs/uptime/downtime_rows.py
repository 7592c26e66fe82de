"""Which rows of a log are downtime, and why each of the others is not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import RowIssue
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers
from telrel_outages.formulas.spells import Spells, within
from telrel_outages.inputs.cells import flagged, row_issues
from telrel_outages.inputs.uptime.covered_time import REPORTED, CoveredTime, Placed
from telrel_outages.inputs.uptime.estate import Estate


@dataclass(frozen=True)
class DowntimeRows:
    """Of the reasons for which a row is not counted, only the first holds for it."""

    log: pd.DataFrame
    placed: Placed
    time: CoveredTime
    estate: Estate
    excludes_planned: bool

    @cached_property
    def undated(self) -> Mask:
        return np.isnan(self.placed.starts)

    @cached_property
    def inside(self) -> Mask:
        return self.placed.touching(0, self.time.length)

    @cached_property
    def reported(self) -> Mask:
        return self.placed.touching(*self.time.stages[REPORTED:])

    @cached_property
    def planned(self) -> Mask:
        return self.inside & flagged(self.log, "planned") & self.excludes_planned

    @cached_property
    def unlisted(self) -> Mask:
        return self.inside & ~self.planned & (self.estate.of_row < 0)

    @cached_property
    def usable(self) -> Mask:
        """Those that can be laid on an element's time line, planned or not."""
        return self.inside & (self.estate.of_row >= 0) & ~np.isnan(self.placed.ends)

    @cached_property
    def unended(self) -> Mask:
        return self.inside & ~self.planned & ~self.unlisted & ~self.usable

    @cached_property
    def out_of_service(self) -> Mask:
        rows = self.usable & ~self.planned
        if self.estate.listed.columns.isin(["in_service_from", "in_service_to"]).any():
            keys, starts, ends = self.spells(rows)
            asked = Spells(keys, starts, np.maximum(ends, starts + 1))
            rows[rows] = within(self.estate.serving, asked) == 0
            return rows
        return np.zeros(len(rows), bool)

    @cached_property
    def counted(self) -> Mask:
        return self.usable & ~self.planned & ~self.out_of_service

    def spells(self, rows: Mask, elements: Integers | None = None) -> Spells:
        keys = self.estate.of_row if elements is None else elements
        return self.time.spells(keys[rows], self.placed.starts[rows], self.placed.ends[rows])

    def issues(self) -> list[RowIssue]:
        """Planned work is no issue: it has a figure of its own."""
        reasons = (
            (self.undated, "in no period (start unknown)", "start"),
            (~self.inside & ~self.undated, "outside the stated span", "start"),
            (self.unlisted, "is not in the inventory", "element"),
            (self.unended, "not in the downtime (end unknown)", None),
            (self.out_of_service, "was not in service at the time", "element"),
        )
        return [issue for each in reasons for issue in row_issues(self.log, *each)]
