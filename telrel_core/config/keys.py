"""The keys of a config."""

import re
from datetime import date, datetime
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from telrel_core.model.columns import Column, ColumnType
from telrel_core.model.errors import nearest
from telrel_core.model.methods import StepSettings
from telrel_core.model.parameters import Limits, Names, OneOrMore, Parameters, Sql
from telrel_core.model.report_settings import ReportSettings


def _known_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        example = nearest(name, available_timezones()) or "America/New_York"
        if example.lower() == name.lower():
            return example
        raise ValueError(f'"{name}" is no time zone. Use an IANA name: "{example}"?') from None


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f'"{name}" is no encoding. Try utf-8, utf-16 or cp1252') from None
    return name


def _separator(text: str) -> str:
    character = "\t" if text in ("tab", "\\t") else text
    if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
        raise ValueError('must be one character, such as ";", or the word tab')
    return character


def _without_password(url: str) -> str:
    if re.search(r"(?i)://[^/@:]*:(?!\$\{\w+\}@).+@|(password|pwd)(=|%3D)(?!\$\{)", url):
        raise ValueError(
            "holds a password, which would be copied into the report. Write ${NAME} in its "
            "place, and set NAME in the environment"
        )
    return url


def _plain_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w -]*", name):
        raise ValueError("a name may hold only letters, digits, spaces, - and _")
    return name


def _as_text(value: object) -> object:
    """Keep pydantic from taking a bare year for seconds since 1970."""
    if isinstance(value, int | float) or (isinstance(value, str) and "-" not in value[1:]):
        raise ValueError("must be a date, such as 2025-12-31")
    return value


Zone = Annotated[str, AfterValidator(_known_zone)]
Name = Annotated[str, AfterValidator(_plain_name)]
Day = Annotated[date, BeforeValidator(_as_text)]
Threshold = Annotated[int | float | str, Field(union_mode="left_to_right")]


class DeclaredColumn(Parameters):
    """A column that rules need and no method reads."""

    type: ColumnType
    """How its cells are read."""
    description: str = ""
    """What it holds."""
    required: bool = False
    """Refuse a file without it."""
    unit: str = ""
    """Its unit."""
    aliases: Names = []
    """Other headers that mean it."""
    minimum: float | None = None
    """A lower value is a problem."""
    maximum: float | None = None
    """A higher value is a problem."""
    not_before: str | None = None
    """The time column that it cannot precede."""
    choices: dict[str, Names] = {}
    """The allowed values, each with its other spellings."""
    blank: float | str | None = None
    """What a blank cell or an absent column means to a rule. By default it is unknown."""

    def column(self, name: str) -> Column:
        return Column(name, **self.model_dump())


class TransformSettings(Parameters):
    """One use of a transform. Any other key is one of its parameters."""

    model_config = ConfigDict(extra="allow")

    use: str
    """The transform."""


class DataSet(Parameters):
    """Where a table comes from, and whatever its files leave in doubt."""

    path: Names = []
    """A file, a glob, a folder of Parquet files, or a list of these."""
    url: Annotated[str, AfterValidator(_without_password)] | None = None
    """A SQLAlchemy database URL, with `${NAME}` for a secret in the environment."""
    query: str | None = None
    """The SELECT to run at `url`."""
    kind: str | None = None
    """A kind of source that a plugin provides."""
    options: dict[str, Any] = {}
    """Handed to that `kind`, with each `${NAME}` filled in."""
    columns: dict[str, Names] = {}
    """Ours: theirs, where a header is not known. Two headers give a date and a time."""
    sheet: Names = []
    """The worksheet, or several to join. By default, the one whose headers fit."""
    header_row: int | None = Field(None, ge=1)
    """The row of the headers. By default it is found."""
    periods_across: bool | str = True
    """Where headers are periods: the column that their cells are, or `false` to leave them be."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    """Such as `cp1252`. By default it is detected."""
    separator: Annotated[str, AfterValidator(_separator)] | None = None
    """The character between cells, or `tab`. By default it is detected."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where `1.234` could be read either way."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of a date's parts, where `03/04/2025` could be read either way."""
    timezone: Zone | None = None
    """The zone of this data set's times that carry none. By default, the config's."""
    zones: dict[str, Zone] = {}
    """Names in a zone column, with what they mean: `{IST: Asia/Kolkata}`."""
    doubled_hour: Literal["first", "second"] | None = None
    """Which is meant when clocks go back. By default the first, listed as a problem."""
    units: dict[str, str] = {}
    """By column, the unit that its cells are in: `{duration_minutes: hours}`."""
    defaults: dict[str, bool | int | float | str] = {}
    """By column, the value of a blank cell or of a column that is absent."""
    read_as: Names = []
    """Methods whose columns are read even if no step uses them, for the sake of rules."""
    declare: dict[str, DeclaredColumn] = {}
    """Further columns, with their types, for the sake of rules."""
    transforms: OneOrMore[TransformSettings] = []
    """Changes to the rows, in order, before any step or rule: `{use: NAME, ...}`."""
    caveats: Names = []
    """Doubts about this data, as sentences, to stand beside every headline that rests on it."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(map(bool, (self.path, self.url, self.kind))) > 1:
            raise ValueError("takes one of path, url and kind. Remove the others with null")
        if bool(self.url) != bool(self.query):
            raise ValueError("url and query go together. Give both")
        return self


class _InForce(Parameters):
    from_: Day | None = Field(None, alias="from")
    """The first day on which it is in force."""
    until: Day | None = None
    """The last such day."""

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.from_ and self.until and self.until < self.from_:
            raise ValueError("until is before from, so the rule is never in force")
        return self


class Deadline(_InForce):
    """Something that must be done in time for each row that a rule matches."""

    due: Sql
    """A SQL expression for the last moment that is on time."""
    done: Sql | None = None
    """The column that says when it was done. Without it, the state is `not recorded`."""
    title: str | None = None
    """What must be done."""
    when: Sql = "true"
    """Which of the rule's rows owe it."""
    waits: Sql = "false"
    """While this is true the clock has not started, and it is `not yet due`."""
    citation: str = ""
    """Its own paragraph. By default, the rule's."""
    missed: Literal["warn", "fail"] = "fail"
    """What a missed one does to the status."""
    items: dict[str, Sql] = {}
    """What the filing must hold, by heading, for a worksheet. `""` is a blank to fill by hand."""


class Rule(_InForce):
    """A test of each row of a table."""

    data: str
    """A data set, a metric step, or `step.table`."""
    when: Sql
    """A SQL expression. True is a finding; unknown is an undetermined one."""
    severity: Literal["info", "warn", "fail"] = "warn"
    """How much a finding matters."""
    title: str | None = None
    """A heading for the rule."""
    message: str | None = None
    """What a finding says. `{name}` or `{name:,.1f}` inserts a column, value or threshold."""
    citation: str = ""
    """The paragraph or policy that the rule comes from."""
    thresholds: dict[str, Threshold] = {}
    """Named constants, which a later layer can change one at a time."""
    values: dict[str, Sql] = {}
    """Named expressions, such as a due time. Each finding holds them, and `when` may use them."""
    show: Names | None = None
    """The columns and values that pages print beside a finding."""
    labels: dict[str, str] = {}
    """Headings for those."""
    id: Names = []
    """The columns that name a row. By default `id`, the group and period, or the row number."""
    at: str | None = None
    """The column that dates a row. By default, the table's leading time or period column."""
    waive: dict[str, Annotated[str, Field(pattern=r"\S")]] = {}
    """By a row's id, the reason for which its finding does not count."""
    deadlines: dict[Annotated[str, Field(pattern=r"^[^\W\d][\w -]*$")], Deadline] = {}
    """By name, what must be done in time for each row that matches."""
    findings: Literal["all", "missed"] = "all"
    """With `missed`, only a row that missed a deadline is a finding, of this rule's severity."""

    @model_validator(mode="after")
    def _has_deadlines_to_miss(self) -> Self:
        if self.findings == "missed" and not self.deadlines:
            raise ValueError("findings is missed, but it has no deadlines")
        return self


class FromTo(Parameters):
    """A reporting period of any length."""

    from_: str = Field(alias="from")
    """Its first day or period."""
    to: str
    """Its last, which is included whole."""


class PluginSettings(Parameters):
    """Which installed plugins take part."""

    disable: Names = []
    """Plugins to leave out, or single things of theirs as `plugin.name`."""


class Config(Parameters):
    """A telrel config."""

    extends: Names = []
    """Configs to build on. A later one wins, then this file, then `--set`."""
    title: str = "Reliability report"
    """The report's title."""
    operator: str = ""
    """Whose network it is."""
    period: str = ""
    """A label for the first page. By default the reporting period, or the data's span."""
    reporting_period: str | FromTo | None = None
    """What the report is about: `2025Q4`, `2025-11`, `2025`, `last quarter`, or `{from, to}`."""
    timezone: Zone = "UTC"
    """For times that carry no zone, for periods, and for showing times."""
    as_of: Annotated[datetime, BeforeValidator(_as_text)] | None = None
    """The time at which rules judge what is overdue. By default, the time of the run."""
    proposed: bool = False
    """Says on the first page that telrel guessed this config. Remove it once you have checked."""
    exact_labels: bool = False
    """Makes case and spacing count where an expression or `for_each` compares labels."""
    data: dict[Name, DataSet] = {}
    """Data sets by name. A bare path will do for one."""
    methods: dict[str, dict[str, Any]] = {}
    """By method, parameters for every step that uses it."""
    steps: dict[Name, StepSettings] = {}
    """Steps by name."""
    thresholds: dict[str, Threshold] = {}
    """Named constants that all rules share."""
    definitions: dict[str, Sql] = {}
    """Named SQL expressions that all rules share."""
    rules: dict[str, Rule] = {}
    """Rules by name."""
    notices: dict[str, str] = {}
    """By heading, statements that are printed with the findings."""
    report: ReportSettings = ReportSettings()
    """What is written, and how it looks."""
    limits: Limits = Limits()
    """Bounds on size, time and memory."""
    plugins: PluginSettings = PluginSettings()
    """`disable`: plugins to leave out, or single things of theirs as `plugin.name`."""
