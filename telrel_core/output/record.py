"""report.json: a run as strict JSON, with unrounded numbers."""

import hashlib
import json
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import metadata
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from telrel_core.config.layers import Places
from telrel_core.model.errors import InputError
from telrel_core.model.results import distinct_caveats
from telrel_core.model.runs import Input, Run, Step
from telrel_core.model.tables import BATCH_ROWS, Table
from telrel_core.output.json_rows import encoded, json_lines

FORMAT = 1
STORED_FOLDER = "report-tables"
# A change in one of these can move a figure, so the record names them.
_LIBRARIES = ("duckdb", "holidays", "numpy", "pandas", "pyarrow", "scipy", "statsmodels", "tzdata")
_SEALED = ("created", "libraries", "failures", "settings", "config_path", "config", "outputs")
# The rows of a step's tables, which are the only lists at this depth.
_TABLE_OPENS, _TABLE_CLOSES = b"[\n" + b" " * 10, b"\n" + b" " * 8 + b"]"
_THREADS = 4


@dataclass(frozen=True)
class _Rows:
    """A list that may be too long to hold as Python objects all at once."""

    rows: Iterable[Mapping[str, Any]] | Table

    def lines(self, lead: bytes) -> Iterator[bytes]:
        """The rows in batches, each row after ``lead``."""
        if not isinstance(self.rows, Table):
            rows = iter(self.rows)
            while batch := list(islice(rows, BATCH_ROWS)):
                yield b"".join(lead + encoded(row) for row in batch)
            return
        # Arrow frees the interpreter, so the next batches are spelt while one is written.
        with ThreadPoolExecutor(_THREADS) as pool:
            begun = (pool.submit(json_lines, each, lead) for each in self.rows.batches())
            ahead = deque(islice(begun, _THREADS))
            while ahead:
                lines = ahead.popleft().result()
                ahead.extend(islice(begun, 1))
                if lines:
                    yield lines


def run_record(run: Run) -> dict[str, Any]:
    places = Places(Path(), run._registry.config_folders)
    period = run.reporting_period
    findings = (finding for rule in run.rules.values() for finding in rule.findings())
    record: dict[str, Any] = {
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
        "deadlines": _Rows(run.deadlines),
        "notices": run.notices,
        "settings": _Rows([vars(setting) for setting in run.settings]),
        "config_path": places.bundled_name(run.config_path) or run.config_path.as_posix(),
        "config": run.config,
        "outputs": run.outputs,
    }
    origins = {name: {"origins": step["origins"]} for name, step in record["steps"].items()}
    sealed = {key: record[key] for key in _SEALED} | {"steps": origins}
    return record | {"seal": seal(json.loads(b"".join(json_chunks(sealed))))}


def seal(record: Mapping[str, Any]) -> str:
    """A checksum of the parts that a new run cannot prove. It shows an edit, not who made it."""
    parts = {key: record.get(key) for key in _SEALED}
    parts["origins"] = {name: step.get("origins") for name, step in record["steps"].items()}
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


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
        "tables": {name: _Rows(table) for name, table in tables if not table.stored},
        "stored_tables": {
            name: {"path": stored_path(step.name, name).as_posix(), **stored_totals(table)}
            for name, table in tables
            if table.stored
        },
        "notes": list(step.result.notes),
        **caveats_record(step.result.caveats),
        "left_out": _Rows(step.left_out),
    }


def caveats_record(caveats: Iterable[str]) -> dict[str, Any]:
    said = distinct_caveats(caveats)
    return {"caveats": list(map(str, said)), "mends": {str(c): c.mend for c in said if c.mend}}


def stored_path(step: str, table: str) -> Path:
    return Path(STORED_FOLDER, f"{step}.{table}")


def json_chunks(value: Any, depth: int = 0) -> Iterator[bytes]:
    """Indented down to a table's rows, each of which takes one line."""
    line = b"\n" + b"  " * depth
    if isinstance(value, _Rows):
        is_empty = True
        for batch in value.lines(b"," + line + b"  "):
            yield b"[" + batch[1:] if is_empty else batch
            is_empty = False
        yield b"[]" if is_empty else line + b"]"
    elif isinstance(value, Mapping) and value:
        for number, (key, item) in enumerate(value.items()):
            yield (b"," if number else b"{") + line + b"  " + encoded(str(key)) + b": "
            yield from json_chunks(item, depth + 1)
        yield line + b"}"
    else:
        yield encoded(value)
    if depth == 0:
        yield b"\n"


def condensed(chunks: Iterable[bytes], salt: bytes) -> bytes:
    """A record's text, with a digest in place of the rows of each of its steps' tables."""
    kept, rest, digest = [], b"", None
    for chunk in chunks:
        text, at = rest + chunk, 0
        while (found := text.find(_TABLE_CLOSES if digest else _TABLE_OPENS, at)) >= 0:
            if digest:
                digest.update(memoryview(text)[at:found])
                kept.append(f'["{digest.hexdigest()}"]'.encode())
                at, digest = found + len(_TABLE_CLOSES), None
            else:
                kept.append(text[at:found])
                at, digest = found + len(_TABLE_OPENS), hashlib.sha256(salt)
        # A mark may be cut in two by the end of a chunk.
        end = max(at, len(text) - len(_TABLE_OPENS))
        if digest:
            digest.update(memoryview(text)[at:end])
        else:
            kept.append(text[at:end])
        rest = text[end:]
    return b"".join([*kept, rest])


def parsed(text: bytes) -> Any:
    return json.loads(text, object_pairs_hook=_once_each)


def read_record(path: Path) -> dict[str, Any]:
    """A stored report.json. When the format changes, its migrations belong here."""
    try:
        record = parsed(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}.") from None
    return checked_record(record, path)


def checked_record(record: Any, path: Path) -> dict[str, Any]:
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


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of a key that stands twice, a person would read the first and a program the last."""
    if len(mapping := dict(pairs)) < len(pairs):
        raise ValueError("an object has the same key twice")
    return mapping


def _input_record(data: Input) -> dict[str, Any]:
    return {
        "files": _Rows(map(vars, data.files)),
        "rows": data.rows,
        "problems": _Rows(data.problems),
        "left_out": _Rows(data.left_out),
        "notes": list(data.notes),
        **caveats_record(data.caveats),
        "flow": _Rows(data.flow),
        "merged": _Rows(data.merged),
    }


def stored_totals(table: Table) -> dict[str, Any]:
    """Control totals, by which a table kept beside the record can still be verified."""
    rows, sums = 0, []
    for batch in table.batches():
        numbers = batch.select_dtypes(["number", "bool"]).astype(float)
        rows += len(batch)
        sums.append(numbers.where(np.isfinite(numbers)).abs().sum())
    return {"rows": rows, "absolute_sums": pd.DataFrame(sums).sum().to_dict()}
