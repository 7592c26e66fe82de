"""A config for a bare file of readings."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from telrel_core import Caveat, Draft, Proposal, Recipe, Sample, Words, counted
from telrel_faults.inputs.columns import ALARM_COLUMNS, DEVICE_COLUMN, TIME_COLUMN

_DEVICES = Words(
    "device host* node link interface port cell site unit sensor equip* element router switch "
    "dispositivo enlace liaison gerat* standort устройств* *设备*"
)
_STEPS = Words("time step cycle* day hour age")
_WEARING = (
    Words("rx received receive rssi rsl osnr snr ber errors crc attenuation loss empfang* recib*"),
    Words("power dbm pegel potencia puissance voltage current capacity utili*"),
)
_LEVELS = Words("threshold limit umbral limite seuil soglia schwell* grenz* порог*")
_NOT_READINGS = _LEVELS | Words("id index row lat latitude lon longitude year month")
_CLEARED = Words("end clear* closed resolved restored")
_FEWEST_READINGS = 15
_STEADY = 0.5
_KIND = "readings of devices"


def propose(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("readings", sample, (TIME_COLUMN, DEVICE_COLUMN))
    is_stated = bool(draft.taken)
    time = _pick_time(draft)
    if len(sample.frame) < _FEWEST_READINGS or (time is None and sample.frame.shape[1] > 1):
        return None
    by, steadiness, step = _devices(draft, time) if time else ([], 1.0, None)
    numbers = [n for n in draft.spare("number", filled=0.3) if n not in by]
    readings = [n for n in numbers if draft.frame[n].nunique() > 1]
    readings = [n for n in readings if not _NOT_READINGS.are_in(draft.label(n))]
    if not readings:
        return None
    score = 0.45
    is_slow = isinstance(step, pd.Timedelta) and step.days > 27
    if not is_stated and (steadiness < _STEADY or is_slow):
        pace = "a month or more apart" if is_slow else "at no steady pace"
        draft.ask("time", f"But its rows come {pace}, so their time is not assumed.", time)
        score = 0.2

    keys: dict[str, Any] = {}
    if by and by != [draft.taken.get("device")] and by != draft.known("device"):
        keys["by"] = by
        count = counted(draft.frame.groupby(by).ngroups, "device")
        draft.reasons["steps.forecast.by"] = f"{draft.quoted(*by)} tells {count} apart."
    keys |= _target(draft, readings, bool(by))
    keys |= (levels := _level(draft, numbers, keys["target"]))
    alarms = _alarms(others, by) if levels else None
    keys |= {"alarms": alarms.data} if alarms else {}
    why = "The horizon is 15 readings unless it is set."
    if not levels:
        why += " To learn which devices will fail, set fault_below or fault_above."
    keys["target"] = [sample.headers[name] for name in keys["target"]]
    draft.step("forecast", "fault_forecast", why, **keys)
    return draft.proposal(score, _KIND, "Fault forecast", *filter(None, [alarms]))


def _pick_time(draft: Draft) -> str | None:
    if "time" in draft.taken:
        return draft.taken["time"]
    # The day of installation is a time too, but has fewer values.
    times = sorted(draft.times(), key=lambda name: -draft.frame[name].nunique())
    times += [name for name in draft.spare("number") if _STEPS.spell(draft.label(name))]
    if times:
        draft.take("time", times[0], f"{draft.quoted(times[0])} is the time of each reading.")
    return next(iter(times), None)


def _devices(draft: Draft, time: str) -> tuple[list[str], float, Any]:
    """The columns under which readings come at the steadiest pace; how steady; and that pace."""
    frame = draft.frame
    labels = draft.spare("text", filled=0.9)
    labels += draft.named(_DEVICES | Words("id"), draft.spare("number", filled=0.9))
    labels = [name for name in labels if 1 < frame[name].nunique() <= len(frame) / 5]
    labels = [n for n in labels if frame[n].dtype == "str" or frame[n].dtype.kind == "i"][:6]
    labels.sort(key=lambda name: -frame[name].nunique())
    named = [*draft.known("device"), *draft.named(_DEVICES, labels)]
    named = [draft.taken["device"]] if "device" in draft.taken else named
    choices = [[name] for name in named] + [[]] + [[name] for name in labels]
    choices += [[b, a] for n, a in enumerate(labels) for b in labels[n + 1 :]]
    if frame[time].dtype.kind not in "Mif":
        return choices[0], 1.0, None
    ordered, best = frame.sort_values(time), None
    for by in choices:
        waits = (ordered.groupby(by)[time] if by else ordered[time]).diff().dropna()
        step = waits.median()
        steadiness = float(((waits - step).abs() < step / 2).mean()) if len(waits) else 0.0
        if best is None or steadiness > best[1] + 0.1:
            best = (by, steadiness, step)
        if best[1] > 0.9:
            break
    assert best
    return best


def _target(draft: Draft, readings: list[str], has_devices: bool) -> dict[str, Any]:
    """With a row for each device, the columns are different quantities. One is forecast."""
    key = "steps.forecast.target"
    tiers = (draft.named(words, readings) for words in _WEARING)
    likely = next(filter(None, tiers), readings)
    if len(readings) > 1 and has_devices:
        others = [name for name in readings if name != likely[0]]
        doubt = f"{draft.quoted(likely[0])} is forecast, and not {draft.quoted(*others)}."
        draft.reasons[key] = Caveat(doubt, "Name the reading that matters, and any drivers.")
        return {"target": likely[:1]}
    if len(readings) > 1:
        draft.reasons[key] = "Each column of numbers that varies is taken for a device."
    return {"target": readings}


def _level(draft: Draft, numbers: list[str], targets: list[str]) -> dict[str, str]:
    """A column of thresholds. A fault is the side of it on which the fewer readings are."""
    levels = {}
    for name in draft.named(_LEVELS, numbers) if len(targets) == 1 else ():
        is_floor = (draft.frame[targets[0]] > draft.frame[name]).mean() > 0.5
        key, side = ("fault_below", "under") if is_floor else ("fault_above", "over")
        if key not in levels:
            levels[key] = draft.sample.headers[name]
            reason = f"A reading {side} {draft.quoted(name)} is a fault, as most are not {side} it."
            draft.reasons[f"steps.forecast.{key}"] = reason
    return levels


def _alarms(others: Sequence[Sample], by: list[str]) -> Draft | None:
    """A table with the devices' column and a time of raising, against which to score forecasts."""
    for sample in others:
        draft = Draft("alarms", sample, ALARM_COLUMNS)
        if (
            by
            and set(by) <= set(sample.frame)
            and not draft.spare("number")
            and draft.pick("start")
        ):
            draft.pick("end", _CLEARED, among=draft.times())
            draft.reasons["data.alarms"] = "Taken for the alarms of the same devices."
            return draft
    return None


TELEMETRY = Recipe(
    name="telemetry",
    description=f"{_KIND}, with a time and a column of numbers",
    propose=propose,
)
