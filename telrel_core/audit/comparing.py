"""What differs between two records of runs."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

Record = Mapping[str, Any]

# Another processor may round the last digits of a sum differently.
RELATIVE_TOLERANCE = 1e-9
ABSOLUTE_TOLERANCE = 1e-12
ABSENT = "(absent)"


@dataclass(frozen=True)
class Change:
    section: str
    what: str
    before: Any
    after: Any


def changes(before: Record, after: Record) -> Iterator[Change]:
    """Inputs, versions, parameters, figures, and findings gained and lost."""
    if before["status"] != after["status"]:
        yield Change("Status", "status", before["status"], after["status"])
    yield from _differences("Inputs", "", _hashes(before), _hashes(after))
    yield from _differences("Versions", "", before["versions"], after["versions"])
    yield from _differences("Parameters", "", _parameters(before), _parameters(after))
    yield from _differences("Figures", "", _figures(before), _figures(after))
    old, new = _findings(before), _findings(after)
    for key in [key for key in new if key not in old]:
        yield Change("Findings gained", key, ABSENT, new[key]["message"])
    for key in [key for key in old if key not in new]:
        yield Change("Findings lost", key, old[key]["message"], ABSENT)
    for key in [key for key in old if key in new]:
        yield from _differences("Findings changed", key, old[key], new[key])


def differences_in(keys: tuple[str, ...], before: Record, after: Record) -> Iterator[Change]:
    for key in keys:
        yield from _differences("Record", key, before.get(key, ABSENT), after.get(key, ABSENT))


def _differences(section: str, path: str, before: Any, after: Any) -> Iterator[Change]:
    # To Python, true is 1. Comparing the text as well is quick, and tells them apart.
    if before == after and repr(before) == repr(after):
        return
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            inner = f"{path}{'' if key.startswith('[') or not path else '.'}{key}"
            yield from _differences(section, inner, before.get(key, ABSENT), after.get(key, ABSENT))
    elif _is_table(before) and _is_table(after):
        old, new = _keyed_alike(before, after)
        yield from _differences(section, path, old, new)
        if section == "Record" and list(old) != list(new) and old.keys() == new.keys():
            yield Change(section, path, "rows in one order", "in another")
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        if any(
            next(_differences(section, path, *pair), None)
            for pair in zip(before, after, strict=True)
        ):
            yield Change(section, path, before, after)
    elif not _close(before, after):
        yield Change(section, path, before, after)


def _close(before: Any, after: Any) -> bool:
    numbers = all(type(value) in (int, float) for value in (before, after))
    return numbers and math.isclose(
        before, after, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE
    )


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _keyed_alike(before: list[Record], after: list[Record]) -> list[dict[str, Record]]:
    """Rows by their leading text columns if those tell them apart, so that one new row is one
    change; otherwise by number."""
    tables = (before, after)
    first = (before or after)[0]
    leading = [name for name in list(first)[:3] if isinstance(first[name], str)]
    for count in range(1, len(leading) + 1) if max(map(len, tables)) > 1 else ():
        keyed = [
            {f"[{', '.join(str(row.get(n)) for n in leading[:count])}]": row for row in table}
            for table in tables
        ]
        if [len(each) for each in keyed] == [len(table) for table in tables]:
            return keyed
    return [{f"[{number}]": row for number, row in enumerate(table, 1)} for table in tables]


def _hashes(record: Record) -> dict[str, Any]:
    return {
        f"{name}: {file['path']}": f"sha256 {file['sha256']}"
        for name, data in record["inputs"].items()
        for file in data["files"]
    }


def _parameters(record: Record) -> dict[str, Any]:
    settings = {setting["name"]: setting["value"] for setting in record["settings"]}
    conditions = {f"rules.{name}.when": rule["when"] for name, rule in record["rules"].items()}
    methods = {f"steps.{name}.use": step["method"] for name, step in record["steps"].items()}
    return settings | conditions | methods


def _figures(record: Record) -> dict[str, Any]:
    def summary_first(tables: Record) -> dict[str, Any]:
        return dict(sorted(tables.items(), key=lambda item: (item[0] != "summary", len(item[1]))))

    return {
        name: {
            "headline": step["headline"],
            **summary_first(step["tables"]),
            **step["stored_tables"],
        }
        for name, step in record["steps"].items()
    }


def _findings(record: Record) -> dict[str, Record]:
    seen: Counter[str] = Counter()
    keyed: dict[str, Record] = {}
    for finding in record["findings"]:
        key = f"{finding['rule']}: {finding['id']}"
        seen[key] += 1
        # The time of the run is among a finding's values, but is no change in the finding.
        values = {name: value for name, value in finding["values"].items() if name != "as_of"}
        keyed[key if seen[key] == 1 else f"{key} ({seen[key]})"] = {**finding, "values": values}
    return keyed
