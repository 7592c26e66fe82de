"""Placing a data set's rows in time, and leaving out those after the reporting period."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core.config.plan import Plan
from telrel_core.engine.needs import root_of, steps_reading
from telrel_core.engine.transforming import prepared
from telrel_core.intake.dataset import Dataset
from telrel_core.model.columns import Column, column_key
from telrel_core.model.coverage import TICK, Coverage, extents_of
from telrel_core.model.formatting import format_value
from telrel_core.model.methods import Context
from telrel_core.model.reporting_period import ReportingPeriod
from telrel_core.model.results import Caveat, Prepared, RowIssue

_DATING_NAMES = ("start", "time", "timestamp", "date", "period", "quarter", "month", "week")


def within_period(
    dataset: Dataset, plan: Plan, columns_of: Mapping[str, Sequence[Column]], context: Context
) -> tuple[Dataset, Coverage]:
    period = context.reporting_period
    steps = steps_reading(dataset.name, plan)
    rules = [name for name, ref in plan.rule_data.items() if root_of(ref, plan) == dataset.name]
    # A second table may well speak of the future: planned work, or a driver's forecast.
    if period is None or not (steps or rules):
        return dataset, Coverage(extents_of(dataset.frame), closes=period and period.closes)

    times = dated_columns(dataset.frame)
    names = map(
        column_key, _dating_names(dataset.name, [columns_of[s.name] for s in steps], rules, plan)
    )
    if (column := next((name for name in names if name in times), None)) is None:
        doubt = f"Nothing says when each row of {dataset.name} happened, so all of them are judged."
        doubts = [Caveat(doubt, "Name the column as a rule's at.")] * bool(times and not steps)
        dataset = replace(dataset, caveats=[*dataset.caveats, *doubts])
        return dataset, Coverage(extents_of(dataset.frame), closes=period.closes)

    dates = dataset.frame[column]
    later = period.after(dates)
    for plans in filter(None, (step.method.plans for step in steps)):
        later = later & ~np.asarray(plans(dataset.frame), bool)
    caveats = list(_doubts(dataset.name, dates, bool(later.any()), period, context.as_of))

    def cut(frame: pd.DataFrame, _: Context) -> Prepared:
        issue = RowIssue(frame.index[later], "is after the reporting period", column)
        return Prepared(frame[~later], [issue], caveats=caveats)

    dataset = prepared(dataset, cut, context, f"Up to the end of {period.label}")
    whole, closes = extents_of(dataset.frame), period.closes
    if not later.any():
        # Time that is still to come is not time in which nothing happened.
        known = [context.as_of, *([whole[column].last + TICK] if column in whole else [])]
        closes = min(closes, max(known))
    coverage = Coverage(whole, closes=closes, runs_on=bool(later.any()))
    return replace(dataset, dated_by=column), coverage


def dated_columns(frame: pd.DataFrame) -> list[str]:
    kinds = frame.dtypes.items()
    return [name for name, kind in kinds if isinstance(kind, pd.DatetimeTZDtype | pd.PeriodDtype)]


def _dating_names(
    name: str, steps: Sequence[Sequence[Column]], rules: Sequence[str], plan: Plan
) -> Iterator[str]:
    """Not every time says when a row happened: a filing's does not, nor a warranty's end."""
    settings = plan.config.data[name]
    columns = [column for its_columns in steps for column in its_columns]
    columns += [c for use in settings.read_as for c in plan.registry.methods[use].item.columns]
    yield from (c.name for c in columns if c.type in ("time", "period"))
    yield from filter(None, (plan.config.rules[rule].at for rule in rules))
    yield from () if steps else _DATING_NAMES


def _doubts(
    name: str, dates: pd.Series, runs_on: bool, period: ReportingPeriod, as_of: pd.Timestamp
) -> Iterator[str]:
    if as_of < period.closes and not runs_on:
        yield f"{period.label} was not over on {as_of:%Y-%m-%d}, so more may be to come."
    elif dates.notna().any() and not period.holds(dates).any():
        mend = f"Check that {name} is whole, or choose another reporting period."
        edge, at = ("begins", dates.min()) if runs_on else ("ends", dates.max())
        # Between earlier and later rows, a period may well have been quiet.
        if not (runs_on and period.before(dates).any()):
            said = f"The data {edge} at {format_value(at)}, and has nothing in {period.label}."
            yield Caveat(said, mend)
