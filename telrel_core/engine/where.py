"""A step's ``where``: the rows that it picks, the days that it cuts off, and its side inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from telrel_core.intake.dataset import Dataset
from telrel_core.model.columns import column_key
from telrel_core.model.coverage import Coverage, Extents, extents_of, openings
from telrel_core.model.errors import InputError
from telrel_core.sql.expressions import Evaluator, Language
from telrel_core.sql.labels import spelt_as_in

_CALENDAR = ("year", "quarter", "month", "week")
_MOST_DAYS = 40_000
_WEEK = 7


@dataclass(frozen=True, eq=False)
class Where:
    """A condition on the columns of one data set, which can be tried on rows that are made up."""

    text: str
    language: Language
    empty: Dataset
    """The data set's columns, without its rows."""
    tested: list[str]
    windowed: bool
    _cuts: dict[tuple[str, pd.Period, pd.Period], pd.Series | None] = field(default_factory=dict)

    @classmethod
    def of(cls, text: str, language: Language, dataset: Dataset) -> "Where":
        empty = Dataset("", dataset.frame.head(0).copy(), dataset.declared, dataset.files)
        condition = evaluator_for(empty, language).expression(text, language.scope)
        tested = [term.column for term in condition.with_all_it_uses() if term.column]
        return cls(text, language, empty, tested, condition.windowed)

    def verdicts(self, dataset: Dataset) -> pd.Series:
        evaluator = evaluator_for(dataset, self.language)
        return evaluator.verdicts([evaluator.expression(self.text, self.language.scope)])[0]

    def extents(self, picked: pd.DataFrame) -> Extents | None:
        """Those of the rows picked, if it tests a time and so narrows what they cover."""
        times = self.empty.frame.select_dtypes("datetimetz")
        tests_time = self._tests_calendar or any(name in times for name in self.tested)
        return extents_of(picked) if tests_time else None

    def rules_out(self, count: int, known: Mapping[str, object]) -> np.ndarray:
        """Which of ``count`` rows it cannot pick, whatever their other columns hold."""
        rows = pd.RangeIndex(count)
        frame = self.empty.frame[self.tested].reindex(rows).assign(**known)
        unknown = dict.fromkeys(map(column_key, frame), rows)
        verdicts = self.verdicts(replace(self.empty, frame=frame, unknown=unknown))
        return ~verdicts.fillna(True).to_numpy(bool)

    def cut_days(self, column: str, first: pd.Period, last: pd.Period) -> pd.Series | None:
        """Try a row in each hour of these days. None if that tells nothing."""
        if (column, first, last) not in self._cuts:
            followed = not self._tests_calendar and (last - first).n < _MOST_DAYS
            days = pd.period_range(first, last + 1) if followed else None
            self._cuts[column, first, last] = None if days is None else self._tried(column, days)
        return self._cuts[column, first, last]

    @property
    def _tests_calendar(self) -> bool:
        kinds = self.empty.frame.dtypes
        return any(
            column_key(name) in _CALENDAR or isinstance(kinds[name], pd.PeriodDtype)
            for name in self.tested
        )

    def _tried(self, column: str, days: pd.PeriodIndex) -> pd.Series | None:
        midnights = openings(days, self.language.timezone)
        hours = pd.date_range(midnights[0], midnights[-1], freq="h", inclusive="left")
        times = self.empty.frame[self.tested].select_dtypes("datetimetz").columns
        # A test of length, such as end - start, fails when all times are one. Then one is set.
        for names in (times, [column]):
            try:
                out = self.rules_out(len(hours), dict.fromkeys(names, hours))
            except ValueError:
                return None
            if not out.all():
                whole_days = np.logical_and.reduceat(out, hours.searchsorted(midnights[:-1]))
                return pd.Series(_long_runs(whole_days), days[:-1])
        return None


def evaluator_for(dataset: Dataset, language: Language) -> Evaluator:
    cells = dataset.unknown, dataset.headers, dataset.bare_dates, dataset.units
    return Evaluator(dataset.frame, language, dataset.declared, *cells)


def narrowed(coverage: Coverage, where: Where | None, picked: Extents | None) -> Coverage:
    """What rows cover once they have come through ``where``, which includes any before it."""
    if where is None:
        return coverage
    picked = coverage.picked if picked is None else picked
    return replace(coverage, picked=picked, where=where.text, cut_days=where.cut_days)


def cut_side_inputs(
    inputs: Mapping[str, pd.DataFrame],
    where: Where | None,
    dataset: Dataset,
    unpicked: pd.DataFrame,
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """One region's rows must not be set against a side input's rows of all regions."""
    cut = dict(inputs)
    notes: list[str] = []
    if where is None:
        return cut, notes
    ours = {name: unpicked.get(name, dataset.frame[name]) for name in where.tested}
    for name, side in inputs.items():
        out = _ruled_out(side, where, ours)
        if out is None:
            notes.append(f"All rows of {name} are used, since where cannot be applied to them.")
        elif out.any() and out.all():
            raise InputError(
                f"this leaves no row of {name}, which has a column that it tests. Add the rows, or "
                "map that column to another name if it means something else there.",
                parameter="where",
            )
        elif out.any():
            cut[name] = side[~out]
            notes.append(f"Of {name}, where leaves {len(cut[name]):,} of {len(side):,} rows.")
    return cut, notes


def _ruled_out(
    side: pd.DataFrame, where: Where, ours: Mapping[str, pd.Series]
) -> np.ndarray | None:
    """The rows that their text columns, such as a region, exclude. None if that cannot be told."""
    theirs = {column_key(name): side[name].reset_index(drop=True) for name in side}
    declared = {column_key(column.name) for column in where.empty.declared}
    shared = {}
    for name in where.tested:
        values, own = theirs.get(column_key(name)), ours[name]
        # One blank makes floats of a column of whole numbers.
        is_whole = own.dtype == "float64" and column_key(name) not in declared
        is_label = own.dtype in ("str", "int64") or (is_whole and not (own.dropna() % 1).any())
        if values is not None and is_label:
            values = values if where.language.exact_labels else spelt_as_in(values, own)
            # A column of one name but other values, such as a status, means something else there.
            if values.isin(own.unique()).any():
                shared[name] = values
    if not shared:
        return np.zeros(len(side), bool)
    try:
        # The row after the last has nothing known. If even that is out, the other columns decide.
        out = where.rules_out(len(side) + 1, shared)
    except ValueError:
        return None
    return None if where.windowed or (out[-1] and len(shared) < len(where.tested)) else out[:-1]


def _long_runs(out: np.ndarray) -> np.ndarray:
    """Weekends, or the days of a storm, leave a period whole. So do weekends at either end."""
    run = np.cumsum(np.diff(out, prepend=out[0]))
    length = np.bincount(run)[run]
    is_short = out & (length < _WEEK) & (run > 0) & (run < run[-1])
    return out & (length > length[is_short].max(initial=0))
