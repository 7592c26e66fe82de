"""Checking call records or hourly totals, and laying them out by day and clock hour."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from telrel_core import Context, InputError, RowIssue
from telrel_traffic.formulas.day_profile import (
    DayProfile,
    Factors,
    mean_day,
    measure_factors,
    minutes_by_hour,
)
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.inputs.parameters import Measurement, RecordKind
from telrel_traffic.inputs.streams import refuse_long_span

MINUTE = pd.Timedelta(minutes=1)
LONGEST_CALL = 7 * 24 * 60

HOUR = pd.Timedelta(hours=1)
# So many calls do not go missing by chance, nor run long by chance.
TELLING_CALLS = 20
# Nor do so many start at the same second of an hour.
TELLING_STARTS = 5


@dataclass(frozen=True)
class Records:
    """The usable rows, with `paid_minutes` and `occupied_minutes`, and what became of the rest."""

    frame: pd.DataFrame
    hourly: bool
    issues: list[RowIssue]


@dataclass(frozen=True)
class Sample:
    """Minutes with a row for each day and a column for each clock hour; NaN if not recorded."""

    days: NDArray[np.datetime64]
    paid: Array
    occupied: Array
    empty_days: int
    """Days between the first and the last on which no record starts."""
    part_days: pd.Index
    """The rows of a first or last day that was left out, because the log cuts it short."""


@dataclass(frozen=True)
class Measured:
    """One stream's sample, and what it shows."""

    sample: Sample
    weekday: DayProfile
    non_weekday: DayProfile
    factors: Factors


def measure(
    records: pd.DataFrame, hourly: bool, parameters: Measurement, context: Context
) -> Measured:
    sample = lay_out(records, hourly, parameters.empty_days == "zero", context.limits.periods)
    working = parameters.is_weekday(sample.days)
    weekday, other = (mean_day(sample.paid[on], sample.occupied[on]) for on in (working, ~working))
    return Measured(sample, weekday, other, measure_factors(weekday, other))


def check_records(frame: pd.DataFrame, kind: RecordKind) -> Records:
    """Settle whether rows are calls or totals, and set aside those that cannot be used."""
    source = next((name for name in ("occupied_minutes", "end") if name in frame), None)
    occupied = frame.get("occupied_minutes", pd.Series(np.nan, frame.index))
    hourly = kind == "hourly" or (kind == "auto" and _look_hourly(frame))
    if kind != "calls":
        _refuse_other_totals(frame["start"], kind == "hourly")
    if hourly:
        _refuse_hour_ends(frame["start"], kind == "hourly")
    if "end" in frame and not hourly:
        occupied = occupied.fillna((frame["end"] - frame["start"]) / MINUTE)
    elif source == "end":
        source = None
    frame = frame.assign(occupied_minutes=occupied)
    paid = frame["paid_minutes"]
    checks = [
        (frame["start"].isna(), "the start is unknown", "start", False),
        (paid.isna(), "the paid time is unknown; an unpaid call needs 0", "paid_minutes", False),
        (occupied.isna() & bool(source), "the occupied time is unknown", source, False),
        # Billing rounds a call up to a whole minute, and no further.
        (paid > occupied + 1, "more time is paid for than was occupied", "paid_minutes", True),
    ]
    if not hourly:
        length = np.fmax(paid, occupied)
        if kind == "auto":
            _refuse_long_calls(length, source or "paid_minutes")
            _refuse_paid_flags(paid, occupied)
        checks.append((length > LONGEST_CALL, "the call lasts over a week", source, True))
    issues, usable = [], np.ones(len(frame), bool)
    for fails, reason, column, invalid in checks:
        if (rows := usable & fails.to_numpy()).any():
            issues.append(RowIssue(frame.index[rows], reason, column, invalid=invalid))
            usable &= ~rows
    return Records(frame[usable], hourly, issues)


def lay_out(records: pd.DataFrame, hourly: bool, keep_empty_days: bool, most_days: int) -> Sample:
    """One stream's sample. Hours are elapsed time, and then named by the local clock."""
    if records.empty:
        return Sample(np.array([], "M8[D]"), np.empty((0, 24)), np.empty((0, 24)), 0, records.index)
    start = records["start"]
    clock = start.dt.tz_localize(None)
    dates = clock.to_numpy().astype("datetime64[D]")
    day = (dates - dates.min()).astype(int)
    refuse_long_span(start, day, "days", most_days)
    days = dates.min() + np.arange(day.max() + 1)

    earliest = start.min()
    origin = earliest - (earliest.tz_localize(None) - earliest.tz_localize(None).floor("h"))
    hours = pd.date_range(origin, periods=24 * len(days) + 2, freq="h").tz_localize(None)
    cell = (hours.to_numpy().astype("datetime64[h]") - days[0]).astype(int)
    begins = ((start - origin) / MINUTE).to_numpy()
    paid, occupied = (records[name].to_numpy() for name in ("paid_minutes", "occupied_minutes"))

    def on_clock(minutes: ArrayLike) -> Array:
        totals = np.bincount(cell, minutes, 24 * len(days)).astype(float)
        return totals[: 24 * len(days)].reshape(-1, 24)

    sampled = np.bincount(day) > 0
    empty = ~sampled
    if hourly:
        hour = (begins // 60).astype(int)
        rows, *loads = (
            on_clock(np.bincount(hour, each, len(cell))) for each in (None, paid, occupied)
        )
        recorded = (rows > 0) | (empty[:, None] & (rows > 0).any(axis=0))
        loads = [np.where(recorded, load, np.nan) for load in loads]
        cut_short = np.zeros_like(sampled)
    else:
        # A circuit is held while the call is set up, so the paid time is the call's last part.
        set_up = np.fmax(occupied - paid, 0)
        loads = [
            on_clock(minutes_by_hour(begins + set_up, paid, len(cell))),
            on_clock(minutes_by_hour(begins, np.nan_to_num(occupied), len(cell))),
        ]
        cut_short = _cut_short(day, ((clock - clock.dt.normalize()) / MINUTE).to_numpy())
    if np.isnan(occupied).all():
        loads[1] = np.full_like(loads[0], np.nan)
    kept = (sampled | keep_empty_days) & ~cut_short
    return Sample(
        days[kept], loads[0][kept], loads[1][kept], int(empty.sum()), records.index[cut_short[day]]
    )


def _look_hourly(frame: pd.DataFrame) -> bool:
    """Totals all start on the hour, and have no end or one that is exactly an hour later."""
    known = frame[frame["start"].notna()]
    clock = known["start"].dt.tz_localize(None)
    spans = (known["end"] - known["start"]).dropna() / MINUTE if "end" in known else pd.Series([60])
    return bool(
        clock.nunique() > 1 and (clock == clock.dt.floor("h")).all() and (spans == 60).all()
    )


def _cut_short(day: NDArray[np.intp], minute_of_day: Array) -> NDArray[np.bool_]:
    """The first or last day, if it is silent at a time when the days between are not."""
    cut = np.zeros(day.max() + 1, bool)
    for edge, minute in ((0, minute_of_day), (day.max(), -minute_of_day)):
        own, others = minute[day == edge], minute[day != edge]
        outside = (others < own.min()).sum()
        expected = len(own) * outside / max(len(others) - outside, 1)
        cut[edge] |= min(expected, outside) >= TELLING_CALLS and outside > 0.01 * len(others)
    return cut


def _refuse_other_totals(starts: pd.Series, stated_hourly: bool) -> None:
    """Refuse totals of days or of several hours, and hourly totals stamped in another zone."""
    distinct = starts.dropna().drop_duplicates().sort_values()
    clock = distinct.dt.tz_localize(None)
    past_the_hour = (clock - clock.dt.floor("h")).unique() / pd.Timedelta(minutes=1)
    if len(past_the_hour) != 1:
        return
    shifted = past_the_hour[0] in (15, 30, 45) and len(distinct) >= TELLING_STARTS
    # A day is 23 hours long when the clocks go forward.
    sparse = distinct.diff().min() >= (23 if stated_hourly else 2) * HOUR
    sparse &= stated_hourly or len(distinct) > TELLING_STARTS
    if (clock == clock.dt.normalize()).all() or (sparse and (shifted or not past_the_hour[0])):
        raise InputError(
            "These rows stand for whole days or for several hours each, so they cannot show a busy "
            "hour. Give totals for each hour, or calls with their time of day. If they are calls, "
            "set records: calls.",
            column="start",
        )
    if shifted and not stated_hourly:
        raise InputError(
            f"In the time zone {starts.dt.tz}, every row starts {past_the_hour[0]:g} minutes past "
            "the hour, as the hourly totals of another zone would. Set timezone to that zone, as "
            "in Asia/Kolkata. If the zone is right, set records to hourly or calls.",
            column="start",
        )


def _refuse_hour_ends(starts: pd.Series, stated_hourly: bool) -> None:
    """Refuse hours counted from 1 to 24. A bare 24 is not read, and 24:00 is the next day."""
    hours = starts.dropna().sort_values().dt.hour.to_numpy()
    lost_24 = starts.hasnans and 23 in hours and 0 not in hours
    ends_at_24 = not stated_hourly and len(hours) >= 24 and (hours[0], hours[-1]) == (1, 0)
    if lost_24 or ends_at_24:
        otherwise = "" if lost_24 else " If they do start at these times, set records: hourly."
        raise InputError(
            "The hours seem to run from 1 to 24, each named by its end. Take one hour from each, "
            f"so that they run from 0 to 23.{otherwise}",
            column="start",
        )


def _refuse_long_calls(minutes: pd.Series, column: str) -> None:
    lasting = minutes[minutes > 0]
    if len(lasting) >= TELLING_CALLS and lasting.median() > 30:
        raise InputError(
            f"Read as calls in minutes, these typically last {lasting.median():,.0f} minutes. If "
            'they are seconds, say so in the header, as in "Duration (s)". If they are totals, '
            "set records: hourly. If the calls are that long, set records: calls.",
            column=column,
        )


def _refuse_paid_flags(paid: pd.Series, occupied: pd.Series) -> None:
    held = occupied[paid == 1]
    # Setting a call up does not take as long again as its one paid minute.
    telling = len(held) >= TELLING_CALLS or (len(held) > 1 and (held > 2).mean() >= 0.5)
    if telling and paid.dropna().isin([0, 1]).all():
        raise InputError(
            "The paid time is always 0 or 1, which looks like no and yes. Give the time that was "
            "paid for or, if these are minutes, set records: calls.",
            column="paid_minutes",
        )
