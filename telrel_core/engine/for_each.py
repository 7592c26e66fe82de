"""Cutting the inputs to each value of ``report.for_each``."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from telrel_core.config.plan import Plan
from telrel_core.engine.groups import group_names
from telrel_core.engine.inputs import Loaded
from telrel_core.engine.selection import find_column
from telrel_core.model.errors import ConfigError, InputError
from telrel_core.model.results import Caveat
from telrel_core.sql.labels import spelt_as_in

MOST_PARTS = 500


def scoped_inputs(
    plan: Plan, inputs: Mapping[str, Loaded]
) -> Iterator[tuple[dict[str, str], dict[str, Loaded]]]:
    """For each value of ``report.for_each``, the inputs cut to it."""
    wanted = plan.config.report.for_each
    if wanted is None:
        return
    names: dict[str, pd.Series] = {}
    refusal = "there is no data set."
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
        own = pd.Series(group_names(pd.DataFrame(values)), dtype="str")
        if names and not plan.config.exact_labels:
            own = spelt_as_in(own, pd.concat(names.values()))
        names[name] = pd.Series(own.array[codes], frame.index)
    values = sorted({value for each in names.values() for value in each.unique()})
    origin = plan.layers.origin("report", "for_each")
    if not names:
        raise ConfigError(f"{origin}: report.for_each: {refusal}")
    if len(values) > MOST_PARTS:
        raise ConfigError(f"{origin}: {len(values):,} reports are over {MOST_PARTS}. Use by.")
    steps = plan.steps.values()
    read = [ref for step in steps for ref in (step.data, *step.side_data.values())]
    judged = {ref.name for ref in (*read, *plan.rule_data.values()) if not ref.table}
    for value in values:
        yield (
            {wanted: value},
            {
                name: _confined(loaded, wanted, names[name] == value)
                if name in names
                else _shared(loaded, wanted, name in judged)
                for name, loaded in inputs.items()
            },
        )


def _confined(loaded: Loaded, column: str, kept: pd.Series) -> Loaded:
    """Only the rows that are ``kept``, and only what is listed about those."""
    assert loaded.dataset is not None
    whole = loaded.dataset
    elsewhere = pd.MultiIndex.from_arrays(whole.locate(whole.frame.index[~kept]))

    def own(entries: pd.DataFrame) -> pd.DataFrame:
        return entries[~pd.MultiIndex.from_frame(entries[["file", "row"]]).isin(elsewhere)]

    note = f"Only the {kept.sum():,} of its {len(kept):,} rows with this {column} are used."
    dataset = replace(
        whole.merging(pd.Series([]), f"Only this {column}", int((~kept).sum())),
        frame=whole.frame[kept],
        problems=own(whole.problems),
        left_out=own(whole.left_out),
        notes=[note, *whole.notes],
    )
    return replace(loaded, dataset=dataset, rows=int(kept.sum()))


def _shared(loaded: Loaded, column: str, gives_figures: bool) -> Loaded:
    """All rows, in a report that is otherwise confined, and said to be so."""
    assert loaded.dataset is not None
    whole = loaded.dataset
    said = f'"{whole.name}" has no {column}, so all of its rows are used.'
    doubts = [Caveat(said, f"Give it a {column}, as with lookup.")] * gives_figures
    return replace(loaded, dataset=replace(whole, caveats=[*whole.caveats, *doubts]))
