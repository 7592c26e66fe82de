"""A config for bare files, from the plugins' recipes."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from telrel_core.config.keys import DataSet, use_packaged_zones
from telrel_core.config.layers import Places, merge, plain
from telrel_core.intake.cells import RawTable
from telrel_core.intake.dataset import read_dataset
from telrel_core.intake.request import Request
from telrel_core.intake.sources.files import find_files, read_file
from telrel_core.model.columns import Column, squeezed
from telrel_core.model.errors import InputError, listing
from telrel_core.model.recipes import Proposal, Sample
from telrel_core.plugins.breakage import Breakage
from telrel_core.plugins.registry import Registry

# What a sample takes where a file leaves it in doubt. None of it goes into the config.
_STAND_INS: tuple[dict[str, str], ...] = (
    {},
    {"date_order": "dmy"},
    {"decimal": "."},
    {"date_order": "dmy", "decimal": "."},
)


def propose(
    files: Sequence[str], folder: Path, registry: Registry, reading: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """A config to stand in ``folder``, and its reasons. ``reading`` holds keys of a data set."""
    use_packaged_zones()
    sources = dict(_samples(files, folder, registry, reading))
    config: dict[str, Any] = {"proposed": True}
    left, reasons = list(sources), dict[str, str]()
    while left:
        best = _surest(left, registry)
        for section in ("data", "steps", "rules"):
            ours = {*best.config.get(section, ()), *(best.uses if section == "data" else ())}
            if ours & set(config.get(section, ())):
                raise InputError(
                    f"{listing(each.name for each in best.uses.values())}: of the same kind as "
                    "another file, but with other headers. Give one kind of export at a time."
                )
        data = {name: sources[sample] for name, sample in best.uses.items()}
        config = merge(merge(config, {"data": data}), plain(best.config))
        reasons |= best.reasons
        left = [sample for sample in left if sample not in best.uses.values()]
    reasons["proposed"] = "Page 1 says that this config is a guess. Remove this once it is checked."
    return config, reasons


def _surest(samples: Sequence[Sample], registry: Registry) -> Proposal:
    offers = []
    for sample in samples:
        others = [other for other in samples if other is not sample]
        for provided in registry.recipes.values():
            try:
                offer = provided.item.propose(sample, others)
            except InputError as error:
                offer = Proposal(score=0, refusal=str(error))
            except Exception as error:
                broken = Breakage.of(provided.plugin, error).message
                raise InputError(f"{sample.name}: no config was proposed. {broken}") from error
            if offer is not None and (offer.refusal or offer.uses):
                offers.append((offer, sample))
    if not offers:
        kinds = "".join(f"\n  {each.item.description}" for each in registry.recipes.values())
        headers = listing((f'"{each}"' for each in samples[0].headers.values()), 40)
        raise InputError(
            f"{samples[0].name}: cannot tell what this table is. Its headers are {headers}. "
            f"A config can be proposed for:{kinds}\nFor any other, telrel init DIR writes one to "
            "edit, in which columns: {ours: theirs} names your headers."
        )
    best, sample = max(offers, key=lambda offer: (offer[0].score, len(offer[0].uses)))
    if best.refusal:
        raise InputError(f"{sample.name}: {best.refusal.removeprefix(sample.name).lstrip(':, ')}")
    return best


def _samples(
    files: Sequence[str], folder: Path, registry: Registry, reading: Mapping[str, Any]
) -> Iterator[tuple[Sample, dict[str, Any]]]:
    """Each table, and the keys of its data set. Files with the same headers are one table."""
    # Every method's headers help to find the row of headers, and the sheet.
    known = [column for each in registry.methods.values() for column in each.item.columns]
    request = Request("", DataSet(**reading, path=list(files)), known, origins={"": "telrel"})
    alike: dict[frozenset[str], list[tuple[Path, RawTable]]] = {}
    for file in find_files(request, Places(Path.cwd(), registry.config_folders)):
        for raw in read_file(file, request):
            headers = frozenset(squeezed(cells.header) for cells in raw.columns)
            alike.setdefault(headers, []).append((file.path, raw))
    for group in alike.values():
        paths = list(dict.fromkeys(_seen_from(folder, path) for path, _ in group))
        keys = {"path": paths[0] if len(paths) == 1 else paths, **reading}
        raws = [raw for _, raw in group]
        if len(sheets := {raw.layout.get("sheet") for raw in raws}) == 1 and raws[0].has_rivals:
            keys["sheet"] = sheets.pop()
        yield _sample(raws, reading, (), {}), keys


def _sample(
    raws: Sequence[RawTable],
    reading: Mapping[str, Any],
    declared: Sequence[Column],
    settings: Mapping[str, Any],
) -> Sample:
    columns = [replace(column, required=False) for column in declared]
    requests = [
        Request("", DataSet(**{**guess, **reading, **settings}), columns, guessing=True)
        for guess in _STAND_INS
    ]
    for request in requests[:-1]:
        with suppress(InputError):
            dataset = read_dataset(raws, request)
            break
    else:
        dataset = read_dataset(raws, requests[-1])
    return Sample(
        name=listing(raw.name for raw in raws),
        frame=dataset.frame,
        headers=dataset.headers,
        problems=dataset.problems,
        _read=partial(_sample, raws, reading),
    )


def _seen_from(folder: Path, path: Path) -> str:
    """Relative if it is near, so that the two can be archived together."""
    with suppress(ValueError):  # Windows has no path from one drive to another.
        relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
        if relative.parts.count("..") <= 3:
            return relative.as_posix()
    return path.resolve().as_posix()
