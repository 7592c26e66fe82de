"""A config for bare files, from the plugins' recipes."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from telrel_core.config.keys import DataSet, use_packaged_zones
from telrel_core.config.layers import Places, merge, plain
from telrel_core.engine.sampling import ABOUT_COLUMNS, sample_of
from telrel_core.intake.cells import RawTable
from telrel_core.intake.request import Request
from telrel_core.intake.sources.files import find_files, read_file
from telrel_core.model.columns import squeezed
from telrel_core.model.errors import InputError, listing, suggest
from telrel_core.model.recipes import Proposal, Sample
from telrel_core.model.results import Caveat
from telrel_core.plugins.breakage import Breakage
from telrel_core.plugins.registry import Registry

_PROPOSED = "Page 1 says that this config is a guess. Remove this once it is checked."
_ZONE = "Times with no zone are taken to be in this one, and periods begin at its midnight."
_DOUBTS = "These stand beside the headlines. Remove each once its CHECK is settled."


def propose(
    files: Sequence[str], folder: Path, registry: Registry, reading: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """A config to stand in ``folder``, and its reasons. ``reading`` holds keys of a data set."""
    use_packaged_zones()
    sources = dict(_samples(files, folder, registry, reading))
    config: dict[str, Any] = {"proposed": True, "timezone": reading.get("timezone", "UTC")}
    left, reasons = list(sources), {"proposed": _PROPOSED, "timezone": _ZONE}
    titles = []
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
        config = merge(config, {"data": _stated_of_columns(best.uses)})
        titles.append(config.pop("title", None))
        reasons |= best.reasons
        if doubts := [str(each) for each in best.reasons.values() if isinstance(each, Caveat)]:
            own = next(iter(best.uses))
            config["data"][own]["caveats"] = doubts
            reasons[f"data.{own}.caveats"] = _DOUBTS
        left = [sample for sample in left if sample not in best.uses.values()]
    return ({"title": titles[0]} if len(titles) == 1 and titles[0] else {}) | config, reasons


def _stated_of_columns(uses: Mapping[str, Sample]) -> dict[str, dict[str, Any]]:
    """A header is named for each table that has it. The rest is about the recipe's own table."""
    stated = {}
    for number, (name, sample) in enumerate(uses.items()):
        keys = ("columns",) if number else ABOUT_COLUMNS
        stated[name] = {key: sample.stated[key] for key in keys if sample.stated.get(key)}
    return stated


def _surest(samples: Sequence[Sample], registry: Registry) -> Proposal:
    offers = list(_offers(samples, registry))
    if not offers:
        raise _unknown_table(samples[0], registry)
    rank, best, sample = max(offers, key=lambda offer: (offer[0], len(offer[1].uses)))
    if best.refusal:
        equals = (o.refusal for r, o, s in offers if (r, s) == (rank, sample) and o.refusal)
        said = "\n".join(each.removeprefix(sample.name).lstrip(":, ") for each in equals)
        raise InputError(f"{sample.name}: {said}\nIts headers are {_quoted(sample)}.")
    return best


def _offers(
    samples: Sequence[Sample], registry: Registry
) -> Iterator[tuple[tuple[int, float], Proposal, Sample]]:
    """Each with its rank, in which the columns that the user named count before any score."""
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
                data = offer.config.get("data", {}).values()
                mapped = {ours for keys in data for ours in keys.get("columns", ())}
                stated = {ours for each in samples for ours in each.stated["columns"]}
                yield (len(mapped & stated), offer.score), offer, sample


def _unknown_table(sample: Sample, registry: Registry) -> InputError:
    kinds = "".join(f"\n  {each.item.description}" for each in registry.recipes.values())
    return InputError(
        f"{sample.name}: cannot tell what this table is. Its headers are {_quoted(sample)}. "
        f"A config can be proposed for:{kinds}\nIf it is one of these, name a column that says "
        "so, with --set columns.OURS=HEADER; telrel methods NAME lists ours. For any other, "
        "telrel init DIR writes a config to edit."
    )


def _quoted(sample: Sample) -> str:
    return listing((f'"{header[:60]}"' for header in sample.headers.values()), 40)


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
    mapped = request.settings.columns
    for header in (h for headers in mapped.values() for h in headers):
        if not any(squeezed(header) in headers for headers in alike):
            every = [cells.header for group in alike.values() for cells in group[0][1].columns]
            raise InputError(f'--set: no file has the header "{header}". {suggest(header, every)}')
    general = {k: v for k, v in reading.items() if k not in (*ABOUT_COLUMNS, "timezone")}
    for headers, group in alike.items():
        paths = list(dict.fromkeys(_seen_from(folder, path) for path, _ in group))
        keys = {"path": paths[0] if len(paths) == 1 else paths, **general}
        raws = [raw for _, raw in group]
        if not any(len(raw.rows) for raw in raws):
            raise InputError(f"{raws[0].name}: there are no rows from which to tell what it is.")
        if len(sheets := {raw.layout.get("sheet") for raw in raws}) == 1 and raws[0].has_rivals:
            keys["sheet"] = sheets.pop()
        own = {
            ours: theirs if theirs[1:] else theirs[0]
            for ours, theirs in mapped.items()
            if theirs and headers.issuperset(map(squeezed, theirs))
        }
        yield sample_of(raws, {**reading, "columns": own}), keys


def _seen_from(folder: Path, path: Path) -> str:
    """Relative if it is near, so that the two can be archived together."""
    with suppress(ValueError):  # Windows has no path from one drive to another.
        relative = Path(os.path.relpath(path.resolve(), folder.resolve()))
        if relative.parts.count("..") <= 3:
            return relative.as_posix()
    return path.resolve().as_posix()
