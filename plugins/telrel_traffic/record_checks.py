"""Refusing records that would give plausible factors, but are not what they are read as."""

import pandas as pd

from telrel_core import InputError

HOUR = pd.Timedelta(hours=1)
# So many calls do not go missing by chance, nor run long by chance.
TELLING_CALLS = 20
# Nor do so many start at the same second of an hour.
TELLING_STARTS = 5


def refuse_other_totals(starts: pd.Series, stated_hourly: bool) -> None:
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


def refuse_hour_ends(starts: pd.Series, stated_hourly: bool) -> None:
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


def refuse_long_calls(minutes: pd.Series, column: str) -> None:
    lasting = minutes[minutes > 0]
    if len(lasting) >= TELLING_CALLS and lasting.median() > 30:
        raise InputError(
            f"Read as calls in minutes, these typically last {lasting.median():,.0f} minutes. If "
            'they are seconds, say so in the header, as in "Duration (s)". If they are totals, '
            "set records: hourly. If the calls are that long, set records: calls.",
            column=column,
        )


def refuse_paid_flags(paid: pd.Series, occupied: pd.Series) -> None:
    held = occupied[paid == 1]
    # Setting a call up does not take as long again as its one paid minute.
    telling = len(held) >= TELLING_CALLS or (len(held) > 1 and (held > 2).mean() >= 0.5)
    if telling and paid.dropna().isin([0, 1]).all():
        raise InputError(
            "The paid time is always 0 or 1, which looks like no and yes. Give the time that was "
            "paid for or, if these are minutes, set records: calls.",
            column="paid_minutes",
        )
