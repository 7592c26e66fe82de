"""Applying the rules of one table."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from telrel_core.config.keys import Rule
from telrel_core.model.columns import column_key
from telrel_core.model.errors import ConfigError, listing
from telrel_core.model.findings import PLACEHOLDER, RuleOutcome
from telrel_core.model.reporting_period import ReportingPeriod
from telrel_core.model.tables import Label
from telrel_core.rules.compiling import Compiled, KeyedError, compile_rule
from telrel_core.rules.deadlines import Duties, duties_of
from telrel_core.rules.reach import lacking_columns
from telrel_core.rules.subjects import Subject, row_ids
from telrel_core.sql.expressions import Scope
from telrel_core.sql.queries import Term
from telrel_core.sql.sandbox import LimitExceededError

_SHOWN_BY_DEFAULT = 4


def unjudged(name: str, rule: Rule) -> RuleOutcome:
    dates = (("from", rule.from_), ("until", rule.until))
    return RuleOutcome(
        name=name,
        title=rule.title or name,
        severity=rule.severity,
        citation=rule.citation,
        data=rule.data,
        when=rule.when.strip(),
        in_force=" ".join(f"{word} {day}" for word, day in dates if day),
        thresholds=rule.thresholds,
    )


def judge(
    rules: Mapping[str, Rule],
    subject: Subject,
    scope: Scope,
    as_of: datetime,
    period: ReportingPeriod | None,
    origin: Callable[..., str],
) -> dict[str, RuleOutcome]:
    """All conditions go in one query, so that what they share is computed once."""
    faults: list[str] = []

    def fault(name: str, key: str, error: Exception) -> None:
        faults.append(f"{origin('rules', name, *key.split('.'))}: rules.{name}.{key}: {error}")

    compiled = {}
    for name, rule in rules.items():
        try:
            compiled[name] = compile_rule(rule, subject, scope)
        except KeyedError as error:
            fault(name, error.args[1], error.args[0])
    try:
        together = subject.evaluator.verdicts(each.when for each in compiled.values())
        verdicts = dict(zip(compiled, together, strict=True))
    except LimitExceededError as error:
        raise ConfigError(
            f"{origin('rules', *list(rules)[:1])}: {listing(rules)}: {error}"
        ) from None
    except ValueError:
        verdicts = {}
    outcomes = {}
    for name, each in compiled.items():
        key = "when"
        try:
            verdict = verdicts[name] if verdicts else subject.evaluator.verdicts([each.when])[0]
            if subject.unjudged:
                verdict = verdict.mask(verdict.isna() & subject.frame[subject.unjudged], False)
            key = "at"
            verdict = _while_in_force(verdict, rules[name], each, subject, as_of)
            is_history = _is_history(rules[name], each, subject, period)
            key, duties = "deadlines", None
            if rules[name].deadlines:
                when = verdict, is_history, as_of, period
                duties = duties_of(rules[name], subject.evaluator, each.scope, each.items, *when)
            key = "values"
            outcomes[name] = _judged(name, rules[name], each, verdict, is_history, duties, subject)
        except ValueError as error:
            fault(name, key, error)
    if faults:
        raise ConfigError(*faults)
    return outcomes


def _is_history(
    rule: Rule, compiled: Compiled, subject: Subject, period: ReportingPeriod | None
) -> np.ndarray:
    if period and rule.at and compiled.at:
        return period.before(_dates(compiled.at, subject, np.arange(len(subject.frame))))
    if period and subject.history_by:
        return period.before(subject.frame[subject.history_by])
    return np.zeros(len(subject.frame), bool)


def _dates(at: Term, subject: Subject, rows: np.ndarray) -> pd.Series:
    if at.column:
        return subject.frame[at.column].iloc[rows]
    return subject.evaluator.evaluate([at], rows)[0]


def _judged(
    name: str,
    rule: Rule,
    compiled: Compiled,
    verdict: pd.Series,
    is_history: np.ndarray,
    duties: Duties | None,
    subject: Subject,
) -> RuleOutcome:
    """An earlier row is a finding only for a deadline that still bears on the period."""
    is_past = is_history.copy()
    if duties is not None:
        is_past[duties.rows] = False
        if rule.findings == "missed":
            verdict = verdict & duties.any_missed(len(verdict)).array
    earlier = int(verdict.to_numpy(bool, na_value=True)[is_past].sum())
    outcome = _outcome(name, rule, compiled, verdict & ~is_past, subject, is_past)
    # Where every row was cleared, that may be for what the cells say: then the rule was tested.
    cells = subject.frame if verdict.hasnans else None
    lacks = [] if verdict.any() else lacking_columns(compiled.conditions, cells)
    outcome = replace(outcome, earlier=earlier, tested=not lacks, lacks=lacks)
    if duties is None:
        return outcome
    ids = row_ids(subject, compiled.ids, duties.rows).array
    waivers = pd.Series(None, range(len(ids)), "str")
    if rule.waive:
        waivers = pd.Series(ids).str.replace(" ", "").map(_reasons(rule)).astype("str")
    table = duties.table.assign(rule=name, id=ids, waiver=waivers)
    table["open"] &= waivers.isna()
    # Where the findings are the missed deadlines, they have counted already.
    severities = table["severity"][waivers.isna() & (rule.findings == "all")]
    missed = duties.missed[severities.index]
    return replace(
        outcome,
        missed=severities[missed.fillna(False)].value_counts().to_dict(),
        maybe_missed=severities[missed.isna()].value_counts().to_dict(),
        _deadlines=table,
    )


def _reasons(rule: Rule) -> dict[str, str]:
    """Spaces do not count, so that 2025Q1 waives 2025 Q1."""
    return {name.replace(" ", ""): reason for name, reason in rule.waive.items()}


def _while_in_force(
    verdict: pd.Series, rule: Rule, compiled: Compiled, subject: Subject, as_of: datetime
) -> pd.Series:
    """A row of unknown date may or may not fall under the rule, so it cannot be cleared."""
    if not (rule.from_ or rule.until):
        return verdict
    rows = np.flatnonzero(verdict.fillna(True))
    if compiled.at is None:
        dates = pd.Series(as_of, verdict.index[rows])
    else:
        dates = _dates(compiled.at, subject, rows)
    ends = dates
    if isinstance(dates.dtype, pd.PeriodDtype):
        dates, ends = dates.dt.start_time, dates.dt.end_time
    if not pd.api.types.is_datetime64_any_dtype(dates):
        raise ValueError("this must name a column of times or periods.")
    clock = dates.dt.tz_localize(None)
    in_force = pd.Series(True, dates.index, "boolean")
    if rule.from_:
        in_force &= ends.dt.tz_localize(None) >= pd.Timestamp(rule.from_)
    if rule.until:
        in_force &= clock - timedelta(days=1) < pd.Timestamp(rule.until)
    verdict = verdict.copy()
    verdict.iloc[rows] = (verdict.iloc[rows] & in_force.mask(dates.isna())).array
    return verdict


def _outcome(
    name: str,
    rule: Rule,
    compiled: Compiled,
    verdict: pd.Series,
    subject: Subject,
    is_past: np.ndarray,
) -> RuleOutcome:
    rows = np.flatnonzero(verdict.to_numpy(bool, na_value=True))
    undecided = verdict.isna().to_numpy()[rows]
    ids = row_ids(subject, compiled.ids, rows)
    reasons = _reasons(rule)
    waived = np.zeros(len(rows), bool)
    if reasons:
        waived = ids.str.replace(" ", "").isin(list(reasons)).to_numpy()
    order = np.argsort(2 * waived + undecided, kind="stable")
    rows, undecided, waived, ids = rows[order], undecided[order], waived[order], ids.iloc[order]

    computed = {k: t for k, t in compiled.values.items() if not t.column and t.constant is None}
    found = dict(zip(computed, subject.evaluator.evaluate(computed.values(), rows), strict=True))
    constants = {k: t.constant for k, t in compiled.values.items() if t.constant is not None}
    shown = (
        rule.show
        if rule.show is not None
        else [*rule.values, *(t.name for t in compiled.when.uses)]
    )
    values = {
        key: (found[key] if key in found else subject.frame[term.column].iloc[rows]).array
        for key, term in compiled.values.items()
        if key not in constants
    }
    outcomes = pd.Categorical.from_codes(undecided.astype(np.int8), ["matched", "undetermined"])
    waivers = pd.Series(None, range(len(rows)), "str")
    used = ids[waived].str.replace(" ", "")
    waivers[waived] = used.map(reasons).to_numpy()
    unused = reasons.keys() - set(used)
    if unused and is_past.any():
        unused -= set(row_ids(subject, compiled.ids, np.flatnonzero(is_past)).str.replace(" ", ""))
    idle = [name for name in rule.waive if name.replace(" ", "") in unused]
    notes = [f"The waiver for {listing(sorted(idle), 20)} matches no finding."] if idle else []
    if (rule.from_ or rule.until) and compiled.at is None:
        notes.append("The table has no dates, so the rule's dates are judged at as_of.")
    return replace(
        unjudged(name, rule),
        thresholds={**rule.thresholds, **constants},
        checked=int((~is_past).sum()),
        matched=int((~undecided & ~waived).sum()),
        undetermined=int((undecided & ~waived).sum()),
        waived=int(waived.sum()),
        notes=notes,
        _message=(rule.message or PLACEHOLDER.sub("", rule.title or rule.when)).strip(),
        _verdicts=pd.DataFrame({"id": ids.array, "outcome": outcomes, "waiver": waivers}),
        _values=pd.DataFrame(values, pd.RangeIndex(len(rows)), copy=False),
        _show=[key for key in dict.fromkeys(shown) if key in values][
            : None if rule.show else _SHOWN_BY_DEFAULT
        ],
        _labels={
            **subject.labels,
            **{column_key(key): Label(text) for key, text in rule.labels.items()},
        },
    )
