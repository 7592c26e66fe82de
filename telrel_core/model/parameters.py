"""The base of every validated group of settings."""

import inspect
import re
import sys
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator
from pydantic_core import CoreSchema, core_schema

from telrel_core.model.columns import squeezed

T = TypeVar("T")

_PERCENT = r"^(\d*\.?\d+) ?%$"


def _ease_reading_docstrings(module: str) -> None:
    """Before Python 3.13, pydantic asks ``inspect`` for the module of each frame on the stack.

    For a file that it has not met, that resolves the path of every module that is loaded.
    """
    if sys.version_info < (3, 13):
        for name in (module, *(n for n in list(sys.modules) if n.startswith("pydantic._internal"))):
            if file := getattr(sys.modules.get(name), "__file__", None):
                inspect.modulesbyfile[file] = name


_ease_reading_docstrings(__name__)


class Parameters(BaseModel):
    """A method's parameters. Describe each with ``Field(description=...)`` or a docstring.

    A parameter whose default is a plain ``dict`` is merged with what the user gives, by key.
    """

    model_config = ConfigDict(
        extra="forbid",
        defer_build=True,
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        validate_by_name=True,
        serialize_by_alias=True,
    )

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        _ease_reading_docstrings(cls.__module__)

    @field_validator("*", mode="before")
    @classmethod
    def _choice_in_any_spelling(cls, value: Any, info: ValidationInfo) -> Any:
        """``Holt-Winters`` is ``holt_winters``."""
        if not isinstance(value, str):
            return value
        kind = cls.model_fields[str(info.field_name)].annotation
        literals = [each for each in (kind, *get_args(kind)) if get_origin(each) is Literal]
        choices = [c for each in literals for c in get_args(each) if isinstance(c, str)]
        alike = [choice for choice in choices if squeezed(choice) == squeezed(value) != ""]
        return alike[0] if len(alike) == 1 else value


def or_percent(**bounds: Any) -> tuple[object, ...]:
    """A fraction that may be written as ``2%`` too: ``Annotated[float, *or_percent(gt=0)]``."""

    def read(value: object) -> object:
        match = re.match(_PERCENT, value) if isinstance(value, str) else None
        # Dividing by 100 would make 0.7% differ from 0.007.
        return float(f"{match[1]}e-2") if match else value

    either = Annotated[str, Field(pattern=_PERCENT)] | Annotated[float, Field(**bounds)]
    return Field(**bounds), BeforeValidator(read, json_schema_input_type=either)


class _BracketsOptional:
    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        many = handler(source)
        return core_schema.no_info_before_validator_function(
            lambda value: value if isinstance(value, list | tuple | set) else [value],
            many,
            json_schema_input_schema=core_schema.union_schema([many["items_schema"], many]),
        )


OneOrMore = Annotated[list[T], _BracketsOptional()]
"""A list that, with one item, may be written without its brackets: ``OneOrMore[str]``."""
Names = OneOrMore[str]
Sql = Annotated[str, BeforeValidator(lambda v: str(v).lower() if isinstance(v, bool) else v)]


class Limits(Parameters):
    """Bounds past which telrel refuses, rather than exhaust the machine."""

    unpacked_mb: int = Field(1024, gt=0)
    """Size of a gzip, workbook or Parquet file once unpacked, in megabytes."""
    sheet_cells: int = Field(50_000_000, gt=0)
    """Rows times columns of a worksheet, up to its farthest cell."""
    periods: int = Field(2000, gt=0)
    """Periods from the first row of a data set to the last."""
    horizon: int = Field(10_000, gt=0)
    """Steps that a forecast may look ahead."""
    expression_seconds: float = Field(60, gt=0)
    """Time for evaluating the rules of one table, or one `where`."""
    expression_mb: int = Field(2048, ge=32)
    """Memory for the same, in megabytes."""
    block_rows: int = Field(500_000, gt=0)
    """Rows, in whole groups, that one task of a grouped step takes."""
    table_rows: int = Field(250_000, gt=0)
    """Rows above which a table joined from several blocks is kept as Parquet."""
