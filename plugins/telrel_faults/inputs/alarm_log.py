"""Scoring past warnings against an alarm log.

Times are integers. ``reach`` is, for each device, how far ahead its forecasts look.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import InputError, listing
from telrel_faults.formulas.auto.contest import Contest
from telrel_faults.formulas.backtest import WARNING_FITS, past_warnings
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.crossing import Levels
from telrel_faults.formulas.model_names import RIVALS
from telrel_faults.inputs.devices import match_rows, shared_keys
from telrel_faults.inputs.fleet import Fleet
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.inputs.timeline import as_micros, changes


@dataclass(frozen=True, eq=False)
class AlarmScore:
    """What became of each incident, and of the warnings that had none."""

    incidents: pd.DataFrame
    """``device``, ``start``, ``end``, ``alarms``, ``reading`` (the last before the start),
    ``judged``, and the ``lead`` of the first warning within reach, which is NaN for a miss."""
    false_alarms: pd.DataFrame
    """``device``, ``start`` and ``end`` of each run of warnings that no incident followed."""


def replay_alarm_log(
    fleet: Fleet,
    keys: pd.DataFrame,
    levels: Levels,
    log: pd.DataFrame,
    params: FaultParameters,
    contest: Contest | None,
) -> AlarmScore:
    """Forecast from every past reading, and score the warnings against the log."""
    forecaster, horizon = params.forecaster(fleet.chain), params.horizon
    if len(keys.columns) and not shared_keys(log, keys):
        raise InputError(
            f"The alarms do not say which device raised them. Give them a column {listing(keys)}, "
            "or map one to that name.",
            parameter="alarms",
        )
    watched, warned = np.zeros((2, len(fleet.age)), dtype=bool)
    cells = (len(RIVALS) if contest else 1) * horizon * int(fleet.lengths.max(initial=0))
    for devices in fleet.batches(cells // WARNING_FITS):
        batch, model = fleet.batch(devices), contest[devices] if contest else forecaster
        past = past_warnings(model.replay, batch.series, levels[devices], horizon)
        watched[batch.rows[past.watched]] = True
        warned[batch.rows[past.warned]] = True

    log = log[log["start"].notna()]
    pairs = match_rows(log, keys)
    start = as_micros(log["start"])[pairs.rows]
    end = np.maximum(as_micros(log.get("end", log["start"]))[pairs.rows], start)
    alarms = pd.DataFrame({"device": pairs.devices, "start": start, "end": end})
    own = fleet.readings
    # A resampled reading is labelled with the start of its interval, but is known only at the end.
    time = own.time + fleet.step[own.device] if params.resample else own.time
    readings = pd.DataFrame({"device": own.device, "time": time, "value": own.values[0]})
    # Half a step more keeps a reading that jitter has put just beyond the horizon.
    reach = fleet.step * horizon + fleet.step // 2
    return score_alarms(alarms, readings.assign(watched=watched, warned=warned), reach)


def score_alarms(alarms: pd.DataFrame, readings: pd.DataFrame, reach: Array) -> AlarmScore:
    """Match ``alarms`` (device, start, end) to ``readings`` (device, time, value, watched, warned).

    An incident is judged if a forecast was replayed within reach before it, and is a hit if one of
    those warned.
    """
    incidents = merge_spells(alarms, reach)
    earliest = incidents["start"] - reach[incidents["device"]]
    warned = readings[readings["warned"]]

    def first_within_reach(rows: pd.DataFrame) -> Array:
        time = _nearest(incidents["device"], earliest, rows, "time", "time", "forward")
        return np.where(time < incidents["start"], time, np.nan)

    at_start = (incidents["device"], incidents["start"], readings, "time")
    is_recent = _nearest(*at_start, "time", "backward") >= earliest
    incidents = incidents.assign(
        reading=np.where(is_recent, _nearest(*at_start, "value", "backward"), np.nan),
        judged=np.isfinite(first_within_reach(readings[readings["watched"]])),
        lead=incidents["start"] - first_within_reach(warned),
    )

    runs = merge_spells(warned.assign(start=warned["time"], end=warned["time"]), reach)
    due = runs["end"] + reach[runs["device"]]
    next_start = _nearest(runs["device"], runs["start"], incidents, "end", "start", "forward")
    last_reading = readings.groupby("device")["time"].max().reindex(runs["device"]).to_numpy()
    # A warning whose time is not yet up when the readings end may still come true.
    unfounded = ~(next_start <= due) & (due <= last_reading)
    return AlarmScore(incidents, runs.loc[unfounded, ["device", "start", "end"]])


def merge_spells(spells: pd.DataFrame, reach: Array) -> pd.DataFrame:
    """Join a device's spells that overlap or lie within reach, and count the ``alarms`` in each."""
    spells = spells[["device", "start", "end"]].sort_values(["device", "start"])
    device, start = spells["device"].to_numpy(), spells["start"].to_numpy()
    ended = spells.groupby("device")["end"].cummax().to_numpy()
    first = changes(device)
    first[1:] |= start[1:] > ended[:-1] + reach[device[1:]]
    starts = np.flatnonzero(first)
    counts = np.diff(starts, append=len(first))
    merged = {"device": device[starts], "start": start[starts], "end": ended[starts + counts - 1]}
    return pd.DataFrame({**merged, "alarms": counts})


def _nearest(
    device: pd.Series, time: pd.Series, rows: pd.DataFrame, on: str, column: str, direction: str
) -> Array:
    """For each device and time, ``column`` of its nearest row in that direction, or NaN."""
    left = pd.DataFrame({"device": device.to_numpy(), "at": time.to_numpy()}).sort_values("at")
    right = pd.DataFrame({"device": rows["device"], "at": rows[on], "found": rows[column]})
    joined = pd.merge_asof(left, right.sort_values("at"), on="at", by="device", direction=direction)
    return joined["found"].to_numpy(float)[np.argsort(left.index)]
