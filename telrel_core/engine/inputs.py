"""A run's data sets: read, prepared, and accounted for."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from telrel_core.config.plan import Plan
from telrel_core.engine.needs import Needs, needs_of, raw_tables
from telrel_core.engine.partitions import Survey, can_stream
from telrel_core.intake import ledger
from telrel_core.intake.dataset import Dataset, read_dataset
from telrel_core.model.columns import Column, column_key
from telrel_core.model.coverage import Extents, extents_of
from telrel_core.model.errors import InputError, TelrelError
from telrel_core.model.methods import Context, Prepare
from telrel_core.model.runs import Input
from telrel_core.plugins.breakage import Breakage


@dataclass
class Loaded:
    """One data set. ``dataset`` is None if it is streamed, and then ``surveys`` describe it."""

    needs: Needs
    dataset: Dataset | None = None
    extents: Extents = field(default_factory=dict)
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
        leading = self.extents.get(next(times, ""))
        notes = [note for part in parts for note in part.notes]
        return Input(
            name=request.name,
            files=files,
            rows=sum(file.rows for file in files) if self.rows is None else self.rows,
            problems=ledger.as_table([*(p.problems for p in parts), *found_by_steps], "Problems"),
            left_out=ledger.as_table([dataset.left_out] if dataset else [], "Rows left out"),
            notes=list(dict.fromkeys([*notes, *(dataset.step_notes if dataset else ())])),
            span=leading and leading[:2],
        )


def load_inputs(
    plan: Plan,
    columns_of: Mapping[str, Sequence[Column]],
    frames: Mapping[str, pd.DataFrame],
    announce: Callable[[str], object],
) -> dict[str, Loaded]:
    """Read every data set, and report the refusals of all in one go."""
    loaded, refusals = {}, []
    for name in plan.config.data:
        announce(f"Reading {name}")
        try:
            needs = needs_of(name, plan, columns_of, name in frames)
            loaded[name] = _load(needs, plan, frames.get(name))
        except TelrelError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0] if len(refusals) == 1 else InputError("\n".join(map(str, refusals)))
    return loaded


def refuse_problems(inputs: Sequence[Input]) -> None:
    problems = ledger.joined(each.problems.frame for each in inputs)
    if len(problems):
        lines = [ledger.describe(entry) for entry in problems.head(20).itertuples()]
        lines.append(f"--strict refuses data with problems, and this has {len(problems):,}.")
        raise InputError("\n".join(lines))


def _load(needs: Needs, plan: Plan, frame: pd.DataFrame | None) -> Loaded:
    loaded = Loaded(needs)
    if can_stream(needs, plan):
        return loaded
    dataset = read_dataset(raw_tables(needs, plan, frame), needs.request)
    context = Context(timezone=plan.config.timezone, limits=plan.config.limits)
    for prepare, plugin in needs.preparers.items():
        try:
            dataset = dataset.prepared(prepare, context)
        except TelrelError:
            raise
        except Exception as error:
            loaded.broken[prepare] = Breakage.of(plugin, error)
    loaded.dataset, loaded.extents = dataset, extents_of(dataset.frame)
    return loaded
