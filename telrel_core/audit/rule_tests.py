"""Tests of rules, written in YAML: rows in, findings out."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import ValidationError

from telrel_core.config.layers import Layers, Places
from telrel_core.config.plan import make_plan
from telrel_core.config.validation_messages import complaints
from telrel_core.config.yaml_text import Document, KeyPath, read_yaml
from telrel_core.engine.whole_run import Options, execute
from telrel_core.intake import ledger
from telrel_core.model.errors import ConfigError, TelrelError, listing, suggest
from telrel_core.model.findings import Finding
from telrel_core.model.parameters import Names, Parameters
from telrel_core.model.runs import Run, Status
from telrel_core.model.tables import plain_rows
from telrel_core.plugins.registry import Registry

PATTERN = "*.test.yaml"


class ExpectedFinding(Parameters):
    """A finding that a test expects."""

    rule: str
    """The rule's name."""
    id: str
    """The row's id, or `row 1` for the first row if they have none."""
    outcome: Literal["matched", "undetermined"] = "matched"
    """Which of the two it is."""
    waived: bool = False
    """Whether a waiver covers it."""
    values: dict[str, Any] = {}
    """Any of its values. A time with no offset is in the config's zone."""


class ExpectedDeadline(Parameters):
    """A deadline that a test expects."""

    id: str
    """The row's id."""
    deadline: str
    """The deadline's name."""
    rule: str | None = None
    """The rule's name, if several have such a deadline."""
    state: str
    """Its state; `unknown`; or `not required` if the row must have no such deadline."""
    due: str | None = None
    """When it is due. A time with no offset is in the config's zone."""


class RuleTest(Parameters):
    """One entry under `tests`."""

    name: str
    """What it shows."""
    rows: list[dict[str, Any]] | dict[str, list[dict[str, Any]]]
    """The rows, as they would stand in a file; by data set, if there are several."""
    each_row: dict[str, Any] = {}
    """Cells that every row has unless it says otherwise."""
    config: dict[str, Any] = {}
    """One more layer, for this test alone."""
    only: Names = []
    """The rules whose findings are compared. By default, all."""
    findings: list[ExpectedFinding]
    """Exactly the findings that there must be."""
    deadlines: list[ExpectedDeadline] = []
    """Any of the deadlines."""
    untested: Names | None = None
    """Exactly the compared rules that must be not tested."""
    status: Status | None = None
    """The status that the run must have."""
    problems: int = 0
    """How many cells must be listed as problems."""


class _TestFile(Parameters):
    tests: list[RuleTest]


@dataclass(frozen=True)
class TestOutcome:
    name: str
    origin: str
    faults: list[str]


def run_tests(target: str, registry: Registry) -> Iterator[TestOutcome]:
    """The tests in a file, or in every ``*.test.yaml`` under a folder."""
    places = Places(Path.cwd(), registry.config_folders)
    path = places.locate(target)
    files = sorted(path.rglob(PATTERN)) if path.is_dir() else [path]
    if not files:
        raise ConfigError(f"{target}: holds no {PATTERN} files.")
    for file in files:
        yield from _run_file(file, places.name(file), registry)


def _run_file(path: Path, name: str, registry: Registry) -> Iterator[TestOutcome]:
    document = read_yaml(path, name)
    config = dict(document.value) if isinstance(document.value, dict) else {}
    given = {"tests": config.pop("tests")} if "tests" in config else {}

    def locate(key: KeyPath) -> tuple[str, KeyPath]:
        return f"{name}:{document.lines.get(key) or document.lines.get(key[:-1], 1)}", key

    try:
        tests = _TestFile.model_validate(given).tests
    except ValidationError as error:
        raise ConfigError(*complaints(error, _TestFile, given, locate)) from None
    base = Layers(Places(path.parent, registry.config_folders), top=name)
    base.add(Document(config, document.lines), name, path.parent)
    for number, test in enumerate(tests):
        origin, layers = locate(("tests", number))[0], base.copy()
        layers.add_values(test.config, origin, path.parent)
        frames = _frames(test, list(layers.tree.get("data", {})), origin)
        plan = make_plan(layers, registry, frames)
        for rule in [*test.only, *(finding.rule for finding in test.findings)]:
            if rule not in plan.config.rules:
                mend = suggest(rule, plan.config.rules)
                raise ConfigError(f'{origin}: there is no rule "{rule}". {mend}')
        names = [name for rule in plan.config.rules.values() for name in rule.deadlines]
        for name in {each.deadline for each in test.deadlines} - set(names):
            raise ConfigError(f'{origin}: there is no deadline "{name}". {suggest(name, names)}')
        try:
            faults = list(_faults(test, execute(plan, path, Options(frames))))
        except TelrelError as error:
            faults = str(error).splitlines()
        yield TestOutcome(test.name, origin, faults)


def _frames(test: RuleTest, data_sets: list[str], origin: str) -> dict[str, pd.DataFrame]:
    if isinstance(test.rows, list) and len(data_sets) != 1:
        raise ConfigError(f"{origin}: say which data set the rows are: rows: {{name: [...]}}.")
    tables = {data_sets[0]: test.rows} if isinstance(test.rows, list) else test.rows
    return {
        name: pd.DataFrame([test.each_row | row for row in rows], dtype=object)
        for name, rows in tables.items()
    }


def _faults(test: RuleTest, run: Run) -> Iterator[str]:
    yield from map(str, run.failures)
    problems = ledger.joined(each.problems.frame for each in run.inputs.values())
    if len(problems) != test.problems:
        yield f"expected {test.problems} problems, and found {len(problems)}"
        yield from map(ledger.describe, problems.itertuples())

    def key(finding: Finding | ExpectedFinding, waived: bool) -> str:
        return f"{finding.rule} for {finding.id} ({finding.outcome}{', waived' * waived})"

    compared = [finding for finding in run.findings if finding.rule in (test.only or run.rules)]
    found = {key(finding, finding.waiver is not None): finding for finding in compared}
    counts = Counter(key(finding, finding.waiver is not None) for finding in compared)
    wanted = Counter(key(finding, finding.waived) for finding in test.findings)
    yield from (f"missing: {each}" for each in wanted - counts)
    yield from (f"unexpected: {each}: {found[each].message}" for each in counts - wanted)
    for expected in test.findings:
        if finding := found.get(key(expected, expected.waived)):
            yield from _wrong_values(expected, finding.values, run.timezone)
    untested = [n for n, rule in run.rules.items() if not rule.tested and n in (test.only or [n])]
    if test.untested is not None and sorted(test.untested) != sorted(untested):
        yield f"the rules that are not tested are: {listing(untested, 20) or 'none'}"
    if test.status not in (None, run.status):
        yield f"the status is {run.status}, not {test.status}"
    yield from _wrong_deadlines(test, run)


def _wrong_deadlines(test: RuleTest, run: Run) -> Iterator[str]:
    rows = list(plain_rows(run.deadlines.frame))
    for expected in test.deadlines:
        said, wanted = f"{expected.deadline} for {expected.id}", (expected.id, expected.deadline)
        found = [r for r in rows if (r["id"], r["deadline"]) == wanted]
        rules = [expected.rule] if expected.rule else test.only or list(run.rules)
        found = [row for row in found if row["rule"] in rules]
        states = [row["state"] or "unknown" for row in found] or ["not required"]
        if states != [expected.state]:
            yield f"{said} is {' and '.join(states)}, not {expected.state}"
        elif expected.due and not (found and _same(expected.due, found[0]["due"], run.timezone)):
            yield f"{said} is due {found[0]['due'] if found else 'never'}, not {expected.due}"


def _wrong_values(expected: ExpectedFinding, values: Mapping[str, Any], zone: str) -> Iterator[str]:
    for name, value in expected.values.items():
        said = f"{expected.rule} for {expected.id}"
        if name not in values:
            yield f'{said} has no value "{name}". {suggest(name, values)}'
        elif not _same(value, values[name], zone):
            yield f"{said}: {name} is {values[name]}, not {value}"


def _same(expected: Any, found: Any, zone: str) -> bool:
    if isinstance(found, datetime) and isinstance(expected, str):
        try:
            moment = pd.Timestamp(expected)
            return bool(
                found.timestamp() == (moment if moment.tz else moment.tz_localize(zone)).timestamp()
            )
        except ValueError:
            return False
    if type(found) is float and type(expected) in (int, float):
        return math.isclose(expected, found, rel_tol=1e-9)
    return bool(expected == found)
