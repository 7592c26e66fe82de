"""The analysis `traffic_factors`: r, d, h, e and the busy hour, measured from a sample of days."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, KeyFigure, Method, Result, RowIssue, Table
from telrel_traffic.formulas.composite import day_month_ratio
from telrel_traffic.formulas.day_profile import Factors
from telrel_traffic.inputs.call_records import Measured, check_records, measure
from telrel_traffic.inputs.columns import RECORD_COLUMNS
from telrel_traffic.inputs.parameters import Measurement
from telrel_traffic.inputs.streams import find_streams, refuse_repeats, stream_keys, stream_names
from telrel_traffic.inputs.working_days import Calendar
from telrel_traffic.presentation.labels import CHARTED_ROUTES, E506, LABELS
from telrel_traffic.presentation.measured_factors import (
    SAMPLED,
    day_chart,
    factors_headline,
    reading_notes,
    sample_notes,
)
from telrel_traffic.presentation.remarks import notes_and_caveats

MEASURED = ["weekend_ratio", "day_ratio", "busy_hour_ratio", "efficiency", "erlangs"]


def compute(frame: pd.DataFrame, parameters: Measurement, context: Context) -> Result:
    period, history = context.reporting_period, []
    earlier = period.before(frame["start"]) if period else np.zeros(len(frame), bool)
    if earlier.any() and not earlier.all():
        history = [RowIssue(frame.index[earlier], "it is before the reporting period", "start")]
        frame = frame[~earlier]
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
        measure(parts.get(number, usable.head(0)), records.hourly, parameters, context)
        for number in range(len(streams))
    ]
    summary = streams.keyed(_summary(measured, parameters))
    hours = streams.keyed(_hours(measured))
    names = list(stream_names(summary, keys))
    part_days = [
        RowIssue(each.sample.part_days, "the log covers only a part of this day", "start")
        for each in measured
        if len(each.sample.part_days)
    ]
    busiest = summary[summary["busy_hour"].notna()].sort_values("erlangs", ascending=False).index
    show = [*context.by, *keys, "busy_hour", *MEASURED, *SAMPLED]
    said = [
        *reading_notes(frame, keys, records.hourly, context),
        *parameters.calendar_notes(),
        *sample_notes(summary, measured, names, parameters),
    ]
    if period and earlier.all() and len(frame):
        doubt = f"The factors were measured before {period.label}, and may have changed since."
        said.append(Caveat(doubt, mend="Give records from the reporting period."))
    return Result(
        factors_headline(summary),
        {
            "summary": Table(summary, "Measured factors", LABELS, show=show),
            "hours": Table(hours, "The mean day, hour by hour", LABELS, in_pages=False),
        },
        charts=[day_chart(measured[number], names[number]) for number in busiest[:CHARTED_ROUTES]],
        figures=[
            KeyFigure(replace(LABELS["efficiency"], text="Circuit time paid for", format=".1%"), e)
            for e in summary["efficiency"].dropna()
            if len(summary) == 1
        ],
        issues=[*records.issues, *part_days, *history],
        **notes_and_caveats(said),
    )


def _summary(measured: list[Measured], calendar: Calendar) -> pd.DataFrame:
    factors = pd.DataFrame([each.factors for each in measured], None, Factors._fields, float)
    samples = (each.sample.days for each in measured)
    middle_days = [dates[len(dates) // 2] if len(dates) else None for dates in samples]
    months = pd.DatetimeIndex(middle_days).to_period("M")
    day_ratio = day_month_ratio(*calendar.count_days(months), factors["weekend_ratio"])
    factors.insert(2, "day_ratio", day_ratio)
    return factors.astype({"busy_hour": "Int64"}).assign(
        month=months,
        weekdays_sampled=np.array([each.weekday.days for each in measured], int),
        non_weekdays_sampled=np.array([each.non_weekday.days for each in measured], int),
    )


def _hours(measured: list[Measured]) -> pd.DataFrame:
    columns = {
        "hour": np.tile(np.arange(24), len(measured)),
        "paid_minutes": np.ravel([each.weekday.paid for each in measured]),
        "occupied_minutes": np.ravel([each.weekday.occupied for each in measured]),
        "non_weekday_paid_minutes": np.ravel([each.non_weekday.paid for each in measured]),
    }
    return pd.DataFrame(columns, np.repeat(np.arange(len(measured)), 24))


TRAFFIC_FACTORS = Method(
    name="traffic_factors",
    title="Traffic factors from call records",
    description="Each call is split across the hours that it spans, and the hours are averaged "
    "into a mean weekday and a mean non-weekday. The ratios r, d and h come from paid time. The "
    "efficiency e divides the busy hour's paid time by all its occupied time, unpaid and failed "
    "calls included.",
    compute=compute,
    parameters=Measurement,
    columns=RECORD_COLUMNS,
    references=(E506,),
)
