"""One raw table into the declared columns, with a record of how each was understood."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from telrel_core.intake import ledger
from telrel_core.intake.arrays import in_parallel, mask, says_unknown
from telrel_core.intake.cell_faults import CellFaults, check_order, remarks_of, within_its_day
from telrel_core.intake.cells import AmbiguousError, Batch, Cells, Parsed, RawTable
from telrel_core.intake.defaults import apply_defaults
from telrel_core.intake.layout.headers import bind, rivalry
from telrel_core.intake.layout.periods_across import turned_long
from telrel_core.intake.request import TIME_ZONE, Request
from telrel_core.intake.values.clock_text import read_stamps, written_dates
from telrel_core.intake.values.column_types import Styles, infer_column, parse_column
from telrel_core.intake.values.date_order import DateStyle, proven_order
from telrel_core.intake.values.instants import DATE_ONLY, TimeStyle, looks_like_clocks
from telrel_core.intake.values.numbers import NumberStyle, decimal_mark, percent_cells
from telrel_core.intake.values.units import YEARLY_PERCENT, known_units, own_unit, unit_in_words
from telrel_core.model.columns import column_key
from telrel_core.model.errors import InputError
from telrel_core.model.runs import ColumnReading, InputFile

_SEPARATOR_OF = {"comma": ",", "semicolon": ";"}


@dataclass
class TypedTable:
    frame: pd.DataFrame
    name: str
    files: list[InputFile]
    rows: np.ndarray
    problems: pd.DataFrame
    left_out: pd.DataFrame
    notes: list[str]
    unknown: dict[str, np.ndarray] = field(default_factory=dict)
    """By column, the positions that are unknown although their cells are not blank."""
    ongoing: dict[str, np.ndarray] = field(default_factory=dict)
    caveats: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    bare_dates: dict[str, np.ndarray] = field(default_factory=dict)
    """By time column, the values that had no time of day, in microseconds since 1970."""
    is_inferred: bool = False


def type_tables(source: RawTable | Batch, request: Request) -> list[TypedTable]:
    if isinstance(source, RawTable):
        return [_Reader(turned_long(source, request), request).read()]
    with suppress(InputError):  # Read apart, the file at fault is named.
        numbered = replace(source.table, rows=np.arange(len(source.table.rows)))
        if turned_long(numbered, request) is numbered:
            typed = _Reader(numbered, request).read()
            if not typed.is_inferred:
                return [_in_its_files(typed, source)]
    return [typed for raw in source.apart() for typed in type_tables(raw, request)]


def _in_its_files(typed: TypedTable, batch: Batch) -> TypedTable:
    """From rows that are numbered through a batch, to each one's own file and number."""
    files = [
        replace(typed.files[0], path=name, sha256=digest, rows=int(count))
        for name, digest, count in zip(batch.names, batch.hashes, batch.counts, strict=True)
    ]
    found, rows = typed.problems, batch.table.rows
    at = found["row"].to_numpy()
    cells = (found[key].array for key in ("column", "value", "reason"))
    problems = ledger.entries(np.repeat(batch.names, batch.counts)[at], rows[at], *cells)
    return replace(typed, files=files, rows=rows, problems=problems)


class _Reader:
    def __init__(self, raw: RawTable, request: Request) -> None:
        self.raw, self.request = raw, request
        headers = [cells.header for cells in raw.columns]
        self.binding = bind(headers, request, raw.name, self._holds_times)
        self.parts = {key: self._parts(key) for key in self.binding.claims}
        self.units = {key: self._unit(key) for key in self.parts}
        for key in [key for key in self.parts if request.columns[key].percent_to]:
            self._part_percentages(key)
        self.styles = self._styles()
        self.faults = CellFaults(raw)

    def read(self) -> TypedTable:
        columns = in_parallel(self._declared, self.parts, len(self.raw.rows))
        parsed = dict(zip(self.parts, columns, strict=True))
        for key, each in parsed.items():
            if (start := self.request.columns[key].not_before) in parsed:
                if key in self.request.settings.declare:
                    within_its_day(each, parsed[start])
                check_order(each, parsed[start], self.parts[start][0].header or start)
                if DATE_ONLY in each.detail and DATE_ONLY not in parsed[start].detail:
                    self.binding.notes.append(
                        f'"{self.parts[key][0].header}" has dates with no time of day. Each is '
                        "taken as the midnight that begins it, so up to a day too early."
                    )
        readings: dict[str, tuple[str, str, str]] = {}
        for key, each in parsed.items():
            self.faults.explain(key, self.request.columns[key], self.parts[key], each)
            if each.ignored_unit and own_unit(self.request.columns[key]):
                self.binding.notes.append(
                    f'In the header "{self.parts[key][0].header}", "{each.ignored_unit}" is no '
                    "unit that is known, and the numbers are taken as they stand."
                )
            header = " + ".join(cells.header for cells in self.parts[key])
            readings[key] = (header, self.request.columns[key].type, each.detail)
        inferring = self.styles
        if self.request.guessing:
            dates = replace(inferring.times.dates, of_other_columns=self._any_order)
            inferring = replace(inferring, times=replace(inferring.times, dates=dates))
        for name, position in self.binding.others.items():
            if (cells := self.raw.columns[position]).header or not cells.blank.all():
                kind, parsed[name] = infer_column(cells, inferring)
                if kind == "text":
                    self.faults.list_valueless(cells)
                readings[name] = (cells.header, kind, parsed[name].detail)

        places = {key: claims[0].position for key, claims in self.binding.claims.items()}
        order = sorted(parsed, key=(places | self.binding.others).__getitem__)
        index = pd.RangeIndex(len(self.raw.rows))
        frame = pd.DataFrame({key: parsed[key].values for key in order}, index, copy=False)
        cells_of = {key: self.raw.columns[n] for key, n in self.binding.others.items()}
        cells_of |= {key: parts[0] for key, parts in self.parts.items()}
        defaults = apply_defaults(frame, cells_of, self.request, self.styles.times)
        for key, (its_type, value) in defaults.items():
            header, _, detail = readings.get(key, ("", "", ""))
            readings[key] = (
                header,
                its_type,
                ", ".join(filter(None, (detail, f"{value} if blank"))),
            )
        described = [
            ColumnReading(
                header=readings[key][0],
                column=key,
                type=readings[key][1],
                declared=key in self.request.columns,
                detail=readings[key][2],
            )
            for key in frame
        ]
        raw = self.raw
        file = InputFile(
            path=raw.name, sha256=raw.sha256, rows=len(frame), layout=raw.layout, columns=described
        )
        problems, left_out = ledger.joined(self.faults.problems), remarks_of(raw, raw.left_out)
        notes = raw.notes + self.binding.notes
        bare = {
            key: np.unique(each.values.asi8[each.date_only])
            for key, each in parsed.items()
            if np.any(each.date_only)
        }
        units = {key: each.unit for key, each in parsed.items() if each.unit}
        return TypedTable(
            frame,
            raw.name,
            [file],
            raw.rows,
            problems,
            left_out,
            notes,
            self.faults.unknown,
            self.faults.ongoing,
            raw.caveats,
            units,
            bare,
            any(e.is_inferred or readings[key][1] == "period" for key, e in parsed.items()),
        )

    def _parts(self, key: str) -> list[Cells]:
        """A column's cells. Of two for a time, the date comes first."""
        parts = [self.raw.columns[claim.position] for claim in self.binding.claims[key]]
        if len(parts) == 2 and self.request.columns[key].type == "time":
            empty = [(cells.blank | says_unknown(cells.text)).all() for cells in parts]
            clocks = [looks_like_clocks(cells) for cells in parts]
            if clocks[0] == clocks[1] and not any(empty):
                raise rivalry(self.raw.name, [cells.header for cells in parts], key)
            if clocks[0] or (empty[0] and not empty[1] and not clocks[1]):
                parts.reverse()
            if any(empty) and not any(clocks):
                return parts[:1]
        return parts

    def _styles(self) -> Styles:
        # The closures must not hold self: a cycle would keep the raw cells in memory.
        settings, columns, parts = self.request.settings, self.request.columns, self.parts

        def of_type(*kinds: str) -> list[Cells]:
            return [cells[0] for key, cells in parts.items() if columns[key].type in kinds]

        @cache
        def mark() -> str | None:
            marks = set(map(decimal_mark, of_type("number", "integer", "duration"))) - {None}
            return marks.pop() if len(marks) == 1 else None

        @cache
        def order() -> str | None:
            return proven_order(text for cells in of_type("time") for text in written_dates(cells))

        zone_cells = self.parts.get(TIME_ZONE.name, [None])[0]
        separator = _SEPARATOR_OF.get(self.raw.layout.get("separator", ""), "")
        times = TimeStyle(
            shown_in=self.request.timezone,
            zone=settings.timezone or self.request.timezone,
            zone_cells=zone_cells,
            zone_names=settings.zones,
            doubled_hour=settings.doubled_hour,
            dates=DateStyle(settings.date_order, order),
        )
        return Styles(NumberStyle(settings.decimal, separator, mark), times)

    def _unit(self, key: str) -> str:
        """As the config states it, or else the header or the row of units."""
        if stated := self._unit_setting(key):
            return stated
        claims = self.binding.claims[key][::-1]
        units = (claim.unit or self.raw.units.get(claim.position, "") for claim in claims)
        header = self.parts[key][0].header
        return unit_in_words(header, next(filter(None, units), ""), self.request.columns[key])

    def _unit_setting(self, key: str) -> str:
        units = self.request.settings.units
        return next((unit for name, unit in units.items() if column_key(name) == key), "")

    def _part_percentages(self, key: str) -> None:
        """Cells that are percentages go to the column that is declared to take them."""
        other, (cells,) = column_key(str(self.request.columns[key].percent_to)), self.parts[key]
        in_percent = bool(YEARLY_PERCENT.fullmatch(self.units[key].strip()))
        is_yearly = bool(YEARLY_PERCENT.fullmatch(f"%{self.units[key]}"))
        moved = (percent_cells(cells) & is_yearly) | in_percent
        if other not in self.parts and other in self.request.columns and moved.any():
            self.binding.claims[other] = self.binding.claims[key]
            self.parts |= {key: [cells.only(~moved)], other: [cells.only(moved)]}
            self.units |= {other: "%" * in_percent, key: "" if in_percent else self.units[key]}

    def _declared(self, key: str) -> Parsed:
        parts, column = self.parts[key], self.request.columns[key]
        try:
            parsed = parse_column(parts, column, self.units[key], self.styles)
            if parsed.ignored_unit and self._unit_setting(key) and own_unit(column):
                raise AmbiguousError(
                    "",
                    f'cannot be converted from "{self.units[key]}". Under units, it may be in '
                    f"{known_units(column)}.",
                )
            return parsed
        except AmbiguousError as error:
            for cells in parts:
                found = mask(pc.starts_with(cells.text, error.value))
                if error.value and found.any():
                    where = f'row {self.raw.rows[found.argmax()]}, "{cells.header}": {error.value}'
                    raise InputError(f"{self.raw.name}, {where} {error}") from None
            where = f'"{parts[0].header}": {error.value or "this column"}'
            raise InputError(f"{self.raw.name}, {where} {error}") from None

    def _any_order(self) -> str:
        heads = (cells.take(np.arange(min(len(cells), 5000))) for cells in self.raw.columns)
        return proven_order(text for cells in heads for text in written_dates(cells)) or "dmy"

    def _holds_times(self, position: int) -> bool:
        sample = self.raw.columns[position].take(np.arange(min(len(self.raw.rows), 50)))
        try:
            clock = read_stamps(sample, DateStyle(self.request.settings.date_order)).clock
        except AmbiguousError:
            return True
        return len(clock) > 0 and np.isnat(clock).mean() < 0.5
