"""The one sentence on a device or on a fleet, and the key figures beside it."""

from dataclasses import replace

import pandas as pd

from telrel_core import KeyFigure, Label, counted, format_value
from telrel_faults.inputs.devices import full_names
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.inputs.timeline import is_dated
from telrel_faults.presentation.labels import LABELS, key_columns
from telrel_faults.presentation.summary import DARK, WORTH_WATCHING, Status

_UNITS = {"day": 1440, "hour": 60, "minute": 1, "second": 1 / 60}


def headline(summary: pd.DataFrame, horizon: int, time_header: str) -> str:
    if summary.empty:
        return "There are no readings to forecast."
    span = _span(summary, horizon) if horizon else ""
    return (_of_one if len(summary) == 1 else _of_many)(summary, span, time_header)


def duration(minutes: float) -> str:
    """A length of time in the largest unit of which it has at least two.

    >>> duration(75), duration(900), duration(43_140)
    ('75 minutes', '15 hours', '30 days')
    """
    unit = next((unit for unit, size in _UNITS.items() if minutes >= 2 * size), "second")
    return counted(round(minutes / _UNITS[unit], 1), unit)


def _span(summary: pd.DataFrame, horizon: int) -> str:
    """The horizon as a length of time, if it is much the same for all devices."""
    if not is_dated(summary["last_time"]):
        return counted(horizon, "step")
    minutes = (summary["horizon_time"] - summary["last_time"]).dt.total_seconds() / 60
    shared = minutes.max() < 1.1 * minutes.min()
    return duration(minutes.median()) if shared else counted(horizon, "step")


def _name(summary: pd.DataFrame) -> str:
    """The name of the first device."""
    keys = summary[key_columns(summary)].head(1)
    return full_names(keys)[0] if len(keys.columns) else summary["variable"].iloc[0]


def _when(device: pd.Series, time_header: str) -> str:
    time, last = device["first_fault_time"], device["last_time"]
    if pd.isna(time):
        return f"in {counted(device['first_fault_step'], 'step')}"
    if not isinstance(time, pd.Timestamp):
        return f'when "{time_header}" reaches {format_value(time, ",.10g")}'
    daily = time == time.normalize() and last == last.normalize()
    return f"on {format_value(time.date())}" if daily else f"at {format_value(time)}"


def _chance(probability: float) -> str:
    """A probability that does not round to a certainty."""
    if not 0.01 <= probability <= 0.99:
        return f"probability {'under 1%' if probability < 0.5 else 'over 99%'}"
    return f"probability {probability:.0%}"


def _doubt(device: pd.Series) -> str:
    return "; its model has shown no skill against the last value" if device["skill"] <= 0 else ""


def _of_one(summary: pd.DataFrame, span: str, time_header: str) -> str:
    device, name = summary.iloc[0], _name(summary)
    level = f"its fault level of {format_value(device['fault_level'])}"
    last, chance = format_value(device["last_value"]), _chance(device["fault_probability"])
    match device["status"]:
        case Status.PAST if device["reason"] == DARK:
            return f"{name} is dark, and so past {level}."
        case Status.PAST:
            return f"{name} is already past {level}, at {last}."
        case Status.NOT_FITTED:
            reason = device["reason"]
            return f"{name} could not be fitted: {reason[0].lower()}{reason[1:]}."
        case Status.WILL_CROSS:
            verdict = f"is forecast to cross {level} {_when(device, time_header)} ({chance})"
        case Status.MAY_CROSS if device["fault_probability"] < WORTH_WATCHING:
            verdict = f"may cross {level} within {span}: it has swung that far before"
        case Status.MAY_CROSS:
            verdict = f"may cross {level} within {span} ({chance})"
        case Status.CLEAR:
            verdict = f"is not expected to cross {level} within {span} ({chance})"
        case _ if span:
            final = format_value(device["final_forecast"])
            verdict = f"is forecast to go from {last} to {final} in {span}"
        case _:
            verdict = f"was fitted with AR({device['order']}) errors"
    return f"{name} {verdict}{_doubt(device)}."


def _of_many(summary: pd.DataFrame, span: str, time_header: str) -> str:
    count = summary["status"].value_counts().reindex(list(Status), fill_value=0)
    will, may, past = count[Status.WILL_CROSS], count[Status.MAY_CROSS], count[Status.PAST]
    devices = counted(len(summary), "device")
    if will:
        crossing = summary[summary["status"] == Status.WILL_CROSS]
        crossing = crossing.sort_values(["first_fault_time", "first_fault_step"], kind="stable")
        first = crossing.iloc[0]
        opening = (
            f"{will:,} of {devices} {'is' if will == 1 else 'are'} forecast to cross a fault level "
            f"within {span}{':' if will == 1 else ', first'} {_name(crossing)} "
            f"{_when(first, time_header)} ({_chance(first['fault_probability'])}{_doubt(first)})"
        )
    elif may + count[Status.CLEAR]:
        opening = f"Of {devices}, none is forecast to cross a fault level within {span}"
    else:
        done = f"forecast {span} ahead" if span else "fitted"
        opening = f"Of {devices}, {summary['reason'].isna().sum():,} could be {done}"
    others = {
        f"{may:,} {'more ' if will else ''}may cross": may,
        f"{past:,} {'is' if past == 1 else 'are'} already past": past,
        f"{count[Status.NOT_FITTED]:,} could not be fitted": count[Status.NOT_FITTED],
    }
    return "; ".join([opening, *(text for text, number in others.items() if number)]) + "."


def key_figures(summary: pd.DataFrame, params: FaultParameters) -> list[KeyFigure]:
    skill = summary["skill"].dropna()
    title = "Forecast skill" if len(summary) == 1 else "Median forecast skill"
    median = float(skill.median()) if len(skill) else None
    skill_figure = KeyFigure(replace(LABELS["skill"], text=title), median, better="higher")
    if not params.horizon:
        return [KeyFigure(Label("Devices fitted"), int(summary["order"].notna().sum()))]
    if not params.has_level:
        return [skill_figure]
    if len(summary) == 1:
        chance, label = summary["fault_probability"].iloc[0], Label("Fault probability", "", ".0%")
        return [KeyFigure(label, None if pd.isna(chance) else chance, better="lower"), skill_figure]
    titles = {
        Status.WILL_CROSS: "Devices forecast to cross a fault level",
        Status.PAST: "Devices already past a fault level",
    }
    counts = [
        KeyFigure(Label(title), int((summary["status"] == status).sum()), better="lower")
        for status, title in titles.items()
    ]
    return [*counts, skill_figure]
