"""The headline, key figures and tables of `availability`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from telrel_core import KeyFigure, Label, Table, counted, format_value
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.uptime.accounts import Accounts
from telrel_outages.inputs.uptime.estate import WHOLE_NETWORK
from telrel_outages.presentation.house_style import percent_format, period_order, spoken

_FIGURES = ["availability", "downtime_minutes", "outages", "mttr_minutes", "mtbf_hours"]
_LABELS = {
    "downtime_minutes": Label("Downtime", format="duration"),
    "planned_minutes": Label("Planned, and not counted", format="duration"),
    "service_minutes": Label("Time in service", format="duration"),
    "outages": Label("Outages", format=",.0f"),
    "mttr_minutes": Label("Mean time to restore", format="duration"),
    "mtbf_hours": Label("Mean time between failures", "hours", ",.0f"),
    "allowance_used": Label("Allowed downtime used", format=",.0%"),
    "missed": Label("Missed target"),
}


@dataclass(frozen=True)
class Statement:
    whole: Accounts
    shown: Accounts
    """The same by group, if the step is grouped."""
    summary: pd.DataFrame
    noun: str
    """What the log calls its elements."""

    @cached_property
    def overall(self) -> pd.Series:
        return self.whole.summary.astype(object).iloc[0]

    @property
    def is_one(self) -> bool:
        return bool(self.overall["elements"] == 1)

    @property
    def concern(self) -> float:
        """The share of its allowed downtime that the whole used, if that is more than all."""
        if self.overall["missed"] is True:
            return float(np.fmax(self.overall["allowance_used"], 1))
        return float(self.overall["elements_missed"] / max(self.overall["elements"], 1))

    def headline(self) -> str:
        overall, label = self.overall, self.whole.time.label
        if np.isnan(overall["availability"]):
            period = self.whole.time.reporting_period
            if not self.whole.time.length and not period:
                return "There is no availability, since the log covers no time."
            return f"There is no time in service to judge in {period.label if period else label}."
        whose = "" if self.is_one else f" of {counted(overall['elements'], self.noun)}"
        when = f"from {label}" if " to " in label else f"in {label}"
        said = f"Availability{whose} was {percent(overall)} {when}"
        if not np.isnan(target := overall["target"]):
            verdict = "short of" if overall["missed"] else "meeting"
            said += f", {verdict} the target of {target_text(target)}"
        if self.is_one and overall["downtime_minutes"]:
            said += f", with {spoken(overall['downtime_minutes'])} of downtime"
        return " ".join([f"{said}.", *self._range(), *self._worst(), *self._latest()])

    def _latest(self) -> list[str]:
        periods = self.whole.periods
        whole = periods[~periods["partial"] & periods["availability"].notna()]
        if self.whole.time.reporting_period or len(periods) < 2 or whole.empty:
            return []
        last = whole.iloc[-1]
        return [f"In {format_value(last['period'])} alone, availability was {percent(last)}."]

    def _range(self) -> list[str]:
        groups, figures = self.shown.estate.groups, self.summary
        if len(groups) < 2 or "element" in groups.by or figures["availability"].nunique() < 2:
            return []
        lowest = figures["availability"].idxmin()
        return [
            f"By {' and '.join(groups.by).replace('_', ' ')}, it was lowest for "
            f"{groups.names[lowest]}, at {percent(figures.loc[lowest])}."
        ]

    def _worst(self) -> list[str]:
        elements, missed = self.whole.elements, self.overall["elements_missed"]
        if elements.empty or not (worst := elements.iloc[0])["downtime_minutes"]:
            return ["There was no downtime."] * (not self.overall["downtime_minutes"])
        has_own = not elements["target"].dropna().eq(self.overall["target"]).all()
        if (self.is_one and not has_own) or worst["element"] == WHOLE_NETWORK:
            return []
        lead = f"The worst {self.noun}"
        if missed:
            target = "Its own target" if has_own else "The target"
            target = "Their own targets were" if has_own and missed > 1 else f"{target} was"
            lead = f"{target} missed by {counted(missed, self.noun)}; the worst"
        return [f"{lead}, {worst['element']}, was down for {spoken(worst['downtime_minutes'])}."]

    def figures(self) -> list[KeyFigure]:
        time, now, before = self.whole.time, self.whole.reported, self.whole.previous
        if now["availability"].isna().all():
            return []
        labels = self._labels(pd.concat([now, before]))
        if not self.is_one:
            named = f"{self.noun.capitalize()} availability"
            labels["availability"] = replace(labels["availability"], text=named)
        earlier = time.previous_period.label if time.previous_period else ""
        figures = [
            KeyFigure(
                labels[name],
                float(now[name].item()),
                period=time.label,
                previous=float(before[name].item()) if is_known else None,
                previous_period=earlier * is_known,
                better="higher" if name == "availability" else "lower",
            )
            for name in ("availability", "mttr_minutes")
            if now[name].notna().all()
            for is_known in [bool(before[name].notna().all())]
        ]
        if self.whole.elements["target"].notna().any() and not self.is_one:
            missed = float(self.overall["elements_missed"])
            figures.insert(1, KeyFigure(labels["elements_missed"], missed, period=time.label))
        return figures

    def tables(self) -> dict[str, Table]:
        shown, time, by = self.shown, self.shown.time, self.shown.estate.groups.by
        period, plural = period_name(time.periods), f"{self.noun}s"
        judged = ["allowance_used"]
        counts = [] if self.is_one else ["elements", "repeat_offenders"]
        counts[1:1] = ["elements_missed"] if counts and shown.elements["target"].count() else []
        own = ["target"] if shown.elements["target"].nunique(dropna=False) > 1 else []
        partial = ["partial"] if time.partial.any() else []

        def table(rows: pd.DataFrame, title: str, show: Sequence[str]) -> Table:
            filled = [n for n in dict.fromkeys([*by, *show]) if n in rows and rows[n].count()]
            return Table(
                rows, title, self._labels(rows), show=filled or None, in_pages=bool(filled)
            )

        summary = table(
            self.summary,
            f"By {' and '.join(by).replace('_', ' ')}, {time.label}" if by else time.label,
            [*_FIGURES, "planned_minutes", *judged, *counts],
        )
        periods = table(shown.periods, f"By {period}", ["period", *_FIGURES, *judged, *partial])
        elements = table(
            shown.elements,
            f"The worst {plural}, {time.label}",
            ["element", *_FIGURES[:4], *own, *judged, "repeat_offender"],
        )
        both = shown.element_periods
        return {
            "summary": replace(summary, rank_by="unavailability" if by else None),
            "periods": replace(
                periods,
                rank_by=period_order(len(time.periods), bool(by)),
                in_pages=len(time.periods) > 1,
            ),
            "elements": replace(elements, in_pages=elements.in_pages and not self.is_one),
            "element_periods": Table(
                both, f"By {self.noun} and {period}", self._labels(both), in_pages=False
            ),
        }

    def _labels(self, rows: pd.DataFrame) -> dict[str, Label]:
        targets, noun = numbers(rows, "target"), self.noun.capitalize()
        return _LABELS | {
            "availability": Label(
                "Availability", format=percent_format(numbers(rows, "availability"), targets)
            ),
            "target": Label("Target", format=_target_format(pd.unique(targets))),
            "period": Label(period_name(self.whole.time.periods).capitalize()),
            "element": Label(noun),
            "elements": Label(f"{noun}s", format=",.0f"),
            "elements_missed": Label(f"{noun}s below target", format=",.0f"),
        }


def percent(row: pd.Series) -> str:
    share = np.array([row["availability"]], float)
    return "100%" if share[0] == 1 else format(share[0], percent_format(share, row["target"]))


def target_text(target: float) -> str:
    """
    >>> target_text(0.9995), target_text(0.99)
    ('99.95%', '99%')
    """
    return format(target, _target_format(np.array([target])))


def _target_format(targets: np.ndarray) -> str:
    exact = (d for d in range(8) if not (abs(targets.round(d + 2) - targets) > 1e-12).any())
    return f".{next(exact, 8)}%"
