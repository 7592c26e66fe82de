"""All that the first page might list: what someone must still do, and what is only to be known."""

from collections.abc import Iterator, Sequence

import pandas as pd

from telrel_core import RuleOutcome, Run, counted, format_value
from telrel_reports.pages import filings
from telrel_reports.pages.caveats import behind
from telrel_reports.pages.first_page.data_entries import data_entries
from telrel_reports.pages.first_page.entry import Entry, Rank, action
from telrel_reports.pages.view import Level, Rule, Section
from telrel_reports.pages.wording import in_a_row

_NAMED_DEADLINES = 2
_NAMED_CASES = 3


_RANKS = {
    "fail": Rank.BREACH,
    "undetermined": Rank.UNDECIDED,
    "warn": Rank.WARNING,
    "info": Rank.INFORMATION,
}


def entries(
    run: Run, sections: Sequence[Section], rules: Sequence[Rule], deadlines: pd.DataFrame
) -> list[Entry]:
    """Worst first."""
    found = [
        _finding(run, rule, _duties_of(run, rule, deadlines))
        for rule in rules
        if rule.matched + rule.undetermined
    ]
    # A rule on a step's results has probably said already what the step itself would.
    covered = {r.data.partition(".")[0] for r in rules if r.matched and r.severity != "info"}
    ordered = sorted(sections, key=lambda section: section.concern and section.name in covered)
    every = [
        *_failures(run, sections),
        *_deadlines(run, filings.outstanding(deadlines)),
        *found,
        *(_headline(section, covered) for section in ordered if not section.error),
        *_untested(rules),
        *data_entries(run, sections),
    ]
    return sorted(every, key=lambda entry: entry.rank)


def _failures(run: Run, sections: Sequence[Section]) -> Iterator[Entry]:
    anchors = {("step", section.name): section.anchor for section in sections}
    for failure in run.failures:
        title = f"The {failure.kind} “{failure.name}” failed"
        anchor = anchors.get((failure.kind, failure.name), "failures")
        yield Entry(action("incomplete", title, failure.message, anchor), Rank.FAILURE)


def _deadlines(run: Run, owed: pd.DataFrame) -> Iterator[Entry]:
    kinds: list[tuple[str, Level, Rank, str]] = [
        (filings.OVERDUE, "overdue", Rank.OVERDUE, "passed and not met"),
        (filings.DUE, "due", Rank.DUE, "still to meet"),
        (filings.IN_DOUBT, "check", Rank.UNDECIDED, "that the data cannot show to be met"),
    ]
    for standing, level, rank, what in kinds:
        rows = owed[owed["standing"] == standing]
        if len(rows):
            title = f"{counted(len(rows), 'deadline')} {what}"
            detail = _doubtful(rows) if standing == filings.IN_DOUBT else _soonest(rows, run)
            yield Entry(action(level, title, detail, "calendar"), rank)


def _doubtful(rows: pd.DataFrame) -> str:
    """What to find out, about the latest cases first."""
    maybe, unrecorded = rows["owed"].isna(), rows["state"] == "not recorded"
    questions = {
        "whether they are owed": maybe,
        "whether they were done": ~maybe & unrecorded,
        "whether they were on time": ~maybe & ~unrecorded,
    }
    told = []
    for question, which in questions.items():
        if ids := list(rows.loc[which, "id"][::-1].unique()):
            rest = [f"{len(ids) - _NAMED_CASES:,} more"] if len(ids) > _NAMED_CASES else []
            told.append(f"{question} for {in_a_row(ids[:_NAMED_CASES] + rest)}")
    return f"Find out {'; '.join(told)}."


def _soonest(rows: pd.DataFrame, run: Run) -> str:
    told = []
    for duty in rows.head(_NAMED_DEADLINES).itertuples():
        due = "" if pd.isna(duty.due) else f" ({format_value(duty.due)})"
        told.append(f"{filings.named(duty)}{due}: {filings.remark(duty, run.as_of)}.")
    return " ".join(told) + (f" And {len(rows) - len(told):,} more." * (len(rows) > len(told)))


def _duties_of(run: Run, rule: Rule, deadlines: pd.DataFrame) -> pd.DataFrame | None:
    """A rule's deadlines. One that only classes rows has those of rules with the same test."""
    own = deadlines[deadlines["rule"] == rule.name]
    test = rule.data, rule.when.split()
    twins = [name for name, each in run.rules.items() if (each.data, each.when.split()) == test]
    duties = own if len(own) else deadlines[deadlines["rule"].isin(twins)]
    return duties if len(duties) else None


def _finding(run: Run, rule: Rule, duties: pd.DataFrame | None) -> Entry:
    """What is left to do of a rule's deadlines has entries of its own."""
    outcome = run.rules[rule.name]
    counts = [counted(rule.matched, "finding")] if rule.matched else []
    counts += [f"{rule.undetermined:,} undetermined"] if rule.undetermined else []
    detail = f"{', '.join(counts)}."
    if duties is not None and rule.matched and (outcome.missed or rule.severity != "fail"):
        late = duties[(duties["state"] == "late") & duties["waiver"].isna()]
        detail += f" Deadlines: {_states(duties)}."
        detail += f" {_soonest(late, run)}" if outcome.missed and len(late) else ""
    elif rule.matched or rule.undetermined == 1:
        example = next(outcome.findings(0, 1)).message.removeprefix("Cannot be decided. ")
        detail += f"{' One of them:' if rule.matched > 1 else ''} {example}"
        detail = detail.removeprefix("1 finding. ")
    level = _level(outcome)
    to_do = level != "info" and (duties is None or level == "undetermined")
    said = action(level, rule.title, detail, rule.anchor)
    return Entry(said, _RANKS[level], to_do, "rule", behind(run, outcome))


def _level(rule: RuleOutcome) -> Level:
    if rule.weight("fail")[0]:
        return "fail"
    if rule.severity == "info":
        return "warn" if rule.weight("warn")[0] else "info"
    return "warn" if rule.matched else "undetermined"


def _states(duties: pd.DataFrame) -> str:
    states = duties["state"].fillna("undetermined").where(duties["waiver"].isna(), "waived")
    counts = states.value_counts()
    return in_a_row([f"{count:,} {state}" for state, count in counts.items()])


def _headline(section: Section, covered: set[str]) -> Entry:
    level: Level = "review" if section.concern else "note"
    rank = Rank.REVIEW if section.concern else Rank.HEADLINE
    said = action(level, section.title, section.headline, section.anchor)
    kind = "aside" if section.name in covered else "section"
    return Entry(said, rank, section.concern, kind, section.caveats)


def _untested(rules: Sequence[Rule]) -> Iterator[Entry]:
    if untested := [rule for rule in rules if rule.untested]:
        title = f"{counted(len(untested), 'rule')} that the data cannot test"
        why = f" {untested[0].untested}" if len(untested) == 1 else ""
        detail = f"{'; '.join(rule.title for rule in untested)}.{why}"
        said = action("untested", title, detail, "untested")
        yield Entry(said, Rank.UNTESTED, False, "aside")
