"""A data set's ``defaults``, for blank cells and absent columns."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from telrel_core.intake.cells import (
    AmbiguousError,
    Cells,
)
from telrel_core.intake.request import TIME_ZONE, Request
from telrel_core.intake.values.column_types import Styles, infer_column, parse_column
from telrel_core.intake.values.instants import TimeStyle
from telrel_core.intake.values.numbers import NumberStyle
from telrel_core.model.columns import column_key, squeezed
from telrel_core.model.errors import InputError, suggest


def apply_defaults(
    frame: pd.DataFrame, cells_of: Mapping[str, Cells], request: Request, times: TimeStyle
) -> dict[str, tuple[str, object]]:
    """Fills the frame in place. Gives the type and the value of each default."""
    applied: dict[str, tuple[str, object]] = {}
    styles = Styles(NumberStyle("."), TimeStyle(times.shown_in, times.zone))
    for name, value in request.settings.defaults.items():
        key = request.spellings.get(squeezed(name), column_key(name))
        column = request.columns.get(key)
        cells = Cells(name, pa.array([str(value)]))
        origin = request.origin(f"defaults.{name}")
        if key == TIME_ZONE.name:
            raise InputError(f"{origin}: give the zone of times that have none as timezone.")
        try:
            kind, parsed = (
                (column.type, parse_column([cells], column, "", styles))
                if column
                else infer_column(cells, styles)
            )
        except AmbiguousError as error:
            raise InputError(f"{origin}: {value} {error}") from None
        if column and pd.isna(parsed.values[0]):
            mend = suggest(str(value), column.choices) if column.choices else ""
            raise InputError(f'{origin}: "{value}" is not a valid {key}. {mend}'.strip())
        if key in frame:
            kept = frame[key] if column or frame[key].notna().any() else None
            frame[key] = (
                parsed.values[0]
                if kept is None
                else kept.mask(cells_of[key].blank, parsed.values[0])
            )
        else:
            frame[key] = pd.Series(parsed.values).take(np.zeros(len(frame), int)).array
        applied[key] = (kind, value)
    return applied
