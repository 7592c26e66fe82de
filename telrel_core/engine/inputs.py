"""A run's data sets: read, prepared, and accounted for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from telrel_core.config.plan import Plan, PlannedTransform
from telrel_core.config.validation_messages import dotted
from telrel_core.engine.needs import Needs, needs_of, raw_tables, steps_reading
from telrel_core.engine.partitions import Survey, can_stream
from telrel_core.engine.period_cut import within_period
from telrel_core.engine.transforming import prepared, transformed
from telrel_core.engine.workers import Workers
from telrel_core.intake import ledger
from telrel_core.intake.dataset import Dataset, read_dataset
from telrel_core.model.columns import Column, column_key
from telrel_core.model.coverage import Coverage
from telrel_core.model.errors import InputError, TelrelError
from telrel_core.model.methods import Context, Prepare
from telrel_core.model.results import Caveat, distinct_caveats
from telrel_core.model.runs import Input
from telrel_core.plugins.breakage import Breakage
from telrel_core.sql.expressions import Language


@dataclass
class Loaded:
    """One data set. ``dataset`` is None if it is streamed, and then ``surveys`` describe it."""

    needs: Needs
    dataset: Dataset | None = None
    coverage: Coverage = field(default_factory=Coverage)
    surveys: Sequence[Survey] = ()
    rows: int | None = None
    """Set when the data set is cut to one value of ``for_each``."""
    broken: dict[Prepare, Breakage] = field(default_factory=dict)
    """By ``prepare`` function, how it failed."""

    def record(self, found_by_steps: Sequence[pd.DataFrame]) -> Input:
        request, dataset = self.needs.request, self.dataset
        parts: Sequence[Dataset | Survey] = [dataset] if dataset else self.surveys
        files = dataset.files if dataset else [each.file for each in self.surveys]
        times = (column_key(c.name) for c in request.declared if c.type == "time")
        leading = self.coverage.whole.get(next(times, ""))
        notes = [note for part in parts for note in part.notes]
        read = sum(file.rows for file in files)
        return Input(
            name=request.name,
            files=files,
            rows=read if self.rows is None else self.rows,
            problems=ledger.as_table([*(p.problems for p in parts), *found_by_steps], "Problems"),
            left_out=ledger.as_table([dataset.left_out] if dataset else [], "Rows left out"),
            notes=list(dict.fromkeys([*notes, *(dataset.step_notes if dataset else ())])),
            span=leading and leading[:2],
            caveats=self.caveats,
            flow=ledger.flow_table(read, dataset.stages if dataset else ()),
            merged=(dataset or Dataset("", pd.DataFrame(), (), files)).merged_table(),
        )

    @property
    def caveats(self) -> list[Caveat]:
        parts: Sequence[Dataset | Survey] = [self.dataset] if self.dataset else self.surveys
        return distinct_caveats(caveat for part in parts for caveat in part.caveats)


def load_inputs(
    plan: Plan,
    columns_of: Mapping[str, Sequence[Column]],
    frames: Mapping[str, pd.DataFrame],
    context: Context,
    language: Language,
    workers: Workers,
    announce: Callable[[str], object],
) -> dict[str, Loaded]:
    """Read every data set, and report the refusals of all in one go."""
    loaded: dict[str, Loaded] = {}
    refusals = []
    for name, transforms in plan.transforms.items():
        announce(f"Reading {name}")
        if any(side not in loaded for each in transforms for side in each.side_data.values()):
            continue  # Its refusal is already listed.
        try:
            needs = needs_of(name, plan, columns_of, name in frames)
            loaded[name] = Loaded(needs)
            if any(step.method.heavy and step.settings.by for step in steps_reading(name, plan)):
                workers.expect(sum(file.size for file in needs.files), context.cores)
            if not can_stream(needs, plan):
                dataset = read_dataset(raw_tables(needs, plan, frames.get(name)), needs.request)
                for each in transforms:
                    sides = {key: _whole(loaded[side]) for key, side in each.side_data.items()}
                    dataset = _transform(dataset, each, sides, plan, context, language)
                _make_ready(loaded[name], dataset, plan, columns_of, context)
        except TelrelError as error:
            loaded.pop(name, None)
            refusals.append(error)
    if refusals:
        raise refusals[0] if len(refusals) == 1 else InputError("\n".join(map(str, refusals)))
    return {name: loaded[name] for name in plan.config.data}


def refuse_problems(inputs: Sequence[Input]) -> None:
    problems = ledger.joined(each.problems.frame for each in inputs)
    if len(problems):
        lines = [ledger.describe(entry) for entry in problems.head(20).itertuples()]
        lines.append(f"--strict refuses data with problems, and this has {len(problems):,}.")
        raise InputError("\n".join(lines))


def _whole(loaded: Loaded) -> Dataset:
    assert loaded.dataset is not None
    return loaded.dataset


def _transform(
    dataset: Dataset,
    planned: PlannedTransform,
    sides: Mapping[str, Dataset],
    plan: Plan,
    context: Context,
    language: Language,
) -> Dataset:
    """Every figure would be wrong without a transform, so one that breaks stops the run."""
    try:
        return transformed(dataset, planned, sides, context, language)
    except InputError as error:
        if error.parameter is None:
            raise InputError(f"{error} (in the transform {planned.name})") from None
        key = error.parameter.split(".")
        origin = plan.layers.origin(*planned.path, key[0])
        raise InputError(
            f"{origin}: {dotted((*planned.path, planned.name, *key))}: {error}"
        ) from None
    except TelrelError:
        raise
    except Exception as error:
        said = f"{plan.layers.origin(*planned.path, 'use')}: the transform {planned.name} failed."
        raise InputError(f"{said} {Breakage.of(planned.plugin, error).message}") from error


def _make_ready(
    loaded: Loaded,
    dataset: Dataset,
    plan: Plan,
    columns_of: Mapping[str, Sequence[Column]],
    context: Context,
) -> None:
    name = dataset.name
    context = replace(context, transforms=tuple(each.name for each in plan.transforms[name]))
    context = replace(context, readers=[step.parameters for step in steps_reading(name, plan)])
    for prepare, plugin in loaded.needs.preparers.items():
        try:
            dataset = prepared(dataset, prepare, context, "Tidied")
        except TelrelError:
            raise
        except Exception as error:
            loaded.broken[prepare] = Breakage.of(plugin, error)
    dataset, loaded.coverage = within_period(dataset, plan, columns_of, context)
    if dataset.merged_into is not None:
        dataset = replace(dataset, frame=dataset.frame.assign(source_rows=dataset.source_rows()))
    loaded.dataset = dataset
