"""Telling one stream of traffic from another: by route, direction and service."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Column, InputError, format_value, listing

STREAM_COLUMNS = (
    Column("route", "id", "The route or trunk group."),
    Column("direction", "text", "The direction of the traffic, where each is sized apart."),
    Column("service", "text", "The service category, where each is sized apart."),
)


@dataclass(frozen=True)
class Streams:
    """The distinct streams of a table, in sorted order, and the one that each row belongs to."""

    keys: pd.DataFrame
    of_row: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.keys)

    def keyed(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows that are indexed by stream, with the streams' keys in front."""
        return self.keys.reindex(rows.index).assign(**rows).reset_index(drop=True)


def with_route(frame: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Trunk groups stand in for routes. A copy, since rules may use the column's own name."""
    if "route" in frame or "trunk_group" not in frame or "trunk_group" in by:
        return frame
    return frame.assign(route=frame["trunk_group"].convert_dtypes().astype("str"))


def stream_keys(frame: pd.DataFrame, by: Sequence[str] = ()) -> list[str]:
    """The user's ``by`` columns, and then those stream columns that the table has."""
    present = [column.name for column in STREAM_COLUMNS if column.name in frame]
    return list(dict.fromkeys([*by, *present]))


def find_streams(frame: pd.DataFrame, keys: Sequence[str]) -> Streams:
    """Split a table on its ``keys``. Without any, it is one stream."""
    if not keys:
        return Streams(pd.DataFrame(index=range(1)), np.zeros(len(frame), np.intp))
    of_row = frame.groupby(list(keys), dropna=False, observed=True).ngroup().to_numpy()
    a_row_of = np.zeros(of_row.max(initial=-1) + 1, np.intp)
    a_row_of[of_row] = np.arange(len(frame))
    return Streams(frame[list(keys)].iloc[a_row_of].reset_index(drop=True), of_row)


def stream_names(frame: pd.DataFrame, keys: Sequence[str]) -> Iterable[str]:
    """A name for each row, such as "Boston / outgoing"; empty where there are no keys."""
    rows = frame[list(keys)].to_numpy(object)
    return (" / ".join(map(format_value, row)) for row in rows)


def name_a_few(frame: pd.DataFrame, keys: Sequence[str]) -> str:
    """The first three streams in these rows, and how many more there are."""
    distinct = frame[list(keys)].drop_duplicates()
    more = f" and {len(distinct) - 3:,} more" if len(distinct) > 3 else ""
    return ", ".join(stream_names(distinct.head(3), keys)) + more


def name_periods(frame: pd.DataFrame, keys: Sequence[str]) -> str:
    """The first three rows, as in "Boston in 2025-10", and how many more there are."""
    pairs = zip(stream_names(frame, keys), map(format_value, frame["month"]), strict=True)
    return listing((f"{name} in {month}" if name else month for name, month in pairs), 3)


def pooled_columns(frame: pd.DataFrame, keys: Sequence[str]) -> Iterator[str]:
    """The text columns that might tell routes apart within a stream."""
    of_row = find_streams(frame, keys).of_row
    # A quarter that stands beside its year is a part of the period.
    for name in _text_columns(frame, [*keys, "quarter", "year"]):
        values = frame[name]
        repeats = values.notna().all() and values.nunique() <= len(frame) // 4
        if repeats and (values.groupby(of_row).nunique() > 1).any():
            yield name


def refuse_repeats(frame: pd.DataFrame, keys: Sequence[str], column: str) -> None:
    """Refuse rows that share a stream and a time, since they are most likely several routes."""
    identity = [*keys, column]
    if not frame.duplicated(identity).any():
        return
    repeated = frame[frame.duplicated(identity, keep=False)]
    first = repeated[repeated.groupby(identity, dropna=False, sort=False).ngroup() == 0]
    telling = [
        name
        for name in _text_columns(frame, identity)
        if not frame.duplicated([*identity, name]).any()
    ]
    name = next(iter(stream_names(first, keys)))
    mend = (
        f"The column {telling[0]} tells them apart: set by: [{', '.join([*keys, telling[0]])}]."
        if telling
        else "If they are different routes, set by to the column that tells them apart. "
        "Otherwise make them one row: minutes add up, and of Erlangs take the highest."
    )
    raise InputError(
        f"{format_value(first[column].iloc[0])} has {len(first)} rows"
        f"{' for ' + name if name else ''}, where one is expected. {mend}",
        rows=first.index,
        column=column,
    )


def refuse_long_span(cells: pd.Series, numbers: NDArray[np.int64], unit: str, most: int) -> None:
    """Refuse a span that one mistyped year has made enormous, and name the row.

    ``numbers`` count each cell's day or period from any fixed point.
    """
    if len(numbers) and np.ptp(numbers) >= most:
        farthest = np.abs(numbers - np.median(numbers)).argmax()
        raise InputError(
            f"With {format_value(cells.iloc[farthest])} the rows span {np.ptp(numbers) + 1:,} "
            f"{unit}, and limits.periods allows {most:,}. Mend the date, or raise the limit.",
            rows=cells.index[[farthest]],
            column=str(cells.name),
        )


def _text_columns(frame: pd.DataFrame, but: Sequence[str]) -> list[str]:
    return [name for name in frame.select_dtypes(["str", "object", "category"]) if name not in but]
