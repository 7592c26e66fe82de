"""The tables in files that come with no config, and the keys by which a config would read them."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from telrel_core.config.keys import DataSet
from telrel_core.config.layers import Places
from telrel_core.engine.proposals.sampling import ABOUT_COLUMNS, sample_of
from telrel_core.intake.cells import RawTable
from telrel_core.intake.request import Request
from telrel_core.intake.sources.databases import SQLITE_MARK, read_query, sqlite_tables
from telrel_core.intake.sources.files import DataFile, content_of, find_files, read_content
from telrel_core.model.columns import squeezed
from telrel_core.model.errors import InputError, listing, suggest
from telrel_core.model.recipes import Sample
from telrel_core.plugins.registry import Registry

Found = tuple[RawTable, dict[str, Any]]


@dataclass(frozen=True)
class BareTable:
    sample: Sample
    keys: dict[str, Any]
    note: str
    """Which other sheets were passed over."""


def bare_tables(
    files: Sequence[str], folder: Path, registry: Registry, reading: Mapping[str, Any]
) -> Iterator[BareTable]:
    """Files with the same headers are one table. Paths are as seen from ``folder``."""
    # Every method's headers help to find the row of headers, and the sheet.
    known = [column for each in registry.methods.values() for column in each.item.columns]
    request = Request("", DataSet(**reading, path=list(files)), known, origins={"": "telrel"})
    places = Places(Path.cwd(), registry.config_folders)
    alike: dict[tuple[frozenset[str], str], list[Found]] = {}
    for file in find_files(request, places):
        for raw, keys in _tables_in(file, request, places, folder):
            headers = frozenset(squeezed(cells.header) for cells in raw.columns)
            alike.setdefault((headers, raw.name if "url" in keys else ""), []).append((raw, keys))

    mapped = request.settings.columns
    every = [cells.header for group in alike.values() for cells in group[0][0].columns]
    for header in (header for headers in mapped.values() for header in headers):
        if squeezed(header) not in map(squeezed, every):
            raise InputError(f'--set: no file has the header "{header}". {suggest(header, every)}')
    general = {k: v for k, v in reading.items() if k not in (*ABOUT_COLUMNS, "timezone", "sheet")}
    for (headers, _), group in alike.items():
        raws = [raw for raw, _ in group]
        if not any(len(raw.rows) for raw in raws):
            raise InputError(f"{raws[0].name}: there are no rows from which to tell what it is.")
        own = {
            ours: theirs if theirs[1:] else theirs[0]
            for ours, theirs in mapped.items()
            if theirs and headers.issuperset(map(squeezed, theirs))
        }
        keys = _joined([keys for _, keys in group], bool(request.settings.sheet))
        passed_over = next((note for note in raws[0].notes if note.startswith("Read sheet")), "")
        note = passed_over and f"{passed_over} To choose, add --set 'sheet=[NAME, ...]'."
        yield BareTable(sample_of(raws, {**reading, "columns": own}), keys | general, note)


def _tables_in(file: DataFile, request: Request, places: Places, folder: Path) -> Iterator[Found]:
    content, path = content_of(file), _seen_from(folder, file.path)
    if not content.startswith(SQLITE_MARK):
        for raw in read_content(content, file, request):
            sheet = (
                {"sheet": raw.layout["sheet"]} if raw.has_rivals and "sheet" in raw.layout else {}
            )
            yield raw, {"path": path, **sheet}
        return
    tables, chosen = sqlite_tables(file.path), request.settings.sheet
    if (len(tables) != 1 and not chosen) or set(chosen) - set(tables):
        raise InputError(
            f"{file.name}: this is a SQLite database, with the tables: {listing(tables, 12)}. Name "
            f"those to read, as in: --set 'sheet=[{listing(tables[:2])}]'"
        )
    for table in chosen or tables:
        query = 'select * from "{}"'.format(table.replace('"', '""'))
        settings = DataSet(url=f"sqlite:///{file.path.resolve().as_posix()}", query=query)
        raw = read_query(replace(request, settings=settings), places)
        yield (
            replace(raw, name=f"{file.name} [{table}]"),
            {"url": f"sqlite:///{path}", "query": query},
        )


def _joined(parts: Sequence[Mapping[str, Any]], are_sheets_stated: bool) -> dict[str, Any]:
    """The keys of several files as one data set. Where their sheets differ, each is found again."""
    joined = {}
    for key in parts[0]:
        values = list(dict.fromkeys(part.get(key) for part in parts))
        if len(values) == 1:
            joined[key] = values[0]
        elif key != "sheet" or are_sheets_stated:
            joined[key] = list(filter(None, values))
    return joined


def _seen_from(folder: Path, path: Path) -> str:
    """Relative if it is near, so that the two can be archived together."""
    with suppress(ValueError):  # Windows has no path from one drive to another.
        relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
        if relative.parts.count("..") <= 3:
            return relative.as_posix()
    return path.resolve().as_posix()
