"""Proving a report.json by computing it again from its own config."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from telrel_core.audit.comparing import Change, Record, changes, differences_in
from telrel_core.config.layers import Layers, Places, merge
from telrel_core.config.plan import make_plan
from telrel_core.engine.whole_run import Options, execute
from telrel_core.model.errors import InputError, TelrelError
from telrel_core.model.tables import StoredRows, Table
from telrel_core.output.record import read_record, stored_totals
from telrel_core.plugins.registry import Registry


@dataclass(frozen=True)
class Verification:
    folder: Path
    """Where the inputs were looked for."""
    differences: list[Change]


def verify(path: Path, base: Path | None, registry: Registry) -> Verification:
    record = read_record(path)
    for name, data in record["inputs"].items():
        if any(file["layout"].get("format") == "DataFrame" for file in data["files"]):
            raise InputError(f'{path}: "{name}" was a DataFrame, which cannot be read again.')
    config_path = Places(Path.cwd(), registry.config_folders).locate(record["config_path"])
    folder = (base or _find_folder(path.absolute(), config_path, record)).absolute()
    layers = Layers(Places(folder, registry.config_folders), top=path.name)
    # Branding has no part in a figure, and need not have been kept.
    unbranded = merge(record["config"], {"report": dict.fromkeys(("templates", "logo", "formats"))})
    layers.add_values(unbranded, path.name, folder)
    try:
        options = Options(created=datetime.fromisoformat(record["created"]))
        run = execute(make_plan(layers, registry), config_path, options)
    except TelrelError as error:
        return Verification(folder, [Change("Inputs", "the run", "succeeded", str(error))])
    again = next((part for part in run.parts if part.scope == record["scope"]), run).to_dict()
    # A broken format is no part of the computation, and the layers' history is not in the config.
    if all(failure["kind"] == "format" for failure in record["failures"]) and record["failures"]:
        again["status"] = record["status"]
    stated = {setting["name"]: setting for setting in record["settings"]}
    again["settings"] = list((stated | _among(again["settings"], stated)).values())
    found = list(changes(record, again))
    # Anything else that the record says, unless it merely follows from what was found.
    found = found or list(differences_in(_REST, _unsourced(record), _unsourced(again)))
    return Verification(folder, found + list(_stored_tables(record, path.parent)))


_REST = ("title", "operator", "period", "scope", "as_of", "inputs", "steps", "rules", "notices")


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


def _among(settings: list[Record], names: Record) -> dict[str, Record]:
    return {setting["name"]: setting for setting in settings if setting["name"] in names}


def _unsourced(record: Record) -> dict[str, Any]:
    steps = {name: {**step, "origins": None} for name, step in record["steps"].items()}
    return {**record, "steps": steps}


def _stored_tables(record: Record, folder: Path) -> Iterator[Change]:
    """Tables kept as Parquet beside the record must still add up to its control totals."""
    for step in record["steps"].values():
        for stated in step["stored_tables"].values():
            files = sorted((folder / stated["path"]).glob("*.parquet"))
            found: Any = "not there"
            if files:
                columns = list(pd.read_parquet(files[0]).columns)
                found = {
                    "path": stated["path"],
                    **stored_totals(Table(StoredRows(files, 0, columns))),
                }
            yield from differences_in(
                (stated["path"],), {stated["path"]: stated}, {stated["path"]: found}
            )
