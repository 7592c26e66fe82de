"""Keys as codes, so that one thing spelt in two ways is one key."""

from collections.abc import Iterable
from functools import reduce

import numpy as np
import pandas as pd

from telrel_transforms.formulas.rows_by_key import Codes

# Rows that all say "N/A" are not about one thing. "NA" alone may well be North America.
_NO_KEY = r"[-?.–—_ ]*|#?n/a|nan|null|none|tb[acd]|unknown|pending"
# Beyond fifteen digits, two numbers may be one float.
_NUMBER = r"\d{1,15}(\.\d{1,6})?"


def key_codes(columns: Iterable[pd.Series]) -> Codes:
    """A code for each row's key, or -1 if any part of it is blank."""
    return reduce(_joined, (_spellings(column)[0] for column in columns))


def shared_codes(pairs: Iterable[tuple[pd.Series, pd.Series]]) -> Codes:
    """Codes for the rows of our table and then of theirs, equal where the keys match."""
    return reduce(_joined, (_shared(ours, theirs) for ours, theirs in pairs))


def _spellings(column: pd.Series) -> tuple[Codes, pd.Index]:
    codes, distinct = pd.factorize(column)
    text = distinct.astype("str").str.lower().str.replace("[\\s\u00a0\u3000]+", " ", regex=True)
    text = text.str.strip().str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)
    merged, spellings = pd.factorize(text.where(~text.str.fullmatch(_NO_KEY)))
    return np.append(merged, -1)[codes], spellings


def _shared(ours: pd.Series, theirs: pd.Series) -> Codes:
    (our_codes, our_keys), (their_codes, their_keys) = _spellings(ours), _spellings(theirs)
    found = their_keys.get_indexer(our_keys)
    if (lacking := found < 0).any():
        found[lacking] = _same_number(our_keys[lacking], their_keys)
    found = np.where(found < 0, len(their_keys) + np.arange(len(found)), found)
    return np.concatenate([np.append(found, -1)[our_codes], their_codes])


def _same_number(ours: pd.Index, theirs: pd.Index) -> Codes:
    """A worksheet makes 7 of 007. They match, if just one of their keys is that number."""
    wanted, offered = (
        keys.where(keys.str.fullmatch(_NUMBER)).astype("float64") for keys in (ours, theirs)
    )
    single = np.flatnonzero(offered.notna() & ~offered.duplicated(keep=False))
    return np.append(single, -1)[offered[single].get_indexer(wanted)]


def _joined(first: Codes, second: Codes) -> Codes:
    codes = pd.factorize(first * (second.max(initial=0) + 1) + second)[0]
    return np.where((first < 0) | (second < 0), -1, codes)
