"""Proving a report.json by computing it again from its own config."""

import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from telrel_core.audit.comparing import ABSENT, Change, Record, changes, differences_in
from telrel_core.audit.substance import changes_of_substance
from telrel_core.config.layers import Layers, Places, merge
from telrel_core.config.origins import parameter_values
from telrel_core.config.plan import Plan, make_plan
from telrel_core.engine.whole_run import Options, execute
from telrel_core.model.errors import InputError, TelrelError
from telrel_core.model.runs import Failure, Run
from telrel_core.model.tables import StoredRows, Table
from telrel_core.output.record import (
    checked_record,
    condensed,
    parsed,
    read_record,
    seal,
    stored_totals,
)
from telrel_core.plugins.registry import Registry

LARGE_RECORD_BYTES = 2**23
_SOURCE_KEYS = ("url", "query", "kind", "options")


@dataclass(frozen=True)
class Verification:
    folder: Path
    """Where the inputs were looked for."""
    differences: list[Change]
    checked: list[str] = field(default_factory=list)
    """The files that were written with the record, and are still beside it."""
    absent: list[str] = field(default_factory=list)


def verify(
    path: Path,
    base: Path | None,
    registry: Registry,
    any_version: bool = False,
    open_databases: bool = False,
) -> Verification:
    proof = partial(_verify, path, base, registry, any_version, open_databases)
    if not any_version and os.path.isfile(path) and path.stat().st_size > LARGE_RECORD_BYTES:
        # Tables that are the same to the byte need not be parsed. The salt is so that no record
        # can hold a table's digest in place of the table.
        salt = os.urandom(16)

        def digested(chunks: Iterable[bytes]) -> Any:
            return parsed(condensed(chunks, salt))

        with suppress(ValueError, TelrelError), path.open("rb") as file:
            record = checked_record(digested(iter(partial(file.read, 2**24), b"")), path)
            if not (quick := proof(record, lambda run: digested(run.json_chunks()))).differences:
                return quick
    return proof(read_record(path), Run.to_dict)


def _verify(
    path: Path,
    base: Path | None,
    registry: Registry,
    any_version: bool,
    open_databases: bool,
    record: Record,
    as_record: Callable[[Run], dict[str, Any]],
) -> Verification:
    for name, data in record["inputs"].items():
        if any(file["layout"].get("format") == "DataFrame" for file in data["files"]):
            raise InputError(f'{path}: "{name}" was a DataFrame, which cannot be read again.')
    config_path = Places(Path.cwd(), registry.config_folders).locate(record["config_path"])
    folder = (base or _find_folder(path.absolute(), config_path, record)).absolute()
    places = Places(folder, registry.config_folders)
    if not open_databases:
        _refuse_strange_sources(record, path, folder / config_path.name, places)
    layers = Layers(places, top=path.name)
    # Branding has no part in a figure, and need not have been kept.
    unbranded = merge(record["config"], {"report": dict.fromkeys(("templates", "logo", "formats"))})
    layers.add_values(unbranded, path.name, folder)
    try:
        plan = make_plan(layers, registry)
        plan = _as_recorded(plan, record, path.name) if any_version else plan
        run = execute(plan, config_path, Options(created=datetime.fromisoformat(record["created"])))
    except TelrelError as error:
        return Verification(folder, [Change("Inputs", "the run", "succeeded", str(error))])
    run = next((part for part in run.parts if part.scope == record["scope"]), run)
    # A format that broke is no part of the computation, but it does make the status incomplete.
    broken = [Failure(**each) for each in record["failures"] if each["kind"] == "format"]
    again = as_record(replace(run, failures=[*run.failures, *broken]))
    found = list(
        changes_of_substance(record, again) if any_version else _all_changes(record, again)
    )
    if record.get("seal", ABSENT) != (made := seal(record)) and (
        "seal" in record or not any_version
    ):
        found.append(Change("Record", "seal", record.get("seal", ABSENT), made))
    outputs = {name: _hash(path.parent, name) for name in record.get("outputs", {})}
    found += (
        Change("Files written with it", name, f"sha256 {record['outputs'][name]}", f"sha256 {now}")
        for name, now in outputs.items()
        if now not in (None, record["outputs"][name])
    )
    found += _stored_tables(record, path.parent)
    checked = [name for name, now in outputs.items() if now]
    return Verification(folder, found, checked, [name for name in outputs if name not in checked])


def _all_changes(record: Record, again: dict[str, Any]) -> list[Change]:
    """What cannot be computed again, such as the line that set a value, is left to the seal."""
    stated = {setting["name"]: setting for setting in record["settings"]}
    computed = {
        each["name"]: stated.get(each["name"], each) | {"value": each["value"]}
        for each in again["settings"]
    }
    again |= {key: record.get(key) for key in ("libraries", "config", "outputs", "seal")}
    again["settings"] = list((stated | computed).values())
    for name, step in again["steps"].items():
        step["origins"] = record["steps"].get(name, {}).get("origins")
    # Anything else that the record says, unless it merely follows from what was found.
    return list(changes(record, again)) or list(
        differences_in(tuple({**again, **record}), record, again)
    )


def _as_recorded(plan: Plan, record: Record, origin: str) -> Plan:
    """The plan, with each parameter whose default has since changed set as it was."""
    steps = {}
    for name, step in plan.steps.items():
        wanted = dict(record["steps"].get(name, {}).get("parameters", {}))
        wanted = step.method.as_recorded(wanted) if step.method.as_recorded else wanted
        now = parameter_values(step)
        steps[name] = {key: value for key, value in wanted.items() if value != now.get(key)}
    earlier = {"exact_labels": True} if record["versions"].get("telrel") == "0.1.0" else {}
    plan.layers.add_values({"steps": steps, **earlier}, origin, plan.layers.places.root)
    return make_plan(plan.layers, plan.registry)


def _refuse_strange_sources(record: Record, path: Path, config: Path, places: Places) -> None:
    """A record may come from someone else, and must not aim a query or a secret anywhere."""
    for name, data in record["config"].get("data", {}).items():
        if source := {key: data[key] for key in _SOURCE_KEYS if key in data}:
            own = Layers(places)
            with suppress(TelrelError):
                own.add_file(config)
            named = own.tree.get("data", {}).get(name, {})
            if source != {key: named[key] for key in _SOURCE_KEYS if key in named}:
                raise InputError(
                    f'{path}: "{name}" comes from {source.get("url") or source.get("kind")}, and '
                    "no config beside it names the same source and query. If you trust the "
                    "record, add --open-databases."
                )


def _find_folder(report: Path, config: Path, record: Record) -> Path:
    """A moved archive holds its config or its inputs near the report. Otherwise, where it was."""
    if report.is_relative_to(config.parent):
        return config.parent
    paths = [file["path"] for data in record["inputs"].values() for file in data["files"]]
    inputs = [path for path in paths if not Path(path).is_absolute()]
    for folders in (report.parents[:3], [config.parent, Path.cwd()]):
        for names, folder in product(([config.name], inputs), folders):
            if names and all((folder / name).is_file() for name in names):
                return folder
    return config.parent


def _hash(folder: Path, name: str) -> str | None:
    if Path(name).anchor or ".." in Path(name).parts or not (folder / name).is_file():
        return None
    with (folder / name).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _stored_tables(record: Record, folder: Path) -> Iterator[Change]:
    """Tables kept as Parquet beside the record must still add up to its control totals."""
    for step in record["steps"].values():
        for stated in step["stored_tables"].values():
            files = sorted((folder / stated["path"]).glob("*.parquet"))
            found: Any = "not there"
            if files:
                rows = StoredRows(files, 0, list(pd.read_parquet(files[0]).columns))
                found = {"path": stated["path"], **stored_totals(Table(rows))}
            key = stated["path"]
            yield from differences_in((key,), {key: stated}, {key: found})
