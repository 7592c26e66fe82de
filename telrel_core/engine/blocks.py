"""Computing a step a block of groups at a time, and joining the blocks, on disk if need be."""

import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from telrel_core.engine.groups import (
    GROUPS_IN_A_BLOCK,
    MOST_GROUP_CHARTS,
    Task,
    most_concerning,
    stack,
)
from telrel_core.engine.workers import Workers
from telrel_core.intake.dataset import Dataset
from telrel_core.model.charts import Chart
from telrel_core.model.errors import InputError
from telrel_core.model.results import Result, RowIssue
from telrel_core.model.tables import StoredRows, Table

Progress = Callable[[float], None]
"""Is told what share of the current piece of work is done."""

# These have a row for each group or input row, and the engine or a later step reads them whole.
_IN_MEMORY = ("summary", "groups", "group_notes", "group_caveats", "rows")
_SAMPLE = 1000


@dataclass
class Listed:
    """The rows that a step had something to say about, as ledger entries."""

    problems: list[pd.DataFrame] = field(default_factory=list)
    left_out: list[pd.DataFrame] = field(default_factory=list)

    def add(self, issues: Iterable[RowIssue], dataset: Dataset, frame: pd.DataFrame) -> None:
        for issue in issues:
            if len(issue.rows):
                entries = dataset.listed(issue, frame)
                (self.problems if issue.invalid else self.left_out).append(entries)


def block_results(
    task: Task, frame: pd.DataFrame, workers: Workers, progress: Progress = lambda _: None
) -> Iterator[Result]:
    if not task.divisible or frame.empty:
        yield task.compute(frame)
        return
    most_groups = GROUPS_IN_A_BLOCK if task.loops else len(frame)
    parts = _blocks(frame, task.context.by, task.context.limits.block_rows, most_groups)
    blocks = (frame.iloc[part] for part in parts)
    for done, result in enumerate(workers.map_blocks(Task.compute, task, blocks, len(parts)), 1):
        progress(done / len(parts))
        yield result


def concluded(task: Task, results: Iterable[Result]) -> Result:
    if not task.divisible:
        return task.conclude(replace(next(iter(results)), issues=()))
    joiner = _Joiner(task.context.limits.table_rows)
    for result in results:
        joiner.add(result)
    return task.conclude(joiner.result(task.loops))


def listing_issues(
    results: Iterable[Result], listed: Listed, dataset: Dataset, frame: pd.DataFrame
) -> Iterator[Result]:
    """Pass results on, with their issues moved to ``listed`` and any refusal given its rows."""
    with _refusals_located(dataset, frame):
        for result in results:
            listed.add(result.issues, dataset, frame)
            yield replace(result, issues=())


@contextmanager
def _refusals_located(dataset: Dataset, frame: pd.DataFrame) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.parameter and not error.rows:
            raise
        raise dataset.refusal(error, frame) from None


def _blocks(
    frame: pd.DataFrame, by: Sequence[str], rows: int, groups: int
) -> list[np.ndarray | slice]:
    """Positions of whole groups, in even shares of up to about ``rows`` rows and ``groups`` groups.

    Blocks depend on the data alone, so that the results do not depend on the workers.
    """
    keys, lengths = _runs(frame[list(by)])
    codes = keys.groupby(list(by), dropna=False, observed=True).ngroup().to_numpy()
    sizes = np.bincount(codes, lengths).astype(int)
    starts = np.cumsum(sizes) - sizes
    numbers = starts * -(-len(frame) // rows) // len(frame) + np.arange(len(sizes)) // groups
    cuts = starts[np.flatnonzero(np.diff(numbers)) + 1]
    if (codes[1:] >= codes[:-1]).all():
        return [slice(*ends) for ends in pairwise([0, *cuts, len(frame)])]
    return [*np.split(np.argsort(codes.repeat(lengths), kind="stable"), cuts)]


def _runs(keys: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """The keys as runs of equal rows, with their lengths; a row each, if groups are scattered.

    Where a group's rows stand together, comparing each with the last is quicker than hashing it.
    """
    if len(_run_starts(keys[:_SAMPLE])) >= _SAMPLE / 10:
        return keys, np.ones(len(keys), int)
    starts = _run_starts(keys)
    return keys.take(starts), np.diff(starts, append=len(keys))


def _run_starts(keys: pd.DataFrame) -> np.ndarray:
    """The rows that may differ from the one above."""
    differs = np.zeros(len(keys), bool)
    differs[0] = True
    for _, key in keys.items():
        differs[1:] |= pd.array(key.array[1:] != key.array[:-1]).to_numpy(bool, na_value=True)
    return np.flatnonzero(differs)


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
            # Measured numbers seldom repeat, so looking for repeats only costs time and space.
            repeating = [name for name, kind in frame.dtypes.items() if kind.kind != "f"]
            frame.to_parquet(self.files[-1], index=False, use_dictionary=repeating)
        self.frames = []

    def table(self, name: str) -> Table:
        if self.files:
            rows = StoredRows(self.files, self.length, list(self.columns), owner=self)
            return replace(self.like, data=rows)
        frame = stack(self.frames)
        frame = frame.sort_index() if name == "rows" else frame.reset_index(drop=True)
        return replace(self.like, data=frame)


class _Joiner:
    def __init__(self, table_rows: int) -> None:
        self._table_rows = table_rows
        self._piles: dict[str, _Pile] = {}
        self._charts: list[Chart] = []
        self._chart_count = 0
        self._notes: dict[str, None] = {}
        self._caveats: dict[str, None] = {}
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
        self._caveats |= dict.fromkeys(result.caveats)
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
        caveats = list(self._caveats)
        return replace(self._worst, tables=tables, charts=charts, notes=notes, caveats=caveats)
