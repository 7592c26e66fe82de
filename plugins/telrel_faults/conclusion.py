"""The ranking, headline and key figures, once every block of devices has been assessed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Label, Result, Table, counted, format_value
from telrel_faults.devices import full_names
from telrel_faults.layout import LABELS, key_columns, labelled
from telrel_faults.notes import fleet_notes
from telrel_faults.parameters import FaultParameters
from telrel_faults.summary import WORTH_WATCHING, Status, concern

MOST_CHARTS = 4
FEWEST_RANKED = 5
"""The ranking lists every device that will or may cross, and is filled up to this length."""
OUTLOOK = [
    "status",
    "last_value",
    "fault_level",
    "first_fault_time",
    "earliest_fault_time",
    "fault_probability",
    "skill",
]


def conclude(result: Result, params: FaultParameters, context: Context) -> Result:
    summary = result.tables["summary"].frame
    keys = key_columns(summary)
    if keys:
        summary = summary.sort_values(keys)
    summary = summary.take(np.argsort(-concern(summary), kind="stable")).reset_index(drop=True)
    tables = {**result.tables, "summary": labelled("summary", summary)}
    tables = {**_selections(summary), **tables}
    for name, columns in _page_columns(summary, params).items():
        if name in tables and len(tables[name]):
            show = None if columns is None else [*keys, *columns]
            tables[name] = replace(tables[name], in_pages=True, show=show)

    charts = list(result.charts)
    if keys:
        charts.sort(key=lambda chart: (-(chart.concern or 0), chart.title))
        worth_seeing = sum((chart.concern or 0) >= WORTH_WATCHING for chart in charts)
        charts = charts[: min(worth_seeing or 1, MOST_CHARTS)]
    statuses = summary["status"].value_counts()
    return replace(
        result,
        headline=_fleet_headline(summary, params) if len(summary) != 1 else _one(summary, params),
        tables=tables,
        charts=charts,
        notes=[*result.notes, *fleet_notes(summary, params, context)],
        figures=_figures(summary, params),
        concern=float(statuses.reindex([Status.PAST, Status.WILL_CROSS, Status.MAY_CROSS]).sum()),
    )


def _selections(summary: pd.DataFrame) -> dict[str, Table]:
    status = summary["status"]
    threatened = status.isin([Status.WILL_CROSS, Status.MAY_CROSS])
    clear = summary.index[status == Status.CLEAR][: max(FEWEST_RANKED - threatened.sum(), 0)]
    chosen = {
        "at_risk": threatened | summary.index.isin(clear),
        "past_level": status == Status.PAST,
        "not_fitted": summary["reason"].notna(),
    }
    return {name: labelled(name, summary[rows]) for name, rows in chosen.items()}


def _page_columns(summary: pd.DataFrame, params: FaultParameters) -> dict[str, list[str] | None]:
    """The tables that pages show. A fleet gets its ranking; one device gets its model."""
    outlook, timed = OUTLOOK, summary["last_time"].notna().any()
    if not timed:
        outlook = [*OUTLOOK[:3], "first_fault_step", *OUTLOOK[5:]]
    if not (params.has_level and params.horizon):
        outlook = ["last_value", *["final_forecast", "skill"] * bool(params.horizon), "order"]
        outlook += ["met_threshold"] * bool(params.holdout) + ["converged"]
    incidents = ["start", "alarms", "reading", "outcome", "lead_minutes"]
    if len(summary) == 1:
        return {
            "summary": outlook,
            **(
                {"orders": ["order", "sse", "mse", "mape", "r2", "bic", "chosen"]}
                if params.holdout
                else {}
            ),
            "coefficients": None,
            "diagnostics": ["sigma", "durbin_watson", "outliers", "normality_p"],
            "incidents": incidents,
        }
    return {
        "at_risk" if params.has_level and params.horizon else "summary": outlook,
        "past_level": [*["last_time"] * bool(timed), "last_value", "fault_level", "final_forecast"],
        "not_fitted": ["readings", "reason"],
        "incidents": incidents,
    }


def _name(summary: pd.DataFrame, params: FaultParameters) -> str:
    """The name of the first device."""
    keys = summary[key_columns(summary)].head(1)
    return full_names(keys)[0] if len(keys.columns) else next(iter(params.targets), "The series")


def _when(time: pd.Timestamp, step: int) -> str:
    return f"in {counted(step, 'step')}" if pd.isna(time) else f"at {format_value(time)}"


def _chance(probability: float) -> str:
    """A probability that does not round to a certainty."""
    if not 0.01 <= probability <= 0.99:
        return "under 1%" if probability < 0.5 else "over 99%"
    return f"{probability:.0%}"


def _caveat(device: pd.Series) -> str:
    no_skill = device["skill"] <= 0
    return "; its model has shown no skill against the last value" if no_skill else ""


def _one(summary: pd.DataFrame, params: FaultParameters) -> str:
    device, name = summary.iloc[0], _name(summary, params)
    level, span = format_value(device["fault_level"]), counted(params.horizon, "step")
    chance = f"probability {_chance(device['fault_probability'])}"
    match device["status"]:
        case Status.PAST:
            last = format_value(device["last_value"])
            return f"{name} is already past its fault level of {level}, at {last}."
        case Status.NOT_FITTED:
            reason = device["reason"]
            return f"{name} could not be fitted: {reason[0].lower()}{reason[1:]}."
        case Status.WILL_CROSS:
            when = _when(device["first_fault_time"], device["first_fault_step"])
            verdict = f"is forecast to cross its fault level of {level} {when} ({chance})"
        case Status.MAY_CROSS:
            verdict = f"may cross its fault level of {level} within {span} ({chance})"
        case Status.CLEAR:
            verdict = (
                f"is not expected to cross its fault level of {level} within {span} ({chance})"
            )
        case _ if params.horizon:
            last, final = format_value(device["last_value"]), format_value(device["final_forecast"])
            verdict = f"is forecast to go from {last} to {final} in {span}"
        case _:
            verdict = f"was fitted with AR({device['order']}) errors"
    return f"{name} {verdict}{_caveat(device)}."


def _fleet_headline(summary: pd.DataFrame, params: FaultParameters) -> str:
    if summary.empty:
        return "There are no readings to forecast."
    count = summary["status"].value_counts().reindex(list(Status), fill_value=0)
    devices, span = counted(len(summary), "device"), counted(params.horizon, "step")
    will, may, past = count[Status.WILL_CROSS], count[Status.MAY_CROSS], count[Status.PAST]
    if will:
        crossing = summary[summary["status"] == Status.WILL_CROSS]
        crossing = crossing.sort_values(["first_fault_time", "first_fault_step"], kind="stable")
        first = crossing.iloc[0]
        when = _when(first["first_fault_time"], first["first_fault_step"])
        headline = (
            f"{will:,} of {devices} {'is' if will == 1 else 'are'} forecast to cross a fault level "
            f"within {span}{':' if will == 1 else ', first'} {_name(crossing, params)} {when} "
            f"(probability {_chance(first['fault_probability'])}{_caveat(first)})."
        )
    elif judged := may + count[Status.CLEAR]:
        headline = (
            f"Of {counted(judged, 'device')} forecast, none crosses a fault level within {span}."
        )
    else:
        done = f"forecast {span} ahead" if params.horizon else "fitted"
        headline = f"Of {devices}, {summary['reason'].isna().sum():,} could be {done}."
    others = {
        f"{may:,} {'more ' * bool(will)}may cross": may,
        f"{past:,} {'is' if past == 1 else 'are'} already past": past,
        f"{count[Status.NOT_FITTED]:,} could not be fitted": count[Status.NOT_FITTED],
    }
    rest = "; ".join(text for text, number in others.items() if number)
    return f"{headline} {rest}." if rest else headline


def _figures(summary: pd.DataFrame, params: FaultParameters) -> list[KeyFigure]:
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
