"""The status, and sentences that account for every rule and every finding."""

from collections.abc import Sequence

from telrel_core import RuleOutcome, Run, counted
from telrel_reports.pages.view import Verdict
from telrel_reports.pages.wording import in_a_row, quoted

_MOST_NAMED = 2
_LABELS = {"pass": "Pass", "warn": "Warning", "fail": "Fail", "incomplete": "Incomplete"}


def verdict(run: Run) -> Verdict:
    """There is a verdict only if some rule could have matched."""
    rules = list(run.rules.values())
    tested = [rule for rule in rules if was_tested(rule)]
    sentences = []
    if run.failures:
        sentences.append(f"{counted(len(run.failures), 'part')} of this run failed.")
    if not rules:
        sentences.append("No rules were configured, so nothing was tested for compliance.")
    elif tested:
        sentences += [_findings_of(tested), *_what_fails(tested)]
    sentences += [*_left_open(rules), *_not_tested(rules, run)]
    assessed = bool(tested or run.failures) or any(rule.missed for rule in rules)
    return Verdict(
        status=run.status,
        label=_LABELS[run.status] if assessed else "Not assessed",
        reason=" ".join(sentences),
        assessed=assessed,
    )


def was_tested(rule: RuleOutcome) -> bool:
    """Whether it had rows to judge, and the columns to judge them by."""
    return rule.tested and bool(rule.checked or len(rule))


def _findings_of(rules: Sequence[RuleOutcome]) -> str:
    def matched(severity: str) -> int:
        return sum(rule.matched for rule in rules if rule.severity == severity)

    counts = [
        (matched("fail"), "breach", "breaches"),
        (sum(sum(rule.missed.values()) for rule in rules), "missed deadline", ""),
        (matched("warn"), "warning", ""),
        (matched("info"), "finding for information", "findings for information"),
    ]
    found = in_a_row([counted(*count) for count in counts if count[0]])
    if not found:
        found = "no open findings" if any(rule.waived for rule in rules) else "no findings"
        if any(rule.undetermined or rule.maybe_missed for rule in rules):
            found += " among the cases that could be decided"
    return f"Testing against {counted(len(rules), 'rule')} gave {found}."


def _what_fails(rules: Sequence[RuleOutcome]) -> list[str]:
    titles = [rule.title for rule in rules if rule.weight("fail")[0]]
    is_news = len(rules) > 1 and 0 < len(titles) <= _MOST_NAMED
    return [f"It fails on {quoted(titles)}."] if is_news else []


def _left_open(rules: Sequence[RuleOutcome]) -> list[str]:
    counts = [
        (sum(rule.undetermined for rule in rules), "case"),
        (sum(sum(rule.maybe_missed.values()) for rule in rules), "deadline"),
    ]
    sentences = []
    if undecided := in_a_row([counted(*count) for count in counts if count[0]]):
        sentences.append(f"{undecided} could not be decided, and cannot be taken as compliant.")
    if waived := sum(rule.waived for rule in rules):
        sentences.append(f"{counted(waived, 'finding was', 'findings were')} waived.")
    return sentences


def _not_tested(rules: Sequence[RuleOutcome], run: Run) -> list[str]:
    lacking = sum(not rule.tested for rule in rules)
    idle = sum(rule.tested and not (was_tested(rule) or rule.error) for rule in rules)
    other = "other " if any(map(was_tested, rules)) else ""
    sentences = []
    if lacking:
        subject = counted(lacking, f"{other}rule was", f"{other}rules were")
        needs = "it needs" if lacking == 1 else "they need"
        sentences.append(f"{subject} not tested, as the data lacks columns that {needs}.")
    if idle:
        when = f" in {run.reporting_period.label}" if run.reporting_period else ""
        some = f"{counted(idle, f'{other}rule')} had no"
        subject = "No rule had any" if idle == len(rules) else some
        sentences.append(f"{subject} rows to test{when}.")
    return sentences
