"""How a method declares the columns of its input."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Literal, get_args

from telrel_core.model.errors import require_lists

ColumnType = Literal["text", "id", "number", "integer", "flag", "time", "period", "duration"]


@dataclass(frozen=True)
class Column:
    """One column that a method reads. The reader finds, parses and checks it.

    ========== ===========================================================================
    type       what the method gets
    ========== ===========================================================================
    text, id   ``str``, trimmed; NaN where blank
    number     ``float64``; NaN where unknown
    integer    the same, and a fraction is a problem
    duration   ``float64`` in ``unit`` (minutes, if none is given)
    flag       ``boolean``; False where blank, NA where unknown
    time       ``datetime64[us]`` in the config's time zone, joined from two cells if need be
    period     a pandas period dtype, or ``Int64`` where periods are merely numbered 1, 2, 3
    ========== ===========================================================================

    An optional column that the file lacks is absent from the method's frame.
    """

    name: str
    type: ColumnType
    description: str
    _: KW_ONLY
    required: bool = False
    """Refuse a file without this column. Single cells may still be unknown."""
    unit: str = ""
    """A unit of time, or ``fraction``, is converted to from the unit that a header states.

    ``count`` is for a number that may be an estimate, but in which 1.234 means a thousand or so.
    """
    aliases: Sequence[str] = ()
    """Other headers that mean this column. A time also answers to each with "date" or "time"."""
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    """A bound that the value must exceed."""
    not_before: str | None = None
    """The time column that this one cannot precede."""
    ordinal: bool = False
    """A time that only puts rows in order. Periods and plain numbers will do for it too.

    Periods arrive as their first moments, and numbers as ``float64``.
    """
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The allowed values of a text column, each with its other spellings."""
    blank: float | str | None = None
    """What a blank cell or an absent column means to a rule. "Unknown" stays unknown."""
    infinite: bool = False
    """Let -inf and inf through, where they are readings, as of a link with no light."""
    percent_to: str | None = None
    """Another declared column, which takes those of this one's cells that are percentages."""

    def __post_init__(self) -> None:
        require_lists(self, "aliases")
        if self.type not in get_args(ColumnType):
            types = ", ".join(get_args(ColumnType))
            raise ValueError(f'the type of the column "{self.name}" must be one of {types}')


@lru_cache(maxsize=4096)
def column_key(header: str) -> str:
    """The name under which a header is matched, and under which an undeclared one passes through.

    >>> column_key(" Demand Loss (MW)"), column_key("startTime"), column_key("DS3s")
    ('demand_loss_mw', 'start_time', 'ds3s')
    """
    text = unicodedata.normalize("NFKC", str(header))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", text).lower()
    # Combining marks belong to their letter, though the pattern \w does not take them.
    kept = (c if c.isalnum() or unicodedata.category(c)[0] == "M" else " " for c in text)
    return "_".join("".join(kept).split())


def squeezed(text: str) -> str:
    """The same with no gaps at all, so that "Real-Time" matches "realtime"."""
    return column_key(text).replace("_", "")
