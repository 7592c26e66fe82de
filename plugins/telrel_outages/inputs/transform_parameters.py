"""What `merge_outages` and `pair_events` may be told."""

import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from telrel_core import OneOrMore, Parameters

_UNITS = {"s|secs?|seconds?": 1, "m|mins?|minutes?": 60, "h|hrs?|hours?": 3600, "d|days?": 86_400}
_MOST_SECONDS = 366 * 86_400

Word = Annotated[str, BeforeValidator(lambda v: str(v).lower() if isinstance(v, bool) else v)]

DOWN = ["down", "raise", "raised", "set", "alarm", "active", "fault", "problem", "offline"]
UP = ["up", "clear", "cleared", "ok", "normal", "resolved", "restored", "online"]


def _seconds(gap: str) -> int:
    for unit, seconds in _UNITS.items():
        if match := re.fullmatch(rf"(\d*\.?\d+) ?({unit})", gap.strip().lower()):
            return round(float(match[1]) * seconds)
    if gap.strip() == "0":
        return 0
    raise ValueError("give a length of time with its unit, such as 30s, 5min or 2h")


class MergeParameters(Parameters):
    by: OneOrMore[str] = ["element"]
    """The columns that the parts of one outage share. `[]` merges a burst across elements."""
    gap: str = "1min"
    """The longest break within one outage, such as `30s`, `5min` or `2h`."""

    @field_validator("gap")
    @classmethod
    def _is_a_length(cls, gap: str) -> str:
        if _seconds(gap) > _MOST_SECONDS:
            raise ValueError("a break within one outage cannot be over a year")
        return gap

    @property
    def gap_seconds(self) -> int:
        return _seconds(self.gap)


class PairParameters(Parameters):
    key: OneOrMore[str] | None = None
    """The columns that a raise shares with its clear. Without it, `element`, or else `id`."""
    time: str = "time"
    """The column that says when."""
    state: str = "state"
    """The column that says whether it is down or up."""
    down: OneOrMore[Word] = Field(DOWN, min_length=1)
    """The states that begin or continue an outage, in any case."""
    up: OneOrMore[Word] = Field(UP, min_length=1)
    """The states that end one."""

    @model_validator(mode="before")
    @classmethod
    def _defaults_give_way(cls, given: Any) -> Any:
        """`up: active` must not clash with a word that the user never wrote."""
        for stated, other, words in (("down", "up", UP), ("up", "down", DOWN)):
            if isinstance(given, dict) and stated in given and other not in given:
                taken = given[stated] if isinstance(given[stated], list) else [given[stated]]
                lowered = {str(word).lower() for word in taken}
                return {**given, other: [word for word in words if word not in lowered]}
        return given

    @model_validator(mode="after")
    def _no_word_is_both(self) -> Self:
        if both := {word.lower() for word in self.down} & {word.lower() for word in self.up}:
            raise ValueError(f'"{min(both)}" is both down and up')
        return self
