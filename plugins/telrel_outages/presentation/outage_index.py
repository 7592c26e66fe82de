"""What the outage index says: its headline, notes and tables."""

import numpy as np
import pandas as pd

from telrel_core import Context, Table, counted, format_value
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.indexed_log import IndexedLog
from telrel_outages.inputs.log_columns import OUTAGE_LABELS, SIZE_COLUMNS, USER_FIELDS


def headline_of(rows: pd.DataFrame, indexed: int, total: float) -> str:
    outages = counted(len(rows), "outage")
    if rows.empty:
        return "There were no outages."
    if not indexed:
        return f"{outages}, with no index: size, duration or service affected is unknown."
    headline = f"{outages} had a total index of {format_value(total)}"
    if indexed > 1 and total > 0:
        worst = rows.iloc[int(np.nanargmax(numbers(rows, "outage_index")))]
        name = f", {worst['id']}," if pd.notna(worst.get("id")) else ""
        headline += f", of which the worst{name} made up {worst['outage_index'] / total:.0%}"
    if missing := len(rows) - indexed:
        headline += f"; {missing:,} of them could not be indexed"
    return f"{headline}."


def notes_of(indexed: IndexedLog, parameters: IndexParameters, context: Context) -> list[str]:
    log, notes = indexed.rows, parameters.curve_notes()
    if not any(name in log for name in SIZE_COLUMNS):
        notes.append(
            "No column gives the outages' size. If the log has one, name it: "
            '`columns: {users: "its header"}`.'
        )
    elif "e911" not in log and parameters.service_weights["e911"]:
        notes.append("The log has no e911 column, so no outage carries the E911 weight.")
    if len(log) and "end" not in log and np.isnan(numbers(log, "duration_minutes")).all():
        notes.append(
            "No column gives the outages' length. If the log has one, name it as `end` or "
            "`duration_minutes` under `columns`."
        )
    notes += [
        f"A count that may be an outage's largest measure has no {basis}, which is never "
        "guessed. Fill in historic or real_time, or give it under the data set's `defaults`."
        for basis, marked in indexed.undecided.items()
        if marked.any()
    ]
    # One measure may size an outage while another, perhaps larger, says "Unknown".
    if measures := context.unknown.keys() & {*SIZE_COLUMNS, *USER_FIELDS}:
        unknown = log.index.isin(np.concatenate([context.unknown[name] for name in measures]))
        if doubtful := (unknown & log["outage_index"].notna()).sum():
            notes.append(
                f"For {counted(doubtful, 'outage')}, one measure of size is unknown. The index "
                "comes from the largest known one, and may be too low."
            )
    return notes


def tables_of(rows: pd.DataFrame, indexed: int, total: float, grouped: bool) -> dict[str, Table]:
    summary = pd.DataFrame({"outages": [len(rows)], "indexed": indexed, "total_index": total})
    return {
        "summary": Table(summary, "Summary", OUTAGE_LABELS),
        "rows": Table(
            rows,
            "Outages by index",
            OUTAGE_LABELS,
            show=["id", "start", "duration_minutes", "customers", "e911", "cause", "outage_index"],
            rank_by="outage_index",
            in_pages=indexed > 0 or grouped,
        ),
    }
