"""Handing each rule the table that it reads."""

from dataclasses import replace
from datetime import datetime

import pandas as pd

from telrel_core.config.references import Reference
from telrel_core.engine.needs import root_of
from telrel_core.engine.period_cut import dated_columns
from telrel_core.engine.steps import GapError, StepRunner
from telrel_core.engine.where import evaluator_for
from telrel_core.model.columns import column_key
from telrel_core.model.errors import ConfigError, InputError
from telrel_core.model.findings import RuleOutcome
from telrel_core.model.runs import Failure
from telrel_core.rules.judging import judge, unjudged
from telrel_core.rules.subjects import Subject
from telrel_core.sql.expressions import Evaluator

_PERIOD_NAMES = ("period", "year", "quarter", "month", "week", "day")


def apply_rules(runner: StepRunner, as_of: datetime) -> dict[str, RuleOutcome]:
    plan, faults = runner.plan, []
    outcomes: dict[str, RuleOutcome] = {}
    for reference in dict.fromkeys(plan.rule_data.values()):
        rules = {n: plan.config.rules[n] for n, ref in plan.rule_data.items() if ref == reference}
        try:
            subject = _subject(runner, reference)
            scope, period = runner.language.scope, runner.context.reporting_period
            outcomes |= judge(rules, subject, scope, as_of, period, plan.layers.origin)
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
            evaluator_for(dataset, runner.language),
            dataset.row_names,
            ["id"] if "id" in frame else [],
            next((name for name in [*declared, *dated_columns(frame)] if name in frame), None),
            labels,
            dataset.dated_by,
        )
    table = runner.table(reference)
    frame = table.frame.reset_index(drop=True)
    by = {column_key(name) for name in runner.steps[reference.name].by}
    periods = [
        name for name in dated_columns(frame) if isinstance(frame[name].dtype, pd.PeriodDtype)
    ]
    keys = [name for name in frame if column_key(name) in by]
    keys += periods[:1] if reference.table != "summary" else []

    def row_names(index: pd.Index) -> pd.Series:
        numbers = pd.Series(index + 1, index).astype("str")
        return pd.Series(reference.name, index, "str") if len(frame) == 1 else "row " + numbers

    evaluator = Evaluator(frame, runner.language)
    ids = ["id"] if "id" in frame else list(dict.fromkeys(keys))
    # Any other date in a result, such as when a route fills, does not say what the row is about.
    about = (name for name in periods if name in _PERIOD_NAMES and reference.table != "summary")
    dated_by = next(iter(dated_columns(frame)), None)
    return Subject(
        frame, evaluator, row_names, ids, dated_by, labels, next(about, None), table.unjudged
    )
