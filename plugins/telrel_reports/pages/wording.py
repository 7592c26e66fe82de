"""Small turns of phrase that several parts of the pages share."""

from collections.abc import Sequence


def in_a_row(words: Sequence[str], last: str = "and") -> str:
    """Words as a list in a sentence.

    >>> in_a_row(["a", "b", "c"]), in_a_row(["a"]), in_a_row([])
    ('a, b and c', 'a', '')
    """
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def quoted(names: Sequence[str], last: str = "and") -> str:
    return in_a_row([f"“{name}”" for name in names], last)
