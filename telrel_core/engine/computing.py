"""Computing one step over rows in memory, whole or a block of groups at a time."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import pandas as pd

from telrel_core.engine.groups import GROUPS_IN_A_BLOCK, Task
from telrel_core.engine.joining import Joiner
from telrel_core.engine.selection import blocks
from telrel_core.engine.workers import Workers
from telrel_core.errors import InputError
from telrel_core.intake.dataset import Dataset
from telrel_core.results import Result, RowIssue

Progress = Callable[[float], None]
"""Is told what share of the current piece of work is done."""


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
    parts = blocks(frame, task.context.by, task.context.limits.block_rows, most_groups)
    for done, result in enumerate(workers.map(task.compute, (frame.iloc[p] for p in parts)), 1):
        progress(done / len(parts))
        yield result


def concluded(task: Task, results: Iterable[Result]) -> Result:
    if not task.divisible:
        return task.conclude(replace(next(iter(results)), issues=()))
    joiner = Joiner(task.context.limits.table_rows)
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
