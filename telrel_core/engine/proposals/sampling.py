"""Bare files as the samples that recipes look at."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from telrel_core.config.keys import DataSet
from telrel_core.config.layers import merge
from telrel_core.intake.arrays import ONGOING_WORDS, UNKNOWN_WORDS
from telrel_core.intake.cells import RawTable
from telrel_core.intake.dataset import read_dataset
from telrel_core.intake.request import Request
from telrel_core.model.columns import Column, ColumnType
from telrel_core.model.errors import InputError, listing
from telrel_core.model.recipes import Sample, Words

ABOUT_COLUMNS = ("columns", "units", "defaults", "declare", "read_as", "transforms")
"""The keys of a data set that mean nothing until it is known what kind of table it is."""

# What a sample takes where a file leaves it in doubt. None of it goes into the config.
_STAND_INS: tuple[dict[str, str], ...] = (
    {},
    {"date_order": "dmy"},
    {"decimal": "."},
    {"date_order": "dmy", "decimal": "."},
)
_CLOCK = r"(?i)([01]?\d|2[0-4])[:h][0-5]\d(:[0-5]\d([.,]\d+)?)?( ?[ap]\.?m\.?)?"
_LOOKS: dict[ColumnType, str] = {
    "number": r"[-+−]?(0|0[.,]\d+|[1-9][\d., ]{0,14})",
    "time": r".{0,12}\d.{0,12}[-/. 年].{1,12}[-/. 月].{0,12}\d.{0,30}",
}
# As text, these others may be a state or a region.
_BLANKS = set(UNKNOWN_WORDS) - {*ONGOING_WORDS, "pending", "na"}
_MOST = 0.6
_GLANCE = 500
# A plain number is a time, in a worksheet's days or in seconds, only under such a header.
_TIMES = Words(
    "time timestamp date* ts epoch clock at start* begin* end ended finish* stop* raised cleared "
    "opened created closed resolved restored fecha inicio fin debut *zeit *beginn *ende"
)
_FIRST_SERIAL = 30_000


def sample_of(raws: Sequence[RawTable], stated: Mapping[str, Any]) -> Sample:
    """With a type for each column that nearly has one, and each clock time joined to its date."""
    reading = {key: value for key, value in stated.items() if key not in ABOUT_COLUMNS}
    plain = _read(raws, reading, (), {})
    frame, headers = plain.frame, plain.headers
    glances = {name: _glance(frame[name]) for name in frame if name in headers}
    retyped = {}
    for name, glance in glances.items():
        for kind in _likely_types(glance, headers[name]):
            if (cells := _as(kind, plain, [name])) is not None:
                retyped[name] = cells
                break
    frame = frame.assign(**retyped)
    for name in frame.select_dtypes("str"):
        frame[name] = frame[name].mask(frame[name].str.lower().isin(_BLANKS))

    dates = [name for name in glances if _are_dates(frame[name])]
    places, dated_by = list(frame), {}
    for name, glance in glances.items():
        if dates and glance.dtype == "str" and glance.str.fullmatch(_CLOCK).mean() > 0.9:
            before = [date for date in dates if places.index(date) < places.index(name)]
            date = before[-1] if before else dates[0]
            if (cells := _as("time", plain, [date, name])) is not None:
                frame[name], dated_by[name] = cells, date
    return replace(
        plain, frame=frame, dated_by=dated_by, stated=stated, _read=partial(_read, raws, stated)
    )


def _glance(cells: pd.Series) -> pd.Series:
    """Some of the cells that say something, from all through the file."""
    known = cells.dropna()
    some = known.iloc[:: len(known) // _GLANCE + 1]
    return some[~some.str.lower().isin(UNKNOWN_WORDS)] if some.dtype == "str" else some


def _likely_types(glance: pd.Series, header: str) -> list[ColumnType]:
    if glance.dtype == "str":
        shares = {kind: glance.str.fullmatch(form).mean() for kind, form in _LOOKS.items()}
        is_code = glance.str.match(r"0\d+$").any()
        least = {"time": _MOST, "number": 1 if is_code else 0.9}
        return [kind for kind in ("time", "number") if shares[kind] > least[kind]]
    is_serial = glance.dtype.kind in "if" and glance.quantile(0.1) > _FIRST_SERIAL
    return ["time"] if is_serial and _TIMES.are_in(header) else []


def _as(kind: ColumnType, sample: Sample, names: Sequence[str]) -> pd.Series | None:
    """The cells in that type, if most of them have it."""
    with suppress(InputError):
        mapping = {"as_typed": [sample.headers[name] for name in names]}
        cells = sample.read([Column("as_typed", kind, "")], columns=mapping).frame["as_typed"]
        read = cells.dt.year.between(1990, 2100).sum() if kind == "time" else cells.count()
        if read > _MOST * (cells.count() + _unread(sample.frame[names[-1]][cells.isna()])):
            return cells
    return None


def _unread(cells: pd.Series) -> int:
    return int((~cells.dropna().astype("str").str.lower().isin(UNKNOWN_WORDS)).sum())


def _are_dates(cells: pd.Series) -> bool:
    if not isinstance(cells.dtype, pd.DatetimeTZDtype):
        return False
    some = _glance(cells)
    return bool((some == some.dt.normalize()).mean() > 0.9)


def _read(
    raws: Sequence[RawTable],
    stated: Mapping[str, Any],
    declared: Sequence[Column],
    settings: Mapping[str, Any],
) -> Sample:
    columns = [replace(column, required=False) for column in declared]
    columns += [each.column(name) for name, each in DataSet(**settings).declare.items()]
    names = {column.name for column in columns}
    own = {key: value for key, value in stated.items() if key not in ABOUT_COLUMNS}
    for key in ("columns", "units", "defaults"):
        own[key] = {ours: value for ours, value in stated.get(key, {}).items() if ours in names}
    for guess in _STAND_INS:
        keys = DataSet(**merge({**guess, **settings}, own))
        try:
            request = Request("", keys, columns, keys.timezone or "UTC", guessing=True)
            dataset = read_dataset(raws, request)
            break
        except InputError:
            if guess is _STAND_INS[-1]:
                raise
    return Sample(
        name=listing(raw.name for raw in raws),
        frame=dataset.frame,
        headers=dataset.headers,
        problems=dataset.problems,
        units=dataset.units,
        _read=partial(_read, raws, stated),
        _recognise=partial(_recognised, dataset.headers),
    )


def _recognised(headers: Mapping[str, str], declared: Sequence[Column]) -> dict[str, str]:
    request = Request("", declared=declared)
    found = {name: request.recognise(header) for name, header in headers.items()}
    return {name: request.columns[each[0]].name for name, each in found.items() if each}
