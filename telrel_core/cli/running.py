"""The work of ``run``, ``demo``, ``check`` and ``calc``."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from telrel_core.api import calculate, is_table, load_layers
from telrel_core.cli.scaffolding import write_proposal
from telrel_core.cli.terminal import grid, progress, say
from telrel_core.config.layers import Layers, merge, parse_assignment
from telrel_core.config.plan import Plan, make_plan, without_disabled
from telrel_core.engine.whole_run import Options, execute
from telrel_core.intake.ledger import describe
from telrel_core.model.errors import ConfigError, listing
from telrel_core.model.formatting import counted
from telrel_core.model.report_settings import ReportSettings
from telrel_core.model.results import distinct_caveats
from telrel_core.model.runs import Failure, Input, Run
from telrel_core.model.tables import Table
from telrel_core.output.publishing import check_formats
from telrel_core.output.record import caveats_record, json_chunks, step_record
from telrel_core.plugins.registry import Registry, load_plugins

_STATUS_STYLES = {"pass": "green", "warn": "yellow", "fail": "red", "incomplete": "red"}
_ROWS_SHOWN = 20
_FILES_SHOWN = 5


def config_for(
    files: Sequence[str], folder: Path, plugins: Sequence[Path] | None, sets: Sequence[str]
) -> tuple[str, Sequence[str]]:
    """The config that was given, or one proposed for tables; and the ``--set`` left to apply."""
    if len(files) == 1 and not is_table(Path(files[0])):
        return files[0], sets
    if configs := [name for name in files if name.lower().endswith((".yaml", ".yml"))]:
        raise ConfigError(
            f"{configs[0]}: give one config, or tables. A config names its own files."
        )
    path, others = write_proposal(files, folder, plugins, sets)
    return str(path), others


def plan_for(
    config: str,
    sets: Sequence[str],
    plugins: Sequence[Path] | None,
    period: str | None = None,
    *,
    warm_up: bool = False,
) -> tuple[Plan, Path]:
    sets = [*sets, *([f"reporting_period={period}"] if period else [])]
    registry = load_plugins(plugins or (), on_demand=True)
    layers, path = load_layers(config, sets, registry)
    if warm_up:
        _warm_up_formats(layers, registry)
    return make_plan(layers, registry), path


def _warm_up_formats(layers: Layers, registry: Registry) -> None:
    # It only saves time. A faulty config, or a format that is missing or broken, is reported later.
    with suppress(Exception):
        formats = without_disabled(registry, layers, []).formats
        for name in ReportSettings.model_validate(layers.tree.get("report", {})).formats:
            with suppress(Exception):
                if warm_up := formats[name].item.warm_up:
                    warm_up()


@contextmanager
def preloading(plan: Plan) -> Iterator[None]:
    """Reading a long file leaves the interpreter free. What fails here fails again in writing."""
    with ThreadPoolExecutor(1) as beside:
        for name in plan.config.report.formats:
            if (provided := plan.registry.formats.get(name)) and provided.item.preload:
                beside.submit(provided.item.preload)
        yield


def execute_shown(
    planned: tuple[Plan, Path],
    strict: bool,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Run:
    plan, path = planned
    check_formats(plan.config.report.formats, plan.registry)
    with progress() as announce:
        return execute(plan, path, Options({}, strict, workers, scheduler, announce=announce))


def report(run: Run, folder: Path, fail_on: str | None, debug: bool) -> int:
    with progress() as announce:
        announce("Writing")
        written = run.write(folder)
    for data in run.inputs.values():
        say(_tally(data), "yellow" if len(data.problems) else "")
        for note in data.notes[:_ROWS_SHOWN]:
            say(f"  Note: {note}")
        _list_caveats(data.caveats)
    for step in run.steps.values():
        left_out = f" ({counted(len(step.left_out), 'row')} left out)" if len(step.left_out) else ""
        say(f"{step.name}: {step.headline}{left_out}")
        _list_caveats(step.result.caveats)
    for rule in filter(len, run.rules.values()):
        counts = {"matched": rule.matched, "undetermined": rule.undetermined, "waived": rule.waived}
        found = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
        say(f"{rule.name} ({rule.severity}): {found}", _STATUS_STYLES.get(rule.severity, ""))
    _list_rule_notes(run)
    if len(states := run.deadlines.frame["state"].fillna("undetermined").value_counts()):
        say("Deadlines: " + ", ".join(f"{count:,} {state}" for state, count in states.items()))
    everything = (run, *run.parts)
    failures = [*dict.fromkeys(f for each in everything for f in each.failures), *written.failures]
    status = replace(run, failures=failures).status
    assessed = any(rule.checked and rule.tested for rule in run.rules.values())
    untested = "" if assessed else " (no rule was tested)"
    shown = "not assessed" if untested and status == "pass" else status
    say(f"Status: {shown}{untested}", f"bold {_STATUS_STYLES.get(shown, 'yellow')}")
    for path in written.paths:
        say(f"Wrote {path}")
    for path in sorted({*folder.glob("report.*")} - {*written.paths, *run._input_paths}):
        say(f"Not from this run: {path}", "yellow")
    if failures:
        return _show_failures(failures, debug)
    severities = {"warn": ("warn", "fail"), "fail": ("fail",)}.get(fail_on or "", ())
    rules = (rule for each in everything for rule in each.rules.values())
    return int(any(sum(rule.weight(each)) for rule in rules for each in severities))


def check(run: Run, debug: bool) -> int:
    for data in run.inputs.values():
        say(_tally(data), "bold")
        for file in data.files[:_FILES_SHOWN]:
            say(
                f"{file.path}: " + ", ".join(f"{key} {value}" for key, value in file.layout.items())
            )
            grid(
                ("Header", "Column", "Type", "Read as"),
                (
                    (c.header, c.column, c.type + " (passes through)" * (not c.declared), c.detail)
                    for c in file.columns
                ),
            )
        if len(data.files) > _FILES_SHOWN:
            say(f"And {counted(len(data.files) - _FILES_SHOWN, 'more file')}.")
        _list_remarks(data)
        if len(data.flow) > 1:
            _show_table("flow", data.flow)
        _list_caveats(data.caveats)
    for step in run.steps.values():
        _list_caveats(step.result.caveats, f"Caveat on {step.name}")
        _list_entries(f"Left out of {step.name}", step.left_out)
    _list_rule_notes(run)
    if run.failures:
        return _show_failures(run.failures, debug)
    say(
        f"{counted(len(run.steps), 'step')} and {counted(len(run.rules), 'rule')} can run.", "green"
    )
    return 0


def calc(
    method: str,
    file: Path,
    sets: Sequence[str],
    plugins: Sequence[Path] | None,
    strict: bool,
    as_json: bool,
    debug: bool,
) -> int:
    settings: dict[str, Any] = {}
    for assignment in sets:
        settings = merge(settings, parse_assignment(assignment))
    with redirect_stdout(sys.stderr):  # What a plugin prints must not get into the JSON.
        run = calculate(method, file, settings, load_plugins(plugins or ()), strict, "command line")
    step = run.steps[method]
    if as_json:
        sys.stdout.buffer.writelines(
            json_chunks(step_record(step, run) | caveats_record(step.caveats))
        )
    else:
        say(step.headline, "bold")
        _list_caveats(step.caveats)
        say()
        for name, table in step.tables.items():
            if table.in_pages or name == "summary":
                _show_table(name, table)
        for note in step.result.notes:
            say(f"Note: {note}")
    for data in run.inputs.values():
        _list_remarks(data, error=True, said=step.result.notes)
    _list_entries(f"Left out of {method}", step.left_out, error=True)
    return _show_failures(run.failures, debug) if run.failures else 0


def _tally(data: Input) -> str:
    problems, left_out = len(data.problems), len(data.left_out)
    tally = f"{data.name}: {counted(data.rows, 'row')} read, {counted(problems, 'problem')}"
    tally += f", {len(data.merged):,} merged into others" if len(data.merged) else ""
    return tally + (f", {left_out:,} left out" if left_out else "")


def _list_caveats(caveats: Sequence[str], lead: str = "  Caveat") -> None:
    for caveat in distinct_caveats(caveats):
        say(f"{lead}: {caveat} {caveat.mend}".rstrip(), "yellow")


def _list_rule_notes(run: Run) -> None:
    for rule in run.rules.values():
        if not rule.tested:
            say(f"{rule.name}: not tested, as the data has no {listing(rule.lacks)}.", "yellow")
        for note in rule.notes:
            say(f"{rule.name}: {note}", "yellow")


def _list_remarks(data: Input, error: bool = False, said: Sequence[str] = ()) -> None:
    for note in data.notes:
        if note not in said:
            say(f"Note: {note}", error=error)
    _list_entries("Problems", data.problems, error)
    _list_entries("Left out", data.left_out, error)


def _list_entries(title: str, entries: Table, error: bool = False) -> None:
    if len(entries):
        shown = f", of which the first {_ROWS_SHOWN}" * (len(entries) > _ROWS_SHOWN)
        say(f"{title}: {len(entries):,}{shown}", "yellow", error=error)
        for entry in entries.frame.head(_ROWS_SHOWN).itertuples():
            say(f"  {describe(entry)}", error=error)


def _show_table(name: str, table: Table) -> None:
    text = table.as_text(_ROWS_SHOWN)
    headings = [str(table.label(column)) for column in text]
    cut = f" ({_ROWS_SHOWN} of {len(table):,} rows; --json has all)" * (len(table) > _ROWS_SHOWN)
    if len(text) == 1:
        grid(("Figure", "Value"), zip(headings, text.iloc[0], strict=True), table.title or name)
    elif len(text):
        grid(headings, text.to_numpy(), (table.title or name) + cut)


def _show_failures(failures: Sequence[Failure], debug: bool) -> int:
    for failure in failures:
        say(str(failure), "red", error=True)
        if debug:
            say(failure.traceback, error=True)
    if not debug and any("raised" in failure.message for failure in failures):
        say("--debug shows the traceback.", error=True)
    return 3
