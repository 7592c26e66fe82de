"""What is added up in each period: outages, their index, their user-minutes or any column."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import InputError, Label, column_key, counted, format_value, listing
from telrel_outages.cells import numbers
from telrel_outages.index_parameters import IndexParameters
from telrel_outages.labels import OUTAGE_LABELS
from telrel_outages.outage_index import index_log
from telrel_outages.weights import Floats


@dataclass(frozen=True)
class Measure:
    """Each outage's value, or None where outages are only counted."""

    label: Label
    values: Floats | None = None
    notes: Sequence[str] = ()

    @property
    def noun(self) -> str:
        return "count of outages" if self.values is None else f"total {self.label.text.lower()}"

    def amount(self, total: float) -> str:
        """A period's figure, for a sentence."""
        if self.values is None:
            return counted(total, "outage")
        return f"a {self.noun} of {about(total)}"


COUNTED = Measure(OUTAGE_LABELS["outages"])


def about(number: float) -> str:
    """A number to the precision of speech.

    >>> about(51.0), about(17.889), about(0.4167), about(12345.6)
    ('51', '17.9', '0.42', '12,346')
    """
    if not np.isfinite(number) or abs(number) < 1:
        return format_value(float(f"{number:.2g}"))
    return format_value(round(number, 1 if abs(number) < 1000 else 0))


def measure_of(log: pd.DataFrame, name: str) -> Measure:
    """The column of that name. The index and user-minutes are worked out if the log lacks them."""
    key = column_key(name)
    if key == "count":
        return COUNTED
    label = OUTAGE_LABELS.get(key) or Label(key.replace("_", " ").capitalize())
    if key in log and pd.api.types.is_numeric_dtype(log[key]):
        values = numbers(log, key)
        if (wrong := (values < 0) | np.isinf(values)).any():
            message = "A measure must be a number of 0 or more. Mend it, or leave it blank."
            raise InputError(message, rows=log.index[wrong], column=key)
        return Measure(label, values)
    if key == "user_minutes":
        return Measure(label, numbers(log, "users") * numbers(log, "duration_minutes"))
    if key == "outage_index":
        indexed = index_log(log, IndexParameters())
        values = numbers(indexed.rows, key)
        advice = "For an index with your own weights, set `data` to an outage_index step."
        notes = [f"{indexed.notes[0]} {advice}"] if not np.isnan(values).all() else []
        return Measure(label, values, notes)
    choices = ["count", "outage_index", "user_minutes", *log.select_dtypes("number")]
    raise InputError(
        f'"{name}" is not a column of numbers. Choose from: {listing(dict.fromkeys(choices), 20)}.',
        parameter="measure",
    )
