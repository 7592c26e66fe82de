"""What the ``where`` of a step, and of the metrics before it, mean for its side inputs and span."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from telrel_core.columns import column_key
from telrel_core.engine.coverage import Coverage
from telrel_core.engine.selection import Selection, evaluator_for
from telrel_core.errors import InputError
from telrel_core.intake.dataset import Dataset


@dataclass(frozen=True, eq=False)
class Picking:
    """Each ``where`` that some rows have come through."""

    conditions: tuple[str, ...] = ()
    narrowed: Coverage | None = None
    """What the rows cover, if one of the conditions tests a time."""
    unpicked: pd.DataFrame | None = None
    """The rows before any of them, if those are in memory."""

    def then(
        self, where: str | None, narrowed: Coverage | None, before: pd.DataFrame | None = None
    ) -> "Picking":
        if where is None:
            return self
        unpicked = self.unpicked if self.conditions else before
        return Picking((*self.conditions, where), narrowed or self.narrowed, unpicked)

    @property
    def where(self) -> str | None:
        if len(self.conditions) > 1:
            return " and ".join(f"({each})" for each in self.conditions)
        return next(iter(self.conditions), None)


def cut_side_inputs(
    inputs: Mapping[str, pd.DataFrame], picking: Picking, dataset: Dataset, selection: Selection
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """One region's outages must not be set against the subscribers of all regions."""
    cut = dict(inputs)
    notes: list[str] = []
    for name, side in inputs.items():
        try:
            out = _ruled_out(side, picking, dataset, selection)
        except ValueError:
            notes.append(f"All rows of {name} are used, since where cannot be applied to them.")
            continue
        if not out.any():
            continue
        if out.all():
            raise InputError(
                f"this leaves no row of {name}, which has a column that it tests. Add the rows, or "
                "map that column to another name if it means something else there.",
                parameter="where",
            )
        cut[name] = side[~out]
        notes.append(f"Of {name}, where leaves {len(cut[name]):,} of {len(side):,} rows.")
    return cut, notes


def _ruled_out(
    side: pd.DataFrame, picking: Picking, dataset: Dataset, selection: Selection
) -> np.ndarray:
    """The rows of a side input that ``where`` excludes by their text columns, such as a region.

    The columns that the side input lacks are taken as unknown. Raises ValueError if its rows cannot
    be judged in that way.
    """
    where, unpicked = picking.where, picking.unpicked
    if where is None or unpicked is None:
        return np.zeros(len(side), bool)
    evaluator = evaluator_for(dataset, selection.timezone, selection.limits)
    condition = evaluator.expression(where, selection.scope)
    tested = [term.column for term in condition.with_all_it_uses() if term.column]
    theirs = {column_key(name): name for name in side}
    shared = {
        name: side[theirs[column_key(name)]].reset_index(drop=True)
        for name in tested
        if column_key(name) in theirs and dataset.frame[name].dtype in ("str", "int64")
    }
    # A column of one name but other values, such as a status, means something else there.
    ours = {name: unpicked.get(name, dataset.frame[name]).unique() for name in shared}
    shared = {name: values for name, values in shared.items() if values.isin(ours[name]).any()}
    if not shared:
        return np.zeros(len(side), bool)
    # The row after the last has nothing known. If even that is false, the lacking columns decide.
    rows = pd.RangeIndex(len(side) + 1)
    frame = dataset.frame.head(0).reindex(rows).assign(**shared)
    unknown = dict.fromkeys(map(column_key, frame), rows)
    probe = replace(dataset, frame=frame, unknown=unknown)
    evaluator = evaluator_for(probe, selection.timezone, selection.limits)
    out = ~evaluator.verdicts([evaluator.expression(where, selection.scope)])[0].fillna(True)
    if condition.windowed or (out.iloc[-1] and len(shared) < len(tested)):
        raise ValueError("it cannot be judged without the other columns")
    return out.to_numpy(bool)[:-1]
