"""Grouped steps over Parquet partitions, without the whole data set in any one process.

A first pass over the files finds which groups each holds. Files that share a group go to one
task, which reads them itself. So memory follows the largest such set of files, not the fleet.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from telrel_core.config.plan import Plan
from telrel_core.config.references import Reference
from telrel_core.engine.blocks import Listed, Progress, block_results, listing_issues
from telrel_core.engine.groups import Task
from telrel_core.engine.needs import Needs
from telrel_core.engine.selection import Selected, Selection
from telrel_core.engine.workers import Workers
from telrel_core.intake.dataset import Dataset, read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.files import DataFile, read_file
from telrel_core.model.coverage import Extents, extents_of
from telrel_core.model.results import Result
from telrel_core.model.runs import InputFile
from telrel_core.sql.syntax import parse


@dataclass(frozen=True)
class Survey:
    """What the first pass learns of one file."""

    file: InputFile
    problems: pd.DataFrame
    notes: Sequence[str]
    caveats: Sequence[str]
    extents: Extents
    selected: Selected
    """What the step picks of it, without the rows."""
    selected_rows: int
    groups: np.ndarray
    """A hash of each group's key."""


def can_stream(needs: Needs, plan: Plan) -> bool:
    """Whether nothing needs all of the data set's rows at once."""
    whole = Reference(needs.request.name)
    steps = [step for step in plan.steps.values() if step.data == whole]
    other_readers = [ref for step in plan.steps.values() for ref in step.side_data.values()]
    return (
        len(needs.files) > 1
        and all(file.path.suffix == ".parquet" for file in needs.files)
        and not needs.preparers
        and not plan.config.report.for_each
        and not plan.config.reporting_period
        and not any(plan.transforms.values())
        and whole not in [*other_readers, *plan.rule_data.values()]
        and bool(steps)
        and all(
            step.settings.by
            and not step.is_metric
            and (step.method.conclude or not step.method.takes_groups)
            and not (step.settings.where and step.side_data)
            and not (step.settings.where and parse(step.settings.where).windowed)
            for step in steps
        )
    )


def survey(needs: Needs, selection: Selection, workers: Workers) -> list[Survey]:
    return list(workers.map(partial(_survey_file, needs.request, selection), needs.files))


def streamed_results(
    needs: Needs,
    surveys: Sequence[Survey],
    selection: Selection,
    task: Task,
    listed: Listed,
    workers: Workers,
    progress: Progress,
) -> Iterator[Result]:
    bundles = [[needs.files[n] for n in bundle] for bundle in _bundles(surveys, selection)]
    work = partial(_compute_files, needs.request, selection)
    computed = workers.map_blocks(work, task, bundles, len(bundles))
    for done, (results, theirs) in enumerate(computed, 1):
        listed.problems += theirs.problems
        listed.left_out += theirs.left_out
        progress(done / len(bundles))
        yield from results


def _read(files: Sequence[DataFile], request: Request) -> Dataset:
    return read_dataset((raw for file in files for raw in read_file(file, request)), request)


def _survey_file(request: Request, selection: Selection, file: DataFile) -> Survey:
    dataset = _read([file], request)
    selected = selection.apply(dataset)
    keys = selected.frame[list(selected.by)].drop_duplicates()
    # One file may hold a key as 7, and another as 7.0 or "7".
    spelt = keys.astype("str").apply(lambda values: values.str.removesuffix(".0"))
    return Survey(
        dataset.files[0],
        dataset.problems,
        dataset.notes,
        dataset.caveats,
        extents_of(dataset.frame),
        replace(selected, frame=pd.DataFrame(), issues=()),
        len(selected.frame),
        pd.util.hash_pandas_object(spelt, index=False).to_numpy(),
    )


def _compute_files(
    request: Request, selection: Selection, task: Task, files: Sequence[DataFile]
) -> tuple[list[Result], Listed]:
    dataset, listed = _read(files, request), Listed()
    selected = selection.apply(dataset)
    listed.add(selected.issues, dataset, dataset.frame)
    with Workers() as workers:
        results = block_results(task.knowing(dataset), selected.frame, workers)
        return list(listing_issues(results, listed, dataset, selected.frame)), listed


def _bundles(surveys: Sequence[Survey], selection: Selection) -> list[list[int]]:
    """Files by position: those that share a group together, and small ones packed into a block."""
    hashes = np.concatenate([each.groups for each in surveys])
    owners = np.repeat(np.arange(len(surveys)), [len(each.groups) for each in surveys])
    order = np.argsort(hashes, kind="stable")
    shared = np.flatnonzero(np.diff(hashes[order]) == 0)
    family = np.arange(len(surveys))
    for one, other in np.unique([owners[order][shared], owners[order][shared + 1]], axis=1).T:
        family[family == max(family[one], family[other])] = min(family[one], family[other])
    bundles: list[list[int]] = [[]]
    rows = 0
    for first in np.unique(family):
        members = np.flatnonzero(family == first).tolist()
        size = sum(surveys[n].selected_rows for n in members)
        if rows and size and rows + size > selection.language.limits.block_rows:
            bundles.append([])
            rows = 0
        bundles[-1] += members
        rows += size
    return bundles
