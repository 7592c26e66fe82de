"""Running the assessment over a fleet, a batch at a time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, listing
from telrel_faults.alarms import AlarmScore, score_alarms
from telrel_faults.assessment import Assessment, assess
from telrel_faults.backtest import WARNING_FITS, past_warnings
from telrel_faults.batches import Array, slices
from telrel_faults.chains import Forecaster
from telrel_faults.crossing import Levels
from telrel_faults.devices import match_rows, shared_keys
from telrel_faults.fleet import Fleet
from telrel_faults.futures import given_futures
from telrel_faults.parameters import FaultParameters, microseconds
from telrel_faults.timeline import NO_TIME, as_micros

CELLS_PER_STEP = 8
"""About how many numbers a column needs for each step of the horizon."""
REPLAY_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Survey:
    """A fleet with all that has been found of it, device by device."""

    fleet: Fleet
    keys: pd.DataFrame
    targets: Array
    levels: Levels
    given: Array | None
    found: Assessment
    alarms: AlarmScore | None

    @cached_property
    def last_time(self) -> Array:
        return self.fleet.at_last(self.fleet.readings.time, NO_TIME)

    @cached_property
    def last_value(self) -> Array:
        return self.fleet.at_last(self.fleet.readings.values[0], np.nan)

    @cached_property
    def times_ahead(self) -> Array:
        """[device, step]"""
        horizon = self.found.outlook.forecast.shape[1]
        return self.fleet.clock.advance(self.last_time, self.fleet.step, horizon)


def survey(
    fleet: Fleet,
    keys: pd.DataFrame,
    targets: list[str],
    levels: Levels,
    params: FaultParameters,
    context: Context,
) -> Survey:
    """Assess every device of the fleet and, given an alarm log, replay its past."""
    forecaster, horizon = params.forecaster(fleet.chain), params.horizon
    resample = microseconds(params.resample) if params.resample else None
    given = given_futures(fleet, keys, context.inputs.get("driver_futures"), horizon, resample)
    parts, order = [], [np.arange(0)]
    # The forecast of a model with explosive errors may overflow. It then ends as unknown.
    with np.errstate(over="ignore", invalid="ignore"):
        for batch in fleet.batches(CELLS_PER_STEP * horizon + forecaster.search.highest**2):
            own_levels = levels[batch.devices]
            ahead = None if given is None else given[batch.devices]
            parts.append(
                assess(batch.series, forecaster, own_levels, ahead, horizon, params.confidence)
            )
            order.append(batch.devices)
        log = context.inputs.get("alarms")
        score = None if log is None else _score(fleet, keys, levels, log, params)
    found = Assessment.join(parts or [_nothing(fleet, forecaster, horizon)])
    found = found[np.argsort(np.concatenate(order))]
    names = np.repeat(targets, len(keys) // max(len(targets), 1))
    return Survey(fleet, keys, names, levels, given, found, score)


def _nothing(fleet: Fleet, forecaster: Forecaster, horizon: int) -> Assessment:
    """An assessment of no devices, which gives an empty fleet's tables their shape."""
    series, level = np.full((1, len(fleet.readings.values), 8), np.nan), np.array([np.nan])
    return assess(series, forecaster, Levels(level, level), None, horizon, 0.5)[:0]


def _score(
    fleet: Fleet, keys: pd.DataFrame, levels: Levels, log: pd.DataFrame, params: FaultParameters
) -> AlarmScore:
    forecaster, horizon = params.forecaster(fleet.chain), params.horizon
    if len(keys.columns) and not shared_keys(log, keys):
        raise InputError(
            f"The alarms do not say which device raised them. Give them a column {listing(keys)}, "
            "or map one to that name.",
            parameter="alarms",
        )
    watched, warned = np.zeros((2, len(fleet.age)), dtype=bool)
    for batch in fleet.batches(0):
        devices, columns, steps = batch.series.shape
        for part in slices(devices, columns * horizon * steps // WARNING_FITS, REPLAY_CELLS):
            own_levels = levels[batch.devices[part]]
            past = past_warnings(forecaster, batch.series[part], own_levels, horizon)
            watched[batch.rows[part][past.watched]] = True
            warned[batch.rows[part][past.warned]] = True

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
