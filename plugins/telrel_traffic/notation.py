"""Parameters as an engineer writes them: a share as 1%, and a time difference as 5:30."""

import re
from typing import Annotated, TypeAlias

from pydantic import BeforeValidator, Field

from telrel_core import or_percent

_CLOCK = r"^([-+]?)(\d\d?):([0-5]\d)$"


def _from_clock(value: object) -> object:
    match = re.match(_CLOCK, value) if isinstance(value, str) else None
    return (int(match[2]) + int(match[3]) / 60) * (-1 if match[1] == "-" else 1) if match else value


Ratio: TypeAlias = Annotated[float, *or_percent(ge=0)]
Share: TypeAlias = Annotated[float, *or_percent(gt=0, le=1)]
Chance: TypeAlias = Annotated[float, *or_percent(gt=0, lt=1)]
Hours: TypeAlias = Annotated[
    float,
    BeforeValidator(
        _from_clock, json_schema_input_type=float | Annotated[str, Field(pattern=_CLOCK)]
    ),
]
