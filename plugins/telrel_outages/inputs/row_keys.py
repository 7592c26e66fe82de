"""The keys by which rows belong together, whatever their case or spacing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from telrel_outages.formulas.episodes import Integers

# Rows that all say "N/A" are not about one thing. "NA" alone may well be North America.
_NO_KEY = r"[-?.–—_ ]*|#?n/a|nan|null|none|tb[acd]|unknown|pending"
_SPACES = r"[\s\pZ]+"


def key_codes(columns: Iterable[pd.Series], rows: int) -> Integers:
    """A code for each row's key, or -1 if any part of it is blank."""
    keys = np.zeros(rows, np.int64)
    for column in columns:
        codes, distinct = pd.factorize(column)
        text = folded(distinct)
        codes = np.append(pd.factorize(text.where(~text.str.fullmatch(_NO_KEY)))[0], -1)[codes]
        joined = pd.factorize(keys * len(distinct) + codes)[0] if keys.any() else codes
        keys = np.where((keys < 0) | (codes < 0), -1, joined)
    return keys


def folded(values: pd.Index) -> pd.Index:
    """Text in lower case with single spaces, in which 7.0 is 7."""
    # For such patterns pandas would go through Python, a value at a time.
    text = pc.replace_substring_regex(pc.utf8_lower(pa.array(values.astype("str"))), _SPACES, " ")
    text = pc.replace_substring_regex(pc.utf8_trim(text, " "), r"^(-?\d+)\.0$", r"\1")
    return pd.Index(pd.array(text, "str"))


def positions_in(listed: pd.Series, wanted: pd.Series) -> Integers:
    """Where each wanted key first stands among the listed, or -1. 7 finds 007, if only that."""
    codes, distinct = pd.factorize(wanted)
    ours, theirs = folded(distinct), folded(pd.Index(listed))
    firsts = np.flatnonzero(~theirs.duplicated() & theirs.notna())
    found = np.append(firsts, -1)[theirs[firsts].get_indexer(ours)]
    if (lacking := found < 0).any():
        ours, theirs = (
            keys.str.replace(r"^0+(\d+)$", r"\1", regex=True)
            for keys in (ours[lacking], theirs[firsts])
        )
        single = ~theirs.duplicated(keep=False)
        found[lacking] = np.append(firsts[single], -1)[theirs[single].get_indexer(ours)]
    return np.append(found, -1)[codes]


def one_spelling(labels: pd.Series) -> pd.Series:
    """Labels that differ only in case or spacing, all in the commonest of their spellings."""
    found = respelt(labels) if labels.dtype == "str" else None
    return found[0] if found else labels


def respelt(labels: pd.Series) -> tuple[pd.Series, dict[str, str]] | None:
    """The same for text, if it changes any; and what each spelling that it changes becomes."""
    spellings = pd.Index(labels.unique()).dropna()
    label, distinct = pd.factorize(folded(spellings))
    if len(distinct) == len(spellings):
        return None
    codes = pd.factorize(labels)[0]
    uses = np.bincount(codes[codes >= 0], minlength=len(spellings))
    commonest = pd.Series(uses).groupby(label).idxmax().to_numpy()[label]
    changed = np.flatnonzero(commonest != np.arange(len(spellings)))
    cells = spellings.array.take(np.append(commonest, -1)[codes], allow_fill=True)
    changes = dict(zip(spellings[changed], spellings[commonest[changed]], strict=True))
    return pd.Series(cells, labels.index, name=labels.name), changes


@dataclass(frozen=True)
class Groups:
    """The groups of a step, in order. With no `by` columns, all rows are one."""

    codes: Integers
    keys: pd.DataFrame

    @classmethod
    def of(cls, rows: pd.DataFrame, by: Sequence[str]) -> Self:
        if not by:
            return cls(np.zeros(len(rows), np.int64), pd.DataFrame(index=range(1)))
        codes = rows.groupby(list(by), dropna=False, observed=True).ngroup().to_numpy()
        firsts = np.unique(codes, return_index=True)[1]
        return cls(codes, rows[list(by)].take(firsts).reset_index(drop=True))

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def by(self) -> list[str]:
        return list(self.keys.columns)

    @property
    def names(self) -> pd.Series:
        first, *others = (texts(self.keys[name], "(blank)") for name in self.keys)
        return first.str.cat(others, sep=", ") if others else first

    def keyed(self, table: pd.DataFrame, codes: Integers) -> pd.DataFrame:
        """The table, led by the `by` columns of the group that each of its rows is of."""
        keys = self.keys.drop(columns=table.columns, errors="ignore")
        if keys.columns.empty:
            return table
        return pd.concat([keys.take(codes).set_axis(table.index), table], axis=1)


def texts(values: pd.Series, blank: str) -> pd.Series:
    """Labels of any type, as text."""
    if pd.api.types.is_bool_dtype(values):
        values = values.map({True: "yes", False: "no"})
    elif pd.api.types.is_float_dtype(values):
        values = values.astype("str").str.removesuffix(".0")
    return values.astype("str").fillna(blank)
