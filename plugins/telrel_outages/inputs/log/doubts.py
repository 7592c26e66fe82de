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
    marked: Mask,
    reported: Mask,
    words: str,
    mend: str,
    *,
    noun: str = "outage",
    share: float = 0,
    period: str = "the reporting period",
) -> list[str]:
    """A caveat, if over ``share`` of the reported rows are marked. ``words`` has {} for them.

    Later pages list the rows of the whole log, so a count that is of the ``period`` alone says so.
    """
    count, in_all = int(np.sum(marked & reported)), int(np.sum(marked))
    if count <= share * np.sum(reported):
        return [words.replace("{}", counted(in_all, noun))] if in_all else []
    if count < in_all and "{}" in words:
        words += f" That is in {period}; the whole log has {in_all:,}."
    return [Caveat(words.replace("{}", counted(count, noun)), mend)]


def notes_and_caveats(remarks: Iterable[str]) -> tuple[list[str], list[Caveat]]:
    said = list(remarks)
    caveats = [remark for remark in said if isinstance(remark, Caveat)]
    return [remark for remark in said if not isinstance(remark, Caveat)], caveats
