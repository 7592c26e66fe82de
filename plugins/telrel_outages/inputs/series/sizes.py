"""The size of the network, for each group of a step and each period."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from telrel_core import column_key
from telrel_outages.formulas.arrays import Floats, Ints
from telrel_outages.inputs.period_tables import periods_of, sizes_in
from telrel_outages.inputs.row_keys import Groups


@dataclass(frozen=True)
class NetworkSizes:
    """Sizes by their own periods, which may reach into the future. Groups may share a column."""

    table: pd.DataFrame
    of_group: Ints

    @classmethod
    def of(cls, periods: pd.Series, sizes: Floats, of_row: Ints, of_group: Ints) -> Self:
        """Rows of one period and code are added up. An unknown part spoils a sum."""
        sums = pd.Series(sizes, periods.index).groupby([periods, of_row]).sum(skipna=False)
        return cls(sums.unstack(), of_group)

    @classmethod
    def stated(cls, whole: pd.Series, table: pd.DataFrame | None, groups: Groups) -> Self:
        """A data set's rows go to the groups whose keys they share. Otherwise all get the whole."""
        theirs = {} if table is None else {column_key(name): name for name in table}
        shared = [name for name in groups.by if column_key(name) in theirs]
        if table is None or not shared:
            return cls(whole.to_frame(0), np.zeros(len(groups), np.intp))
        # Keys are matched by name, for one file may have site 7 as a number, and the other as text.
        sides = table[[theirs[column_key(name)] for name in shared]], groups.keys[shared]
        codes = pd.factorize(pd.concat([Groups(groups.codes, keys).names for keys in sides]))[0]
        sizes = table["exposure"].to_numpy(float)
        return cls.of(periods_of(table), sizes, codes[: len(table)], codes[len(table) :])

    def within(self, periods: pd.Index) -> Floats:
        """A row for each group, and a column for each period."""
        if self.table.empty or periods.empty:
            return np.full((len(self.of_group), len(periods)), np.nan)
        sizes = pd.DataFrame(sizes_in(periods, self.table, "exposure"), columns=self.table.columns)
        return np.ascontiguousarray(sizes.reindex(columns=self.of_group).to_numpy(float).T)
