"""One whole run: inputs, then steps, then rules."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from telrel_core.config.origins import resolved_settings
from telrel_core.config.plan import Plan
from telrel_core.engine.blocks import Progress
from telrel_core.engine.for_each import scoped_inputs
from telrel_core.engine.inputs import Loaded, load_inputs, refuse_problems
from telrel_core.engine.rule_tables import apply_rules
from telrel_core.engine.steps import StepRunner
from telrel_core.engine.workers import Workers
from telrel_core.model.columns import Column
from telrel_core.model.errors import ConfigError, suggest
from telrel_core.model.runs import Input, Run, Step
from telrel_core.sql.expressions import Language, Scope


@dataclass(frozen=True)
class Options:
    frames: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    strict: bool = False
    workers: int | None = None
    scheduler: str | None = None
    created: datetime | None = None
    announce: Callable[[str], Progress] = lambda _: lambda _: None
    """Is told of each piece of work as it begins."""


def execute(plan: Plan, config_path: Path, options: Options) -> Run:
    if not plan.steps and not plan.config.rules:
        raise ConfigError(f"{plan.layers.top}: there is nothing to do. Add steps or rules.")
    options = replace(options, created=options.created or _now())
    loose = [plugin.module for plugin in plan.registry.plugins if plugin.from_file]
    with Workers(options.workers, options.scheduler, loose) as workers:
        inputs = load_inputs(plan, _columns_by_step(plan), options.frames, options.announce)
        if options.strict:
            refuse_problems([each.record([]) for each in inputs.values()])
        run = _evaluate(plan, config_path, inputs, workers, options)
        parts = [
            replace(_evaluate(plan, config_path, confined, workers, options), scope=scope)
            for scope, confined in scoped_inputs(plan, inputs)
        ]
    return replace(run, parts=parts)


def _evaluate(
    plan: Plan, config_path: Path, loaded: Mapping[str, Loaded], workers: Workers, options: Options
) -> Run:
    config, places, zone = plan.config, plan.layers.places, ZoneInfo(plan.config.timezone)
    assert options.created is not None
    as_of = config.as_of or options.created
    as_of = as_of.astimezone(zone) if as_of.tzinfo else as_of.replace(tzinfo=zone)
    scope = Scope({"as_of": as_of, **config.thresholds}, config.definitions)
    runner = StepRunner(plan, loaded, Language(scope, config.timezone, config.limits), workers)
    runner.run(options.announce)
    inputs = {name: each.record(runner.problems[name]) for name, each in loaded.items()}
    if options.strict:
        refuse_problems(list(inputs.values()))
    _check_sections(plan, runner.steps)
    options.announce("Applying rules")
    rules = apply_rules(runner, as_of)

    files = {key: getattr(config.report, key) for key in ("templates", "logo")}
    located = {key: places.locate(str(path)) for key, path in files.items() if path}
    own_templates = [located["templates"]] if "templates" in located else []
    data_files = [file.path for each in loaded.values() for file in each.needs.files]
    return Run(
        title=config.title,
        operator=config.operator,
        period=config.period or _span_of(inputs),
        timezone=config.timezone,
        created=options.created.astimezone(zone),
        as_of=as_of,
        inputs=inputs,
        steps={name: runner.steps[name] for name in config.steps},
        rules={name: rules[name] for name in config.rules},
        notices=config.notices,
        settings=resolved_settings(plan),
        versions=plan.registry.versions,
        config=plan.layers.tree,
        config_path=config_path,
        report=config.report.model_copy(update=located),
        template_folders=own_templates + plan.registry.template_folders,
        failures=runner.failures,
        _registry=plan.registry,
        _input_paths=[*plan.layers.files, *data_files, *located.values()],
    )


def _columns_by_step(plan: Plan) -> dict[str, list[Column]]:
    columns = {}
    for name, step in plan.steps.items():
        try:
            columns[name] = step.columns
        except Exception:
            columns[name] = []  # It raises again when the step runs, and is reported there.
    return columns


def _check_sections(plan: Plan, steps: Mapping[str, Step]) -> None:
    """Which tables a step has is known only once it has run."""
    faults = [
        f'{plan.layers.origin("report", "sections", name, "tables")}: the step "{name}" has no '
        f'table "{table}". {suggest(table, steps[name].tables)}'
        for name, section in plan.config.report.sections.items()
        if name in steps and not steps[name].error
        for table in section.tables or ()
        if table not in steps[name].tables
    ]
    if faults:
        raise ConfigError(*faults)


def _span_of(inputs: Mapping[str, Input]) -> str:
    span = next((each.span for each in inputs.values() if each.span), None)
    return f"{span[0]:%Y-%m-%d} to {span[1]:%Y-%m-%d}" if span else ""


def _now() -> datetime:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.now(UTC).replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise ConfigError(f"SOURCE_DATE_EPOCH is {epoch!r}, not seconds since 1970.") from None
