"""A config for bare files, from the plugins' recipes."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from telrel_core.config.keys import DataSet
from telrel_core.config.layers import merge, plain, walk
from telrel_core.config.time_zones import use_packaged_zones
from telrel_core.engine.proposals.bare_tables import BareTable, bare_tables
from telrel_core.engine.proposals.sampling import ABOUT_COLUMNS
from telrel_core.intake.layout.headers import quoted_headers
from telrel_core.model.errors import InputError, listing
from telrel_core.model.recipes import Proposal, Sample
from telrel_core.model.results import Caveat
from telrel_core.plugins.breakage import Breakage
from telrel_core.plugins.registry import Registry

_PROPOSED = "Page 1 says that this config is a guess. Remove this once it is checked."
_ZONE = "Times with no zone are taken to be in this one, and periods begin at its midnight."
_DOUBTS = "These stand beside the headlines. Remove each once its CHECK is settled."


def propose(
    files: Sequence[str], folder: Path, registry: Registry, stated: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """A config to stand in ``folder``, and its reasons.

    ``stated`` is what the user has set: keys of a data set, for all files, or of the config.
    """
    use_packaged_zones()
    reading = {key: value for key, value in stated.items() if key in DataSet.model_fields}
    overrides = {key: value for key, value in stated.items() if key not in reading}
    settled = {
        ".".join(map(str, path)) for path, value in walk(overrides) if not isinstance(value, dict)
    }
    tables = {table.sample: table for table in bare_tables(files, folder, registry, reading)}
    config: dict[str, Any] = {"proposed": True, "timezone": reading.get("timezone", "UTC")}
    reasons, titles = {"proposed": _PROPOSED, "timezone": _ZONE}, []
    while tables:
        best = _surest(tables, registry)
        _refuse_a_second_of_its_kind(best, config)
        used = {name: tables.pop(sample) for name, sample in best.uses.items()}
        sources = {name: table.keys for name, table in used.items()}
        for layer in (
            {"data": sources},
            plain(best.config),
            {"data": _stated_of_columns(best.uses)},
        ):
            config = merge(config, layer)
        titles.append(config.pop("title", None))
        own = {key: reason for key, reason in best.reasons.items() if key not in settled}
        reasons |= own | {f"data.{name}.sheet": t.note for name, t in used.items() if t.note}
        if doubts := [str(reason) for reason in own.values() if isinstance(reason, Caveat)]:
            name = next(iter(used))
            config["data"][name]["caveats"] = [*DataSet(**reading).caveats, *doubts]
            reasons[f"data.{name}.caveats"] = _DOUBTS
    title = {"title": titles[0]} if len(titles) == 1 and titles[0] else {}
    return merge(title | config, overrides), reasons


def _refuse_a_second_of_its_kind(offer: Proposal, config: Mapping[str, Any]) -> None:
    for section in ("data", "steps", "rules"):
        ours = {*offer.config.get(section, ()), *(offer.uses if section == "data" else ())}
        if ours & set(config.get(section, ())):
            raise InputError(
                f"{listing(each.name for each in offer.uses.values())}: of the same kind as "
                "another file, but with other headers. Give one kind of export at a time."
            )


def _stated_of_columns(uses: Mapping[str, Sample]) -> dict[str, dict[str, Any]]:
    """A header is named for each table that has it. The rest is about the recipe's own table."""
    stated = {}
    for number, (name, sample) in enumerate(uses.items()):
        keys = ("columns",) if number else ABOUT_COLUMNS
        stated[name] = {key: sample.stated[key] for key in keys if sample.stated.get(key)}
    return stated


def _surest(tables: Mapping[Sample, BareTable], registry: Registry) -> Proposal:
    offers = list(_offers(list(tables), registry))
    if not offers:
        raise _unknown_table(next(iter(tables.values())), registry)
    rank, best, sample = max(offers, key=lambda offer: (offer[0], len(offer[1].uses)))
    if best.refusal:
        equals = (o.refusal for r, o, s in offers if (r, s) == (rank, sample) and o.refusal)
        said = "\n".join(each.removeprefix(sample.name).lstrip(":, ") for each in equals)
        raise InputError(f"{sample.name}: {said}\n{_found(tables[sample])}")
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


def _unknown_table(table: BareTable, registry: Registry) -> InputError:
    kinds = "".join(f"\n  {each.item.description}" for each in registry.recipes.values())
    return InputError(
        f"{table.sample.name}: cannot tell what this table is. {_found(table)} "
        f"A config can be proposed for:{kinds}\nIf it is one of these, name a column that says "
        "so, with --set columns.OURS=HEADER; telrel methods NAME lists ours. For any other, "
        "telrel init DIR writes a config to edit."
    )


def _found(table: BareTable) -> str:
    headers = quoted_headers(table.sample.headers.values())
    return f"Its headers are {headers}. {table.note}".rstrip()
