"""A log's outages, counted or added up by group and period."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context
from telrel_outages.formulas.arrays import Floats, Ints, chosen_rows, sums
from telrel_outages.formulas.series.clustering import weekly_moments
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.measures import measure_of
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.series.holes import thin_start, with_holes
from telrel_outages.inputs.series.parameters import SeriesParameters
from telrel_outages.inputs.series.tally import Tally
from telrel_outages.inputs.timeline import Timeline, place_outages

_WEEKS = {"month": 4, "quarter": 13, "year": 52}


def count_log(
    log: pd.DataFrame, groups: Groups, parameters: SeriesParameters, context: Context
) -> Tally:
    timeline = place_outages(log, parameters, context)
    measure = measure_of(log, parameters.measure, context)
    shape = len(groups), len(timeline.periods)
    placed = timeline.position < shape[1]
    cells = np.where(placed, groups.codes * shape[1] + timeline.position, -1)
    known = placed if measure.values is None else placed & ~np.isnan(measure.values)
    rows = chosen_rows(known)
    values = None if measure.values is None else measure.values[rows]

    def add_up(of: Ints, weights: Floats | None = None) -> Floats:
        return sums(of, weights, shape[0] * shape[1]).reshape(shape)

    count = add_up(cells[chosen_rows(placed)])
    measured = count if values is None else add_up(cells[rows])
    total = count if values is None else add_up(cells[rows], values)
    times = microseconds(log["start"])
    weeks = _WEEKS.get(period_name(timeline.periods), 1)
    week = _slice_of(times[rows], timeline.position[rows], timeline, weeks)
    unknown = f"not in the total ({measure.label.text.lower()} unknown)"
    tally = Tally(
        groups=groups,
        periods=timeline.periods,
        present=np.ones(shape, bool),
        partial=np.broadcast_to(timeline.partial, shape),
        count=count,
        measure=measure,
        measured=measured,
        total=np.where((measured == 0) & (count > 0), np.nan, total),
        squares=count if values is None else add_up(cells[rows], values**2),
        weekly=weekly_moments(values, cells[rows], week, (*shape, weeks)) if weeks > 1 else None,
        cells=cells,
        missing=np.zeros(shape, bool),
        undated=sums(groups.codes, log["start"].isna().to_numpy(), len(groups)),
        issues=[*timeline.issues, *row_issues(log, placed & ~known, unknown)],
        remarks=[*timeline.notes, *measure.notes, *_unused_columns(log, context)],
    )
    if parameters.span.from_ is None:
        tally = replace(tally, remarks=[*tally.remarks, *thin_start(tally)])
    return with_holes(tally, timeline, times, parameters, context.timezone)


def _slice_of(times: np.ndarray, position: Ints, timeline: Timeline, slices: int) -> Ints:
    """In which of its period's equal slices each time lies."""
    share = (times - timeline.edges.take(position)) / np.diff(timeline.edges).take(position)
    found: Ints = (share * slices).astype(np.intp).clip(max=slices - 1)
    return found


def _unused_columns(log: pd.DataFrame, context: Context) -> list[str]:
    notes = []
    if "period" in context.unknown and "period" in log and log["period"].isna().all():
        header = context.headers.get("period", "period")
        notes.append(
            f'A log is divided by its `start`, so the column "{header}" is not used. To keep it '
            f'as text, with no problems listed, rename it: `columns: {{shift: "{header}"}}`.'
        )
    if "count" in log:
        notes.append("Each row is one outage; the column `count` is used only beside a `period`.")
    return notes
