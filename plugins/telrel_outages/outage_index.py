"""The metric `outage_index`: one figure for each outage's impact."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import (
    Context,
    InputError,
    KeyFigure,
    Method,
    Result,
    RowIssue,
    Table,
    counted,
    format_value,
    listing,
)
from telrel_outages.cells import numbers, row_issues
from telrel_outages.index_charts import contour_charts, curve_charts, index_grid
from telrel_outages.index_parameters import IndexParameters
from telrel_outages.labels import ATIS_REPORT, OUTAGE_LABELS
from telrel_outages.log import prepare
from telrel_outages.log_columns import LOG_COLUMNS, USER_FIELDS
from telrel_outages.magnitude import SIZE_COLUMNS, outage_sizes
from telrel_outages.weights import Floats


@dataclass(frozen=True)
class IndexedLog:
    """A log with the index's columns, and why some outages have none."""

    rows: pd.DataFrame
    issues: list[RowIssue]
    notes: list[str]


def index_log(log: pd.DataFrame, parameters: IndexParameters) -> IndexedLog:
    """Index = service weights x duration weight x magnitude weight."""
    minutes = numbers(log, "duration_minutes")
    sizes = outage_sizes(log, parameters)
    duration_weight = parameters.duration_weight.weigh(minutes)
    magnitude_weight = parameters.magnitude_weight.weigh(sizes.customers)
    flags = [name for name, weight in parameters.service_weights.items() if weight and name in log]
    flags = [name for name in flags if name != "general"]
    services: float | Floats = parameters.service_weights["general"]
    for name in flags:
        services = services + parameters.service_weights[name] * numbers(log, name)

    added = {
        "duration_minutes": minutes,
        "customers": sizes.customers,
        "customers_basis": sizes.basis,
        "duration_weight": duration_weight,
        "magnitude_weight": magnitude_weight,
        "outage_index": services * duration_weight * magnitude_weight,
    }
    # A Series is taken as it is, where a bare array would be copied.
    rows = log.assign(**{name: pd.Series(v, log.index, copy=False) for name, v in added.items()})

    # Each outage is listed once, under the first thing that it lacks.
    lacks = [
        *((basis, "count without a basis", marked) for basis, marked in sizes.undecided.items()),
        ("users", "size unknown", np.isnan(sizes.customers)),
        ("duration_minutes", "duration unknown", np.isnan(minutes)),
        *((name, f"{name} unknown", log[name].isna().to_numpy()) for name in flags),
    ]
    issues = []
    unlisted = np.ones(len(log), dtype=bool)
    for column, reason, marked in lacks:
        present = column if column in log else None
        issues += row_issues(log, marked & unlisted, f"no index ({reason})", present)
        unlisted &= ~marked
    return IndexedLog(rows, issues, _notes(log, parameters, sizes.undecided))


def curve_notes(parameters: IndexParameters) -> list[str]:
    """The caution that goes with every index from a stand-in curve."""
    notes = []
    curves = {"duration": parameters.duration_weight, "magnitude": parameters.magnitude_weight}
    if stand_ins := [name for name, curve in curves.items() if curve.is_stand_in]:
        verb = "curves are" if len(stand_ins) > 1 else "curve is"
        notes.append(
            f"The {' and '.join(stand_ins)} {verb} telrel's own, and not checked against the "
            "standard (ATIS-0100021). Compare these indexes only with others from the same curves."
        )
    return notes


def _notes(
    log: pd.DataFrame, parameters: IndexParameters, undecided: dict[str, np.ndarray]
) -> list[str]:
    notes = curve_notes(parameters)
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
        for basis, marked in undecided.items()
        if marked.any()
    ]
    return notes


def require_log(frame: pd.DataFrame) -> None:
    """Refuse a table in which nothing describes an outage."""
    if not any(name in frame for name in ("start", "duration_minutes", *SIZE_COLUMNS)):
        raise InputError(
            "This is not a log of outages: no column gives a start, a duration or a size. Its "
            f"columns are {listing(frame.columns, 12)}. Name yours under `columns`, as in "
            '`columns: {start: "Opened", end: "Closed", users: "Subs hit"}`.'
        )


def _compute(frame: pd.DataFrame, parameters: IndexParameters, context: Context) -> Result:
    require_log(frame)
    log = index_log(frame, parameters)
    index = numbers(log.rows, "outage_index")
    indexed = int(np.count_nonzero(~np.isnan(index)))
    total = float(np.nansum(index)) if indexed or not len(frame) else np.nan
    summary = pd.DataFrame({"outages": [len(frame)], "indexed": indexed, "total_index": total})
    shown = ["id", "start", "duration_minutes", "customers", "e911", "cause", "outage_index"]
    tables = {
        "summary": Table(summary, "Summary", OUTAGE_LABELS),
        "rows": Table(
            log.rows,
            "Outages by index",
            OUTAGE_LABELS,
            show=shown,
            rank_by="outage_index",
            in_pages=indexed > 0 or bool(context.by),
        ),
    }
    if parameters.grid:
        tables["grid"] = index_grid(parameters)
    charts = [
        *(curve_charts(parameters) if parameters.curves else ()),
        *(contour_charts(log.rows, parameters) if parameters.contours else ()),
    ]
    return Result(
        _headline(log.rows, indexed, total),
        tables,
        charts,
        [*log.notes, *_lower_bounds(frame.index[~np.isnan(index)], context)],
        figures=[KeyFigure(OUTAGE_LABELS["total_index"], total, better="lower")] if indexed else [],
        issues=log.issues,
    )


def _lower_bounds(indexed: pd.Index, context: Context) -> list[str]:
    """One measure may size an outage while another, perhaps larger, says "Unknown"."""
    measures = context.unknown.keys() & {*SIZE_COLUMNS, *USER_FIELDS}
    if not measures:
        return []
    doubtful = indexed.isin(np.concatenate([context.unknown[name] for name in measures])).sum()
    if not doubtful:
        return []
    return [
        f"For {counted(doubtful, 'outage')}, one measure of size is unknown. The index comes from "
        "the largest known one, and may be too low."
    ]


def _headline(rows: pd.DataFrame, indexed: int, total: float) -> str:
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


OUTAGE_INDEX = Method(
    name="outage_index",
    title="Outage index",
    description=(
        "The index weighs each outage by the services that it affected, how long it lasted and "
        "how many customers it reached, so that outages can be ranked and periods compared. An "
        "outage of unknown size or length has no index, and still counts as an outage."
    ),
    compute=_compute,
    parameters=IndexParameters,
    columns=LOG_COLUMNS,
    extra_columns=IndexParameters.service_columns,
    prepare=prepare,
    references=[f"{ATIS_REPORT}, section 6"],
)
