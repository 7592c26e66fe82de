"""Scoring past warnings against an alarm log.

Times are integers. ``reach`` is, for each device, how far ahead its forecasts look.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_faults.batches import Array
from telrel_faults.timeline import changes


@dataclass(frozen=True, eq=False)
class AlarmScore:
    """What became of each incident, and of the warnings that had none."""

    incidents: pd.DataFrame
    """``device``, ``start``, ``end``, ``alarms``, ``reading`` (the last before the start),
    ``judged``, and the ``lead`` of the first warning within reach, which is NaN for a miss."""
    false_alarms: pd.DataFrame
    """``device``, ``start`` and ``end`` of each run of warnings that no incident followed."""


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
