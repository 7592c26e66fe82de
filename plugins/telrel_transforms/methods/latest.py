"""`latest`: one row for each key."""

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Prepared, Transform
from telrel_transforms.formulas.rows_by_key import Codes, last_of_key, runs_backwards
from telrel_transforms.inputs.keys import key_codes
from telrel_transforms.inputs.parameters import LatestParameters
from telrel_transforms.presentation import remarks


def apply(frame: pd.DataFrame, parameters: LatestParameters, context: Context) -> Prepared:
    key = [context.column(frame, name, "key") for name in parameters.key]
    order = [context.column(frame, name, "order") for name in parameters.order]
    keys = key_codes(frame[name] for name in key)
    last = last_of_key(keys, _ranks(frame, order))
    stands = last == np.arange(len(frame))
    if stands.all():
        return Prepared(frame)

    def headers(names: list[str]) -> str:
        return " and ".join(context.headers.get(name, name) for name in names)

    notes = [remarks.superseded(len(frame), stands.sum(), headers(key))]
    if (keys < 0).any():
        notes.append(remarks.keyless((keys < 0).sum(), headers(key)))
    caveats = []
    if not order:
        times = frame.select_dtypes("datetimetz")
        backwards = (n for n in times if runs_backwards(keys, pd.factorize(times[n], sort=True)[0]))
        if name := next(backwards, None):
            caveats.append(remarks.newest_first(headers([name])))
    elif len(doubtful := keys[~stands & frame[order[0]].isna()]):
        caveats.append(remarks.unordered(len(np.unique(doubtful)), headers(order[:1])))
    merged = pd.Series(frame.index[last[~stands]], frame.index[~stands])
    return Prepared(frame[stands], notes=notes, caveats=caveats, merged_into=merged)


def _ranks(frame: pd.DataFrame, order: list[str]) -> Codes:
    """Each row's place by the ``order`` columns, in which an unknown comes first."""
    ranks = np.zeros(len(frame), np.intp)
    for name in order:
        if frame[name].dtype == "str" and frame[name].notna().any():
            raise InputError(
                f'"{name}" is not all times or all numbers, so it gives no order. Say which, as '
                f"in declare: {{{name}: {{type: time}}}}, and its bad cells will be listed.",
                parameter="order",
            )
        places, distinct = pd.factorize(frame[name], sort=True)
        ranks = pd.factorize(ranks * (len(distinct) + 1) + places, sort=True)[0]
    return ranks


LATEST = Transform(
    name="latest",
    title="Latest row of each",
    description="Keeps one row for each key, such as the last state of a ticket.",
    parameters=LatestParameters,
    apply=apply,
)
