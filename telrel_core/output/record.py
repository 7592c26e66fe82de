"""report.json: a run as strict JSON, with unrounded numbers."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic_core import to_json

from telrel_core.config.layers import Places
from telrel_core.model.errors import InputError
from telrel_core.model.formatting import period_label
from telrel_core.model.results import distinct_caveats
from telrel_core.model.runs import Input, Run, Step
from telrel_core.model.tables import BATCH_ROWS, Table, plain_rows

FORMAT = 1
STORED_FOLDER = "report-tables"
# A change in one of these can move a figure, so the record names them.
_LIBRARIES = ("duckdb", "holidays", "numpy", "pandas", "pyarrow", "scipy", "statsmodels", "tzdata")


@dataclass(frozen=True)
class _Rows:
    """A list that may be too long to hold as Python objects all at once."""

    rows: Iterable[Mapping[str, Any]]


def run_record(run: Run) -> dict[str, Any]:
    places = Places(Path(), run._registry.config_folders)
    period = run.reporting_period
    findings = (finding for rule in run.rules.values() for finding in rule.findings())
    return {
        "format": FORMAT,
        "status": run.status,
        "title": run.title,
        "operator": run.operator,
        "period": run.period,
        "reporting_period": period and {"opens": period.opens, "closes": period.closes},
        "proposed": run.proposed,
        "scope": run.scope,
        "timezone": run.timezone,
        "created": run.created,
        "as_of": run.as_of,
        "versions": run.versions,
        "libraries": {name: metadata.version(name) for name in _LIBRARIES},
        "failures": [{"kind": f.kind, "name": f.name, "message": f.message} for f in run.failures],
        "inputs": {name: _input_record(each) for name, each in run.inputs.items()},
        "steps": {name: step_record(step, run) for name, step in run.steps.items()},
        "rules": {
            name: {key: value for key, value in vars(rule).items() if key[0] != "_"}
            for name, rule in run.rules.items()
        },
        "findings": _Rows(map(vars, findings)),
        "deadlines": _Rows(table_rows(run.deadlines)),
        "notices": run.notices,
        "settings": _Rows(map(vars, run.settings)),
        "config_path": places.bundled_name(run.config_path) or run.config_path.as_posix(),
        "config": run.config,
    }


def step_record(step: Step, run: Run) -> dict[str, Any]:
    prefix = f"steps.{step.name}."
    settings = (setting for setting in run.settings if setting.name.startswith(prefix))
    tables = step.tables.items()
    return {
        "method": step.method.name,
        "plugin": step.plugin,
        "title": step.title,
        "data": step.data,
        "where": step.where,
        "by": step.by,
        "parameters": step.parameters,
        "origins": {setting.name.removeprefix(prefix): setting.origin for setting in settings},
        "error": step.error,
        "headline": step.headline,
        "figures": [
            {**vars(figure), "label": figure.label.text, "unit": figure.label.unit}
            for figure in step.result.figures
        ],
        "tables": {name: _Rows(table_rows(table)) for name, table in tables if not table.stored},
        "stored_tables": {
            name: {"path": stored_path(step.name, name).as_posix(), **stored_totals(table)}
            for name, table in tables
            if table.stored
        },
        "notes": list(step.result.notes),
        **caveats_record(step.result.caveats),
        "left_out": _Rows(table_rows(step.left_out)),
    }


def caveats_record(caveats: Iterable[str]) -> dict[str, Any]:
    said = distinct_caveats(caveats)
    return {"caveats": list(map(str, said)), "mends": {str(c): c.mend for c in said if c.mend}}


def stored_path(step: str, table: str) -> Path:
    return Path(STORED_FOLDER, f"{step}.{table}")


def table_rows(table: Table) -> Iterator[dict[str, Any]]:
    return (row for batch in table.batches() for row in plain_rows(batch))


def json_chunks(value: Any, depth: int = 0) -> Iterator[bytes]:
    """Indented down to a table's rows, each of which takes one line."""
    line = b"\n" + b"  " * depth
    if isinstance(value, _Rows):
        rows, lead = iter(value.rows), b"["
        while batch := list(islice(rows, BATCH_ROWS)):
            yield lead + b",".join(line + b"  " + _encoded(row) for row in batch)
            lead = b","
        yield b"[]" if lead == b"[" else line + b"]"
    elif isinstance(value, Mapping) and value:
        for number, (key, item) in enumerate(value.items()):
            yield (b"," if number else b"{") + line + b"  " + _encoded(str(key)) + b": "
            yield from json_chunks(item, depth + 1)
        yield line + b"}"
    else:
        yield _encoded(value)
    if depth == 0:
        yield b"\n"


def read_record(path: Path) -> dict[str, Any]:
    """A stored report.json. When the format changes, its migrations belong here."""
    try:
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}.") from None
    version = record.get("format") if isinstance(record, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"{path}: format {version} is from a later telrel. Upgrade to read it.")
    shape = dict.fromkeys(("inputs", "steps", "rules", "versions", "config", "scope"), dict)
    shape_of_rest = {"findings": list, "settings": list, "created": str, "config_path": str}
    for key, kind in (shape | shape_of_rest).items():
        if version != FORMAT or not isinstance(record.get(key), kind):
            lacks = key if version == FORMAT else "format"
            raise InputError(f'{path}: not a report.json from telrel: it lacks "{lacks}".')
    return record


def _input_record(data: Input) -> dict[str, Any]:
    return {
        "files": _Rows(map(asdict, data.files)),
        "rows": data.rows,
        "problems": _Rows(table_rows(data.problems)),
        "left_out": _Rows(table_rows(data.left_out)),
        "notes": list(data.notes),
        **caveats_record(data.caveats),
        "flow": _Rows(table_rows(data.flow)),
        "merged": _Rows(table_rows(data.merged)),
    }


def stored_totals(table: Table) -> dict[str, Any]:
    """Control totals, by which a table kept beside the record can still be verified."""
    rows, sums = 0, []
    for batch in table.batches():
        numbers = batch.select_dtypes(["number", "bool"]).astype(float)
        rows += len(batch)
        sums.append(numbers.where(np.isfinite(numbers)).abs().sum())
    return {"rows": rows, "absolute_sums": pd.DataFrame(sums).sum().to_dict()}


def _encoded(value: Any) -> bytes:
    return to_json(value, inf_nan_mode="null", fallback=_plain)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, pd.Period):
        return period_label(value)
    return None if value is pd.NA else str(value)
