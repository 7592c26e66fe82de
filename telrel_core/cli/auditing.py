"""The work of ``test``, ``diff`` and ``verify``."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby, islice
from pathlib import Path

from telrel_core.audit import verifying
from telrel_core.audit.comparing import ABSENT, Change, changes
from telrel_core.audit.rule_tests import run_tests
from telrel_core.cli.reference_tables import as_yaml
from telrel_core.cli.terminal import say
from telrel_core.model.errors import InputError, listing
from telrel_core.output.record import read_record
from telrel_core.plugins.registry import load_plugins

_CHANGES_SHOWN = 15


def test(path: str, plugins: Sequence[Path] | None) -> int:
    passed = failed = 0
    for outcome in run_tests(path, load_plugins(plugins or ())):
        if outcome.faults:
            say(f"FAILED {outcome.origin}: {outcome.name}", "red")
            say("\n".join(f"  {fault}" for fault in outcome.faults))
        passed, failed = passed + (not outcome.faults), failed + bool(outcome.faults)
    say(f"{passed} passed, {failed} failed", "red" if failed else "green")
    return int(failed > 0 or passed == 0)


def diff(before: Path, after: Path, everything: bool) -> None:
    with _well_formed(f"{before} or {after}"):
        found = list(changes(read_record(before), read_record(after)))
    if not found:
        say("No differences.", "green")
    _show(found, None if everything else _CHANGES_SHOWN)


def verify(
    report: Path,
    base: Path | None,
    plugins: Sequence[Path] | None,
    any_version: bool,
    open_databases: bool,
) -> int:
    with _well_formed(str(report)):
        registry = load_plugins(plugins or (), on_demand=True)
        found = verifying.verify(report, base, registry, any_version, open_databases)
    if found.differences:
        say(f"Not verified, from the inputs under {found.folder}. Recorded -> now:", "red")
        _show(found.differences, _CHANGES_SHOWN)
    else:
        same = "figures, findings and status" if any_version else "report"
        say(f"Verified: the inputs under {found.folder} give the same {same}.", "green")
    say(f"Files checked against their hashes: {listing(found.checked, 12) or 'none'}.")
    if found.absent:
        say(f"Written with it, but not there to check: {listing(found.absent, 12)}.", "yellow")
    if any(change.section == "Versions" for change in found.differences):
        say("After an upgrade, --any-version compares just the figures, findings and status.")
    return int(bool(found.differences))


@contextmanager
def _well_formed(name: str) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise InputError(f"{name}: not as telrel wrote it: {error!r}.") from error


def _show(found: Iterable[Change], most: int | None) -> None:
    for section, members in groupby(found, lambda change: change.section):
        say(section, "bold")
        for _, group in groupby(members, _table_of):
            for change in islice(group, most if section != "Parameters" else None):
                say(f"  {change.what}: {_described(change)}")
            if more := sum(1 for _ in group):
                say(f"  and {more:,} more")


def _table_of(change: Change) -> str:
    """Each table of figures gets its own share of lines, or a long one would hide the rest."""
    return change.what.partition("[")[0] if change.section == "Figures" else ""


def _described(change: Change) -> str:
    if change.section in ("Findings gained", "Findings lost"):
        message = change.after if change.before == ABSENT else change.before
        return message.removeprefix(change.what.partition(": ")[2] + ": ")
    before, after = (
        " ".join(as_yaml(value).split())[:400] for value in (change.before, change.after)
    )
    return f"{before} -> {after}"
