"""How a plugin proposes a config for files that come with none."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from telrel_core.model.columns import Column, column_key

_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae"})


@dataclass(frozen=True)
class Words:
    """Words to look for in a header or a cell, whatever their case and accents.

    A ``*`` stands for the rest of a word, and ``_`` joins the words of a phrase.

    >>> start = Words("debut *beginn went_down")
    >>> [start.are_in(text) for text in ("Date de début", "Störungsbeginn", "Went up")]
    [True, True, False]
    """

    text: str

    def are_in(self, text: object) -> bool:
        return bool(self._pattern.search(f"_{_folded(column_key(str(text)))}_"))

    def spell(self, text: object) -> bool:
        """Whether one of them is the whole text."""
        return bool(self._pattern.fullmatch(f"_{_folded(column_key(str(text)))}_"))

    def __or__(self, other: "Words") -> "Words":
        return Words(f"{self.text} {other.text}")

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        words = (re.escape(word).replace(r"\*", "[^_]*") for word in _folded(self.text).split())
        return re.compile(f"_(?:{'|'.join(words) or '(?!)'})_")


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@dataclass(frozen=True, kw_only=True, eq=False)
class Sample:
    """A table that needs a config: one file, or several with the same headers."""

    name: str
    """The files, as a message should call them."""
    frame: pd.DataFrame
    """All of its rows. A column that was not asked for has the type of nearly all of its cells."""
    headers: Mapping[str, str]
    """What the file calls each column of the frame."""
    problems: pd.DataFrame
    """The cells that could not be read as asked: file, row, column, value, reason."""
    dated_by: Mapping[str, str] = field(default_factory=dict)
    """For a column of clock times, the column of dates with which the frame has joined it."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By column that was asked for, the unit that the file states."""
    stated: Mapping[str, Any] = field(default_factory=dict)
    """The keys of its data set that the user gave with ``--set``. They win over any guess."""
    _read: Callable[[Sequence[Column], Mapping[str, Any]], "Sample"] = field(repr=False)
    _recognise: Callable[[Sequence[Column]], dict[str, str]] = field(repr=False)

    def read(self, declared: Sequence[Column], /, **settings: Any) -> "Sample":
        """The table as a method with these columns would get it, under a data set's ``settings``.

        No column is required. Where the order of dates or the decimal mark is in doubt, one is
        taken, since the run will ask. Raises InputError if it cannot be read in this way.
        """
        return self._read(declared, settings)

    def recognised(self, declared: Sequence[Column]) -> dict[str, str]:
        """For each column whose header the reader knows, which of these it would be."""
        return self._recognise(declared)


@dataclass(frozen=True, kw_only=True, eq=False)
class Proposal:
    """A part of a config, and the reason for each guess in it."""

    score: float
    """From 0 to 1, how sure it is that the table is of its kind. The surest recipe is followed."""
    uses: Mapping[str, Sample] = field(default_factory=dict)
    """By the name of its data set, each table that it takes, its own first. Paths are filled in."""
    config: Mapping[str, Any] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)
    """By dotted key, such as ``data.log.transforms.0``, the comment to put above it.

    A guess that the file could not confirm is a ``Caveat``, which the report repeats.
    """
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
