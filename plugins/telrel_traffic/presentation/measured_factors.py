"""What `traffic_factors` says and draws."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import Chart, Context, Series, counted, listing
from telrel_traffic.inputs.call_records import Measured
from telrel_traffic.inputs.parameters import Measurement
from telrel_traffic.inputs.streams import pooled_columns, stream_keys
from telrel_traffic.presentation.remarks import Remark, about_routes, unusual_factors

SAMPLED = ["weekdays_sampled", "non_weekdays_sampled"]


def factors_headline(summary: pd.DataFrame) -> str:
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


def reading_notes(
    frame: pd.DataFrame, keys: list[str], hourly: bool, context: Context
) -> Iterator[str]:
    if hourly:
        yield "Each row is read as the totals of the hour that it starts in."
    if context.timezone == "UTC":
        yield "Hours and days are those of UTC. If the times carry another offset, set timezone."
    if "occupied_minutes" not in frame and (hourly or "end" not in frame):
        yield "Efficiency and Erlangs are unknown, because the records give no occupied time."
    if not context.by:
        for name in pooled_columns(frame, keys):
            yield f"Rows are taken together whatever their {name}. If it names routes, set by."
    elif pooled := [key for key in stream_keys(frame) if frame[key].nunique() > 1]:
        yield f"Within a group, rows are measured together whatever their {listing(pooled)}."


def sample_notes(
    summary: pd.DataFrame, measured: list[Measured], names: list[str], parameters: Measurement
) -> Iterator[str]:
    weekdays, others = summary[SAMPLED].to_numpy().T
    known = summary["busy_hour"].notna().to_numpy()
    peak = np.array([each.weekday.occupied.max() / 60 for each in measured])
    skipped = np.array([each.sample.empty_days > 0 for each in measured], bool)
    unseen = np.array([np.isnan(each.sample.paid).all(axis=0).any() for each in measured], bool)
    r, h, efficiency = summary[["weekend_ratio", "busy_hour_ratio", "efficiency"]].to_numpy().T
    remarks = [
        # What was measured is no doubt about the measurement.
        *(Remark(each.rows, each.text) for each in unusual_factors(r, h, efficiency)),
        Remark(~known & known.any(), "No weekday has paid traffic on record{}."),
        Remark(
            known & unseen,
            "Some hours of the day have no record on any day{}. If they had traffic, the busy "
            "hour's share is overstated.",
            "Give a row for every hour, with 0 where there was no traffic.",
        ),
        Remark(
            known & (weekdays < 5),
            "Fewer than five weekdays were sampled{}, so the busy hour and its share are partly "
            "chance.",
            "Give a week of records or more.",
        ),
        Remark(
            known & (others == 0), "No weekend day or holiday was sampled{}: r and d are unknown."
        ),
        Remark(
            efficiency > 1,
            "More time is paid for than the circuits were held{}, as when billing rounds calls up.",
            "No other method accepts such an efficiency: take 1, and the minutes as used.",
        ),
        Remark(
            peak > 1.02 * summary["erlangs"].to_numpy(),
            "Circuits are fuller in another hour than in the hour with most paid time{}. Unpaid "
            "traffic may set the size of the route.",
            "Size it on the most occupied_minutes in the table hours, divided by 60, as erlangs.",
        ),
        Remark(
            skipped & (parameters.empty_days == "skip"),
            "Days without any record are taken as not sampled{}. If they had no traffic, set "
            "empty_days: zero.",
        ),
    ]
    return about_routes(remarks, names)


def day_chart(measured: Measured, name: str) -> Chart:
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
