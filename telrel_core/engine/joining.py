"""Joining the results of blocks as they arrive, with long tables going to disk."""

import shutil
import tempfile
import weakref
from dataclasses import replace
from pathlib import Path

import pandas as pd

from telrel_core.charts import Chart
from telrel_core.engine.groups import MOST_GROUP_CHARTS, most_concerning, stack
from telrel_core.results import Result
from telrel_core.tables import StoredRows, Table

# These have a row for each group or input row, and the engine or a later step reads them whole.
_IN_MEMORY = ("summary", "groups", "group_notes", "rows")


class _Pile:
    """The parts of one table. Its folder lasts as long as something refers to it."""

    def __init__(self, like: Table) -> None:
        self.like = like
        self.frames: list[pd.DataFrame] = []
        self.files: list[Path] = []
        self.columns: dict[str, None] = {}
        self.length = 0

    def add(self, frame: pd.DataFrame) -> None:
        self.frames.append(frame)
        self.columns |= dict.fromkeys(frame.columns)
        self.length += len(frame)

    def spill(self) -> None:
        if not self.files:
            self.folder = Path(tempfile.mkdtemp(prefix="telrel-"))
            weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        for frame in filter(len, self.frames):
            self.files.append(self.folder / f"part-{len(self.files):05}.parquet")
            frame.to_parquet(self.files[-1], index=False)
        self.frames = []

    def table(self, name: str) -> Table:
        if self.files:
            rows = StoredRows(self.files, self.length, list(self.columns), owner=self)
            return replace(self.like, data=rows)
        frame = stack(self.frames)
        frame = frame.sort_index() if name == "rows" else frame.reset_index(drop=True)
        return replace(self.like, data=frame)


class Joiner:
    def __init__(self, table_rows: int) -> None:
        self._table_rows = table_rows
        self._piles: dict[str, _Pile] = {}
        self._charts: list[Chart] = []
        self._chart_count = 0
        self._notes: dict[str, None] = {}
        self._worst: Result | None = None
        self._blocks = 0

    def add(self, result: Result) -> None:
        self._blocks += 1
        for name, table in result.tables.items():
            like = replace(table, data=pd.DataFrame())
            self._piles.setdefault(name, _Pile(like)).add(table.frame)
        for name, pile in self._piles.items():
            if self._blocks > 1 and pile.length > self._table_rows and name not in _IN_MEMORY:
                pile.spill()
        self._charts = most_concerning([*self._charts, *result.charts])
        self._chart_count += len(result.charts)
        self._notes |= dict.fromkeys(result.notes)
        if self._worst is None or result.concern > self._worst.concern:
            self._worst = replace(result, tables={}, charts=(), issues=())

    def result(self, looped: bool) -> Result:
        """If the engine ``looped`` over the groups, it also chooses among their charts."""
        assert self._worst is not None
        notes, charts = list(self._notes), self._charts
        if looped and self._chart_count > MOST_GROUP_CHARTS:
            charts = charts[:MOST_GROUP_CHARTS]
            notes.append(
                f"Of {self._chart_count:,} charts, the {len(charts)} of most concern are drawn."
            )
        tables = {name: pile.table(name) for name, pile in self._piles.items()}
        return replace(self._worst, tables=tables, charts=charts, notes=notes)
