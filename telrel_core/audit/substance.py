"""Whether a record's figures, findings and status still hold, whatever the version and wording.

A later release may add keys, columns and tables, and may word any sentence differently.
"""

import re
from collections.abc import Iterator
from typing import Any

from telrel_core.audit.comparing import Change, Record, changes, differences_in

_ABOUT = ("title", "operator", "period", "scope", "timezone", "as_of")
# Tables that hold nothing but sentences.
_WORDING = ("group_notes", "group_caveats")
_SENTENCE = re.compile(r"\S \S+ \S.*[.?]$|^(\S+ ){5}")


def changes_of_substance(record: Record, again: Record) -> Iterator[Change]:
    before = _substance(record)
    after = _substance(again)
    for name, step in after["steps"].items():
        old = before["steps"].get(name, {})
        # Which figures are put forward, and under what label, is a matter of presentation.
        shared = [key for key in old.get("figures", {}) if key in step["figures"]]
        for each in (old, step):
            each["figures"] = {key: each["figures"][key] for key in shared}
        step["tables"] = _as_far_as(old.get("tables", {}), step["tables"])
    values: dict[str, set[str]] = {}
    for finding in before["findings"]:
        values.setdefault(finding["rule"], set()).update(finding["values"])
    for finding in after["findings"]:
        known = values.get(finding["rule"], ())
        finding["values"] = {key: value for key, value in finding["values"].items() if key in known}
    yield from changes(before, after)
    for side, whole in ((before, record), (after, again)):
        side["key figures"] = {name: step["figures"] for name, step in side["steps"].items()}
        side["rows read"] = {name: data["rows"] for name, data in whole["inputs"].items()}
        counts = ("severity", "matched", "undetermined", "waived")
        side["counts"] = {
            name: [rule[key] for key in counts] for name, rule in whole["rules"].items()
        }
    deadlines = ("deadlines",) if "deadlines" in record else ()
    keys = (*_ABOUT, "key figures", "rows read", "counts", *deadlines)
    yield from differences_in(keys, before, after)


def _substance(record: Record) -> dict[str, Any]:
    steps = {
        name: {
            **step,
            "headline": "",
            "figures": {
                (f"{f['label']} {f['period']}").strip(): f["value"] for f in step["figures"]
            },
            "tables": {
                k: _unworded(rows) for k, rows in step["tables"].items() if k not in _WORDING
            },
        }
        for name, step in record["steps"].items()
    }
    findings = [{**each, "message": each["outcome"]} for each in record["findings"]]
    facts = ("rule", "id", "deadline", "due", "done", "state", "waiver")
    deadlines = [{key: each[key] for key in facts} for each in record.get("deadlines", ())]
    unversioned = {"versions": {}, "settings": [], "deadlines": deadlines}
    return {**record, **unversioned, "steps": steps, "findings": _unworded(findings, "values")}


def _unworded(rows: list[dict[str, Any]], under: str | None = None) -> list[dict[str, Any]]:
    def bare(cells: Record) -> dict[str, Any]:
        return {
            key: "(a sentence)" if isinstance(value, str) and _SENTENCE.search(value) else value
            for key, value in cells.items()
        }

    return [{**row, under: bare(row[under])} if under else bare(row) for row in rows]


def _as_far_as(old: Record, new: Record) -> dict[str, Any]:
    """The tables and columns of ``new`` that ``old`` has too."""
    columns = {name: {key for row in rows for key in row} for name, rows in old.items()}
    return {
        name: [
            {k: v for k, v in row.items() if k in columns[name] or not old[name]} for row in rows
        ]
        for name, rows in new.items()
        if name in old
    }
