"""The ``fault_forecast`` analysis."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, InputError, Method, Result, RowIssue
from telrel_faults.formulas.assessment import Assessment, assess
from telrel_faults.formulas.auto.contest import ORIGINS, SHORT_HISTORY, Contest
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.chains import TIME
from telrel_faults.formulas.crossing import Levels
from telrel_faults.inputs.alarm_log import replay_alarm_log
from telrel_faults.inputs.columns import (
    ALARM_COLUMNS,
    DEVICE_COLUMN,
    FUTURE_COLUMNS,
    TIME_COLUMN,
    WORN_OUT_COLUMNS,
    check_devices_apart,
    on_text_columns,
    text_columns,
    up_to_close,
    with_stray_text_listed,
    with_time,
)
from telrel_faults.inputs.contest import contest_for, own_column
from telrel_faults.inputs.devices import Groups, as_headed, fault_levels, find_targets
from telrel_faults.inputs.driver_futures import given_futures
from telrel_faults.inputs.fleet import Fleet
from telrel_faults.inputs.parameters import FaultParameters, as_recorded, named_columns
from telrel_faults.inputs.percentages import in_percent, is_fraction, times_hundred
from telrel_faults.inputs.telemetry import Telemetry, read_telemetry
from telrel_faults.inputs.timeline import is_dated
from telrel_faults.presentation.caveats import fleet_caveats, on_strays
from telrel_faults.presentation.charts import block_charts, worst_charts
from telrel_faults.presentation.headline import headline, key_figures
from telrel_faults.presentation.labels import LABELS, key_columns, labelled
from telrel_faults.presentation.notes import fleet_notes
from telrel_faults.presentation.summary import Assessed, Status, ranked, summarise
from telrel_faults.presentation.tables import detail_tables, for_pages

MAY_OVERFLOW: Any = {"over": "ignore", "invalid": "ignore", "divide": "ignore"}
"""The forecast of a model with explosive errors may overflow. It then ends as unknown."""
BUFFER_CELLS = 512
"""With its usual buffer, NumPy copies a value for each device out along every short series."""
CELLS_PER_STEP = 8
"""About how many numbers a column needs for each step of the horizon."""


def compute(frame: pd.DataFrame, params: FaultParameters, context: Context) -> Result:
    """Assess a block of devices. The headline and the ranking are left to ``conclude``."""
    issues: list[RowIssue] = []
    remarks: list[str] = []
    frame, groups = _readings(frame, params, context, issues, remarks)
    spoken = as_headed(find_targets(frame, params, groups), params, context)
    if percentages := in_percent(frame, spoken, params, context):
        frame = times_hundred(frame, percentages)
        remarks.append("The readings are percentages, and the fault level is taken as one too.")
    telemetry = read_telemetry(frame, groups, params, context, issues)
    remarks += check_devices_apart(telemetry, list(spoken), params, context)

    # Targets that are treated alike are one fleet, so that one column a device is batched too.
    fleets: dict[tuple[object, ...], list[str]] = {}
    for target in spoken:
        worn_out = own_column(context.inputs.get("worn_out"), target)
        kind = (worn_out, target in percentages, *params.topology.get(target, ()))
        fleets.setdefault(kind, []).append(target)
    parts, charts = [], []
    for targets in fleets.values() or [[]]:
        scale = 100 if set(targets) & set(percentages) else 1
        assessed = _assess_fleet(telemetry, targets, spoken, scale, params, context, issues)
        parts.append({"summary": summarise(assessed), **detail_tables(assessed)})
        charts += block_charts(assessed, parts[-1]["summary"], params, context)
    tables = {
        name: labelled(name, pd.concat([part[name] for part in parts], ignore_index=True))
        for name in parts[0]
    }
    return Result(
        "A block of devices was assessed.",
        tables,
        charts,
        [remark for remark in remarks if not isinstance(remark, Caveat)],
        issues=_distinct(issues),
        caveats=[*(remark for remark in remarks if isinstance(remark, Caveat)), *on_strays(issues)],
    )


def conclude(result: Result, params: FaultParameters, context: Context) -> Result:
    """Rank the devices of all blocks, and say what they come to."""
    summary = ranked(result.tables["summary"].frame).reset_index(drop=True)
    troubled = summary["status"].isin([Status.PAST, Status.WILL_CROSS, Status.MAY_CROSS])
    return replace(
        result,
        headline=headline(summary, params.horizon, context.headers.get(TIME, TIME)),
        tables=for_pages(result.tables, summary, params),
        charts=worst_charts(result.charts) if key_columns(summary) else result.charts,
        notes=[*result.notes, *fleet_notes(summary, params, context)],
        caveats=[*result.caveats, *fleet_caveats(summary, params, context)],
        figures=key_figures(summary, params),
        concern=float(troubled.sum()),
    )


def _readings(
    rows: pd.DataFrame,
    params: FaultParameters,
    context: Context,
    issues: list[RowIssue],
    remarks: list[str],
) -> tuple[pd.DataFrame, Groups]:
    """The rows that count, with their times, and the devices to which they belong."""
    groups = Groups.of(rows, context.by)
    frame = up_to_close(with_time(rows, groups, context, remarks), TIME, context)
    if len(frame) < len(rows):
        issues.append(RowIssue(rows.index.difference(frame.index), "is after the reporting period"))
        groups = Groups.of(frame, context.by)
    _check(frame, params, context)
    if not params.targets:
        frame = with_stray_text_listed(frame, text_columns(frame, groups), context, issues)
        remarks += on_text_columns(frame, groups, context)
    return frame, groups


def _assess_fleet(
    telemetry: Telemetry,
    targets: list[str],
    spoken: dict[str, str],
    scale: float,
    params: FaultParameters,
    context: Context,
    issues: list[RowIssue],
) -> Assessed:
    groups, names = telemetry.groups, [spoken[target] for target in targets]
    fleet = telemetry.fleet(targets, params.chain(next(iter(targets), "")), params.horizon, issues)
    keys = groups.device_keys(names, wide=len(spoken) != 1)
    levels = fault_levels(telemetry.frame, params, groups, keys, names, telemetry.time)
    futures, score = context.inputs.get("driver_futures"), None
    given = given_futures(fleet, keys, futures, params.horizon, params.interval)
    with np.errstate(**MAY_OVERFLOW):
        contest = contest_for(fleet, targets, scale, params, context)
        if "alarms" in context.inputs:
            log = up_to_close(context.inputs["alarms"], "start", context)
            score = replay_alarm_log(fleet, keys, levels, log, params, contest)
    fractions = [is_fraction(target, context) and scale == 1 for target in targets]
    return Assessed(
        fleet=fleet,
        keys=keys,
        targets=np.repeat(names, len(groups.keys)),
        levels=levels,
        given=given,
        found=_assess(fleet, contest, levels, given, params, context.cores),
        alarms=score,
        knows_dark=params.model == "auto",
        fractions=np.repeat(np.array(fractions, dtype=bool), len(groups.keys)),
    )


def _assess(
    fleet: Fleet,
    contest: Contest | None,
    levels: Levels,
    given: Array | None,
    params: FaultParameters,
    cores: int,
) -> Assessment:
    """Every device, a batch to a core. No figure depends on how they are shared out."""
    forecaster, horizon = params.forecaster(fleet.chain), params.horizon
    together = SHORT_HISTORY if contest else 0

    def of(devices: Array) -> Assessment:
        series, ahead = (
            fleet.batch(devices, together).series,
            None if given is None else given[devices],
        )
        own = contest[devices] if contest else None
        with np.errstate(**MAY_OVERFLOW):
            np.setbufsize(BUFFER_CELLS)  # Until the errstate ends.
            return assess(
                series, forecaster, own, levels[devices], ahead, horizon, params.confidence
            )

    cells = (CELLS_PER_STEP + ORIGINS * bool(contest)) * horizon + forecaster.search.highest**2
    batches = fleet.batches(cells, cores, together)
    if not batches:
        # A device with no readings gives an empty fleet's tables their shape.
        blank, none = np.full((1, len(fleet.readings.values), 8), np.nan), np.array([np.nan])
        return assess(blank, forecaster, None, Levels(none, none), None, horizon, 0.5)[:0]
    with ThreadPoolExecutor(cores) as pool:
        return Assessment.join(list(pool.map(of, batches)))[np.argsort(np.concatenate(batches))]


def _check(frame: pd.DataFrame, params: FaultParameters, context: Context) -> None:
    if params.horizon > context.limits.horizon:
        raise InputError(
            f"A horizon of {params.horizon:,} steps is over the limit of "
            f"{context.limits.horizon:,}. Shorten it, resample, or raise limits.horizon.",
            parameter="horizon",
        )
    for parameter in ("resample", "alarms"):
        if getattr(params, parameter) is not None and not is_dated(frame.get(TIME)):
            raise InputError(
                f"{parameter} needs the time of each reading. Add a time column, or map one.",
                parameter=parameter,
            )
    for column in context.by:
        if column in LABELS:
            raise InputError(
                f'"{column}" cannot name devices, since the results have a column of that name. '
                "Map it to another name.",
                parameter="by",
            )


def _distinct(issues: list[RowIssue]) -> list[RowIssue]:
    """One issue for each reason and column, though several targets may share a driver."""
    merged: dict[tuple[str, str | None], RowIssue] = {}
    for issue in issues:
        earlier = merged.setdefault((issue.reason, issue.column), issue)
        if earlier is not issue:
            merged[issue.reason, issue.column] = replace(issue, rows=earlier.rows.union(issue.rows))
    return list(merged.values())


FAULT_FORECAST = Method(
    name="fault_forecast",
    title="Fault forecast",
    description=(
        "Each device's reading is forecast against its fault level, by the adjusted "
        "Cochrane-Orcutt procedure or, unless that alone is asked for, by a blend of it and simple "
        "rivals that is weighted by how each did on the device's own past. The probability is that "
        "of at least one reading beyond the level within the horizon. Drifts and cycles can be "
        "forecast in this way; sudden failures cannot."
    ),
    compute=compute,
    conclude=conclude,
    as_recorded=as_recorded,
    takes_groups=True,
    heavy=True,
    parameters=FaultParameters,
    columns=(TIME_COLUMN, DEVICE_COLUMN),
    extra_columns=named_columns,
    side_inputs={
        "alarms": ALARM_COLUMNS,
        "driver_futures": FUTURE_COLUMNS,
        "worn_out": WORN_OUT_COLUMNS,
    },
    references=(
        'M. I. M. Yusoff, "Predicting Fault In Telecommunication Network: Lessons Learned"',
    ),
)
