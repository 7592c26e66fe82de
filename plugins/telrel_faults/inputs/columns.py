"""The columns of the readings, and what to make of those that were not declared."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Caveat, Column, Context, InputError, RowIssue, listing, parse_period
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.chains import TIME
from telrel_faults.inputs.devices import DEVICE, Groups
from telrel_faults.inputs.driver_futures import STEP
from telrel_faults.inputs.parameters import FaultParameters, named_columns
from telrel_faults.inputs.telemetry import Telemetry
from telrel_faults.inputs.timeline import NO_TIME, as_micros

TIME_COLUMN = Column(
    TIME,
    "time",
    "When the reading was taken: a time, a period or a number. Without it, rows are evenly spaced.",
    aliases=("timestamp", "datetime", "date_time", "date", "ts"),
    ordinal=True,
)
DEVICE_COLUMN = Column(DEVICE, "id", "The device that was read. Each gets its own model.")
FUTURE_COLUMNS = (
    replace(TIME_COLUMN, description="When the values will hold."),
    Column(STEP, "integer", "In place of `time`, the steps after the last reading.", minimum=1),
    DEVICE_COLUMN,
)
WORN_OUT_COLUMNS = (
    replace(TIME_COLUMN, description="When the reading was taken, or the unit's age."),
    replace(DEVICE_COLUMN, description="The unit that was read."),
)
ALARM_COLUMNS = (
    Column(
        "start",
        "time",
        "When the alarm was raised or the ticket opened.",
        required=True,
        aliases=("time", "timestamp", "raised", "opened"),
    ),
    Column("end", "time", "When it cleared.", aliases=("cleared", "closed"), not_before="start"),
    DEVICE_COLUMN,
)
_FEWEST_READINGS = 10
_NEARLY_ALL = 0.9
_NUMBER = r"[-+]?[\d,]*\.?[\d,]+(?:[eE][-+]?\d+)?|[-+]?[iI]nf"


def with_time(
    frame: pd.DataFrame, groups: Groups, context: Context, notes: list[str]
) -> pd.DataFrame:
    """Without a column ``time``, the one column of times serves, or else the order of the rows."""
    if TIME in frame:
        return frame
    spare = frame.drop(columns=list(context.by))
    found = dict(spare.select_dtypes("datetimetz").items()) | _periods(spare, context.timezone)
    # The day of installation or of the last service is no time of reading.
    dated = {name: times for name, times in found.items() if _moves_on(times, groups)}
    headers = [f'"{context.headers.get(name, name)}"' for name in dated]
    if len(dated) > 1:
        raise InputError(
            f"Any of {listing(headers)} could be the time of the readings. Choose with "
            f"columns: {{time: {headers[0]}}}."
        )
    if dated:
        notes.append(f"{headers[0]} is taken as the time of the readings.")
        return frame.assign(**{TIME: next(iter(dated.values()))})
    notes.append("There is no time column, so the rows are taken as evenly spaced, oldest first.")
    return frame


def _moves_on(times: pd.Series, groups: Groups) -> bool:
    by_device = times.groupby(groups.codes)
    return bool((by_device.nunique() > np.minimum(by_device.size() / 2, _FEWEST_READINGS)).any())


def _periods(frame: pd.DataFrame, zone: str) -> dict[str, pd.Series]:
    """The text columns that hold nothing but periods, as the times at which those start."""
    found = {}
    for name, text in frame.select_dtypes("str").items():
        with suppress(ValueError):
            starts = {each: parse_period(each).start_time for each in text.dropna().unique()}
            if len(starts) >= _FEWEST_READINGS:
                found[name] = text.map(starts).dt.tz_localize(zone, nonexistent="shift_forward")
    return found


def with_stray_text_listed(
    frame: pd.DataFrame, names: list[str], context: Context, issues: list[RowIssue]
) -> pd.DataFrame:
    """A device's column that a few words have made text is numbers again, less those words."""
    mended = {}
    for name in names:
        text = frame[name].dropna()
        numeric = text.str.fullmatch(_NUMBER)
        if numeric.all() or not numeric.mean() >= _NEARLY_ALL:
            continue
        mended[name] = pd.to_numeric(text.where(numeric), errors="coerce").astype(float)
        if text[numeric].str.contains(",").any():
            raise InputError(
                f'"{context.headers.get(name, name)}" has text among its numbers. List the '
                "devices' columns here, so that the text is listed and the numbers are read.",
                parameter="target",
            )
        unread = text.index[mended[name].isna()]
        issues.append(RowIssue(unread, "is not a number", name, invalid=True))
    return frame.assign(**mended)


def on_text_columns(frame: pd.DataFrame, groups: Groups, context: Context) -> Iterator[str]:
    """Name the columns that are not forecast; as a caveat, those that may well be devices."""
    labels: list[str] = []
    mixed: list[str] = []
    for name in text_columns(frame, groups):
        numeric = frame[name].dropna().str.fullmatch(_NUMBER)
        (mixed if 0.5 < numeric.mean() < 1 else labels).append(context.headers.get(name, name))
    if labels:
        yield f"Not forecast, since they are not columns of numbers: {listing(labels)}."
    if mixed:
        yield Caveat(
            f"Not forecast, since there is text among their numbers: {listing(mixed)}.",
            "Under target, list every column that is to be forecast.",
        )


def up_to_close(frame: pd.DataFrame, column: str, context: Context) -> pd.DataFrame:
    """Without the rows after the reporting period, where the core could not know their time."""
    if not context.reporting_period or column not in frame:
        return frame
    later = context.reporting_period.after(frame[column])
    return frame[~later] if later.any() else frame


def text_columns(frame: pd.DataFrame, groups: Groups) -> list[str]:
    return [name for name in frame.select_dtypes("str") if name not in groups.keys]


def check_devices_apart(
    telemetry: Telemetry, targets: list[str], params: FaultParameters, context: Context
) -> list[str]:
    """Refuse to average several devices into one. With ``resample`` that may be meant."""
    frame, groups = telemetry.frame, telemetry.groups
    used = {*groups.keys, *targets, *(column.name for column in named_columns(params))}
    spare = frame[[name for name in frame.select_dtypes(["str", "integer"]) if name not in used]]
    name = _hidden_devices(spare, groups, as_micros(frame[TIME])) if TIME in frame else None
    if name is None:
        return []
    header = context.headers.get(name, name)
    if params.resample:
        doubt = (
            f'The readings of every "{header}" are averaged, which can hide one that is failing.'
        )
        return [Caveat(doubt, mend=f'Add "{header}" to by to keep them apart.')]
    raise InputError(
        f'"{header}" tells apart readings that were taken together. Add it to by, or set resample '
        "to average them.",
        parameter="by",
    )


def _hidden_devices(spare: pd.DataFrame, groups: Groups, time: Array) -> str | None:
    """A column that tells apart series which were read together, and so would be averaged.

    Each of its values is read at a steady pace, while all together come in bursts.
    """
    if spare.empty:
        return None
    rows = np.flatnonzero((groups.codes == np.bincount(groups.codes).argmax()) & (time != NO_TIME))
    if len(rows) < 2 * _FEWEST_READINGS:
        return None
    rows = rows[np.argsort(time[rows], kind="stable")]
    times = pd.Series(time[rows])
    together = times.diff().quantile(0.4)
    for name in spare:
        codes, values = pd.factorize(spare[name].take(rows))
        if 1 < len(values) <= len(rows) / _FEWEST_READINGS:
            short, long = times.groupby(codes).diff().quantile([0.25, 0.75])
            # Whole numbers may be the hour of a device that is read only for part of each day.
            in_bursts = together == 0 or spare[name].dtype == "str"
            if in_bursts and short > 20 * len(values) * together and long < 1.5 * short:
                return str(name)
    return None
