"""The ranking, headline and key figures, once every block of devices has been assessed."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Label, Result, Table
from telrel_faults.headlines import headline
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
    brief = [*keys, *OUTLOOK]
    tables = {**result.tables, "summary": replace(labelled("summary", summary), show=brief)}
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
        headline=headline(summary, params.horizon),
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
        "not_fitted": status == Status.NOT_FITTED,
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
    incidents = ["start", "alarms", "reading", "outcome", "lead"]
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
