"""Mending what logs commonly get wrong, in the ways that `tidy: false` turns off."""

import numpy as np
import pandas as pd

from telrel_core import Context, Prepared, counted, listing
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.log.ids import sharing_an_id
from telrel_outages.inputs.log_columns import LogParameters
from telrel_outages.inputs.row_keys import respelt

# What Unix and worksheets show for a time of 0, in whatever zone.
_ZERO_DATES = np.array(["1899-12-31", "1904-01-01", "1970-01-01"], "M8[us]").astype(np.int64)
_DAY = 86_400 * 10**6
_SERVICE_LISTS = ("services_affected", "affected_services", "services_impacted")
_911 = r"\b(?:e|ng)?[- ]?9-?1-?1\b"
_NOT_911 = rf"\b(?:no|non|not|except|excluding|without)[- ]*{_911}"
_NO_SERVICE_KNOWN = ("unknown", "tbd", "?")
_NOT_LABELS = ("id", "source_rows", "report_type", "blocked_calls_basis", "lost_mtp_basis")
_SAMPLE = 50_000


def is_tidied(context: Context) -> bool:
    """A log is prepared once for all its steps, so any one of them can have it left as it is."""
    settings = (*context.readers, *context.method_parameters.values())
    return all(each.tidy for each in settings if isinstance(each, LogParameters))


def without_zero_dates(log: pd.DataFrame, _: Context) -> Prepared:
    if "start" not in log or not log["start"].min() < pd.Timestamp("1971", tz="UTC"):
        return Prepared(log)
    starts = microseconds(log["start"]).astype(float)
    is_zero = (np.abs(starts[:, None] - _ZERO_DATES) <= 1.5 * _DAY).any(axis=1)
    reason = "is what a system writes for no time, so the start is unknown"
    return Prepared(
        log.assign(start=log["start"].mask(is_zero)),
        row_issues(log, is_zero, reason, "start", invalid=True),
        unknown={"start": log.index[is_zero]},
    )


def with_e911_from_services(log: pd.DataFrame, _: Context) -> Prepared:
    """The NORS form lists E911 among the services affected, and has no flag for it."""
    name = next((name for name in _SERVICE_LISTS if name in log), None)
    if name is None or "e911" in log:
        return Prepared(log)
    services = log[name].astype("str").str.lower()
    unknown = services.isin(_NO_SERVICE_KNOWN)
    e911 = services.str.contains(_911) & ~services.str.contains(_NOT_911)
    e911 = e911.astype("boolean").mask(unknown)
    if not e911.any():
        return Prepared(log)
    note = f"An outage affected E911 if {name.replace('_', ' ')} names it."
    return Prepared(log.assign(e911=e911), notes=[note], unknown={"e911": log.index[unknown]})


def without_repeats(log: pd.DataFrame, _: Context) -> Prepared:
    """Rows with no id may be alike and yet be two outages."""
    repeats = sharing_an_id(log)
    if repeats.any():
        repeats[repeats] = log[repeats].duplicated().to_numpy()
    if not repeats.any():
        return Prepared(log)
    note = f"Left out: {counted(repeats.sum(), 'row')} that an earlier one repeats, id and all."
    return Prepared(log[~repeats], row_issues(log, repeats, "repeats an earlier row", "id"), [note])


def with_one_spelling(log: pd.DataFrame, _: Context) -> Prepared:
    columns, changes = {}, []
    for name, labels in log.items():
        is_text = labels.dtype == "str" and name not in _NOT_LABELS
        if is_text and not _is_prose(labels) and (found := respelt(labels)):
            columns[name], spellings = found
            changes += [f'"{theirs}" is "{ours}"' for theirs, ours in spellings.items()]
    if not changes:
        return Prepared(log)
    said = listing(dict.fromkeys(changes), 3)
    note = f"Labels that differ only in case or spacing are one: {said}."
    return Prepared(log.assign(**columns), notes=[note])


def _is_prose(text: pd.Series) -> bool:
    """In a long log, text that hardly ever recurs is no label, and is slow to compare."""
    return len(text) > _SAMPLE and text.head(_SAMPLE).nunique() > 0.99 * _SAMPLE
