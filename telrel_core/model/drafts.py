"""A recipe's work in hand: which header is which column, and the steps, each with its reason."""

import shlex
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, Literal

import pandas as pd

from telrel_core.model.columns import Column, squeezed
from telrel_core.model.errors import InputError, listing
from telrel_core.model.recipes import Proposal, Sample, Words
from telrel_core.model.results import Caveat

Kind = Literal["time", "number", "text", "flag"]

_YEAR = Words("year yr ano anio annee an anno jahr jaar ar rok yil год tahun 年 年度 سنة")
_PARTS = {
    "month": Words("month mes mois mese monat maand manad maned miesiac ay месяц bulan 月 月份"),
    "quarter": Words("quarter qtr trimestre quartal kwartaal kvartal kwartal ceyrek квартал 季度"),
}
_PERIOD = Words("period* zeitraum okres donem период week semana semaine woche") | _YEAR
_PERIOD |= _PARTS["month"] | _PARTS["quarter"]
_UNITS = {
    "seconds": "s sec secs second* seg segundo* sek sekund* saniye сек* *秒*",
    "minutes": "min mins minut* dk dakika menit мин минут* *分钟* 分",
    "hours": "h hr hrs hour* hora* heure* ore std stunde* uur uren timmar godz* ч час* *小时*",
    "days": "days dias jours giorni tage tagen dagen dagar dni gun hari дней дни 天",
    "weeks": "weeks semanas semaines settimane wochen weken veckor недель",
    "months": "months meses mois mesi monate maanden manader месяцев",
    "years": "years anos ans annees anni jahre jaren лет",
}


class Draft:
    """One data set of a proposal, as it is worked out. A *name* is a column of ``frame``."""

    def __init__(self, data: str, sample: Sample, declared: Sequence[Column]) -> None:
        self.data, self.sample, self.frame = data, sample, sample.frame
        self.declared = {column.name: column for column in declared}
        self.settings: dict[str, Any] = {}
        self.steps: dict[str, dict[str, Any]] = {}
        self.reasons: dict[str, str] = {}
        self.refusals: list[str] = []
        self.taken: dict[str, str] = {}
        """By our column, its name in the frame."""
        self._known = sample.recognised(declared)
        self._used: set[str] = set()
        names = {squeezed(header): name for name, header in sample.headers.items()}
        for ours, theirs in sample.stated.get("columns", {}).items():
            if ours in self.declared:
                self.settings.setdefault("columns", {})[ours] = theirs
                headers = [theirs] if isinstance(theirs, str) else theirs
                self.taken[ours] = names[squeezed(headers[-1])]
                self._used |= {names[squeezed(header)] for header in headers}
                if self.declared[ours].type == "time":
                    times = sample.read([self.declared[ours]]).frame[ours]
                    self.frame = self.frame.assign(**{self.taken[ours]: times})

    def spare(self, *kinds: Kind, filled: float = 0) -> list[str]:
        """The columns of these kinds that are not taken, and have over that share of cells."""
        return [
            name
            for name, cells in self.frame.items()
            if name not in self._used
            # A config cannot name a column with no header. The reader finds it if it is the time.
            and (name in self.sample.headers or _kind(cells) == "time")
            and (not kinds or _kind(cells) in kinds)
            and cells.count() > filled * len(cells)
        ]

    def times(self) -> list[str]:
        """The spare times, less any column that only gives the day of another."""
        days = {name: self.frame[name].dt.normalize() for name in self.spare("time")}
        timed = list(filter(self.has_time_of_day, days))
        return [
            name
            for name in days
            if name in timed
            or not any(
                self.sample.dated_by.get(other) == name or (days[name] == days[other]).mean() > 0.9
                for other in timed
            )
        ]

    def has_time_of_day(self, name: str) -> bool:
        """Whether a column of times is more than dates."""
        return bool((self.frame[name] > self.frame[name].dt.normalize()).any())

    def label(self, name: str) -> str:
        """The header, after that of its dates if it is their first column of clock times."""
        date = self.sample.dated_by.get(name)
        firsts = {each: clock for clock, each in reversed(list(self.sample.dated_by.items()))}
        parts = [date, name] if date and firsts[date] == name else [name]
        return " ".join(self.sample.headers.get(part, "") for part in parts)

    def time_unit(self, name: str) -> str | None:
        """The unit of time that the header states, in any language that is known."""
        header = self.sample.headers.get(name, "")
        found = [unit for unit, words in _UNITS.items() if Words(words).are_in(header)]
        return found[0] if len(found) == 1 else None

    def quoted(self, *names: str) -> str:
        """The headers, for a sentence."""
        return listing((f'"{self.sample.headers.get(name, name)}"' for name in names), 12)

    def known(self, column: str) -> list[str]:
        """The columns that the reader would take for ours, by their headers."""
        return [name for name, ours in self._known.items() if ours == column]

    def named(self, words: Words, among: Iterable[str], but: Words | None = None) -> list[str]:
        """Those with one of the words in their header, and none of ``but``."""
        found = (name for name in among if words.are_in(self.label(name)))
        return [name for name in found if not (but and but.are_in(self.label(name)))]

    def pick(
        self,
        column: str,
        *tiers: Words,
        among: Iterable[str] | None = None,
        but: Words | None = None,
        settle: bool = False,
    ) -> str | None:
        """Take the header that the reader knows, or else the one with words of the earliest tier.

        Two that fit equally are refused. With ``settle``, the first is taken, with a caveat.
        """
        if column in self.taken:
            return self.taken[column]
        is_number = self.declared[column].type in ("number", "integer")
        default = self.spare("number") if is_number else self.spare()
        names = [name for name in (default if among is None else among) if name not in self._used]
        known = [name for name in self.known(column) if name in names or among is None]
        known = [name for name in known if name not in self._used]
        names = [name for name in names if name not in self._known]
        found = known or next(filter(None, (self.named(t, names, but) for t in tiers)), [])
        if not found:
            return None
        first, *rivals = found
        rivals = [name for name in rivals if not self.frame[name].equals(self.frame[first])]
        reason: str = f"{self.quoted(first)} is read as {column}, by its header."
        if rivals and settle:
            doubt = f"{self.quoted(first)} is read as {column}, and not {self.quoted(*rivals)}."
            reason = Caveat(doubt, f"To change it, write {self.line(column, rivals[0])}.")
        elif rivals:
            self.ask(column, f"{self.quoted(first, *rivals)} could each be {column}.", first)
        self.take(column, first, reason)
        return first

    def take(self, column: str, name: str, because: str) -> None:
        """Read that column as ours. Nothing is written where the reader would do so unasked."""
        parts = [name]
        if name in self.sample.dated_by and self.declared[column].type == "time":
            parts.insert(0, self.sample.dated_by[name])
        self.taken[column] = name
        self._used |= set(parts)
        headers = [self.sample.headers.get(part, "") for part in parts]
        if all(headers) and set(self.known(column)) != set(parts):
            self.set(f"columns.{column}", headers if parts[1:] else headers[0], because)

    def pick_period(self, column: str) -> pd.Series | None:
        """Take the column of periods, or those of a year and its part. Gives the periods."""
        for columns in self._period_candidates(column):
            mapping = {ours: self.sample.headers[name] for ours, name in columns.items()}
            with suppress(InputError):
                periods = self.sample.read([self.declared[column]], columns=mapping).frame[column]
                if periods.notna().mean() > 0.5:
                    reason = f"The period is in {self.quoted(*columns.values())}."
                    self.taken[column] = next(iter(columns.values()))
                    self._used |= set(columns.values())
                    for ours, header in mapping.items():
                        if squeezed(header) != ours or len(self.known(column)) > len(mapping):
                            self.set(f"columns.{ours}", header, reason)
                    return periods
        return None

    def turned(self, column: str) -> pd.DataFrame | None:
        """If the headers are periods, the table as it is read: a row for each, in our column."""
        if sum(any(map(str.isdigit, name)) for name in self.frame) > 1 or self.frame.shape[1] > 12:
            with suppress(InputError):
                settings = {"columns": self.settings.get("columns", {})}
                frame = self.sample.read(list(self.declared.values()), **settings).frame
                return frame if column in frame and len(frame) > len(self.frame) else None
        return None

    def _period_candidates(self, column: str) -> Iterable[dict[str, str]]:
        if column in self.taken:
            yield {column: self.taken[column]}
        spare = [name for name in self.spare() if name in self.sample.headers]
        years = [name for name in spare if _YEAR.spell(self.label(name))]
        for part, words in _PARTS.items():
            parts = [name for name in spare if words.spell(self.label(name))]
            if years and parts:
                yield {"year": years[0], part: parts[0]}
        dates = [name for name in self.times() if name in spare and not self.has_time_of_day(name)]
        texts = [
            name
            for name in self.spare("text")
            if self.frame[name].head(50).str.fullmatch(r"\D*(\d\D+)?\d\d(\d\d)?(\D+\d*)?").all()
            and self.frame[name].head(50).str.contains(r"(?:19|20)\d\d|^\w{3}[- ]\d\d$").all()
        ]
        named = sorted(self.named(_PERIOD, spare), key=years.__contains__)
        yield from ({column: name} for name in dict.fromkeys([*texts, *dates, *named]))

    def set(self, key: str, value: Any, because: str) -> None:
        """Give the data set a key, such as ``units.length``."""
        section, _, inner = key.partition(".")
        (self.settings.setdefault(section, {}) if inner else self.settings)[inner or key] = value
        self.reasons[f"data.{self.data}.{key}"] = because

    def transform(self, use: str, because: str, /, **parameters: Any) -> None:
        transforms = self.settings.setdefault("transforms", [])
        self.reasons[f"data.{self.data}.transforms.{len(transforms)}"] = because
        transforms.append({"use": use, **parameters})

    def step(self, name: str, use: str, because: str, /, **parameters: Any) -> None:
        self.steps[name] = {"use": use, "data": self.data, **parameters}
        self.reasons[f"steps.{name}"] = because

    def doubt(self, caveat: Caveat) -> None:
        """Raise a doubt that belongs to no one line of the config."""
        self.reasons[f"data.{self.data}.doubt {len(self.reasons)}"] = caveat

    def line(self, column: str, name: str) -> str:
        """The line of a config that reads that column as ours."""
        return f"columns: {{{column}: {self.quoted(name)}}}"

    def ask(self, column: str, found: str, name: str | None = None) -> None:
        """Refuse, saying what was ``found`` and how to name our column, by the example ``name``."""
        header = self.sample.headers.get(name or "", "HEADER")
        value = f'"{header}"' if set(header) & set("[]{},:#%&*!") else header
        self.refuse(found, f"columns.{column}={value}")

    def refuse(self, found: str, setting: str) -> None:
        """Propose nothing. Say what was ``found``, and a ``setting`` such as would settle it."""
        self.refusals.append(f"{found} Say which, as in: --set {shlex.quote(setting)}")

    def read(self) -> Sample | None:
        """The table as its steps would get it, before any transform. If it cannot be, refuse."""
        settings = {key: value for key, value in self.settings.items() if key != "transforms"}
        try:
            return self.sample.read(list(self.declared.values()), **settings)
        except InputError as error:
            self.refusals.append(f"{error} A key of a data set can be given as --set KEY=VALUE.")
            return None

    def proposal(self, score: float, kind: str, title: str, *sides: "Draft") -> Proposal:
        """``kind`` says what the table was taken for. ``sides`` are other tables that it uses."""
        drafts = (self, *sides)
        reasons = {key: reason for draft in drafts for key, reason in draft.reasons.items()}
        refusals = [refusal for draft in drafts for refusal in draft.refusals]
        return Proposal(
            score=score,
            uses={draft.data: draft.sample for draft in drafts},
            config={
                "title": title,
                "data": {draft.data: draft.settings for draft in drafts},
                "steps": {name: step for draft in drafts for name, step in draft.steps.items()},
            },
            reasons={f"data.{self.data}": f"Taken for {kind}.", **reasons},
            refusal=f"It may be {kind}. " + "\n  ".join(refusals) if refusals else "",
        )


def _kind(cells: pd.Series) -> Kind:
    if isinstance(cells.dtype, pd.DatetimeTZDtype):
        return "time"
    if pd.api.types.is_bool_dtype(cells):
        return "flag"
    return "number" if pd.api.types.is_numeric_dtype(cells) else "text"
