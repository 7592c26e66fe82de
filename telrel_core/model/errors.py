"""Errors that a user can mend. The command line prints them and exits with code 2."""

from collections.abc import Hashable, Iterable
from difflib import get_close_matches
from itertools import islice
from typing import Any


class TelrelError(Exception):
    """A refusal whose message says where, what, and the mend."""


class TelrelWarning(UserWarning):
    """Something that a user should know, which stops nothing. The command line prints it."""


class ConfigError(TelrelError):
    """One or more faults in a config, a line each."""

    def __init__(self, *faults: str) -> None:
        super().__init__("\n".join(dict.fromkeys(faults)))


class InputError(TelrelError):
    """Data that cannot be worked with.

    A method passes the index labels of the offending ``rows`` and their ``column``, or the
    ``parameter`` to change. The engine turns those into a file and a row or line.
    """

    def __init__(
        self,
        message: str,
        rows: Iterable[Hashable] = (),
        column: str | None = None,
        parameter: str | None = None,
    ) -> None:
        super().__init__(message)
        self.rows = list(row_labels(rows))
        self.column = column
        self.parameter = parameter


def row_labels(rows: Any) -> Any:
    """Index labels, from themselves or from a boolean Series."""
    if str(getattr(rows, "dtype", "")) not in ("bool", "boolean"):
        return rows
    if not hasattr(rows, "loc"):
        raise TypeError("rows are index labels or a boolean Series: pass frame.index[mask]")
    return rows.index[rows.to_numpy(bool, na_value=False)]


def require_lists(owner: object, *names: str) -> None:
    """One string where a list belongs would be taken letter by letter."""
    for name in names:
        if isinstance(getattr(owner, name), str):
            raise TypeError(f"{type(owner).__name__}.{name} is a list, not one string")


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that ``word`` most resembles, if any does."""
    spellings = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists them.

    >>> suggest("colour", ["color", "size"])
    'Did you mean "color"?'
    """
    names = list(known)
    if match := nearest(word, names):
        return f'Did you mean "{match}"?'
    return f"Choose from: {listing(names, 40)}." if names else "There are none to choose from."


def listing(items: Iterable[object], most: int = 5) -> str:
    """The first few items, and how many more there are.

    >>> listing("abcd", 2)
    'a, b and 2 more'
    """
    remaining = iter(items)
    shown = ", ".join(map(str, islice(remaining, most)))
    more = sum(1 for _ in remaining)
    return f"{shown} and {more:,} more" if more else shown
