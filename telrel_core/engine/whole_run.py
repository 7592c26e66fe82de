"""One whole run: inputs, then steps, then rules."""

import os
import re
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
from telrel_core.intake.values.periods import parse_period
from telrel_core.model.columns import Column
from telrel_core.model.errors import ConfigError, suggest
from telrel_core.model.methods import Context
from telrel_core.model.reporting_period import ReportingPeriod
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
    config, zone = plan.config, ZoneInfo(plan.config.timezone)
    options = replace(options, created=options.created or _now())
    as_of = config.as_of or options.created
    assert as_of is not None
    as_of = as_of.astimezone(zone) if as_of.tzinfo else as_of.replace(tzinfo=zone)
    names = {"as_of": as_of, "report.operator": config.operator or None, **config.thresholds}
    shared = Scope(names, config.definitions)
    language = Language(shared, config.timezone, config.limits, config.exact_labels)
    context = Context(
        timezone=config.timezone,
        limits=config.limits,
        method_parameters=plan.method_parameters,
        as_of=pd.Timestamp(as_of),
        reporting_period=_reporting_period(plan, as_of),
    )
    loose = [plugin.module for plugin in plan.registry.plugins if plugin.from_file]
    with Workers(options.workers, options.scheduler, loose) as workers:

        def evaluate(scope: Mapping[str, str], loaded: Mapping[str, Loaded]) -> Run:
            runner = StepRunner(plan, loaded, replace(context, scope=scope), language, workers)
            return replace(_evaluate(runner, config_path, options), scope=scope)

        columns = _columns_by_step(plan)
        inputs = load_inputs(
            plan, columns, options.frames, context, language, workers, options.announce
        )
        if options.strict:
            refuse_problems([each.record([]) for each in inputs.values()])
        run = evaluate({}, inputs)
        parts = [evaluate(scope, its) for scope, its in scoped_inputs(plan, inputs)]
    return replace(run, parts=parts)


def _reporting_period(plan: Plan, as_of: datetime) -> ReportingPeriod | None:
    def period(text: str) -> pd.Period:
        if match := re.fullmatch(
            r"(last|this)[ _-](week|month|quarter|year)", text.lower().strip()
        ):
            return pd.Period(as_of.date(), match[2][0].upper()) - int(match[1] == "last")
        return parse_period(text)

    if (stated := plan.config.reporting_period) is None:
        return None
    said = f"{plan.layers.origin('reporting_period')}: reporting_period"
    try:
        ends = (stated, stated) if isinstance(stated, str) else (stated.from_, stated.to)
        first, last = map(period, ends)
    except ValueError as error:
        raise ConfigError(f'{said}: {error}; or as "last quarter" or "last month".') from None
    if first.start_time > last.end_time:
        raise ConfigError(f"{said}: from ({ends[0]}) comes after to ({ends[1]}).")
    return ReportingPeriod(first, last, plan.config.timezone)


def _evaluate(runner: StepRunner, config_path: Path, options: Options) -> Run:
    plan, loaded, period = runner.plan, runner.inputs, runner.context.reporting_period
    config, places, as_of = plan.config, plan.layers.places, runner.context.as_of.to_pydatetime()
    assert options.created is not None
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
        period=_label(plan, period) or _span_of(inputs),
        timezone=config.timezone,
        created=options.created.astimezone(ZoneInfo(config.timezone)),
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
        reporting_period=period,
        proposed=config.proposed,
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


def _label(plan: Plan, period: ReportingPeriod | None) -> str:
    """A label that was written for one period must not head the report of another."""
    label = plan.config.period
    if period is None or not label:
        return period.label if period else label
    try:
        return label if parse_period(label) == period.first == period.last else period.label
    except ValueError:
        return f"{label} ({period.label})"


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
