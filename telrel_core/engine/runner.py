"""One whole run: inputs, then steps, then rules."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas as pd

from telrel_core.columns import Column, column_key
from telrel_core.config.plan import Plan
from telrel_core.config.references import Reference
from telrel_core.config.settings import resolved_settings
from telrel_core.engine.computing import Progress
from telrel_core.engine.groups import group_names
from telrel_core.engine.inputs import Loaded, load_inputs, refuse_problems
from telrel_core.engine.reading import root_of
from telrel_core.engine.selection import evaluator_for, find_column
from telrel_core.engine.steps import GapError, StepRunner
from telrel_core.engine.workers import Workers
from telrel_core.errors import ConfigError, InputError, suggest
from telrel_core.rules.expressions import Evaluator, Scope
from telrel_core.rules.findings import RuleOutcome
from telrel_core.rules.judging import Subject, judge, unjudged
from telrel_core.runs import Failure, Input, Run, Step

MOST_PARTS = 500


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
            for scope, confined in _parts(plan, inputs)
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
    runner = StepRunner(plan, loaded, scope, workers)
    runner.run(options.announce)
    inputs = {name: each.record(runner.problems[name]) for name, each in loaded.items()}
    if options.strict:
        refuse_problems(list(inputs.values()))
    _check_sections(plan, runner.steps)
    options.announce("Applying rules")
    rules = _apply_rules(runner, as_of)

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


def _apply_rules(runner: StepRunner, as_of: datetime) -> dict[str, RuleOutcome]:
    plan, faults = runner.plan, []
    outcomes: dict[str, RuleOutcome] = {}
    for reference in dict.fromkeys(plan.rule_data.values()):
        rules = {n: plan.config.rules[n] for n, ref in plan.rule_data.items() if ref == reference}
        try:
            subject = _subject(runner, reference)
            outcomes |= judge(rules, subject, runner.scope, as_of, plan.layers.origin)
        except GapError as gap:
            for name, rule in rules.items():
                outcomes[name] = replace(unjudged(name, rule), error=gap.args[0].message)
                runner.failures.append(Failure(kind="rule", name=name, **vars(gap.args[0])))
        except InputError as error:
            faults += [f"{plan.layers.origin('rules', name, 'data')}: {error}" for name in rules]
        except ConfigError as error:
            faults.append(str(error))
    if faults:
        raise ConfigError(*faults)
    return outcomes


def _subject(runner: StepRunner, reference: Reference) -> Subject:
    config = runner.plan.config
    if reference.table is None:
        for breakage in runner.inputs[reference.name].broken.values():
            raise GapError(breakage)
    labels = runner.table(reference).labels if reference.table else {}
    rows = runner.traceable(reference)
    if rows and root_of(reference, runner.plan):
        dataset, frame = rows.dataset, rows.dataset.frame
        declared = [column_key(c.name) for c in dataset.declared if c.type in ("time", "period")]
        return Subject(
            frame,
            evaluator_for(dataset, config.timezone, config.limits),
            dataset.row_names,
            ["id"] if "id" in frame else [],
            next((name for name in [*declared, *_dated(frame)] if name in frame), None),
            labels,
        )
    frame = runner.table(reference).frame.reset_index(drop=True)
    by = {column_key(name) for name in runner.steps[reference.name].by}
    periods = [name for name in _dated(frame) if isinstance(frame[name].dtype, pd.PeriodDtype)]
    keys = [name for name in frame if column_key(name) in by]
    keys += periods[:1] if reference.table != "summary" else []

    def row_names(index: pd.Index) -> pd.Series:
        numbers = pd.Series(index + 1, index).astype("str")
        return pd.Series(reference.name, index, "str") if len(frame) == 1 else "row " + numbers

    evaluator = Evaluator(frame, timezone=config.timezone, limits=config.limits)
    ids = ["id"] if "id" in frame else list(dict.fromkeys(keys))
    return Subject(frame, evaluator, row_names, ids, next(iter(_dated(frame)), None), labels)


def _dated(frame: pd.DataFrame) -> list[str]:
    kinds = frame.dtypes.items()
    return [name for name, kind in kinds if isinstance(kind, pd.DatetimeTZDtype | pd.PeriodDtype)]


def _parts(
    plan: Plan, inputs: Mapping[str, Loaded]
) -> Iterator[tuple[dict[str, str], dict[str, Loaded]]]:
    """For each value of ``report.for_each``, the inputs cut to it."""
    wanted = plan.config.report.for_each
    if wanted is None:
        return
    names, refusal = {}, "there is no data set."
    for name, loaded in inputs.items():
        assert loaded.dataset is not None
        frame = loaded.dataset.frame
        try:
            codes, values = pd.factorize(
                frame[find_column(wanted, frame, loaded.dataset, "")], use_na_sentinel=False
            )
        except InputError as error:
            refusal = str(error)
            continue
        names[name] = pd.Series(pd.array(group_names(pd.DataFrame(values)))[codes], frame.index)
    values = sorted({value for each in names.values() for value in each.unique()})
    origin = plan.layers.origin("report", "for_each")
    if not names:
        raise ConfigError(f"{origin}: report.for_each: {refusal}")
    if len(values) > MOST_PARTS:
        raise ConfigError(f"{origin}: {len(values):,} reports are over {MOST_PARTS}. Use by.")
    for value in values:
        yield (
            {wanted: value},
            {
                name: loaded.confined(wanted, names[name] == value)
                if name in names
                else loaded.shared(wanted)
                for name, loaded in inputs.items()
            },
        )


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
