"""The first page: the status and why, the figures that matter, and what needs action."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice, zip_longest
from typing import TypeVar

import pandas as pd

from telrel_core import KeyFigure, RuleOutcome, Run, counted, format_value
from telrel_reports.view import Action, Figure, Rule, Section, Verdict

T = TypeVar("T")

_MOST_FIGURES = 6
_MOST_ACTIONS = 8
_LABELS = {"pass": "Pass", "warn": "Warning", "fail": "Fail", "incomplete": "Incomplete"}


def verdict(run: Run) -> Verdict:
    """The status, with sentences that account for every finding."""
    rules = list(run.rules.values())
    tested = any(rule.checked for rule in rules)
    sentences = []
    if run.failures:
        sentences.append(f"{counted(len(run.failures), 'part')} of this run failed.")
    if not rules:
        sentences.append("No rules were configured, so nothing was tested for compliance.")
    elif not tested:
        sentences.append("No rule had any rows to test.")
    else:
        sentences += _account_of(rules)
    assessed = tested or run.status != "pass"
    return Verdict(
        status=run.status,
        label=_LABELS[run.status] if assessed else "Not assessed",
        reason=" ".join(sentences),
        assessed=assessed,
    )


def key_figures(run: Run, sections: Sequence[Section]) -> list[Figure]:
    """A few figures. Plugins take turns, and so do each plugin's steps, in the report's order."""
    offers: dict[str, list[list[Figure]]] = {}
    for section in sections:
        figures = run.steps[section.name].result.figures
        known = [_figure(figure, section) for figure in figures if not pd.isna(figure.value)]
        offers.setdefault(section.plugin, []).append(known)
    distinct: dict[tuple[str, ...], Figure] = {}
    for figure in _in_turn(_in_turn(steps) for steps in offers.values()):
        distinct.setdefault((figure.label, figure.value, figure.period), figure)
    order = [section.anchor for section in sections]
    return sorted(islice(distinct.values(), _MOST_FIGURES), key=lambda f: order.index(f.anchor))


def actions(run: Run, sections: Sequence[Section], rules: Sequence[Rule]) -> list[Action]:
    """What a reader should act on, worst first. What does not fit is counted."""
    anchors = {section.name: section.anchor for section in sections}
    broken = [
        Action(
            level="incomplete",
            title=f"The {failure.kind} “{failure.name}” failed",
            detail=failure.message,
            anchor=anchors.get(failure.name, "failures") if failure.kind == "step" else "failures",
        )
        for failure in run.failures
    ]
    found = [_rule_action(rule, run.rules) for rule in rules if rule.matched + rule.undetermined]
    concerns = [
        Action(level="review", title=section.title, detail=section.headline, anchor=section.anchor)
        for section in sections
        if section.concern
    ]
    room = max(_MOST_ACTIONS - len(broken), 4)
    serious = sum(action.level != "info" for action in found)
    for_rules = max(min(serious, room - min(len(concerns), 2)), room - len(concerns))
    listed = [*found[:for_rules], *concerns[: room - min(for_rules, len(found))]]
    listed.sort(key=lambda action: action.level == "info")
    rest = [
        Action(level="more", title=f"{counted(len(left), noun)} {what}", detail=names, anchor=to)
        for items, noun, what, to in (
            (found, "more rule", "with findings", "findings"),
            (concerns, "more section", "to review", "contents"),
        )
        if (left := [action for action in items if action not in listed])
        for names in ["; ".join(action.title for action in left)]
    ]
    return [*broken, *listed, *rest, *_data_action(run)]


def _account_of(rules: Sequence[RuleOutcome]) -> list[str]:
    matched = {
        severity: sum(rule.matched for rule in rules if rule.severity == severity)
        for severity in ("fail", "warn", "info")
    }
    kinds = [
        counted(matched[severity], *nouns)
        for severity, nouns in (
            ("fail", ("breach", "breaches")),
            ("warn", ("warning",)),
            ("info", ("finding for information", "findings for information")),
        )
        if matched[severity]
    ]
    undetermined = sum(rule.undetermined for rule in rules)
    waived = sum(rule.waived for rule in rules)
    tested = counted(sum(rule.checked > 0 for rule in rules), "rule")
    if kinds:
        *others, last = kinds
        found = f"{', '.join(others)} and {last}" if others else last
        sentences = [f"Testing against {tested} gave {found}."]
    else:
        but = " among the cases that could be decided" if undetermined else ""
        sentences = [f"Testing against {tested} gave no{' open' * bool(waived)} findings{but}."]
    if undetermined:
        cases = counted(undetermined, "case")
        sentences.append(f"{cases} could not be decided, and cannot be taken as compliant.")
    if waived:
        sentences.append(f"{counted(waived, 'finding was', 'findings were')} waived.")
    return sentences


def _in_turn(lists: Iterable[Sequence[T]]) -> list[T]:
    return [item for turn in zip_longest(*lists) for item in turn if item is not None]


def _figure(figure: KeyFigure, section: Section) -> Figure:
    spec, value, previous = figure.label.format, figure.value, figure.previous
    shown = format_value(value, spec)
    change, rose = "", None
    if value is not None and previous is not None and not pd.isna(previous):
        before = format_value(previous, spec)
        when = f"in {figure.previous_period}" if figure.previous_period else "before"
        rose = None if before == shown else value > previous
        change = (
            f"Same as {when}"
            if rose is None
            else f"{'Up' if rose else 'Down'} from {before} {when}"
        )
    judged = rose is not None and figure.better is not None
    return Figure(
        label=figure.label.text,
        value=shown,
        unit=figure.label.unit,
        period=figure.period,
        change=change,
        judgement=""
        if not judged
        else "better"
        if rose == (figure.better == "higher")
        else "worse",
        source=section.title,
        anchor=section.anchor,
    )


def _rule_action(rule: Rule, outcomes: Mapping[str, RuleOutcome]) -> Action:
    outcome = outcomes[rule.name]
    counts = [counted(rule.matched, "finding")] if rule.matched else []
    counts += [f"{rule.undetermined:,} undetermined"] if rule.undetermined else []
    first = next(outcome.findings(0, 1)).message if rule.matched else ""
    lead = ". The first: " if rule.matched > 1 else ". "
    return Action(
        level=outcome.severity if rule.matched or rule.severity == "info" else "undetermined",
        title=rule.title,
        detail=", ".join(counts) + (lead + first if first else "."),
        anchor=rule.anchor,
    )


def _data_action(run: Run) -> list[Action]:
    problems = sum(len(data.problems) for data in run.inputs.values())
    short = sum(len(step.left_out) > 0 for step in run.steps.values())
    if not problems and not short:
        return []
    details = ["Values that could not be read, or cannot be true, were taken as unknown."] * bool(
        problems
    )
    details += [f"{counted(short, 'step')} had to leave rows out."] * bool(short)
    title = f"{counted(problems, 'problem')} in the data" if problems else "Rows left out"
    return [Action(level="data", title=title, detail=" ".join(details), anchor="problems")]
