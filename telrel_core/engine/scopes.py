"""Cutting the inputs to each value of ``report.for_each``."""

from collections.abc import Iterator, Mapping

import pandas as pd

from telrel_core.config.plan import Plan
from telrel_core.engine.groups import group_names
from telrel_core.engine.inputs import Loaded
from telrel_core.engine.selection import find_column
from telrel_core.errors import ConfigError, InputError

MOST_PARTS = 500


def scoped_inputs(
    plan: Plan, inputs: Mapping[str, Loaded]
) -> Iterator[tuple[dict[str, str], dict[str, Loaded]]]:
    """For each value of ``report.for_each``, the inputs cut to it."""
    wanted = plan.config.report.for_each
    if wanted is None:
        return
    names, refusal = {}, "there is no data set."
    for name, loaded in inputs.items():
        assert loaded.dataset is not None
        frame = loaded.dataset.frame
        try:
            codes, values = pd.factorize(
                frame[find_column(wanted, frame, loaded.dataset, "")], use_na_sentinel=False
            )
        except InputError as error:
            refusal = str(error)
            continue
        names[name] = pd.Series(pd.array(group_names(pd.DataFrame(values)))[codes], frame.index)
    values = sorted({value for each in names.values() for value in each.unique()})
    origin = plan.layers.origin("report", "for_each")
    if not names:
        raise ConfigError(f"{origin}: report.for_each: {refusal}")
    if len(values) > MOST_PARTS:
        raise ConfigError(f"{origin}: {len(values):,} reports are over {MOST_PARTS}. Use by.")
    for value in values:
        yield (
            {wanted: value},
            {
                name: loaded.confined(wanted, names[name] == value)
                if name in names
                else loaded.shared(wanted)
                for name, loaded in inputs.items()
            },
        )
