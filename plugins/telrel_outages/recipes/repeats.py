"""Logs in which one outage has several rows: a ticket's history, or parts that touch."""

import numpy as np
import pandas as pd

from telrel_core import Caveat, Draft, counted
from telrel_outages.formulas.episodes import chained
from telrel_outages.inputs.cells import microseconds, numbers
from telrel_outages.inputs.row_keys import key_codes
from telrel_outages.recipes import vocabulary as words

_GAP_SECONDS = 60
_MOSTLY = 0.8


def keep_latest(draft: Draft) -> None:
    """A history repeats a ticket with its start. Parts of one outage repeat it with new starts."""
    shared = [draft.taken[ours] for ours in ("id", "start") if ours in draft.taken]
    if draft.known("report_type") or not draft.frame.duplicated(shared).any():
        return
    frame = draft.frame.drop_duplicates()
    if "id" not in draft.taken:
        _guess_ticket(draft, frame)
    key = {ours: draft.taken[ours] for ours in ("id", "element") if ours in draft.taken}
    if "id" not in key:
        return
    codes = pd.Series(key_codes([frame[key["id"]]], len(frame)), frame.index)
    if "element" in key and not (frame[key["element"]].groupby(codes).nunique() > 1).any():
        del key["element"]
    codes = pd.Series(key_codes((frame[n] for n in key.values()), len(frame)), frame.index)
    repeated = frame[codes.duplicated(keep=False) & (codes >= 0)]
    varies = (repeated.groupby(codes).nunique(dropna=False) > 1).mean()
    if repeated.empty or varies[draft.taken["start"]] > 1 - _MOSTLY:
        return

    times = [name for name in draft.times() if varies[name] > 0]
    order = draft.named(words.UPDATED, times) or [n for n in times if varies[n] > _MOSTLY]
    tickets = counted(codes[codes >= 0].nunique(), "ticket")
    reason: str = f"{len(draft.frame):,} rows are the history of {tickets}, "
    if order:
        draft.set(f"declare.{order[0]}", {"type": "time"}, "")
        order = [order[0], *_counters(draft, repeated, codes, order[0])[:1]]
        reason += f"so the last of each by {draft.quoted(*order)} is kept."
    elif varies.get(draft.taken.get("end"), 0) > 0:
        order = ["end"]
        reason += "so the row of each with the latest end is kept."
    else:
        reason += "so the last of each in the file is kept."
    statuses = draft.named(words.STATUS, varies.index[varies > 0])
    if order in ([], ["end"]) and not statuses:
        doubt = f"Rows with the same {draft.quoted(*key.values())} and start count as one outage."
        reason = Caveat(doubt, "If each is a site or a service of its own, add its column to key.")
    draft.transform("latest", reason, key=list(key), **({"order": order} if order else {}))


def _guess_ticket(draft: Draft, frame: pd.DataFrame) -> None:
    """A column that has a value for each start, and a start for each value."""
    starts = frame[draft.taken["start"]]
    for name in draft.spare("text", "number", filled=0.9):
        values = frame[name].nunique()
        one_start = (starts.groupby(frame[name]).nunique() == 1).mean() > 0.95
        is_code = frame[name].dtype == "int64" or frame[name].dtype == "str"
        if is_code and one_start and starts.nunique() <= values < _MOSTLY * len(frame):
            draft.take("id", name, f"{draft.quoted(name)} is the ticket: its rows share a start.")
            return


def _counters(draft: Draft, rows: pd.DataFrame, codes: pd.Series, time: str) -> list[str]:
    """Numbers that rise with each update, and so order two updates of the same minute."""
    if not rows.assign(_key=codes).duplicated(["_key", time]).any():
        return []
    found = []
    for name in draft.spare("number", filled=0.99):
        steps = rows.sort_values([time, name])[name].groupby(codes).diff().dropna()
        found += [name] * bool((steps > 0).mean() > 0.99)
    return found


def merge_parts(draft: Draft, log: pd.DataFrame) -> None:
    """``log`` is as read. Without an element, only rows of one ticket are known to be one thing."""
    by = next((ours for ours in ("element", "id") if ours in draft.taken), None)
    transforms = [each["use"] for each in draft.settings.get("transforms", ())]
    if by is None or (by == "id" and "latest" in transforms) or "report_type" in log:
        return
    if (log["start"].dropna().dt.normalize() == log["start"].dropna()).all():
        return
    log = log.assign(end=log["end_clock"]) if "end_clock" in log else log
    if "latest" in transforms:
        log = log.drop_duplicates([ours for ours in ("id", by) if ours in log], keep="last")
    minutes = pd.Series(numbers(log, "duration_minutes"), log.index)
    minutes = minutes.add(60 * pd.Series(numbers(log, "duration_hours"), log.index), fill_value=0)
    if "end" in log:
        minutes = minutes.fillna((log["end"] - log["start"]) / pd.Timedelta(minutes=1))
    keys = key_codes([log[by]], len(log))
    placed = ((keys >= 0) & log["start"].notna() & minutes.between(0, 1e8)).to_numpy()
    starts = microseconds(log["start"][placed]) // 10**6
    ends = starts + np.rint(minutes[placed].to_numpy() * 60).astype(np.int64)
    if parts := int((~chained(keys[placed], starts, ends, _GAP_SECONDS)[1]).sum()):
        reason = (
            f"Rows of one {draft.quoted(draft.taken[by])} that overlap, or lie within a minute, "
            f"are one outage. That joins {counted(parts, 'row')} to an earlier one."
        )
        draft.transform("merge_outages", reason, by=[by], gap="1min")
