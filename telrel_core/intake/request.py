"""What is wanted of a data set, and the headers by which its columns are known."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from telrel_core.config.keys import DataSet
from telrel_core.intake.values.units import split_unit
from telrel_core.model.columns import Column, column_key, squeezed
from telrel_core.model.parameters import Limits

TIME_ZONE = Column("time_zone", "text", "The zone of the row's times", aliases=("tz",))


_TIME_PARTS = ("date", "time", "datetime", "timestamp", "at")


@dataclass(frozen=True)
class Request:
    """What is wanted of a data set, and what the config says about it."""

    name: str
    settings: DataSet = field(default_factory=DataSet)
    declared: Sequence[Column] = ()
    timezone: str = "UTC"
    limits: Limits = field(default_factory=Limits)
    origins: Mapping[str, str] = field(default_factory=dict)
    """Where each setting was made, by its dotted path within the data set."""
    guessing: bool = False
    """For a proposal: dates in doubt are times all the same, in a column that is not declared."""

    def origin(self, setting: str) -> str:
        return self.origins.get(setting) or self.origins.get("", f"data.{self.name}")

    @cached_property
    def columns(self) -> dict[str, Column]:
        """The declared columns by key. Wherever there is a time, there may be a zone column."""
        zone = [TIME_ZONE] if any(column.type == "time" for column in self.declared) else []
        return {column_key(column.name): column for column in (*zone, *self.declared)}

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The column that each header means. A name beats an alias, and an alias a derived form."""
        names = [(key, key) for key in self.columns]
        aliases = [(a, key) for key, column in self.columns.items() for a in column.aliases]
        # duration_minutes is also "Duration", in whatever unit that header states.
        aliases += [
            (key.removesuffix(f"_{column.unit}"), key)
            for key, column in self.columns.items()
            if column.type == "duration" and column.unit
        ]
        parts = [
            (spelling, key)
            for word, key in names + aliases
            if self.columns[key].type == "time"
            for part in _TIME_PARTS
            for spelling in (f"{word} {part}", f"{part} {word}", f"{part} of {word}")
        ]
        return {squeezed(word): key for word, key in reversed(names + aliases + parts)}

    def recognise(self, header: str) -> tuple[str, str] | None:
        """The column that a header means, and the unit that it states."""
        base, unit = split_unit(header)
        if key := self.spellings.get(squeezed(header)):
            # "Duration (h)" may be a column's very name, and "Efficiency %" still needs its unit.
            bracketed = header.rstrip().endswith((")", "]", "%"))
            return key, unit if bracketed and squeezed(base) in self.spellings else ""
        key = self.spellings.get(squeezed(base))
        measured = key and (header.rstrip().endswith((")", "]")) or self._takes(key, unit))
        return (key, unit) if key and measured else None

    def fit(self, cells: Iterable[str]) -> int:
        """How many of a row's cells are headers that are looked for."""
        return sum(map(self._is_sought, {cell for cell in cells if 0 < len(cell) < 200}))

    def _is_sought(self, text: str) -> bool:
        if text not in self._sought:
            mapped = (squeezed(h) for headers in self.settings.columns.values() for h in headers)
            self._sought[text] = squeezed(text) in mapped or bool(self.recognise(text))
        return self._sought[text]

    @cached_property
    def _sought(self) -> dict[str, bool]:
        """The same cells are asked about for each separator, and in each of many files."""
        return {}

    def _takes(self, key: str, unit: str) -> bool:
        kinds = ("time",) if unit in ("utc", "gmt") else ("number", "integer", "duration")
        return self.columns[key].type in kinds
