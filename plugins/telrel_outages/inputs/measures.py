"""What is added up in each period: outages, their index, their user-minutes or any column."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Label, column_key, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.indexed_log import index_log
from telrel_outages.inputs.log_columns import OUTAGE_LABELS


@dataclass(frozen=True)
class Measure:
    """Each outage's value, or None where outages are only counted."""

    label: Label
    values: Floats | None = None
    notes: Sequence[str] = ()

    @property
    def noun(self) -> str:
        return "count of outages" if self.values is None else f"total {self.label.text.lower()}"


COUNTED = Measure(OUTAGE_LABELS["outages"])


def measure_of(log: pd.DataFrame, name: str, context: Context) -> Measure:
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
        return _own_index(log, label, context)
    choices = ["count", "outage_index", "user_minutes", *log.select_dtypes("number")]
    raise InputError(
        f'"{name}" is not a column of numbers. Choose from: {listing(dict.fromkeys(choices), 20)}.',
        parameter="measure",
    )


def _own_index(log: pd.DataFrame, label: Label, context: Context) -> Measure:
    stated = context.method_parameters.get("outage_index")
    parameters = stated if isinstance(stated, IndexParameters) else IndexParameters()
    flags = {each.name: _service_flags(log, each.name) for each in parameters.service_columns()}
    values = numbers(index_log(log.assign(**flags), parameters).rows, "outage_index")
    if np.isnan(values).all():
        return Measure(label, values)
    weights = "the default weights" if stated is None else "the weights of `methods.outage_index`"
    note = (
        f"This step indexed the log itself, with {weights}. To take the index of an outage_index "
        "step instead, set `data` to that step's name."
    )
    return Measure(label, values, [note, *parameters.curve_notes()])


def _service_flags(log: pd.DataFrame, name: str) -> pd.Series:
    """Only an outage_index step declares these columns, so without one they may be untyped."""
    key = column_key(name)
    if key in log and (log[key].dtype == "boolean" or log[key].isin([0, 1]).all()):
        return log[key]
    lack = "is not read as yes or no" if key in log else "is not a column of the log"
    mend = f"declare: {{{key}: {{type: flag}}}}" if key in log else f"defaults: {{{key}: false}}"
    raise InputError(
        f'methods.outage_index weighs the service "{name}", which {lack}. Set `data` to an '
        f"outage_index step, or give the data set `{mend}`."
    )
