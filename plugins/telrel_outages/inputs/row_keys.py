"""The keys by which rows belong together, whatever their case or spacing."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from telrel_outages.formulas.episodes import Integers

# Rows that all say "N/A" are not about one thing. "NA" alone may well be North America.
_NO_KEY = r"[-?.–—_ ]*|#?n/a|nan|null|none|tb[acd]|unknown|pending"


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
    text = values.astype("str").str.lower().str.replace("[\\s\u00a0\u3000]+", " ", regex=True)
    return text.str.strip().str.replace(r"^(-?\d+)\.0$", r"\1", regex=True)
