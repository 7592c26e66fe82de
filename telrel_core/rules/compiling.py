"""From a rule as it is written to terms on one table, with each fault at its key."""

from dataclasses import dataclass

from telrel_core.config.keys import Rule
from telrel_core.model.findings import PLACEHOLDER
from telrel_core.rules.deadlines import deadline_names
from telrel_core.rules.subjects import Subject
from telrel_core.sql.expressions import Scope
from telrel_core.sql.queries import Term


@dataclass(frozen=True)
class Compiled:
    when: Term
    values: dict[str, Term]
    ids: list[str]
    at: Term | None
    scope: Scope
    conditions: list[Term]
    """All that must be true of a row for it to be a finding."""
    items: dict[str, Term]
    """What its filings must hold, by the SQL for each."""


class KeyedError(Exception):
    """A fault, and the key of the rule in which it lies."""


def compile_rule(rule: Rule, subject: Subject, outer: Scope) -> Compiled:
    evaluator, at = subject.evaluator, rule.at or subject.dated_by
    scope = Scope(rule.thresholds, rule.values | deadline_names(rule, at), outer)

    def named(word: str, key: str, within: Scope | None = scope) -> Term:
        try:
            return evaluator.named(word, within)
        except ValueError as error:
            raise KeyedError(error, key) from None

    items: dict[str, Term] = {}
    for name, deadline in rule.deadlines.items():
        for part in ("when", "waits", "limit", "done"):
            named(f"{name}.{part}", f"deadlines.{name}.{part.replace('limit', 'due')}")
        for heading, sql in deadline.items.items():
            try:
                items[sql] = items.get(sql) or evaluator.expression(sql or "null", scope)
            except ValueError as error:
                raise KeyedError(error, f"deadlines.{name}.items.{heading}") from None
    values = {name: named(name, f"values.{name}") for name in rule.values}
    try:
        when = evaluator.expression(rule.when, scope)
    except ValueError as error:
        raise KeyedError(error, "when") from None
    for word in rule.show or ():
        values[word] = named(word, "show")
    for word, _ in PLACEHOLDER.findall(rule.message or ""):
        if word != "id":
            values[word] = named(word, "message")
    # What the condition names, and the cells and thresholds behind that and behind the values.
    behind = [term for each in (when, *values.values()) for term in each.with_all_it_uses()]
    causes = [term for term in behind if term.column or term.constant is not None]
    causes = [term for term in when.uses if term.uses] + causes
    values = {term.name: term for term in causes if term not in values.values()} | values
    if "source_rows" in subject.frame:
        values["source_rows"] = named("source_rows", "when", None)
    ids = [named(word, "id", None).column for word in rule.id]
    dated = named(at, "at") if at and (rule.at or rule.from_ or rule.until) else None
    missed = [named("deadlines.missed", "deadlines")] if rule.findings == "missed" else []
    id_columns = [name for name in ids if name] or subject.id_columns
    return Compiled(when, values, id_columns, dated, scope, [when, *missed], items)
