"""What each data set must yield, and reading it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from telrel_core.config.plan import Plan, PlannedStep
from telrel_core.config.references import Reference
from telrel_core.intake.cells import Batch, RawTable
from telrel_core.intake.request import Request
from telrel_core.intake.sources.batches import read_files
from telrel_core.intake.sources.databases import read_query, read_source
from telrel_core.intake.sources.files import DataFile, find_files
from telrel_core.intake.sources.typed_formats import read_frame
from telrel_core.model.columns import Column, column_key, squeezed
from telrel_core.model.errors import ConfigError, suggest
from telrel_core.model.methods import Method, Prepare

_NUMERIC = {"number", "integer", "duration"}


@dataclass
class Needs:
    request: Request
    preparers: dict[Prepare, str] = field(default_factory=dict)
    """Each ``prepare`` once, with the name of its plugin."""
    files: Sequence[DataFile] = ()


def needs_of(
    name: str, plan: Plan, columns_of: Mapping[str, Sequence[Column]], given: bool
) -> Needs:
    """A data set is read once, with the columns of every step that it feeds."""
    settings = plan.config.data[name]
    columns: list[Column] = []
    direct: list[tuple[Method[Any], str]] = []
    for step in plan.steps.values():
        if root_of(step.data, plan) == name:
            # A step further down may get its columns from the metric before it.
            own = step.data.table is None
            columns += [replace(c, required=c.required and own) for c in columns_of[step.name]]
            direct.append((step.method, step.plugin))
        for parameter, reference in step.side_data.items():
            if reference == Reference(name):
                columns += step.method.side_inputs[parameter]
    for provided in (plan.registry.methods[method] for method in settings.read_as):
        columns += provided.item.columns
        direct.append((provided.item, provided.plugin))
    columns += [declared.column(key) for key, declared in settings.declare.items()]
    columns += _done_columns(name, plan, columns)
    if transforms := plan.transforms[name]:
        # A transform may make what a method needs. If none does, the step will say so.
        columns = [replace(column, required=False) for column in columns]
    for number, each in enumerate(transforms):
        own_columns = each.transform.columns_for(each.parameters)
        columns += [replace(c, required=c.required and not number) for c in own_columns]
    for owner, each in ((o, each) for o, all_its in plan.transforms.items() for each in all_its):
        for parameter in (key for key, side in each.side_data.items() if side == name):
            known = needs_of(owner, plan, columns_of, True).request.columns
            for column in each.transform.side_inputs[parameter](each.parameters):
                aliases = known.get(column_key(column.name), column).aliases
                columns.append(replace(column, aliases=(*column.aliases, *aliases)))

    paths = (path for path in plan.layers.history if path[:2] == ("data", name))
    origins = {".".join(map(str, path[2:])): plan.layers.origin(*path) for path in paths}
    merged = _merged(columns, origins.get("", name))
    request = Request(name, settings, merged, plan.config.timezone, plan.config.limits, origins)
    for word in settings.units:
        if request.spellings.get(squeezed(word)) != column_key(word):
            origin = request.origin(f"units.{word}")
            mend = suggest(word, request.columns)
            raise ConfigError(f'{origin}: no method reads a column "{word}". {mend}')
    if not (given or settings.path or settings.url or settings.kind):
        raise ConfigError(
            f'{request.origin("")}: the data set "{name}" has no rows to read. Add to your '
            f"config: data: {{{name}: {{path: {name}.csv}}}}."
        )
    preparers = {method.prepare: plugin for method, plugin in direct if method.prepare}
    return Needs(request, preparers, () if given else find_files(request, plan.layers.places))


def _done_columns(name: str, plan: Plan, declared: Sequence[Column]) -> list[Column]:
    """A column that a deadline names as ``done`` is read as a time, with no need to declare it."""
    config = plan.config
    taken = {*config.definitions, *config.thresholds}
    taken |= {word for column in declared for word in (column.name, *column.aliases)}
    taken |= {header for headers in config.data[name].columns.values() for header in headers}
    return [
        Column(word, "time", f"When {deadline.title or 'it'} was done.")
        for key, rule in config.rules.items()
        if root_of(plan.rule_data[key], plan) == name
        for deadline in rule.deadlines.values()
        if re.fullmatch(r'\w+|"[^"]+"', deadline.done or "")
        and squeezed(word := str(deadline.done).strip('"'))
        not in map(squeezed, (*taken, *rule.values, "null"))
    ]


def steps_reading(name: str, plan: Plan) -> list[PlannedStep]:
    """The steps whose rows are this data set's, directly or through metrics."""
    return [step for step in plan.steps.values() if root_of(step.data, plan) == name]


def root_of(reference: Reference, plan: Plan) -> str | None:
    """The data set whose rows these are, directly or through metrics."""
    while reference.table == "rows" and plan.steps[reference.name].is_metric:
        reference = plan.steps[reference.name].data
    return None if reference.table else reference.name


def raw_tables(needs: Needs, plan: Plan, frame: pd.DataFrame | None) -> Iterator[RawTable | Batch]:
    request = needs.request
    if frame is not None:
        yield read_frame(frame, request.name)
    elif request.settings.url:
        yield read_query(request, plan.layers.places)
    elif request.settings.kind:
        yield read_source(plan.registry.sources[request.settings.kind], request, plan.layers.places)
    yield from read_files(needs.files, request)


def _vagueness(column: Column) -> int:
    """Of two declarations of one column, the one that says more about its cells is followed."""
    if column.type == "text" and not column.choices:
        return 2
    return int(column.type == "number" and not column.unit)


def _merged(columns: Sequence[Column], origin: str) -> list[Column]:
    merged: dict[str, Column] = {}
    for column in columns:
        key = column_key(column.name)
        first, second = merged.get(key, column), column
        if _vagueness(first) > _vagueness(second):
            first, second = second, first
        kinds = {first.type, second.type}
        alike = len(kinds) == 1 or kinds <= _NUMERIC or second.type == "text"
        if not alike or (kinds == {"duration"} and len({first.unit, second.unit} - {""}) > 1):
            raise ConfigError(
                f'{origin}: "{key}" is read both as {first.type} and as {second.type}, or in two '
                "units. List the file as a second data set for one of the steps."
            )
        merged[key] = replace(
            first,
            required=first.required or second.required,
            aliases=tuple(dict.fromkeys([*first.aliases, *second.aliases])),
            **{
                bound: getattr(second, bound)
                for bound in ("minimum", "maximum", "above", "not_before", "blank")
                if getattr(first, bound) is None
            },
        )
    return list(merged.values())
