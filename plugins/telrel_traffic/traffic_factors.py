"""The analysis `traffic_factors`: r, d, h, e and the busy hour, measured from a sample of days."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from telrel_core import (
    Chart,
    Column,
    Context,
    KeyFigure,
    Method,
    Result,
    RowIssue,
    Series,
    Table,
    counted,
    listing,
)
from telrel_traffic.call_records import RecordKind, Sample, check_records, lay_out
from telrel_traffic.composite import day_month_ratio
from telrel_traffic.hourly_load import DayProfile, Factors, mean_day, measure_factors
from telrel_traffic.labels import E506, LABELS
from telrel_traffic.remarks import Remark, unusual_factors
from telrel_traffic.streams import (
    STREAM_COLUMNS,
    find_streams,
    pooling_notes,
    refuse_repeats,
    stream_keys,
    stream_names,
)
from telrel_traffic.working_days import Calendar

CHARTED_ROUTES = 2
MEASURED = ["weekend_ratio", "day_ratio", "busy_hour_ratio", "efficiency", "erlangs"]
SAMPLED = ["weekdays_sampled", "non_weekdays_sampled"]


class Measurement(Calendar):
    records: RecordKind = "auto"
    """Whether a row is a call or an hour's totals. `auto` takes rows on the hour for totals."""
    empty_days: Literal["skip", "zero"] = "skip"
    """A day without records was either not sampled (`skip`) or had no traffic (`zero`)."""


@dataclass(frozen=True)
class Measured:
    """One stream's sample, and what it shows."""

    sample: Sample
    weekday: DayProfile
    non_weekday: DayProfile
    factors: Factors


def compute(frame: pd.DataFrame, parameters: Measurement, context: Context) -> Result:
    records = check_records(frame, parameters.records)
    usable = records.frame
    if records.hourly and parameters.records == "auto":
        refuse_repeats(usable, stream_keys(usable, context.by), "start")
    # e needs the test and service calls beside the paid ones, so services stay together. And a
    # user who sets `by` has said what belongs together.
    keys = [] if context.by else [key for key in stream_keys(usable) if key != "service"]
    streams = find_streams(frame, keys)
    parts = dict(list(usable.groupby(streams.of_row[frame.index.isin(usable.index)])))
    measured = [
        _measure(parts.get(number, usable.head(0)), records.hourly, parameters, context)
        for number in range(len(streams))
    ]
    summary = streams.table(_summary_columns(measured, parameters))
    hours = streams.table(_hour_columns(measured), repeats=24)
    names = list(stream_names(summary, keys))
    part_days = [
        RowIssue(each.sample.part_days, "the log covers only a part of this day", "start")
        for each in measured
        if len(each.sample.part_days)
    ]
    busiest = summary[summary["busy_hour"].notna()].sort_values("erlangs", ascending=False).index
    show = [*context.by, *keys, "busy_hour", *MEASURED, *SAMPLED]
    return Result(
        _headline(summary),
        {
            "summary": Table(summary, "Measured factors", LABELS, show=show),
            "hours": Table(hours, "The mean day, hour by hour", LABELS, in_pages=False),
        },
        charts=[_chart(measured[number], names[number]) for number in busiest[:CHARTED_ROUTES]],
        notes=[
            *_reading_notes(frame, keys, records.hourly, context),
            *parameters.calendar_notes(),
            *_sample_notes(summary, measured, names, parameters),
        ],
        figures=[
            KeyFigure(replace(LABELS["efficiency"], text="Circuit time paid for", format=".1%"), e)
            for e in summary["efficiency"].dropna()
            if len(summary) == 1
        ],
        issues=[*records.issues, *part_days],
    )


def _measure(
    records: pd.DataFrame, hourly: bool, parameters: Measurement, context: Context
) -> Measured:
    sample = lay_out(records, hourly, parameters.empty_days == "zero", context.limits.periods)
    working = parameters.is_weekday(sample.days)
    weekday, other = (mean_day(sample.paid[on], sample.occupied[on]) for on in (working, ~working))
    return Measured(sample, weekday, other, measure_factors(weekday, other))


def _summary_columns(measured: list[Measured], calendar: Calendar) -> dict[str, object]:
    factors = pd.DataFrame(
        [asdict(each.factors) for each in measured], columns=list(Factors.__annotations__)
    ).astype(float)
    samples = (each.sample.days for each in measured)
    middle_days = [dates[len(dates) // 2] if len(dates) else None for dates in samples]
    months = pd.DatetimeIndex(middle_days).to_period("M")
    days = calendar.count_days(months)
    return {
        "busy_hour": factors["busy_hour"].astype("Int64"),
        "weekend_ratio": factors["weekend_ratio"],
        "day_ratio": day_month_ratio(days.weekdays, days.non_weekdays, factors["weekend_ratio"]),
        "busy_hour_ratio": factors["busy_hour_ratio"],
        "efficiency": factors["efficiency"],
        "erlangs": factors["erlangs"],
        "month": months,
        "weekdays_sampled": np.array([each.weekday.days for each in measured], int),
        "non_weekdays_sampled": np.array([each.non_weekday.days for each in measured], int),
    }


def _hour_columns(measured: list[Measured]) -> dict[str, object]:
    return {
        "hour": np.tile(np.arange(24), len(measured)),
        "paid_minutes": np.ravel([each.weekday.paid for each in measured]),
        "occupied_minutes": np.ravel([each.weekday.occupied for each in measured]),
        "non_weekday_paid_minutes": np.ravel([each.non_weekday.paid for each in measured]),
    }


def _headline(summary: pd.DataFrame) -> str:
    known = summary[summary["busy_hour"].notna()]
    if known.empty:
        return "No factors can be measured: no weekday has paid traffic on record."

    def span(column: str, spec: str) -> str:
        ends = known[column].min(), known[column].max()
        return " to ".join(dict.fromkeys(format(end, spec) for end in ends))

    hours = span("busy_hour", "02d").replace(" to", ":00 to") + ":00"
    parts = [f"holds {span('busy_hour_ratio', '.1%')} of a weekday's paid time"]
    if known["efficiency"].notna().any():
        parts.append(f"{span('efficiency', '.0%')} of its circuit time is paid for")
    if known["weekend_ratio"].notna().any():
        parts.append(f"a non-weekday carries {span('weekend_ratio', '.0%')} of a weekday's traffic")
    opening = f"On {counted(len(known), 'route')} the" if len(summary) > 1 else "The"
    return f"{opening} busy hour starts at {hours} and {'; '.join(parts)}."


def _reading_notes(
    frame: pd.DataFrame, keys: list[str], hourly: bool, context: Context
) -> Iterator[str]:
    if hourly:
        yield "Each row is read as the totals of the hour that it starts in."
    if context.timezone == "UTC":
        yield "Hours and days are those of UTC. If the times carry another offset, set timezone."
    if "occupied_minutes" not in frame and (hourly or "end" not in frame):
        yield "Efficiency and Erlangs are unknown, because the records give no occupied time."
    if not context.by:
        yield from pooling_notes(frame, keys)
    elif pooled := [key for key in stream_keys(frame) if frame[key].nunique() > 1]:
        yield f"Within a group, rows are measured together whatever their {listing(pooled)}."


def _sample_notes(
    summary: pd.DataFrame, measured: list[Measured], names: list[str], parameters: Measurement
) -> Iterator[str]:
    weekdays, others = summary[SAMPLED].to_numpy().T
    known = summary["busy_hour"].notna().to_numpy()
    peak = np.array([each.weekday.occupied.max() / 60 for each in measured])
    skipped = np.array([each.sample.empty_days > 0 for each in measured], bool)
    unseen = np.array([np.isnan(each.sample.paid).all(axis=0).any() for each in measured], bool)
    r, h, efficiency = summary[["weekend_ratio", "busy_hour_ratio", "efficiency"]].to_numpy().T
    remarks = [
        *unusual_factors(r, h, efficiency),
        Remark(~known & known.any(), "No weekday has paid traffic on record{}."),
        Remark(
            known & unseen,
            "Some hours of the day have no row on any day{}, and are taken to have no traffic. If "
            "they had some, h is overstated.",
        ),
        Remark(known & (weekdays < 5), "Fewer than five weekdays were sampled{}."),
        Remark(
            known & (others == 0), "No weekend day or holiday was sampled{}: r and d are unknown."
        ),
        Remark(
            efficiency > 1,
            "Paid time exceeds occupied time{}, as it can when billing rounds calls up. No other "
            "method accepts such an efficiency: take 1, and the minutes as they were used.",
        ),
        Remark(
            peak > 1.02 * summary["erlangs"].to_numpy(),
            "Circuits are fuller in another hour than in the hour with most paid time{}. Unpaid "
            "traffic may set the size of the route.",
        ),
        Remark(
            skipped & (parameters.empty_days == "skip"),
            "Days without any record are taken as not sampled{}. If they had no traffic, set "
            "empty_days: zero.",
        ),
    ]
    for remark in remarks:
        if remark.rows.any():
            routes = listing(np.array(names)[remark.rows], 3)
            yield remark.text.format("" if remark.rows.all() else f" ({routes})")


def _chart(measured: Measured, name: str) -> Chart:
    hours, busy = np.arange(24), int(measured.factors.busy_hour)
    series = [
        Series("bars", "Weekday, paid", hours, measured.weekday.paid / 60),
        Series("step", "Weekday, occupied", hours, measured.weekday.occupied / 60, role="model"),
        Series("line", "Other days, paid", hours, measured.non_weekday.paid / 60, role="reference"),
    ]
    return Chart(
        f"{name}: traffic through the day" if name else "Traffic through the day",
        [each for each in series if np.isfinite(each.y).any()],
        x_label="Hour of the day",
        y_label="Mean traffic (Erlangs)",
        description=f"Paid traffic on the mean weekday peaks in the hour from {busy:02}:00, at "
        f"{measured.weekday.paid[busy] / 60:,.1f} Erlangs.",
    )


TRAFFIC_FACTORS = Method(
    name="traffic_factors",
    title="Traffic factors from call records",
    description="Each call is split across the hours that it spans, and the hours are averaged "
    "into a mean weekday and a mean non-weekday. The ratios r, d and h come from paid time. The "
    "efficiency e divides the busy hour's paid time by all its occupied time, unpaid and failed "
    "calls included.",
    compute=compute,
    parameters=Measurement,
    columns=(
        Column(
            "start",
            "time",
            "When the circuit was seized; for totals, the start of the hour.",
            required=True,
            aliases=("seized", "call_start", "hour", "timestamp", "date", "time"),
        ),
        Column(
            "paid_minutes",
            "duration",
            "The time paid for: 0 for an unpaid or failed call.",
            required=True,
            unit="minutes",
            minimum=0,
            aliases=("paid", "paid_time", "paid_duration", "billed", "billed_duration"),
        ),
        Column(
            "occupied_minutes",
            "duration",
            "The time from seizure to release.",
            unit="minutes",
            minimum=0,
            aliases=("occupied", "occupied_time", "holding_time", "duration"),
        ),
        Column(
            "end",
            "time",
            "When the circuit was released, in place of the occupied time.",
            not_before="start",
            aliases=("released", "cleared", "call_end"),
        ),
        *STREAM_COLUMNS,
    ),
    references=(E506,),
)
