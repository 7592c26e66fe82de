"""The stretch of time that a data set covers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Coverage:
    """For each time column, its first and last value and how many are known."""

    spans: Mapping[str, tuple[pd.Timestamp, pd.Timestamp]] = field(default_factory=dict)
    rows: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Coverage":
        kinds = frame.dtypes.items()
        times = {name: frame[name] for name, kind in kinds if isinstance(kind, pd.DatetimeTZDtype)}
        rows = {name: known for name, values in times.items() if (known := int(values.count()))}
        return cls({name: (times[name].min(), times[name].max()) for name in rows}, rows)

    @classmethod
    def joined(cls, parts: Iterable["Coverage"]) -> "Coverage":
        spans: dict[str, tuple[pd.Timestamp, pd.Timestamp]] = {}
        rows: dict[str, int] = {}
        for part in parts:
            for name, (first, last) in part.spans.items():
                earliest, latest = spans.get(name, (first, last))
                spans[name] = (min(earliest, first), max(latest, last))
                rows[name] = rows.get(name, 0) + part.rows[name]
        return cls(spans, rows)
