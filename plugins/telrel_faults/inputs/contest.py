"""What ``model: auto`` needs to know of a fleet: its seasons, and any units that wore out."""

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, column_key, listing
from telrel_faults.formulas.auto.contest import Contest
from telrel_faults.formulas.auto.glitches import mend
from telrel_faults.formulas.auto.wear_out import WearOut
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.chains import TIME
from telrel_faults.inputs.devices import DEVICE
from telrel_faults.inputs.fleet import Fleet
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.inputs.telemetry import LARGEST, SHORTEST_LIMIT, STEPS_PER_READING
from telrel_faults.inputs.timeline import NO_TIME, as_micros, is_dated

FEWEST_OF_A_UNIT = 3


def contest_for(
    fleet: Fleet, targets: list[str], scale: float, params: FaultParameters, context: Context
) -> Contest | None:
    """The worn-out units' readings are multiplied by ``scale``, as the targets' have been."""
    if not params.has_rivals:
        return None
    own_season = np.full(len(fleet.step), params.season or 0)
    periods = np.column_stack([fleet.clock.periods(fleet.step), own_season])
    side = context.inputs.get("worn_out")
    wear_out = (
        None if side is None or not targets else _wear_out(side, fleet, targets, scale, context)
    )
    return Contest(params.forecaster(fleet.chain), params.horizon, periods, wear_out)


def own_column(side: pd.DataFrame | None, target: str) -> str | None:
    """The column of the worn-out units that bears the target's name."""
    names = () if side is None else side.columns
    return next((name for name in names if column_key(name) == column_key(target)), None)


def _wear_out(
    side: pd.DataFrame, fleet: Fleet, targets: list[str], scale: float, context: Context
) -> WearOut:
    """The units are in long form, with the target's column, or have one column each."""
    keys = [name for name in side if column_key(name) in map(column_key, (DEVICE, *context.by))]
    numbers = [name for name in side.select_dtypes("number") if name not in (TIME, *keys)]
    named = own_column(side, targets[0])
    columns = [named] if named else numbers
    if not columns or columns[0] not in numbers or (keys and len(columns) > 1):
        raise InputError(
            f'The worn-out units need a column of numbers named "{targets[0]}"; they have '
            f"{listing(side.columns, 12)}.",
            parameter="worn_out",
        )
    timed = TIME in side and fleet.timed
    if timed and is_dated(side[TIME]) != bool(fleet.clock.zone):
        raise InputError(
            "Of the readings and the worn-out units, one is timed by dates and the other by "
            "numbers, so their paces cannot be compared. Time both alike.",
            parameter="worn_out",
        )
    units = []
    for _, rows in side.groupby(keys, dropna=False) if keys else [(None, side)]:
        time = as_micros(rows[TIME]) if TIME in rows else np.arange(len(rows))
        if not keys and len(np.unique(time)) < len(time) / 1.5:
            raise InputError(
                "The worn-out units' times repeat. Map the column that tells them apart to device.",
                parameter="worn_out",
            )
        for values in rows[columns].to_numpy(float, na_value=np.nan).T:
            known = (np.abs(values) <= LARGEST) & (time != NO_TIME)
            unit = pd.Series(values[known]).groupby(time[known]).mean()
            units += [unit] * (len(unit) >= FEWEST_OF_A_UNIT)
    if not units:
        raise InputError(
            f"No worn-out unit has {FEWEST_OF_A_UNIT} readings or more.", parameter="worn_out"
        )
    step = float(np.median(np.concatenate([np.diff(unit.index) for unit in units])))
    pace = fleet.step / step if timed else np.ones(len(fleet.step))
    return WearOut.of([scale * _evenly(unit, step) for unit in units], pace)


def _evenly(unit: pd.Series, step: float) -> Array:
    """A unit's readings at each step, less its dropouts and spikes."""
    mended = mend(unit.to_numpy()[None, None], np.zeros((1, 0)))
    values = (mended.values - mended.offset)[0]
    time, values = (unit.index - unit.index[0])[np.isfinite(values)], values[np.isfinite(values)]
    steps = np.clip(round(time[-1] / step), 1, max(STEPS_PER_READING * len(unit), SHORTEST_LIMIT))
    return np.interp(time[-1] - step * np.arange(steps, -1, -1), time, values)
