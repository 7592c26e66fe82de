"""The notes and caveats of the transforms."""

import pandas as pd

from telrel_core import Caveat, counted, listing


def superseded(rows: int, kept: int, key: str) -> str:
    return f"Of the rows of one {key}, only the latest counts: {kept:,} of {counted(rows, 'row')}."


def keyless(rows: int, key: str) -> str:
    return f"Kept as read, for want of a {key}: {counted(rows, 'row')}."


def newest_first(column: str) -> Caveat:
    return Caveat(
        "The file seems to list its newest rows first, so an early state of each record may have "
        "been taken for its last.",
        f'Give latest the order of the rows, as in order: "{column}".',
    )


def unordered(keys: int, order: str) -> Caveat:
    return Caveat(
        f"The last state of {counted(keys, 'record')} is in doubt, as a row has no {order}.",
        f'Fill in "{order}". A row without it is taken as the earliest.',
    )


def unmatched(keys: pd.Series, source: str) -> str:
    names = keys[~keys.str.lower().duplicated()]
    return (
        f"Not found in {source}: {counted(len(keys), 'row')}, with {counted(len(names), 'key')} "
        f"({listing(names, 3)}). What {source} would add is unknown for them."
    )


def disputed(keys: pd.Series, columns: list[str], source: str) -> Caveat:
    return Caveat(
        f"The rows of {source} disagree about {listing(keys.drop_duplicates(), 3)}, so "
        f"{listing(columns)} is unknown for {counted(len(keys), 'row')}.",
        f"Leave one row for each key in {source}, or give it the transform latest.",
    )


def renamed(names: dict[str, str], source: str) -> str:
    pairs = listing((f"{theirs} as {ours}" for theirs, ours in names.items()), 12)
    return f"Both tables have columns of one name, so those of {source} are added thus: {pairs}."


def blank_throughout(name: str) -> Caveat:
    return Caveat(
        f"The computed column {name} is unknown in every row.",
        "derive sees the columns as the file has them, before a method fills in any.",
    )
