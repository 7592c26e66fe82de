"""Reading a column of a log, and naming its rows."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, RowIssue
from telrel_outages.formulas.arrays import Floats, Mask


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    """A column as floats, not to be written to. One that is absent is unknown throughout."""
    if column not in frame:
        return np.broadcast_to(np.nan, len(frame))
    return np.asarray(frame[column].astype("float64"))


def flagged(frame: pd.DataFrame, column: str) -> Mask:
    """The rows that a flag is known to hold for. One that no step declares may be text."""
    if column not in frame:
        return np.zeros(len(frame), bool)
    if frame[column].dtype == "str":
        return frame[column].str.lower().isin(["yes", "y", "true", "x"]).to_numpy()
    return (frame[column] == 1).to_numpy(bool, na_value=False)


def still_open(log: pd.DataFrame, context: Context) -> Mask:
    """The outages with no end that are known to go on, by a flag or by the word in the cell."""
    is_open = flagged(log, "ongoing")
    for name in context.ongoing.keys() & {"end", "duration_minutes", "duration_hours"}:
        is_open = is_open | log.index.isin(context.ongoing[name])
    return is_open & log["end"].isna().to_numpy() if "end" in log else is_open


def row_issues(
    frame: pd.DataFrame,
    marked: Mask,
    reason: str,
    column: str | None = None,
    *,
    invalid: bool = False,
) -> list[RowIssue]:
    """An issue for the marked rows, if there are any."""
    return [RowIssue(frame.index[marked], reason, column, invalid=invalid)] if marked.any() else []


def microseconds(times: pd.Series | pd.DatetimeIndex) -> NDArray[np.int64]:
    """Times since 1970 in UTC. An unknown one is the least integer."""
    index = pd.DatetimeIndex(times, copy=False)
    return (index if index.unit == "us" else index.as_unit("us")).asi8
