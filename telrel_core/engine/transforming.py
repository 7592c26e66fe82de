"""From the rows that were read to the rows that count: transforms, and ``prepare``."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core.config.plan import PlannedTransform
from telrel_core.engine.selection import conform
from telrel_core.engine.where import evaluator_for
from telrel_core.intake import ledger
from telrel_core.intake.dataset import Dataset, read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.typed_formats import read_frame
from telrel_core.model.columns import column_key
from telrel_core.model.errors import InputError
from telrel_core.model.methods import Context, Prepare
from telrel_core.model.results import Prepared, RowIssue
from telrel_core.sql.expressions import Language


def transformed(
    dataset: Dataset,
    planned: PlannedTransform,
    sides: Mapping[str, Dataset],
    context: Context,
    language: Language,
) -> Dataset:
    transform, parameters = planned.transform, planned.parameters

    def evaluate(expression: str, frame: pd.DataFrame) -> pd.Series:
        evaluator = evaluator_for(replace(dataset, frame=frame), language)
        return evaluator.evaluate([evaluator.expression(expression, language.scope)])[0]

    def apply(frame: pd.DataFrame, context: Context) -> Prepared:
        columns = transform.columns_for(parameters)
        outcome = _checked(transform.apply(conform(frame, columns, dataset), parameters, context))
        keys = {column.name: column_key(column.name) for column in columns}
        return replace(outcome, frame=outcome.frame.rename(columns=keys))

    inputs = {
        name: conform(side.frame, transform.side_inputs[name](parameters), side)
        for name, side in sides.items()
    }
    context = replace(context, inputs=inputs, evaluate=evaluate)
    after = prepared(dataset, apply, context, transform.title, planned.name)
    made = [*after.frame.columns.difference(dataset.frame.columns), *transform.makes(parameters)]
    return _read_again(after, map(column_key, made), language)


def prepared(
    dataset: Dataset, prepare: Prepare, context: Context, title: str, by: str = "the method"
) -> Dataset:
    """The data set after one stage, with each row that it lost accounted for."""
    before = dataset.frame
    context = dataset.told(context)
    try:
        outcome = _checked(prepare(before.copy(deep=False), context))
    except InputError as error:
        raise error if error.parameter and not error.rows else dataset.refusal(error, before)  # noqa: B904
    kept, merged = outcome.frame.index, outcome.merged_into
    merged = pd.Series([], pd.Index([], "int64"), "int64") if merged is None else merged
    issues, left_out = list(outcome.issues), 0
    if len(merged) or not kept.equals(before.index):
        lost = _lost(before.index, kept, merged, len(dataset.row_numbers))
        named = [issue.rows for issue in issues if not issue.invalid]
        unnamed = lost.difference(pd.Index(np.concatenate([[], *named]).astype(np.int64)))
        explained = pd.Index(np.concatenate([[], *(i.rows for i in issues)]).astype(np.int64))
        issues += [RowIssue(unnamed.difference(explained), f"dropped by {by}")]
        left_out = len(lost)
    listed = [(issue.invalid, dataset.listed(issue, before)) for issue in issues]
    unknown = dict(dataset.unknown)
    for name, rows in outcome.unknown.items():
        unknown[column_key(name)] = pd.Index(rows).union(unknown.get(column_key(name), []))
    shown = by != "the method" or len(kept) < len(before)
    return replace(
        dataset.merging(merged, title, left_out) if shown else dataset,
        frame=outcome.frame,
        problems=ledger.joined([dataset.problems, *(e for invalid, e in listed if invalid)]),
        left_out=ledger.joined([dataset.left_out, *(e for invalid, e in listed if not invalid)]),
        step_notes=[*dataset.step_notes, *outcome.notes],
        caveats=[*dataset.caveats, *outcome.caveats],
        unknown=unknown,
    )


def _checked(outcome: object) -> Prepared:
    if not isinstance(outcome, Prepared):
        raise TypeError(f"it returned {type(outcome).__name__}, not Prepared")
    return outcome


def _lost(before: pd.Index, kept: pd.Index, merged: pd.Series, read: int) -> pd.Index:
    """The rows that are neither kept nor merged. Raises if a row would be invented or doubled."""
    given: Callable[[pd.Index], np.ndarray] = lambda rows: np.bincount(rows, minlength=read)  # noqa: E731
    is_whole = all(rows.dtype.kind in "iu" or rows.empty for rows in (kept, merged.index, merged))
    used = np.concatenate([kept, merged.index]).astype(np.int64) if is_whole else np.array([-1])
    if len(used) and not 0 <= used.min() <= used.max() < read:
        raise ValueError("its rows must keep the index labels that they were given")
    balance = given(before) - given(used)
    if (balance < 0).any():
        raise ValueError("it must keep each row's index label, and keep or merge a row only once")
    if not given(kept.astype(np.int64))[merged.to_numpy(np.int64)].all():
        raise ValueError("it merges rows into one that it does not keep")
    return pd.Index(np.flatnonzero(balance))


def _read_again(dataset: Dataset, made: Iterable[str], language: Language) -> Dataset:
    """A column that a transform made is typed and checked as one in a file would be."""
    frame, declared = dataset.frame, {column_key(c.name): c for c in dataset.declared}
    keys = [key for key in dict.fromkeys(made) if key in declared and key in frame]
    if not keys:
        return dataset
    columns = [replace(declared[key], required=False, aliases=()) for key in keys]
    request = Request("", declared=columns, timezone=language.timezone, limits=language.limits)
    read = read_dataset([read_frame(frame[keys], dataset.name, hashed=False)], request)
    found = read.problems
    paths, numbers = dataset.locate(frame.index[found["row"] - 1])
    problems = ledger.entries(
        paths, numbers, *(found[k].array for k in ("column", "value", "reason"))
    )
    unknown, values = dict(dataset.unknown), {}
    for key in keys:
        values[key] = read.frame[key].set_axis(frame.index)
        stated = frame.index[read.unknown.get(key, [])].union(unknown.get(key, []))
        unknown[key] = stated.intersection(frame.index[frame[key].isna() | values[key].isna()])
        if declared[key].type == "flag":
            # In a file a blank is no. Here it is what a computation could not decide.
            values[key] = values[key].mask(frame[key].isna())
    return replace(
        dataset,
        frame=frame.assign(**values),
        problems=ledger.joined([dataset.problems, problems]),
        unknown=unknown,
    )
