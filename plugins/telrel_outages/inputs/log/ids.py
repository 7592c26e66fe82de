"""Which ids are real, and which stand on more than one row."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core import listing
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers

_PLACEHOLDER = (
    r"\W*(n\W?a|nan|nil|null|none|tb[acd]|unk|unknown|pending|missing|blank|x{2,}"
    r"|no (id|number|ticket)|(not |un)(applicable|assigned|available|known))?\W*"
).replace(r"\W", r"[^\pL\pN]")
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)


def id_codes(log: pd.DataFrame) -> Integers:
    """A code for each row's id, or -1 where it has none or only a placeholder."""
    if "id" not in log:
        return np.full(len(log), -1)
    codes, ids = pd.factorize(log["id"])
    codes[np.append(_are_placeholders(ids), False)[codes]] = -1
    return codes


def sharing_an_id(log: pd.DataFrame) -> Mask:
    """The rows whose id is on another row too."""
    if "id" not in log:
        return np.zeros(len(log), bool)
    shared = _endings_recur(log["id"])
    codes = id_codes(log.loc[shared, ["id"]])
    shared[shared] = (codes >= 0) & (np.bincount(codes + 1)[codes + 1] > 1)
    return shared


def some_ids(ids: pd.Index) -> str:
    """The first few, for a sentence."""
    return listing(ids[:3]) + (", ..." if len(ids) > 3 else "")


def _are_placeholders(ids: pd.Index) -> Mask:
    text = pa.chunked_array(pa.array(ids.astype("str"))).combine_chunks()
    # Nearly every id ends in a digit, which is far quicker to test than the pattern.
    endings = pc.binary_slice(text.cast(pa.large_binary()), -1, 2**30).view(pa.large_string())
    found = ~np.asarray(pc.ascii_is_decimal(endings))
    found[found] = pc.match_substring_regex(
        text.filter(found), f"^{_PLACEHOLDER}$", ignore_case=True
    )
    return found


def _endings_recur(ids: pd.Series) -> Mask:
    """The ids whose last eight bytes are not theirs alone.

    Few are, and sorting those bytes as integers is ten times faster than hashing the text.
    """
    endings = _endings(pa.chunked_array(pa.array(ids.astype("str").fillna(""))))
    ordered = np.sort(endings)
    recurring = ordered[1:][ordered[1:] == ordered[:-1]]
    return pd.Index(endings).isin(recurring) if len(recurring) else np.zeros(len(ids), bool)


def _endings(text: pa.ChunkedArray) -> np.ndarray:
    """The last eight bytes of each text, or as many as it has, as an integer."""
    cells = text.cast(pa.large_binary()).combine_chunks()
    _, offsets, content = cells.buffers()
    bounds = np.frombuffer(offsets, np.int64, len(cells) + 1, cells.offset * 8)
    padded = bytes(8) + memoryview(content or b"")
    ending_at = np.ndarray(len(padded) - 7, "<u8", padded, strides=1)
    return ending_at[bounds[1:]] & _LAST_BYTES.take(np.diff(bounds), mode="clip")
