"""The first page: the status and why, the figures that matter, and what needs action."""

from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import Literal, TypeVar

import pandas as pd

from telrel_core import KeyFigure, RuleOutcome, Run, counted, format_value
from telrel_reports.pages.sections import rows_in
from telrel_reports.pages.view import Action, Figure, Rule, Section, Verdict

T = TypeVar("T")

_MOST_FIGURES = 6
_MOST_ACTIONS = 8
_FEWEST_ACTIONS = 4
_COMMENTARY_ROOM = 2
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
    """A figure from each plugin, and then more. Those with a previous period are preferred."""

    def comparisons_first(figures: Iterable[Figure]) -> list[Figure]:
        return sorted(figures, key=lambda figure: not figure.change)

    offers: dict[str, list[list[Figure]]] = {}
    for section in sections:
        figures = run.steps[section.name].result.figures
        known = [_figure(figure, section) for figure in figures if not pd.isna(figure.value)]
        offers.setdefault(section.plugin, []).append(known)
    queues = [comparisons_first(_in_turn(steps)) for steps in offers.values()]
    further = comparisons_first(_in_turn(queue[1:] for queue in queues))
    distinct: dict[tuple[str, str], Figure] = {}
    for figure in [*(queue[0] for queue in queues if queue), *further]:
        distinct.setdefault((figure.value, figure.change or figure.label), figure)
    order = [section.anchor for section in sections]
    return sorted(islice(distinct.values(), _MOST_FIGURES), key=lambda f: order.index(f.anchor))


def actions(run: Run, sections: Sequence[Section], rules: Sequence[Rule]) -> list[Action]:
    """What a reader should act on, worst first. What does not fit is counted."""
    broken = _failure_actions(run, sections)
    active = [rule for rule in rules if rule.matched + rule.undetermined]
    found = [_rule_action(rule, run.rules[rule.name]) for rule in active]
    # A rule on a step's results has probably said already what the step itself would.
    covered = {rule.data.partition(".")[0] for rule in active}
    concerns = [
        Action(level="review", title=section.title, detail=section.headline, anchor=section.anchor)
        for section in sorted(sections, key=lambda section: section.name in covered)
        if section.concern
    ]
    serious = [action for action in found if action.level != "info"]
    noted = [action for action in found if action.level == "info"]
    room = _MOST_ACTIONS - len(broken) - (_COMMENTARY_ROOM if run.report.commentary else 0)
    room = max(room, _FEWEST_ACTIONS)
    # However many rules have findings, the first sections to review keep their places.
    chosen = [*serious[: room - min(len(concerns), 2)], *concerns, *noted][:room]
    for kind in (found, concerns):
        rest = [action for action in kind if action not in chosen]
        # A line that says "1 more" would take as much room as the one itself.
        chosen += rest if len(rest) == 1 else []
    listed = [action for action in (*serious, *concerns, *noted) if action in chosen]
    return [
        *broken,
        *listed,
        *_remainder(found, listed, "more rule", "with findings", "findings"),
        *_remainder(concerns, listed, "more section", "to review", "contents"),
        *_data_action(run),
    ]


def _failure_actions(run: Run, sections: Sequence[Section]) -> list[Action]:
    anchors = {("step", section.name): section.anchor for section in sections}
    return [
        Action(
            level="incomplete",
            title=f"The {failure.kind} “{failure.name}” failed",
            detail=failure.message,
            anchor=anchors.get((failure.kind, failure.name), "failures"),
        )
        for failure in run.failures
    ]


def _remainder(
    wanted: Sequence[Action], listed: Sequence[Action], noun: str, what: str, anchor: str
) -> list[Action]:
    titles = [action.title for action in wanted if action not in listed]
    title = f"{counted(len(titles), noun)} {what}"
    more = Action(level="more", title=title, detail="; ".join(titles), anchor=anchor)
    return [more] if titles else []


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
    shown, before = (format_value(v, figure.label.format) for v in (figure.value, figure.previous))
    when = f"in {figure.previous_period}" if figure.previous_period else "before"
    judgement: Literal["better", "worse", ""] = ""
    if figure.value is None or figure.previous is None or pd.isna(figure.previous):
        change = ""
    elif shown == before:
        change = f"Same as {when}"
    else:
        rose = figure.value > figure.previous
        change = f"{'Up' if rose else 'Down'} from {before} {when}"
        if figure.better:
            judgement = "better" if rose == (figure.better == "higher") else "worse"
    return Figure(
        label=figure.label.text,
        value=shown,
        unit=figure.label.unit,
        period=figure.period,
        change=change,
        judgement=judgement,
        source=section.title,
        anchor=section.anchor,
    )


def _rule_action(rule: Rule, outcome: RuleOutcome) -> Action:
    counts = [counted(rule.matched, "finding")] if rule.matched else []
    counts += [f"{rule.undetermined:,} undetermined"] if rule.undetermined else []
    detail = f"{', '.join(counts)}."
    if rule.matched:
        detail += (
            f"{' One of them:' if rule.matched > 1 else ''} {next(outcome.findings(0, 1)).message}"
        )
    level = outcome.severity if rule.matched or rule.severity == "info" else "undetermined"
    return Action(level=level, title=rule.title, detail=detail, anchor=rule.anchor)


def _data_action(run: Run) -> list[Action]:
    problems = sum(len(data.problems) for data in run.inputs.values())
    counts = [count for step in run.steps.values() if (count := rows_in(step.left_out))]
    details = []
    if problems:
        details.append("Appendix B lists each value that could not be read or cannot be true.")
    if counts:
        most = ("up to " if min(counts) < max(counts) else "") + counted(max(counts), "row")
        details.append(
            f"{counted(len(counts), 'step')} {'each ' * (len(counts) > 1)}left out {most}."
        )
    title = f"{counted(problems, 'problem')} in the data" if problems else "Rows left out"
    action = Action(level="data", title=title, detail=" ".join(details), anchor="problems")
    return [action] if details else []
