"""Readings written as ``95%``, which the reader gives as 0.95, against a level such as 90."""

from collections.abc import Mapping

import pandas as pd

from telrel_core import Context
from telrel_faults.inputs.parameters import FaultParameters, Level


def is_fraction(column: str, context: Context) -> bool:
    return context.units.get(column) == "fraction"


def in_percent(
    frame: pd.DataFrame, spoken: Mapping[str, str], params: FaultParameters, context: Context
) -> list[str]:
    """The targets whose cells are percentages, and whose fault levels are in percent."""

    def is_over_one(level: Level, name: str) -> bool:
        if isinstance(level, str):
            return not is_fraction(level, context) and bool((frame[level].abs() > 1).any())
        if isinstance(level, Mapping):
            own = [level[name]] if name in level else level.values()
            return any(abs(each) > 1 for each in own)
        return abs(level or 0) > 1

    def wanted(name: str) -> bool:
        if params.percent_levels is not None:
            return params.percent_levels
        return is_over_one(params.fault_below, name) or is_over_one(params.fault_above, name)

    return [each for each, name in spoken.items() if is_fraction(each, context) and wanted(name)]


def times_hundred(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Rounded, so that a reading of 7% is not past a level of 7."""
    return frame.assign(**{name: (100 * frame[name]).round(12) for name in columns})
