"""Running a plan's steps in order. One that breaks leaves a gap, and the rest go on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from telrel_core.config.origins import parameter_values
from telrel_core.config.plan import Plan, PlannedStep, parameter_path
from telrel_core.config.references import Reference
from telrel_core.config.validation_messages import dotted
from telrel_core.engine.blocks import Listed, Progress, block_results, concluded, listing_issues
from telrel_core.engine.contract import WrongShapeError
from telrel_core.engine.groups import Task
from telrel_core.engine.inputs import Loaded
from telrel_core.engine.needs import root_of
from telrel_core.engine.partitions import streamed_results, survey
from telrel_core.engine.selection import Selection, conform, undecided_doubts
from telrel_core.engine.where import Where, cut_side_inputs, narrowed
from telrel_core.engine.workers import Workers
from telrel_core.intake import ledger
from telrel_core.intake.dataset import Dataset, read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.typed_formats import read_frame
from telrel_core.model.columns import Column
from telrel_core.model.coverage import Coverage, extents_of, joined_extents
from telrel_core.model.errors import InputError, TelrelError, suggest
from telrel_core.model.methods import Context
from telrel_core.model.results import Caveat, Result, distinct_caveats
from telrel_core.model.runs import Failure, Step
from telrel_core.model.tables import Label, Table
from telrel_core.plugins.breakage import Breakage
from telrel_core.sql.expressions import Language


class GapError(Exception):
    """What a step or a rule would read is missing, because something before it broke."""


@dataclass(frozen=True)
class Rows:
    dataset: Dataset
    coverage: Coverage
    unpicked: pd.DataFrame | None = None
    """The rows before the first ``where`` that they came through."""


class StepRunner:
    def __init__(
        self,
        plan: Plan,
        inputs: Mapping[str, Loaded],
        context: Context,
        language: Language,
        workers: Workers,
    ) -> None:
        self.plan, self.inputs, self.workers = plan, inputs, workers
        self.context, self.language = context, language
        self.steps: dict[str, Step] = {}
        self.failures: list[Failure] = []
        self.problems: dict[str, list[pd.DataFrame]] = {name: [] for name in inputs}
        self._metric_rows: dict[str, Rows] = {}

    def run(self, announce: Callable[[str], Progress]) -> None:
        for step in self.plan.steps.values():
            listed, breakage = Listed(), None
            try:
                result = self._compute(step, listed, announce(f"Running {step.name}"))
            except InputError as error:
                raise self._located(step, error) from None
            except TelrelError:
                raise
            except GapError as gap:
                breakage = gap.args[0]
            except WrongShapeError as error:
                breakage = Breakage(f'The plugin "{step.plugin}" gave the wrong shape: {error}.')
            except (Exception, SystemExit) as error:
                breakage = Breakage.of(step.plugin, error)
            if breakage:
                result = Result("This step failed, and has no results.")
                self.failures.append(Failure(kind="step", name=step.name, **vars(breakage)))
            if root := root_of(step.data, self.plan):
                self.problems[root] += listed.problems
            else:
                listed.left_out += listed.problems
            self.steps[step.name] = Step(
                name=step.name,
                title=step.settings.title or step.method.title,
                method=step.method,
                plugin=step.plugin,
                data=str(step.data),
                where=step.settings.where,
                by=step.settings.by,
                parameters=parameter_values(step),
                result=result,
                left_out=ledger.as_table(listed.left_out, "Rows left out"),
                error=breakage.message if breakage else None,
                data_caveats=self._caveats_behind(step),
            )

    def _caveats_behind(self, step: PlannedStep) -> list[Caveat]:
        """Those of the data sets that it reads, directly or through other steps."""
        return distinct_caveats(
            caveat
            for ref in (step.data, *step.side_data.values())
            for caveat in (
                self.steps[ref.name].data_caveats if ref.table else self.inputs[ref.name].caveats
            )
        )

    def table(self, reference: Reference) -> Table:
        step = self.steps[reference.name]
        if step.error:
            raise GapError(Breakage(f'It reads the step "{step.name}", which failed.'))
        if reference.table not in step.tables:
            mend = suggest(str(reference.table), step.tables)
            message = f'the step "{step.name}" has no table "{reference.table}". {mend}'
            raise InputError(message, parameter="data")
        return step.tables[str(reference.table)]

    def traceable(self, reference: Reference) -> Rows | None:
        """The rows of a data set or of a metric, which can be traced to a file."""
        if reference.table is None:
            loaded = self.inputs[reference.name]
            assert loaded.dataset is not None
            return Rows(loaded.dataset, loaded.coverage)
        self.table(reference)
        return self._metric_rows.get(reference.name) if reference.table == "rows" else None

    def _rows(self, reference: Reference, columns: Sequence[Column], listed: Listed) -> Rows:
        if rows := self.traceable(reference):
            return rows
        config, name = self.plan.config, str(reference)
        request = Request(name, declared=columns, timezone=config.timezone, limits=config.limits)
        frame = self.table(reference).frame.reset_index(drop=True)
        dataset = read_dataset([read_frame(frame, name)], request)
        listed.left_out.append(dataset.problems)
        return Rows(dataset, Coverage(extents_of(dataset.frame)))

    def _compute(self, step: PlannedStep, listed: Listed, progress: Progress) -> Result:
        selection = Selection(step.columns, step.settings.where, step.settings.by, self.language)
        loaded = self.inputs.get(root_of(step.data, self.plan) or "")
        if loaded and step.method.prepare in loaded.broken:
            raise GapError(loaded.broken[step.method.prepare])
        if loaded and loaded.dataset is None:
            return self._streamed(step, loaded, selection, listed, progress)

        rows = self._rows(step.data, step.columns, listed)
        dataset, selected = rows.dataset, selection.apply(rows.dataset)
        listed.add(selected.issues, dataset, dataset.frame)
        where = selected.where
        if before := rows.coverage.where:
            both = f"({before}) and ({where.text})" if where else before
            where = Where.of(both, self.language, dataset)
        coverage = narrowed(rows.coverage, where, selected.extents)
        unpicked = dataset.frame if rows.unpicked is None else rows.unpicked
        inputs, notes = cut_side_inputs(self._side_inputs(step, listed), where, dataset, unpicked)
        task = self._task(step, selected.by, coverage, inputs).knowing(dataset)
        results = block_results(task, selected.frame, self.workers, progress)
        result = concluded(task, listing_issues(results, listed, dataset, selected.frame))
        doubts = undecided_doubts(selected, dataset, self.context.reporting_period)
        result = replace(result, caveats=[*doubts, *result.caveats])
        if step.is_metric:
            result = _with_headers(result, dataset)
            frame = result.tables["rows"].frame
            self._metric_rows[step.name] = Rows(
                replace(dataset, frame=frame), coverage, unpicked if where else None
            )
        notes += dataset.step_notes
        return _with_notes(result, step, len(selected.frame), len(dataset.frame), notes)

    def _streamed(
        self,
        step: PlannedStep,
        loaded: Loaded,
        selection: Selection,
        listed: Listed,
        progress: Progress,
    ) -> Result:
        surveys = loaded.surveys = survey(loaded.needs, selection, self.workers)
        loaded.coverage = Coverage(joined_extents(each.extents for each in surveys))
        first, parts = surveys[0].selected, (each.selected.extents or {} for each in surveys)
        extents = None if first.extents is None else joined_extents(parts)
        coverage = narrowed(loaded.coverage, first.where, extents)
        task = self._task(step, first.by, coverage, self._side_inputs(step, listed))
        results = streamed_results(
            loaded.needs, surveys, selection, task, listed, self.workers, progress
        )
        picked = sum(each.selected_rows for each in surveys)
        read = sum(each.file.rows for each in surveys)
        return _with_notes(concluded(task, results), step, picked, read, ())

    def _side_inputs(self, step: PlannedStep, listed: Listed) -> dict[str, pd.DataFrame]:
        inputs = {}
        for parameter, reference in step.side_data.items():
            columns = step.method.side_inputs[parameter]
            dataset = self._rows(reference, columns, listed).dataset
            inputs[parameter] = conform(dataset.frame, columns, dataset)
        return inputs

    def _task(
        self,
        step: PlannedStep,
        by: tuple[str, ...],
        coverage: Coverage,
        inputs: Mapping[str, pd.DataFrame],
    ) -> Task:
        context = replace(self.context, by=by, inputs=inputs, coverage=coverage)
        return Task(step.method, step.parameters, step.is_metric, context)

    def _located(self, step: PlannedStep, error: InputError) -> InputError:
        layers = self.plan.layers
        if error.parameter is None:
            column = f'"{error.column}" ' if error.column else ""
            return InputError(f'{column}{error} (in the step "{step.name}")')
        key = tuple(error.parameter.split("."))
        path = parameter_path(layers, step.name, step.method.name, key)
        path = path or ("steps", step.name, *key)
        return InputError(f"{layers.origin(*path)}: {dotted(path)}: {error}")


def _with_headers(result: Result, dataset: Dataset) -> Result:
    """A column that passed through is shown under the header that the user gave it."""
    table = result.tables["rows"]
    passed = {
        c.column: Label(c.header) for c in dataset.files[0].columns if c.header and not c.declared
    }
    spoken = {name: label for name, label in passed.items() if label.text != name}
    labelled = replace(table, labels={**spoken, **table.labels})
    return replace(result, tables={**result.tables, "rows": labelled})


def _with_notes(
    result: Result, step: PlannedStep, picked: int, rows: int, others: Sequence[str]
) -> Result:
    where = step.settings.where
    own = [f"This step takes the {picked:,} of {rows:,} rows where {where}."] if where else []
    return replace(result, notes=list(dict.fromkeys([*own, *result.notes, *others])))
