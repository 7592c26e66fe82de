"""The pictures of `availability`: by period, the worst, how few cause how much, and when."""

import numpy as np
import pandas as pd

from telrel_core import Chart, Series, format_value
from telrel_outages.formulas.downtime import share_of_worst
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.uptime.covered_time import MINUTE, REPORTED
from telrel_outages.presentation.availability.statement import Statement, percent, target_text
from telrel_outages.presentation.house_style import share_text, spoken, unit_for

_MOST_BARS = 10
_MOST_LINES = 5
_LEAST_FOR_A_TENTH = 10


def charts_of(statement: Statement) -> list[Chart]:
    failed = statement.whole.elements.query("downtime_minutes > 0")
    charts = [_by_period(statement)]
    if len(failed):
        charts += [_worst(statement, failed), _shares(statement, failed), _when(statement, failed)]
    return [chart for chart in charts if chart]


def _by_period(statement: Statement) -> Chart | None:
    rows, target = statement.whole.periods, statement.whole.target
    if rows["availability"].count() < 2:
        return None
    periods, shares = pd.Index(rows["period"]), 100 * numbers(rows, "availability")
    series = [Series("line", "Availability", periods, shares)]
    if not np.isnan(target):
        series += [
            Series("level", f"Target, {target_text(target)}", y=[100 * target], role="alert")
        ]
    if (partial := rows["partial"].to_numpy()).any():
        series += [Series("points", "Partial", periods[partial], shares[partial], role="reference")]
    noun, lowest = period_name(periods), rows.loc[rows["availability"].idxmin()]
    return Chart(
        f"Availability by {noun}",
        series,
        x_label=noun.capitalize(),
        y_label="Availability (%)",
        description=f"It was lowest in {format_value(lowest['period'])}, at {percent(lowest)}.",
    )


def _worst(statement: Statement, failed: pd.DataFrame) -> Chart | None:
    rows, noun = failed.nlargest(_MOST_BARS, "downtime_minutes"), statement.noun
    if len(rows) < 2:
        return None
    names, minutes = list(rows["element"]), numbers(rows, "downtime_minutes")
    unit, scale = unit_for(minutes[0])
    return Chart(
        f"The {len(rows)} {noun}s with the most downtime, {statement.whole.time.label}",
        [Series("bars", "", names, minutes / scale)],
        x_label=noun.capitalize(),
        y_label=f"Downtime ({unit})",
        description=f"{names[0]} had the most: {spoken(minutes[0])}.",
        horizontal=True,
    )


def worst_tenth(statement: Statement) -> float | None:
    """The share of downtime that the worst tenth of the elements caused."""
    elements, minutes = statement.overall["elements"], statement.whole.elements["downtime_minutes"]
    if elements < _LEAST_FOR_A_TENTH or not minutes.any():
        return None
    return float(share_of_worst(minutes.to_numpy(), elements, np.array([0.1]))[0])


def _shares(statement: Statement, failed: pd.DataFrame) -> Chart | None:
    if (tenth := worst_tenth(statement)) is None or len(failed) < _LEAST_FOR_A_TENTH:
        return None
    noun, percents = statement.noun, np.arange(101.0)
    minutes, elements = numbers(failed, "downtime_minutes"), statement.overall["elements"]
    said = f"The worst tenth of the {noun}s caused {share_text(tenth)} of the downtime"
    return Chart(
        said,
        [
            Series("line", "", percents, 100 * share_of_worst(minutes, elements, percents / 100)),
            Series("line", "If all were alike", [0, 100], [0, 100], role="reference"),
            Series("points", "The worst tenth", [10], [100 * tenth], role="warning"),
        ],
        x_label=f"{noun.capitalize()}s, worst first (%)",
        y_label="Share of the downtime (%)",
        description=f"{said}.",
    )


def _when(statement: Statement, failed: pd.DataFrame) -> Chart:
    """Each outage of the worst elements, at its start and as high as the time that it cost."""
    accounts, time = statement.whole, statement.whole.time
    opens, closes = time.stages[REPORTED:]
    worst = failed["downtime_minutes"].nlargest(_MOST_LINES).index
    keys, _, ends = accounts.outages
    drawn = accounts.outages.pick(np.isin(keys, accounts.ranking[worst]) & (ends > opens))
    drawn = drawn._replace(starts=drawn.starts.clip(opens, closes))
    minutes = accounts.terms.liable(drawn) / MINUTE
    unit, scale = unit_for(minutes.max())
    series = [
        Series(
            "points", failed["element"][row], time.moments(drawn.starts[its]), minutes[its] / scale
        )
        for row in worst
        for its in [(drawn.keys == accounts.ranking[row]) & (minutes > 0)]
    ]
    whose = "" if statement.is_one else f" of the worst {statement.noun}{'s' * (len(worst) > 1)}"
    return Chart(
        f"Timeline of the outages{whose}",
        series,
        x_label="When it began",
        y_label=f"Downtime ({unit})",
        description=f"Each point is an outage. The longest cost {spoken(minutes.max())}.",
    )
