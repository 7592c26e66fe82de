"""What the outage index says: its headline, key figure, remarks and tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Table, counted, format_value
from telrel_outages.formulas.arrays import Mask
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.indexed_log import IndexedLog
from telrel_outages.inputs.log.doubts import doubt
from telrel_outages.inputs.log_columns import OUTAGE_LABELS, SIZE_COLUMNS, USER_FIELDS
from telrel_outages.inputs.uptime.covered_time import period_before
from telrel_outages.presentation.house_style import index_labels, latest_figure, share_text

_SHOWN = ["id", "start", "duration_minutes", "customers", "e911", "cause", "outage_index"]


def summary_of(rows: pd.DataFrame) -> pd.DataFrame:
    index = numbers(rows, "outage_index")
    indexed = int(np.count_nonzero(~np.isnan(index)))
    total = float(np.nansum(index)) if indexed or rows.empty else np.nan
    return pd.DataFrame({"outages": [len(rows)], "indexed": indexed, "total_index": total})


def headline_of(rows: pd.DataFrame, summary: pd.DataFrame, period: str) -> str:
    when = f" in {period}" if period else ""
    outages = counted(len(rows), "outage") + when
    indexed, total = summary["indexed"].item(), summary["total_index"].item()
    if rows.empty:
        return f"The log has no outage{when}." if period else "There were no outages."
    if not indexed:
        lacks = {"size": "customers", "duration": "duration_minutes"}
        absent = [word for word, name in lacks.items() if rows[name].isna().all()]
        why = f"none has a known {' or '.join(absent)}" if absent else ""
        return (
            f"{outages}, with no index: {why or 'size, duration or service affected is unknown'}."
        )
    headline = f"{outages} had a total index of {format_value(total)}"
    if indexed > 1 and total > 0:
        worst = rows.iloc[int(np.nanargmax(numbers(rows, "outage_index")))]
        name = f", {worst['id']}," if pd.notna(worst.get("id")) else ""
        headline += (
            f", of which the worst{name} made up {share_text(worst['outage_index'] / total)}"
        )
    if missing := len(rows) - indexed:
        headline += f"; {missing:,} of them could not be indexed"
    return f"{headline}."


def figures_of(
    log: pd.DataFrame, summary: pd.DataFrame, period: str, context: Context
) -> list[KeyFigure]:
    """Beside the stretch before the reporting period, if the log reaches back to its opening."""
    if not summary["indexed"].item():
        return []
    totals, labels = [summary["total_index"].item()], [period]
    seen = context.coverage.whole.get("start")
    if period and context.reporting_period and seen:
        before = period_before(context.reporting_period)
        if seen.allows(seen.first - before.opens) and not context.coverage.picked:
            totals.insert(0, summary_of(log[before.holds(log["start"])])["total_index"].item())
            labels.insert(0, before.label)
    label = (OUTAGE_LABELS | index_labels(summary))["total_index"]
    return [latest_figure(label, np.array(totals), labels)]


def remarks_on(
    indexed: IndexedLog, reported: Mask, parameters: IndexParameters, context: Context
) -> Iterator[str]:
    log = indexed.rows
    if context.reporting_period and "start" in log:
        words = "The total leaves out {} with no known start."
        yield from doubt(log["start"].isna().to_numpy(), reported, words, "Fill in the start.")
    if log["outage_index"].notna().any() or parameters.grid or parameters.curves:
        yield from parameters.curve_notes()
    if not any(name in log for name in SIZE_COLUMNS):
        yield (
            "No column gives the outages' size. If the log has one, name it: "
            '`columns: {users: "its header"}`.'
        )
    elif "e911" not in log and parameters.service_weights["e911"]:
        yield "The log has no e911 column, so no outage carries the E911 weight."
    has_column = "end" in log or context.headers.keys() & {"duration_minutes", "duration_hours"}
    if len(log) and not has_column and np.isnan(numbers(log, "duration_minutes")).all():
        yield (
            "No column gives the outages' length. If the log has one, name it as `end` or "
            "`duration_minutes` under `columns`."
        )
    for basis, marked in indexed.undecided.items():
        yield from doubt(
            marked,
            reported,
            "The total leaves out {} whose largest measure may be a count with no stated basis.",
            f"Fill in {basis} as historic or real_time, or give it under `defaults`.",
        )
    # One measure may size an outage while another, perhaps larger, says "Unknown".
    if measures := context.unknown.keys() & {*SIZE_COLUMNS, *USER_FIELDS}:
        unknown = log.index.isin(np.concatenate([context.unknown[name] for name in measures]))
        yield from doubt(
            unknown & log["outage_index"].notna().to_numpy(),
            reported,
            "For {}, one measure of size is unknown. The index comes from the largest known one, "
            "and may be too low.",
            "Fill in the sizes that are unknown.",
        )


def tables_of(
    log: pd.DataFrame, rows: pd.DataFrame, summary: pd.DataFrame, period: str, grouped: bool
) -> dict[str, Table]:
    """Later steps read all of the ``log``, and the pages only the ``rows`` of the period."""
    is_shown = summary["indexed"].item() > 0 or grouped

    def ranked(rows: pd.DataFrame, title: str, in_pages: bool) -> Table:
        labels = OUTAGE_LABELS | index_labels(rows)
        return Table(rows, title, labels, show=_SHOWN, rank_by="outage_index", in_pages=in_pages)

    tables = {
        "summary": Table(summary, period or "Summary", OUTAGE_LABELS | index_labels(summary)),
        "rows": ranked(log, "Outages by index", is_shown and not period),
    }
    if period:
        tables["reported"] = ranked(rows, f"Outages by index, {period}", is_shown)
    return tables
