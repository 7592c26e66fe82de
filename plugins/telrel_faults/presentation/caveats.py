"""The doubts that could change the headline. Each has ``{}`` where the devices are counted."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, RowIssue, listing
from telrel_faults.inputs.devices import own_names
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.inputs.telemetry import STRAY
from telrel_faults.inputs.timeline import is_dated
from telrel_faults.presentation.labels import key_columns
from telrel_faults.presentation.notes import FEWEST_INCIDENTS, where_true
from telrel_faults.presentation.summary import NEVER_CHANGES, Status

Doubts = Iterator[tuple[pd.Series, str, str]]
"""For which devices a doubt holds, the doubt, and its mend."""


def fleet_caveats(summary: pd.DataFrame, params: FaultParameters, context: Context) -> list[str]:
    forecast = summary["model"].notna() & (summary["status"] != Status.PAST) & (params.horizon > 0)
    doubts = [
        *_on_last_readings(summary, forecast),
        *(_on_dates(summary, forecast, params.horizon, context) if params.horizon else ()),
        *_on_levels(summary, params),
        *_on_models(summary, forecast, params),
    ]
    caveats = [
        Caveat(sentence, mend)
        for holds, doubt, mend in doubts
        for sentence in where_true(summary, {doubt: holds})
    ]
    return [*caveats, *_on_unused_levels(summary, params), *_on_alarms(summary)]


def _on_last_readings(summary: pd.DataFrame, forecast: pd.Series) -> Doubts:
    latest, level, status = summary["latest_reading"], summary["fault_level"], summary["status"]
    across = np.sign(latest - level) * np.sign(summary["last_value"] - level) < 0
    yield (
        (np.isinf(latest) | across) & (status != Status.PAST),
        "The very last reading is dark or past the level{}, yet is not counted as a fault.",
        "Use model: auto, with a fault_below and no resample.",
    )
    yield (
        forecast & (summary["empty_last_rows"] > 0),
        "The latest rows have no reading{}, so a fault there would not be seen.",
        "Fill them in. For a link with no light, write -inf.",
    )
    yield (
        forecast & summary["last_jump"].notna(),
        "The last reading jumped{}. If that lasts, the forecast is wrong.",
        "Run again when there are more readings.",
    )
    yield (
        (status == Status.CLEAR) & (summary["recent_excursions"] > 0),
        "Recent readings went past the fault level{}, and were set aside as dropouts or spikes.",
        "If they were real faults, the device is not clear. model: cochrane_orcutt keeps them.",
    )


def _on_dates(summary: pd.DataFrame, forecast: pd.Series, horizon: int, context: Context) -> Doubts:
    period, times = context.reporting_period, summary["last_time"]
    now = min(period.closes, context.as_of) if period and is_dated(times) else times.max()
    mend = "Add the missing readings, or leave out retired devices with where."
    stale = summary["horizon_time"] < now
    yield stale, "The readings stop so early{} that the forecast lies in the past.", mend
    if period:
        yield period.before(times) & ~stale, f"There is no reading in {period.label}{{}}.", mend
    yield (
        forecast & (summary["readings"] + summary["missing_steps"] < horizon),
        "The forecast reaches further ahead than the readings go back{}.",
        "Shorten the horizon.",
    )


def _on_levels(summary: pd.DataFrame, params: FaultParameters) -> Doubts:
    level, last = summary["fault_level"], summary["last_value"]
    yield (
        level.isna() & params.has_level,
        "No fault level is known{}, so no crossing could be found.",
        "Set fault_below or fault_above for each device.",
    )
    yield (
        (summary["status"] == Status.PAST) & (summary["reason"] == NEVER_CHANGES),
        "A reading that never changes is past its fault level{}, as on an idle port.",
        "Leave out idle ports with where.",
    )
    if params.percent_levels is None:
        # Of the two ways to read a level such as 0.5, the one that was not taken lies nearer.
        yield (
            summary["fractions"] & (level > 10 * last.abs()),
            "The fault level was taken as a fraction{}, so that 0.5 means 50%.",
            "Set percent_levels: true if it means 0.5%, or false if that is right.",
        )


def _on_models(summary: pd.DataFrame, forecast: pd.Series, params: FaultParameters) -> Doubts:
    given, met = summary["given_steps"], summary["met_threshold"].fillna(False)
    untested = forecast & ~summary["backtested"] & ~met
    rivals = "Use model: auto with no fixed order, so that other models are tried."
    yield (
        forecast & ((given > 0) | (params.driver_futures is not None)) & (given < params.horizon),
        "The drivers' given values do not cover the horizon{}; the rest were forecast.",
        "Extend driver_futures, or shorten the horizon.",
    )
    yield (
        untested & ~summary["converged"],
        "The fit behind the forecast had not settled{}.",
        "Raise max_iterations.",
    )
    yield (
        untested & ~summary["stable"] & summary["drift"].isna(),
        "The model is not stable{}, so its forecast runs on without end.",
        "Keep the horizon short." if params.has_rivals else rivals,
    )
    # The headline of one device says this itself.
    yield (
        untested & (summary["status"] == Status.CLEAR) & (summary["skill"] <= 0) & (len(met) > 1),
        'A status of "clear" rests on a model that has shown no skill{}.',
        "Leave out the drivers' futures to see what else does." if params.has_rivals else rivals,
    )


def _on_unused_levels(summary: pd.DataFrame, params: FaultParameters) -> Iterator[str]:
    for level in (params.fault_below, params.fault_above):
        if isinstance(level, Mapping):
            known = set(own_names(summary[key_columns(summary)], list(summary["variable"])))
            if unknown := [name for name in level if name not in known]:
                yield Caveat(
                    f"Fault levels are set for devices that have no rows: {listing(unknown)}.",
                    "Add their readings, or spell their names as the data does.",
                )


def _on_alarms(summary: pd.DataFrame) -> Iterator[str]:
    if "hits" in summary:
        hits, misses = summary[["hits", "misses"]].sum()
        if misses > hits and hits + misses >= FEWEST_INCIDENTS:
            yield f"Replayed, these forecasts missed {misses:,} of {hits + misses:,} incidents."


def on_strays(issues: list[RowIssue]) -> list[str]:
    doubt = "The latest readings come after so long a gap that they were taken for mistyped dates."
    mend = "Correct their dates or, if they are right, keep only the recent rows with where."
    return [Caveat(doubt, mend)] if any(issue.reason == STRAY for issue in issues) else []
