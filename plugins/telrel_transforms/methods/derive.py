"""`derive`: computed columns."""

from contextlib import suppress

import pandas as pd

from telrel_core import Context, InputError, Prepared, Transform, column_key
from telrel_transforms.inputs.parameters import DeriveParameters
from telrel_transforms.presentation import remarks


def apply(frame: pd.DataFrame, parameters: DeriveParameters, context: Context) -> Prepared:
    assert context.evaluate is not None
    unknown, caveats = {}, []
    for written, expression in parameters.columns.items():
        name = column_key(written)
        with suppress(InputError):
            name = context.column(frame, written, "columns")
        try:
            values = _plain(context.evaluate(expression, frame))
        except ValueError as error:
            raise InputError(str(error), parameter=f"columns.{written}") from None
        # A cell that was blank, and still is, has not become unknown.
        was_blank = frame[name].isna() if name in frame else False
        unknown[name] = frame.index[values.isna() & ~pd.Series(was_blank, frame.index)]
        frame = frame.assign(**{name: values})
        if len(frame) and values.isna().all() and expression.strip().lower() != "null":
            caveats.append(remarks.blank_throughout(name))
    return Prepared(frame, caveats=caveats, unknown=unknown)


def _plain(values: pd.Series) -> pd.Series:
    """SQL has types that no column does."""
    match pd.api.types.infer_dtype(values) if values.dtype == object else "":
        case "decimal":
            return values.astype("float64")
        case "date" | "time" | "empty":
            return values.astype("str")
        case "":
            return values
    raise ValueError(
        "this must give a number, a time, text, or true or false. For a length of time, use "
        "minutes_between(earlier, later)."
    )


DERIVE = Transform(
    name="derive",
    title="Columns computed",
    description="Makes or replaces columns, each from a SQL expression over the row.",
    parameters=DeriveParameters,
    makes=lambda parameters: list(parameters.columns),
    apply=apply,
)
