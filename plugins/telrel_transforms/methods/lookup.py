"""`lookup`: another table's columns, by key."""

import numpy as np
import pandas as pd

from telrel_core import Column, Context, InputError, Prepared, RowIssue, Transform, column_key
from telrel_transforms.formulas.rows_by_key import agreed_rows
from telrel_transforms.inputs.keys import shared_codes
from telrel_transforms.inputs.parameters import LookupParameters
from telrel_transforms.presentation import remarks


def apply(frame: pd.DataFrame, parameters: LookupParameters, context: Context) -> Prepared:
    table, source = context.inputs["source"], parameters.source
    pairs = {context.column(frame, ours, "key"): t for ours, t in parameters.pairs.items()}
    pairs = {ours: _theirs(table, name, source, "key", ours) for ours, name in pairs.items()}
    if parameters.columns is None:
        wanted = [name for name in table if name not in (*pairs.values(), "source_rows")]
    else:
        wanted = [_theirs(table, name, source, "columns") for name in parameters.columns]

    codes = shared_codes((frame[ours], table[theirs]) for ours, theirs in pairs.items())
    keys, listed = np.split(codes, [len(frame)])
    # One spare code at the end, which a blank key's -1 picks.
    count = codes.max(initial=0) + 2
    found = np.bincount(listed[listed >= 0], minlength=count)[keys] > 0

    names = {name: _free_name(name, frame, source) for name in wanted}
    added, unknown, disputes = {}, {}, {}
    for theirs, ours in names.items():
        rows, disputed = agreed_rows(listed, pd.factorize(table[theirs])[0], count)
        added[ours] = table[theirs].array.take(rows[keys], allow_fill=True)
        unknown[ours] = frame.index[~found | disputed[keys]]
        if disputed[keys].any():
            disputes[ours] = disputed[keys]

    first = next(iter(pairs))
    issues = [
        RowIssue(frame.index[~found & (keys >= 0)], f"is not in {source}", first, invalid=True),
        RowIssue(frame.index[keys < 0], f"is no key to look up in {source}", first, invalid=True),
    ]
    notes, caveats = [], []
    if not found.all():
        notes.append(remarks.unmatched(_shown(frame[~found], list(pairs)), source))
    if changed := {theirs: ours for theirs, ours in names.items() if ours != column_key(theirs)}:
        notes.append(remarks.renamed(changed, source))
    if disputes:
        doubtful = frame[np.logical_or.reduce(list(disputes.values()))]
        caveats.append(remarks.disputed(_shown(doubtful, list(pairs)), list(disputes), source))
    return Prepared(frame.assign(**added), issues, notes, caveats=caveats, unknown=unknown)


def _theirs(table: pd.DataFrame, name: str, source: str, parameter: str, ours: str = "") -> str:
    """Their column. The header of their key may have been read under our name for it."""
    try:
        return Context(headers={ours: name}).column(table, name, parameter)
    except InputError as error:
        raise InputError(f"in {source}, {error}", parameter=parameter) from None


def _free_name(name: str, frame: pd.DataFrame, source: str) -> str:
    name = column_key(name)
    while name in frame:
        name = column_key(f"{source} {name}")
    return name


def _shown(rows: pd.DataFrame, key: list[str]) -> pd.Series:
    first, *others = (rows[name].astype("str").fillna("a blank") for name in key)
    return first.str.cat(others, sep=" ") if others else first


def _key_columns(parameters: LookupParameters) -> list[Column]:
    """A name that both tables share answers in theirs to all that it does in ours."""
    shared = (ours for ours, theirs in parameters.pairs.items() if ours == theirs)
    return [Column(name, "text", "The key of the lookup.") for name in shared]


LOOKUP = Transform(
    name="lookup",
    title="Columns looked up",
    description="Adds the columns of another table, such as an inventory, to the rows of each key.",
    parameters=LookupParameters,
    side_inputs={"source": _key_columns},
    apply=apply,
)
