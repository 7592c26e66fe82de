"""Text, choices among words, and yes or no."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import Distinct, normalised
from telrel_core.intake.cells import Cells, Parsed
from telrel_core.model.columns import Column, squeezed

YES = {"yes", "y", "true", "t", "x", "1", "1.0", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai"}
NO = {"no", "n", "false", "f", "0", "0.0", "nein", "nej", "non", "falsch", "faux"}


def read_text(cells: Cells) -> Parsed:
    text = normalised(cells.text, "NFC")
    if pc.any(pc.starts_with(text, '="')).as_py():
        # The form in which exports keep a worksheet from dropping leading zeros.
        text = pc.replace_substring_regex(text, '^="(.*)"$', r"\1")
    return Parsed(as_strings(text))


def read_choices(cells: Cells, column: Column) -> Parsed:
    spellings = {
        squeezed(spelling): choice
        for choice, others in column.choices.items()
        for spelling in (*others, choice)
    }
    encoded = pc.dictionary_encode(cells.text)
    chosen = [spellings.get(squeezed(text)) for text in encoded.dictionary.to_pylist()]
    return Parsed(as_strings(pa.array(chosen, pa.large_string()).take(encoded.indices)))


def read_flags(cells: Cells) -> Parsed:
    """A blank is no, as in a column where only the affected rows are ticked."""

    def flag(text: str) -> float:
        word = text.lower()
        return 1 if word in YES else 0 if word in NO else -1

    flags = Distinct.of(normalised(cells.text)).each(flag, blank=0, dtype="int8")
    return Parsed(pd.arrays.BooleanArray(flags == 1, flags < 0))


def as_strings(text: pa.Array) -> pd.api.extensions.ExtensionArray:
    return pd.array(text.cast(pa.large_string()), dtype="str")
