"""The ``fault_forecast`` analysis."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result, RowIssue, listing
from telrel_faults.formulas.assessment import Assessment, assess
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.chains import TIME
from telrel_faults.formulas.crossing import Levels
from telrel_faults.inputs.alarm_log import replay_alarm_log
from telrel_faults.inputs.columns import (
    ALARM_COLUMNS,
    DEVICE_COLUMN,
    FUTURE_COLUMNS,
    TIME_COLUMN,
    check_devices_apart,
    text_columns,
    with_stray_text_listed,
    with_time,
)
from telrel_faults.inputs.devices import Groups, as_headed, fault_levels, find_targets
from telrel_faults.inputs.driver_futures import given_futures
from telrel_faults.inputs.fleet import Fleet, read_telemetry
from telrel_faults.inputs.parameters import FaultParameters, named_columns
from telrel_faults.inputs.timeline import is_dated
from telrel_faults.presentation.charts import block_charts, worst_charts
from telrel_faults.presentation.headline import headline, key_figures
from telrel_faults.presentation.labels import LABELS, key_columns, labelled
from telrel_faults.presentation.notes import fleet_notes
from telrel_faults.presentation.summary import Assessed, Status, ranked, summarise
from telrel_faults.presentation.tables import detail_tables, for_pages

CELLS_PER_STEP = 8
"""About how many numbers a column needs for each step of the horizon."""


def compute(frame: pd.DataFrame, params: FaultParameters, context: Context) -> Result:
    """Assess a block of devices. The headline and the ranking are left to ``conclude``."""
    issues: list[RowIssue] = []
    notes: list[str] = []
    groups = Groups.of(frame, context.by)
    frame = with_time(frame, groups, context, notes)
    _check(frame, params, context)
    if not params.targets:
        frame = with_stray_text_listed(frame, text_columns(frame, groups), context, issues)
        if text := [context.headers.get(name, name) for name in text_columns(frame, groups)]:
            notes.append(f"Not forecast, since they are not columns of numbers: {listing(text)}.")
    telemetry = read_telemetry(frame, groups, params, issues)
    all_targets = find_targets(frame, params, groups)
    notes += check_devices_apart(telemetry, all_targets, params, context)
    spoken = as_headed(all_targets, params, context)

    # Targets with the same drivers are one fleet, so that one column a device is batched too.
    by_drivers: dict[tuple[str, ...], list[str]] = {}
    for target in all_targets:
        by_drivers.setdefault(tuple(params.topology.get(target, ())), []).append(target)
    parts, charts = [], []
    for targets in by_drivers.values() or [[]]:
        chain = params.chain(next(iter(targets), ""))
        fleet = telemetry.fleet(targets, chain, params.horizon, issues)
        names = [spoken[target] for target in targets]
        keys = groups.device_keys(names, wide=len(all_targets) != 1)
        levels = fault_levels(frame, params, groups, keys, names, telemetry.time)
        given = given_futures(
            fleet, keys, context.inputs.get("driver_futures"), params.horizon, params.interval
        )
        # The forecast of a model with explosive errors may overflow. It then ends as unknown.
        with np.errstate(over="ignore", invalid="ignore"):
            assessment, log = _assess(fleet, levels, given, params), context.inputs.get("alarms")
            score = None if log is None else replay_alarm_log(fleet, keys, levels, log, params)
        found = Assessed(
            fleet, keys, np.repeat(names, len(groups.keys)), levels, given, assessment, score
        )
        parts.append({"summary": summarise(found), **detail_tables(found)})
        charts += block_charts(found, parts[-1]["summary"], params)
    tables = {
        name: labelled(name, pd.concat([part[name] for part in parts], ignore_index=True))
        for name in parts[0]
    }
    return Result(
        "A block of devices was assessed.", tables, charts, notes, issues=_distinct(issues)
    )


def conclude(result: Result, params: FaultParameters, context: Context) -> Result:
    """Rank the devices of all blocks, and say what they come to."""
    summary = ranked(result.tables["summary"].frame).reset_index(drop=True)
    troubled = summary["status"].isin([Status.PAST, Status.WILL_CROSS, Status.MAY_CROSS])
    return replace(
        result,
        headline=headline(summary, params.horizon),
        tables=for_pages(result.tables, summary, params),
        charts=worst_charts(result.charts) if key_columns(summary) else result.charts,
        notes=[*result.notes, *fleet_notes(summary, params, context)],
        figures=key_figures(summary, params),
        concern=float(troubled.sum()),
    )


def _assess(
    fleet: Fleet, levels: Levels, given: Array | None, params: FaultParameters
) -> Assessment:
    """Every device of the fleet, a batch at a time."""
    forecaster, horizon = params.forecaster(fleet.chain), params.horizon
    parts, order = [], []
    for batch in fleet.batches(CELLS_PER_STEP * horizon + forecaster.search.highest**2):
        own, ahead = levels[batch.devices], None if given is None else given[batch.devices]
        parts.append(assess(batch.series, forecaster, own, ahead, horizon, params.confidence))
        order.append(batch.devices)
    if not parts:
        # A device with no readings gives an empty fleet's tables their shape.
        blank, none = np.full((1, len(fleet.readings.values), 8), np.nan), np.array([np.nan])
        return assess(blank, forecaster, Levels(none, none), None, horizon, params.confidence)[:0]
    return Assessment.join(parts)[np.argsort(np.concatenate(order))]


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
        "Each device's reading is regressed on its drivers with autoregressive errors, by the "
        "adjusted Cochrane-Orcutt procedure, and forecast against its fault level. The probability "
        "is that of at least one reading beyond the level within the horizon. Drifts and cycles "
        "can be forecast in this way; sudden failures cannot."
    ),
    compute=compute,
    conclude=conclude,
    takes_groups=True,
    parameters=FaultParameters,
    columns=(TIME_COLUMN, DEVICE_COLUMN),
    extra_columns=named_columns,
    side_inputs={"alarms": ALARM_COLUMNS, "driver_futures": FUTURE_COLUMNS},
    references=(
        'M. I. M. Yusoff, "Predicting Fault In Telecommunication Network: Lessons Learned"',
    ),
)
