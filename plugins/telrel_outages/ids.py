"""Which rows of a log are about the same outage."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from telrel_core import counted, listing
from telrel_outages.cells import microseconds

Codes = NDArray[np.intp]

_PLACEHOLDER = (
    r"\W*(n\W?a|nan|nil|null|none|tb[acd]|unk|unknown|pending|missing|blank|x{2,}"
    r"|no (id|number|ticket)|(not |un)(applicable|assigned|available|known))?\W*"
).replace(r"\W", r"[^\pL\pN]")
_WEEK = 7 * 86_400 * 10**6
_NO_TIME = np.iinfo(np.int64).min
_BLOCK = 2**16


def outage_codes(log: pd.DataFrame) -> tuple[Codes, NDArray[np.bool_]]:
    """A number for each row's outage, or -1 without an id; and the rows whose id was reused."""
    reused = np.zeros(len(log), dtype=bool)
    if "id" not in log:
        return np.full(len(log), -1), reused
    codes, ids = pd.factorize(log["id"])
    codes[np.append(_are_placeholders(ids), False)[codes]] = -1
    if "start" not in log:
        return codes, reused
    starts = microseconds(log["start"])
    reused = (codes >= 0) & _spread_over_a_week(codes, starts)
    rows = np.flatnonzero(reused)
    rows = rows[np.lexsort((starts[rows], codes[rows]))]
    times = starts[rows]
    gaps = np.diff(times.astype(float), prepend=0)
    is_new = (np.diff(codes[rows], prepend=-1) != 0) | (gaps > _WEEK) | (times == _NO_TIME)
    # An id that is in use week after week tells nothing, so only equal starts match.
    is_new |= _spread_over_a_week(np.cumsum(is_new), times) & (gaps > 0)
    codes[rows] = len(ids) + np.cumsum(is_new)
    return codes, reused


def _spread_over_a_week(codes: Codes, times: NDArray[np.int64]) -> NDArray[np.bool_]:
    last = np.full(codes.max(initial=0) + 2, _NO_TIME)
    np.maximum.at(last, codes, times)
    first = last.copy()
    known = times != _NO_TIME
    np.minimum.at(first, codes[known], times[known])
    return (last - first > _WEEK)[codes]


def _are_placeholders(ids: pd.Index) -> NDArray[np.bool_]:
    text = pa.chunked_array(pa.array(ids.astype("str"))).combine_chunks()
    # Nearly every id ends in a digit, which is far quicker to test than the pattern.
    endings = pc.binary_slice(text.cast(pa.large_binary()), -1, 2**30).view(pa.large_string())
    found = ~np.asarray(pc.ascii_is_decimal(endings))
    found[found] = pc.match_substring_regex(
        text.filter(found), f"^{_PLACEHOLDER}$", ignore_case=True
    )
    return found


def some_ids(ids: pd.Index) -> str:
    """The first few, for a sentence."""
    return listing(ids[:3]) + (", ..." if len(ids) > 3 else "")


def repeated_ids(ids: pd.Series) -> list[str]:
    """A note on the ids that stand on several rows."""
    if _endings_differ(ids):
        return []
    repeated = pd.Index(ids[ids.duplicated()].dropna().unique())
    repeated = repeated[~_are_placeholders(repeated)]
    if not len(repeated):
        return []
    return [
        f"{counted(len(repeated), 'id')} on more than one row ({some_ids(repeated)}): with no "
        "report_type to tell which row stands, each counts as an outage."
    ]


def _endings_differ(ids: pd.Series) -> bool:
    """Whether the last eight bytes alone tell all ids apart.

    They usually do, and sorting them as integers is ten times faster than hashing the text.
    """
    text = pa.chunked_array(pa.array(ids.dropna().astype("str"))).cast(pa.large_binary())
    endings = np.empty(len(text), np.uint64)
    for first in range(0, len(text), _BLOCK):
        part = pc.binary_slice(text.slice(first, _BLOCK).combine_chunks(), -8, 2**30)
        padded = pc.ascii_lpad(part.view(pa.large_string()), 8)
        endings[first : first + _BLOCK] = np.frombuffer(padded.buffers()[2], np.uint64, len(part))
    endings.sort()
    return bool((endings[1:] != endings[:-1]).all())
