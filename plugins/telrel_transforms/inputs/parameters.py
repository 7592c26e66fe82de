"""What each transform may be told."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from telrel_core import OneOrMore, Parameters


def _as_sql(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


class LatestParameters(Parameters):
    key: OneOrMore[str] = Field(["id"], min_length=1)
    """The column, or columns, that the rows of one thing share."""
    order: OneOrMore[str] = []
    """Times or numbers that tell which row is the latest. Without it, the last in the file."""


class LookupParameters(Parameters):
    source: str = Field(alias="from", min_length=1)
    """The data set whose columns are added."""
    key: str | list[str] | dict[str, str] = Field(min_length=1)
    """The column, or columns, that both tables have; or `{ours: theirs}`."""
    columns: OneOrMore[str] | None = None
    """The columns to add. Without it, all."""

    @property
    def pairs(self) -> dict[str, str]:
        """Their name for each of our key columns."""
        if isinstance(self.key, dict):
            return self.key
        return {name: name for name in ([self.key] if isinstance(self.key, str) else self.key)}


class DeriveParameters(Parameters):
    columns: dict[str, Annotated[str, BeforeValidator(_as_sql)]] = Field(min_length=1)
    """For each column to make or replace, its SQL. Each may use those before it."""
