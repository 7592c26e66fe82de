"""Time in expressions: working days, and keeping DuckDB to telrel's own copy of the time zones."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

_DAY, _QUARTER_HOUR = 86_400 * 10**6, 900 * 10**6
_COMPARED = np.arange(20 * 365, 90 * 365, 3) * _DAY  # Every third day from 1990 to 2060.
_NO_TIME = np.iinfo(np.int64).min


@dataclass(frozen=True)
class Drift:
    """Where DuckDB's built-in zone data differs from the ``tzdata`` package, which the reader uses.

    DuckDB cannot load another copy. So it is handed the instant at which its clock shows what ours
    does, and the times that it gives back are moved the other way.
    """

    changes: np.ndarray
    """The instants, in microseconds, at which the difference changes."""
    ahead: np.ndarray
    """How far our clock is ahead of DuckDB's before the first of them, and after each."""

    def shown(self, instants: np.ndarray) -> np.ndarray:
        return instants + self.ahead[np.searchsorted(self.changes, instants, "right")]

    def real(self, shown: np.ndarray) -> np.ndarray:
        return shown - self.ahead[np.searchsorted(self.changes + self.ahead[1:], shown, "right")]

    def moved(self, times: Any, back: bool = False) -> Any:
        """An Arrow array of times on its way to DuckDB, or ``back``. Any other is left alone."""
        if not (len(self.changes) and getattr(times.type, "tz", None)):
            return times
        kind = pa.timestamp("us", times.type.tz)
        move = _on_arrays(self.real if back else self.shown)
        return move(times.cast(kind).cast(pa.int64())).cast(kind)


@cache
def drift_in(timezone: str) -> Drift:
    if timezone == "UTC":
        return Drift(np.zeros(0, np.int64), np.zeros(1, np.int64))
    import duckdb

    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        connection.execute("SET TimeZone = ?", [timezone])

        def ahead(instants: np.ndarray) -> np.ndarray:
            connection.register("given", pa.table({"t": instants}))
            sql = "SELECT epoch_us(make_timestamptz(t)::TIMESTAMP) FROM given"
            theirs = connection.sql(sql).to_arrow_table()[0].to_numpy()
            ours = pd.DatetimeIndex(instants.astype("M8[us]"), tz="UTC").tz_convert(timezone)
            return ours.tz_localize(None).asi8 - theirs

        coarse = ahead(_COMPARED)
        near = _COMPARED[np.flatnonzero(np.diff(coarse))]
        if not len(near):
            return Drift(near, coarse[:1] * 0)
        fine = (near[:, None] + np.arange(0, 3 * _DAY + 1, _QUARTER_HOUR)).ravel()
        found = ahead(fine)
    at = np.flatnonzero(np.diff(found)) + 1
    return Drift(fine[at], np.append(found[0], found[at]))


def define_drift(connection: Any, drift: Drift) -> None:
    """``_shown`` and ``_real``, by which elapsed time stays true across a change of the drift."""
    for name, move in (("_shown", drift.shown), ("_real", drift.real)):
        if len(drift.changes):
            connection.create_function(name, _on_arrays(move), ["BIGINT"], "BIGINT", type="arrow")
        else:
            connection.execute(f"CREATE MACRO {name}(us) AS us")


def define_working_days(connection: Any) -> None:
    types = ["TIMESTAMP", "BIGINT", "VARCHAR"]
    connection.create_function("_working_days", _working_days, types, "TIMESTAMP", type="arrow")
    connection.execute(
        "CREATE MACRO add_working_days"
        "(moment, days) AS _working_days(moment::TIMESTAMP, days::BIGINT, '')::TIMESTAMPTZ, "
        "(moment, days, country) AS "
        "_working_days(moment::TIMESTAMP, days::BIGINT, country::VARCHAR)::TIMESTAMPTZ"
    )


def _public_holidays(country: str, years: range) -> Any:
    """A country's holidays, or a part's as in ``DE-BY``. Raises ValueError if it is not known."""
    import holidays

    code, part = re.match(r"([^-]*)-?(.*)", country.strip()).groups()  # type: ignore[union-attr]
    try:
        return holidays.country_holidays(code.upper(), subdiv=part or None, years=years)
    except NotImplementedError:
        raise ValueError(
            f'"{country}" is no country that is known. Write it as DE or DE-BY'
        ) from None


def _working_days(clocks: Any, counts: Any, countries: Any) -> Any:
    """The same time of day, so many working days on. From a day off, the next one is the first."""
    times, names = clocks.to_numpy().astype("M8[us]"), np.asarray(countries.to_pylist())
    days = times.astype("M8[D]")
    due = days.copy()
    for country in np.unique(names):
        rows, week, off = names == country, "1111100", []
        if country:
            years = days[rows].astype("M8[Y]").astype(int) + 1970
            reach = int(np.abs(counts.to_numpy()).max()) // 200 + 1
            known = _public_holidays(country, range(years.min() - reach, years.max() + reach + 1))
            week, off = "".join(str(int(n not in known.weekend)) for n in range(7)), list(known)
        due[rows] = np.busday_offset(days[rows], counts.to_numpy()[rows], "backward", week, off)
    return pa.array(np.maximum(due + (times - days), np.where(counts.to_numpy() < 0, due, times)))


def _on_arrays(move: Callable[[np.ndarray], np.ndarray]) -> Callable[[Any], Any]:
    def moved(values: Any) -> Any:
        numbers = np.asarray(values.fill_null(_NO_TIME))
        return pa.array(move(numbers), mask=numbers == _NO_TIME)

    return moved
