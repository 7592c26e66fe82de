"""How a plugin proposes a config for files that come with none."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from telrel_core.model.columns import Column


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    """A table that needs a config: one file, or several with the same headers."""

    name: str
    """The files, as a message should call them."""
    frame: pd.DataFrame
    """All of its rows. A column that was not asked for is typed only if every cell agrees."""
    headers: Mapping[str, str]
    """What the file calls each column of the frame."""
    problems: pd.DataFrame
    """The cells that could not be read as asked: file, row, column, value, reason."""
    _read: Callable[[Sequence[Column], Mapping[str, Any]], "Sample"] = field(repr=False)

    def read(self, declared: Sequence[Column], /, **settings: Any) -> "Sample":
        """The table as a method with these columns would get it, under a data set's ``settings``.

        No column is required. Where the order of dates or the decimal mark is in doubt, one is
        taken, since the run will ask. Raises InputError if it cannot be read in this way.
        """
        return self._read(declared, settings)


@dataclass(frozen=True, kw_only=True, eq=False)
class Proposal:
    """A part of a config, and the reason for each guess in it."""

    score: float
    """From 0 to 1, how sure it is that the table is of its kind. The surest recipe is followed."""
    uses: Mapping[str, Sample] = field(default_factory=dict)
    """By the name of its data set, each table that it takes. Their paths are filled in."""
    config: Mapping[str, Any] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)
    """By dotted key, such as ``data.log.transforms.0``, the comment to put above it."""
    refusal: str = ""
    """In place of a config: what was found, and which line to write."""


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Recognises one kind of table, and proposes the steps that it can feed.

    ``propose`` gets a table and the others that were given, which it may take as well. It returns
    None for a table that is not of its kind.
    """

    name: str
    description: str
    """The kind of table and what it needs, as in "an outage log, with a start"."""
    propose: Callable[[Sample, Sequence[Sample]], Proposal | None]
