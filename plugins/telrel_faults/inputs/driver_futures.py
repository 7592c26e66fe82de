"""The coming values of drivers, where the user knows them."""

import numpy as np
import pandas as pd

from telrel_core import InputError, column_key, listing
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.chains import TIME
from telrel_faults.inputs.devices import Pairs, match_rows
from telrel_faults.inputs.fleet import Fleet, Readings
from telrel_faults.inputs.telemetry import LARGEST
from telrel_faults.inputs.timeline import NO_TIME, as_micros, changes, is_dated

STEP = "step"


def given_futures(
    fleet: Fleet, keys: pd.DataFrame, side: pd.DataFrame | None, horizon: int, resample: int | None
) -> Array | None:
    """[device, column, step], NaN where no value is given; None if there are none at all.

    They come from the rows after a device's last reading, and then from ``driver_futures``.
    """
    if side is None and not len(fleet.later.device):
        return None
    given = np.full((len(keys), len(fleet.readings.values), horizon), np.nan)
    _enter(given, _by_step(fleet, fleet.later))
    if side is not None and len(side) and fleet.chain.upstream:
        pairs = match_rows(side, keys)
        values = _driver_values(side, fleet)[:, pairs.rows]
        if TIME in side and fleet.timed and is_dated(side[TIME]) == bool(fleet.clock.zone):
            time = as_micros(side[TIME])[pairs.rows]
            rows = Readings(pairs.devices, time, values)[time != NO_TIME]
            if resample:
                rows = Readings(rows.device, fleet.clock.floor(rows.time, resample), rows.values)
            _enter(given, _by_step(fleet, rows))
        else:
            _enter(given, Readings(pairs.devices, _steps(side, pairs), values))
    return given


def _steps(side: pd.DataFrame, pairs: Pairs) -> Array:
    """Each row's step: as stated, or else its rank by time or in the file. 0 if it is unknown."""
    if STEP in side:
        steps = side[STEP].take(pairs.rows)
    else:
        order = side[TIME].take(pairs.rows) if TIME in side else pd.Series(pairs.rows)
        steps = order.groupby(pairs.devices).rank(method="dense")
    return steps.clip(upper=2**31).to_numpy(float, na_value=0).astype(int)


def _by_step(fleet: Fleet, rows: Readings) -> Readings:
    """The rows with each time replaced by the nearest step after the device's last reading."""
    last = fleet.at_last(fleet.readings.time, 0)[rows.device]
    steps = np.rint((rows.time - last) / fleet.step[rows.device]).astype(int)
    return Readings(rows.device, steps, rows.values)


def _enter(given: Array, rows: Readings) -> None:
    rows = rows[(rows.time >= 1) & (rows.time <= given.shape[2])]
    rows = rows[np.lexsort((rows.time, rows.device))]
    rows = rows.merged(changes(rows.device, rows.time))
    column, row = np.nonzero(np.abs(rows.values) <= LARGEST)
    given[rows.device[row], column, rows.time[row] - 1] = rows.values[column, row]


def _driver_values(side: pd.DataFrame, fleet: Fleet) -> Array:
    spellings = {column_key(name): name for name in side if name != TIME}
    wanted = [name for name in fleet.chain.upstream if name != TIME]
    found = {name: spellings[column_key(name)] for name in wanted if column_key(name) in spellings}
    if not found:
        raise InputError(
            f"The drivers' futures have none of the columns {listing(wanted)}; "
            f"they have {listing(side.columns, 12)}.",
            parameter="driver_futures",
        )
    values = np.full((1 + len(fleet.chain.upstream), len(side)), np.nan)
    for name, spelling in found.items():
        numbers = pd.to_numeric(side[spelling], errors="coerce")
        unread = side[spelling][numbers.isna() & side[spelling].notna()]
        if len(unread):
            raise InputError(
                f'The future of "{name}" has values that are not numbers: {listing(unread)}.',
                parameter="driver_futures",
            )
        values[1 + fleet.chain.upstream.index(name)] = numbers.to_numpy(float, na_value=np.nan)
    return values
