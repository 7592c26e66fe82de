"""The checks that telrel's own methods pass, for a plugin's author to run on theirs."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from telrel_core.api import calculate
from telrel_core.audit.comparing import changes
from telrel_core.audit.rule_tests import run_tests
from telrel_core.model.errors import InputError
from telrel_core.model.methods import Context, Method, Transform
from telrel_core.model.results import Result
from telrel_core.model.runs import Run, Step
from telrel_core.model.tables import Table
from telrel_core.plugins.loading import PluginSource
from telrel_core.plugins.registry import load_plugins

__all__ = ["check_method", "check_rules", "check_transform"]

T = TypeVar("T")


def check_method(method: Method[Any], sample: pd.DataFrame, /, **settings: Any) -> Step:
    """Raise AssertionError unless the method keeps its side of the contract.

    Its columns and parameters are described. On ``sample``, which is read as a file would be,
    it changes no input, gives the same result twice, and renders in every installed format. No
    rows, and unknown cells, give a result or an InputError. ``settings`` are as for ``calc``;
    with ``by``, the result must not depend on how groups are blocked. Returns the sample's
    step, for the author's own assertions.
    """
    _require(list(_undescribed(method)))
    mutations: list[str] = []
    watched = replace(method, compute=_watching(method.compute, mutations))
    registry = load_plugins().with_method(watched)

    def run_on(frame: pd.DataFrame, what: str, **more: Any) -> Run:
        run = calculate(method.name, frame, settings | more, registry)
        _require([f"on {what}: {failure}\n{failure.traceback}" for failure in run.failures])
        _require(mutations)
        return run

    first = run_on(sample, "the sample")
    step = first.steps[method.name]
    if "rows" in step.tables:
        registry = load_plugins().with_method(watched, is_metric=True)
    if run_on(sample, "the sample").to_dict()["steps"] != first.to_dict()["steps"]:
        _require(["two runs on the sample give different results"])
    if step.by:
        blocked = run_on(sample, "a block for each group", limits={"block_rows": 1})
        moved = (c for c in changes(first.to_dict(), blocked.to_dict()) if c.section == "Figures")
        _require([f"{change.what} depends on how groups are blocked" for change in moved])
    charts = step.result.charts
    _require([f'the chart "{c.title}" has no description' for c in charts if not c.description])
    _check_rendering(first, "the sample", list(registry.formats))
    for what, frame in _awkward_inputs(sample):
        try:
            run = run_on(frame, what)
        except InputError:
            continue
        if what in ("no rows", "unknown cells throughout"):
            _check_rendering(run, what, [name for name in registry.formats if name != "pdf"])
    return step


def check_transform(
    transform: Transform[Any], sample: pd.DataFrame, /, **parameters: Any
) -> pd.DataFrame:
    """Raise AssertionError unless the transform keeps its side of the contract.

    Its columns and parameters are described. On ``sample`` it changes no input, accounts for every
    row, and gives the same rows twice. No rows, and unknown cells, give rows or an InputError. A
    second table among the ``parameters`` is a DataFrame. Returns the sample's rows.
    """
    _require(list(_undescribed(transform)))
    mutations: list[str] = []
    shown = Method[Any](
        name="transformed_rows",
        title="",
        description="",
        compute=lambda frame, *_: Result("The rows.", {"rows": Table(frame)}),
    )
    watched = replace(transform, apply=_watching(transform.apply, mutations))
    registry = load_plugins().with_method(watched)
    registry = registry.with_method(shown)

    def rows_of(frame: pd.DataFrame, what: str) -> pd.DataFrame:
        settings = {"transforms": [{"use": transform.name, **parameters}]}
        try:
            run = calculate(shown.name, frame, settings, registry)
        except InputError as error:
            _require([f"on {what}: {error}"] if error.__cause__ else [])
            raise
        reasons = run.inputs["input"].left_out.frame["reason"]
        unnamed = (reasons == f"dropped by {transform.name}").any()
        _require(mutations + [f"on {what}: it drops rows without naming them"] * bool(unnamed))
        return run.steps[shown.name].tables["rows"].frame

    rows = rows_of(sample, "the sample")
    _require([] if rows.equals(rows_of(sample, "the sample")) else ["two runs give different rows"])
    for what, frame in _awkward_inputs(sample):
        with suppress(InputError):
            rows_of(frame, what)
    return rows


def check_rules(path: str | Path, plugins: Sequence[PluginSource] = ()) -> None:
    """Raise AssertionError unless the YAML rule tests at ``path`` pass, as ``telrel test``."""
    outcomes = list(run_tests(str(path), load_plugins(plugins)))
    _require([] if outcomes else [f"{path} holds no tests"])
    _require([f"{each.origin}: {each.name}: {fault}" for each in outcomes for fault in each.faults])


def _require(faults: list[str]) -> None:
    if faults:
        raise AssertionError("\n".join(faults))


def _undescribed(method: Method[Any] | Transform[Any]) -> Iterator[str]:
    if not (method.title and method.description):
        yield "the method needs a title and a description"
    sides = method.side_inputs.values() if isinstance(method, Method) else ()
    for column in [*method.columns, *(column for side in sides for column in side)]:
        if not column.description:
            yield f'the column "{column.name}" has no description'
    for name, info in method.parameters.model_fields.items():
        if not info.description:
            yield f'the parameter "{name}" has no description'


def _watching(work: Callable[..., T], mutations: list[str]) -> Callable[..., T]:
    def watched(frame: pd.DataFrame, parameters: Any, context: Context) -> T:
        given = {"its input": frame, **context.inputs}
        before = {name: each.copy() for name, each in given.items()}
        result = work(frame, parameters, context)
        mutations.extend(f"it changes {n}" for n in given if not given[n].equals(before[n]))
        return result

    return watched


def _awkward_inputs(sample: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "no rows", sample.head(0)
    yield "one row", sample.head(1)
    yield "unknown cells throughout", pd.DataFrame(None, sample.index, sample.columns)
    for name in sample:
        yield f'an unknown "{name}" throughout', sample.assign(**{name: None})
        holed = sample[name].astype(object).where(pd.RangeIndex(len(sample)) > 0, None)
        yield f'one unknown "{name}"', sample.assign(**{name: holed})


def _check_rendering(run: Run, what: str, formats: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        failures = run.write(folder, formats).failures
    # A format that refuses in plain words, as the PDF does without Pango, is no fault here.
    broken = [failure for failure in failures if failure.message.startswith("The plugin")]
    _require([f"on {what}: {failure}\n{failure.traceback}" for failure in broken])
