"""The summary: one row for each device, with its status."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_faults.formulas.ar_forecast import is_stable
from telrel_faults.formulas.assessment import Assessment
from telrel_faults.formulas.batches import Array, ratio
from telrel_faults.formulas.chains import TIME
from telrel_faults.formulas.crossing import Levels
from telrel_faults.formulas.fit import VANISHING
from telrel_faults.formulas.model_names import MODELS
from telrel_faults.formulas.outlook import Outlook
from telrel_faults.inputs.alarm_log import AlarmScore
from telrel_faults.inputs.fleet import Fleet
from telrel_faults.inputs.timeline import NO_TIME
from telrel_faults.presentation.labels import key_columns

WORTH_WATCHING = 0.1
"""From this probability, a device whose forecast stays within its levels "may cross"."""
MINUTE = 60_000_000
DARK = "Its last reading is infinite, as on a dark link"
NEVER_CHANGES = "Its readings never change"


@dataclass(frozen=True, eq=False)
class Assessed:
    """A fleet with all that has been found of it, device by device."""

    fleet: Fleet
    keys: pd.DataFrame
    targets: Array
    levels: Levels
    given: Array | None
    found: Assessment
    alarms: AlarmScore | None
    knows_dark: bool
    fractions: Array
    """Whether the readings were written as percentages, and are given as fractions."""

    @cached_property
    def latest_value(self) -> Array:
        """Each device's very last reading, before any averaging."""
        values = np.full(len(self.keys), np.nan)
        values[self.fleet.latest.device] = self.fleet.latest.values[0]
        return values

    @cached_property
    def dark(self) -> Array:
        """Whether the last reading is infinite, so that the earlier ones foretell nothing."""
        return np.isinf(self.latest_value) & self.knows_dark

    @cached_property
    def last_time(self) -> Array:
        times, latest = self.fleet.at_last(self.fleet.readings.time, NO_TIME), self.fleet.latest
        times[self.dark] = latest.time[self.dark[latest.device]]
        return times

    @cached_property
    def last_value(self) -> Array:
        on_grid = self.fleet.at_last(self.fleet.readings.values[0], np.nan)
        return np.where(self.dark, self.latest_value, on_grid)

    @cached_property
    def outlook(self) -> Outlook:
        outlook = self.found.outlook
        outlook[self.dark] = Outlook.blank(self.levels[self.dark], outlook.forecast.shape[1])
        return outlook

    @cached_property
    def modelled(self) -> Array:
        """Whether a device has a forecast or, where the adjusted procedure stands, a fit."""
        blended = np.isfinite(self.outlook.forecast[:, :1]).any(axis=1)
        return np.where(self.found.stands, self.found.choice.fit.fitted, blended) & ~self.dark

    @cached_property
    def times_ahead(self) -> Array:
        """[device, step]"""
        horizon = self.found.outlook.forecast.shape[1]
        return self.fleet.clock.advance(self.last_time, self.fleet.step, horizon)


class Status(StrEnum):
    PAST = "past level"
    WILL_CROSS = "will cross"
    MAY_CROSS = "may cross"
    CLEAR = "clear"
    FITTED = "fitted"
    NOT_FITTED = "not fitted"


def summarise(assessed: Assessed) -> pd.DataFrame:
    """A device that is past its level has step 0 and probability 1, so that no rule passes it."""
    fleet, choice, outlook = assessed.fleet, assessed.found.choice, assessed.outlook
    fit, drivers, glitches = choice.fit, fleet.chain.drivers, assessed.found.glitches
    past, reason = assessed.levels.passed(assessed.last_value), _reason(assessed)
    first_step = np.where(past, 0, outlook.first_step)
    probability = np.where(past, 1.0, outlook.probability)
    status = _first_true(
        {
            Status.PAST: past,
            Status.NOT_FITTED: pd.notna(reason),
            Status.WILL_CROSS: first_step > 0,
            Status.MAY_CROSS: (probability >= WORTH_WATCHING) | outlook.within_swing,
            Status.CLEAR: probability >= 0,
            Status.FITTED: assessed.modelled,
        }
    )
    readings = np.diff(fleet.bounds)
    times = np.column_stack([assessed.last_time, assessed.times_ahead, np.full(len(past), NO_TIME)])

    def time_of(step: Array) -> pd.Index:
        place = np.nan_to_num(step, nan=-1).astype(int)
        return fleet.clock.times(times[np.arange(len(place)), place])

    def if_fitted(values: Array, dtype: str) -> pd.Series:
        return pd.Series(values, dtype=dtype).where(fit.fitted)

    left_out = ~fit.used & (fit.fitted & (choice.sole_driver < 0))[:, None]
    columns = {
        "variable": pd.array(assessed.targets, dtype="str"),
        "status": status,
        "last_time": fleet.clock.times(assessed.last_time),
        "last_value": assessed.last_value,
        "fault_level": _nearest_level(assessed),
        "first_fault_step": pd.array(first_step, dtype="Int64"),
        "first_fault_time": time_of(first_step),
        "earliest_fault_time": time_of(np.where(past, 0, outlook.earliest_step)),
        "fault_probability": probability,
        "horizon_time": fleet.clock.times(np.where(assessed.modelled, times[:, -2], NO_TIME)),
        "final_forecast": np.column_stack([np.full(len(past), np.nan), outlook.forecast])[:, -1],
        "skill": outlook.skill,
        "model": pd.Series(pd.array(MODELS, "str").take(outlook.weights.argmax(axis=1))).where(
            assessed.modelled
        ),
        "backtested": ~assessed.found.stands & assessed.modelled,
        "order": if_fitted(fit.order, "Int64"),
        "met_threshold": if_fitted(choice.met_threshold, "boolean").where(choice.held_out),
        "converged": if_fitted(fit.converged, "boolean"),
        "stable": if_fitted(is_stable(fit.theta, VANISHING), "boolean"),
        "drift": np.where(fit.vanishes, fit.constant, np.nan),
        "sole_driver": pd.array([*drivers, None], dtype="str").take(choice.sole_driver),
        "drivers_left_out": _names(left_out, list(drivers)),
        "given_steps": _given_steps(assessed),
        "readings": readings,
        "missing_steps": fleet.lengths - readings,
        "repeats": fleet.repeats,
        "latest_reading": assessed.latest_value,
        "dropouts": glitches.dropouts + fleet.dark_readings,
        "spikes": glitches.spikes,
        "level_shifts": glitches.steps,
        "resets": glitches.resets,
        "last_jump": glitches.last_jump,
        "recent_excursions": assessed.found.recent_excursions,
        "empty_last_rows": fleet.empty_last_rows,
        "fractions": assessed.fractions,
        "reason": reason,
        **(_alarm_counts(assessed.alarms, len(past)) if assessed.alarms else {}),
    }
    return pd.concat([assessed.keys, pd.DataFrame(columns)], axis=1)


def ranked(summary: pd.DataFrame) -> pd.DataFrame:
    """The devices by concern, and then by name."""
    by_name = summary.sort_values(key_columns(summary))
    return by_name.take(np.argsort(-concern(by_name), kind="stable"))


def concern(summary: pd.DataFrame) -> Array:
    """What ranks devices: the probability to the nearest percent, then how soon.

    A device that is past its level, and so is no news, comes after those that will cross.
    """
    step = summary["first_fault_step"].to_numpy(float, na_value=np.inf)
    probability = summary["fault_probability"].to_numpy()
    at_least = WORTH_WATCHING * (summary["status"] == Status.MAY_CROSS).to_numpy()
    score = np.maximum(probability.round(2), at_least) + 0.005 / (1 + step) + 1e-10 * probability
    return np.where(step == 0, 0.49, np.nan_to_num(score))


def _reason(assessed: Assessed) -> pd.Series:
    found, readings = assessed.found, np.diff(assessed.fleet.bounds)
    unfitted = ~assessed.modelled
    no_forecast = np.isnan(assessed.outlook.forecast[:, :1].sum(axis=1))
    return _first_true(
        {
            DARK: assessed.dark,
            "It has no readings": readings == 0,
            NEVER_CHANGES: found.constant,
            "Too few of its readings have every driver": unfitted & (found.complete < readings),
            "It has too few readings in a row for the model": unfitted,
            "An upstream column has too few readings to forecast": no_forecast,
        }
    )


def _first_true(cases: dict[str, Array]) -> pd.Series:
    """For each device, the text of the first case that holds, if any does."""
    places = np.select(list(cases.values()), range(len(cases)), default=-1)
    return pd.Series(pd.array([*map(str, cases), None], dtype="str").take(places))


def _nearest_level(assessed: Assessed) -> Array:
    """Of two levels, the one that the device has passed, first crosses, or comes closest to."""
    levels = assessed.levels
    path = np.column_stack([assessed.last_value, assessed.outlook.forecast])
    under, over = levels.below[:, None] - path, path - levels.above[:, None]
    excess = np.nan_to_num(np.fmax(under, over), nan=-np.inf)
    at = np.arange(len(path)), np.where(excess > 0, np.inf, excess).argmax(axis=1)
    return np.where((over[at] > under[at]) | np.isnan(levels.below), levels.above, levels.below)


def _names(chosen: Array, names: list[str]) -> pd.Series:
    """For each device, the chosen names as one text."""
    text = pd.Series(np.nan, index=range(len(chosen)), dtype="str")
    for place in np.flatnonzero(chosen.any(axis=0)):
        text = text.mask(chosen[:, place], (text + ", ").fillna("") + names[place])
    return text


def _given_steps(assessed: Assessed) -> Array:
    """The steps of the horizon for which the user gave the value of any driver."""
    if assessed.given is None:
        return np.zeros(len(assessed.keys), dtype=int)
    named = [i for i, name in enumerate(assessed.fleet.chain.upstream, 1) if name != TIME]
    return np.isfinite(assessed.given[:, named]).any(axis=1).sum(axis=1)


def _alarm_counts(score: AlarmScore, devices: int) -> dict[str, Array]:
    def count(rows: pd.DataFrame, weights: pd.Series | None = None) -> Array:
        return np.bincount(rows["device"], weights, minlength=devices)

    incidents = score.incidents
    hits = incidents[incidents["lead"].notna()]
    return {
        "incidents": count(incidents),
        "hits": count(hits),
        "misses": count(incidents[incidents["judged"]]) - count(hits),
        "false_alarms": count(score.false_alarms),
        "lead_minutes": ratio(count(hits, hits["lead"] / MINUTE), count(hits)),
    }
