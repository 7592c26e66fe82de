"""The ``fault_forecast`` analysis."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Chart, Column, Context, InputError, Method, Result, RowIssue, listing
from telrel_faults.chains import TIME
from telrel_faults.charts import autocorrelation_chart, forecast_chart
from telrel_faults.conclusion import MOST_CHARTS, conclude
from telrel_faults.details import detail_tables
from telrel_faults.devices import DEVICE, Groups, fault_levels, find_targets
from telrel_faults.fleet import Telemetry
from telrel_faults.futures import STEP
from telrel_faults.layout import LABELS, labelled
from telrel_faults.parameters import FaultParameters, microseconds, named_columns
from telrel_faults.readings_table import (
    as_headed,
    check_devices_apart,
    text_columns,
    with_stray_text_listed,
    with_time,
)
from telrel_faults.summary import concern, summarise
from telrel_faults.survey import Survey, survey
from telrel_faults.timeline import NO_TIME, Clock, as_micros, is_dated

TIME_COLUMN = Column(
    TIME,
    "time",
    "When the reading was taken: a time, a period or a number. Without it, rows are evenly spaced.",
    aliases=("timestamp", "datetime", "date_time", "date", "ts"),
    ordinal=True,
)
DEVICE_COLUMN = Column(DEVICE, "id", "The device that was read. Each gets its own model.")
FUTURE_COLUMNS = (
    replace(TIME_COLUMN, description="When the values will hold."),
    Column(STEP, "integer", "In place of `time`, the steps after the last reading.", minimum=1),
    DEVICE_COLUMN,
)
ALARM_COLUMNS = (
    Column(
        "start",
        "time",
        "When the alarm was raised or the ticket opened.",
        required=True,
        aliases=("time", "timestamp", "raised", "opened"),
    ),
    Column("end", "time", "When it cleared.", aliases=("cleared", "closed"), not_before="start"),
    DEVICE_COLUMN,
)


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
    telemetry = _telemetry(frame, groups, params, issues)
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
        found = survey(fleet, keys, names, levels, params, context)
        parts.append({"summary": summarise(found), **detail_tables(found)})
        charts += _charts(found, parts[-1]["summary"], params)
    tables = {
        name: labelled(name, pd.concat([part[name] for part in parts], ignore_index=True))
        for name in parts[0]
    }
    return Result(
        "A block of devices was assessed.", tables, charts, notes, issues=_distinct(issues)
    )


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


def _telemetry(
    frame: pd.DataFrame, groups: Groups, params: FaultParameters, issues: list[RowIssue]
) -> Telemetry:
    if TIME not in frame:
        numbers = pd.Series(groups.codes).groupby(groups.codes).cumcount().to_numpy()
        return Telemetry(frame, groups, numbers, Clock(None), step=1)
    time = as_micros(frame[TIME])
    clock = Clock((frame[TIME].dt.tz or "UTC") if is_dated(frame[TIME]) else None)
    dated = time != NO_TIME
    if not dated.all():
        issues.append(RowIssue(frame.index[~dated], "The time is unknown", TIME))
    step = microseconds(params.resample) if params.resample else None
    if step:
        time = np.where(dated, clock.floor(np.where(dated, time, 0), step), NO_TIME)
    return Telemetry(frame, groups, time, clock, step)


def _charts(found: Survey, summary: pd.DataFrame, params: FaultParameters) -> list[Chart]:
    """The block's worst few, with ties settled by name as they will be among all blocks."""
    keys = list(found.keys)
    drawn = summary.assign(**{" concern": concern(summary)})[summary["readings"] > 0]
    drawn = drawn[drawn["order"].notna() | (drawn[" concern"] > 0)]
    worst = drawn.sort_values([" concern", *keys], ascending=[False, *[True] * len(keys)])
    charts = [
        forecast_chart(found, device, params.confidence, float(score))
        for device, score in worst[" concern"].head(MOST_CHARTS).items()
    ]
    if not keys and found.found.choice.fit.fitted.any():
        charts.append(autocorrelation_chart(found, 0))
    return charts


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
