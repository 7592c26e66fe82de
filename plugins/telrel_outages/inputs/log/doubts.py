"""Whether a doubt about some rows of a log is a caveat, or only a note."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, counted
from telrel_outages.formulas.arrays import Mask


def reported_rows(log: pd.DataFrame, context: Context) -> Mask:
    """The rows that are, or may be, in the reporting period. With no such period, all."""
    period = context.reporting_period
    if period is None or "start" not in log:
        return np.ones(len(log), bool)
    return ~(period.before(log["start"]) | period.after(log["start"]))


def doubt(
    marked: Mask, reported: Mask, words: str, mend: str, *, noun: str = "outage", share: float = 0
) -> list[str]:
    """A caveat, if over ``share`` of the reported rows are marked. ``words`` has {} for them."""
    if (count := int(np.sum(marked & reported))) > share * np.sum(reported):
        return [Caveat(words.replace("{}", counted(count, noun)), mend)]
    return [words.replace("{}", counted(int(marked.sum()), noun))] if marked.any() else []


def notes_and_caveats(remarks: Iterable[str]) -> tuple[list[str], list[Caveat]]:
    said = list(remarks)
    caveats = [remark for remark in said if isinstance(remark, Caveat)]
    return [remark for remark in said if not isinstance(remark, Caveat)], caveats
