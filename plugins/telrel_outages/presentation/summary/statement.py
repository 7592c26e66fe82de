"""The summary's headline, key figures and tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from telrel_core import KeyFigure, Label, Table, counted, format_value
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.log_columns import OUTAGE_LABELS
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.review.figures import Review
from telrel_outages.inputs.review.totals import NOT_STATED
from telrel_outages.inputs.uptime.covered_time import REPORTED
from telrel_outages.presentation.house_style import (
    element_noun,
    index_labels,
    latest_figure,
    percent_format,
    period_order,
    share_text,
    spoken,
)

Row = Mapping[str, Any]

_LABELS = OUTAGE_LABELS | {
    "downtime_minutes": Label("Downtime", format="duration"),
    "mean_minutes": Label("Mean time to restore", format="duration"),
    "median_minutes": Label("Median time to restore", format="duration"),
    "p90_minutes": Label("90% restored within", format="duration"),
    "unsized": Label("Of unknown size or length"),
    "downtime_share": Label("Share of downtime", format=".1%"),
    "cumulative_share": Label("Cumulative share", format=".1%"),
}


class Focus(NamedTuple):
    """What a headline is about: the reporting period, the last whole period, or the whole log."""

    labels: list[str]
    """Of the stretch before it, if there is one, and of itself. The whole log has none."""
    rows: list[pd.DataFrame]
    """For each, a row for each group."""
    opens: int
    closes: int

    @property
    def name(self) -> str:
        return self.labels[-1] if self.labels else "the time that is covered"


@dataclass(frozen=True)
class Statement:
    review: Review

    @cached_property
    def focus(self) -> Focus:
        review, time = self.review, self.review.time
        if "start" not in review.log:
            return Focus([], [review.summary], 0, 0)
        if time.reporting_period:
            labels = [each.label for each in [time.previous_period] if each]
            rows = [review.previous, review.summary][-1 - len(labels) :]
            label = time.label if time.stages[REPORTED] < time.length else ""
            return Focus([*labels, label] if label else [], rows, *time.stages[REPORTED:])
        whole = np.flatnonzero(~review.partial)[-2:]
        if not len(whole):
            return Focus([], [review.summary], 0, time.length)
        rows = [review.periods.iloc[each :: len(review.partial)] for each in whole]
        labels = [format_value(period) for period in time.periods[whole]]
        return Focus(labels, rows, *time.edges[whole[-1] :][:2])

    @property
    def scope(self) -> str:
        """The time that the summary and the rankings are of, if it is not the whole log."""
        return (
            self.focus.labels[-1] if self.review.time.reporting_period and self.focus.labels else ""
        )

    @property
    def ranks_whole_log(self) -> bool:
        """Whether the headline goes on from its own period to a leader of all the periods."""
        leaders = [*self.leading_category(), *self.worst_group()]
        return bool(leaders and self.focus.labels and not self.scope)

    @cached_property
    def measure(self) -> str:
        """The best that the log has for what outages cost."""
        summary = self.review.summary
        return next(
            (n for n in ("user_minutes", "downtime_minutes") if summary[n].any()), "outages"
        )

    def headlines(self) -> Iterator[str]:
        """One for each group, on its outages alone."""
        labels, period = self.focus.labels, self.review.time.reporting_period
        before, now = (
            each.to_dict("records") for each in (self.focus.rows[0], self.focus.rows[-1])
        )
        for earlier, row, total in zip(before, now, self.review.summary["outages"], strict=True):
            if period and not labels and not total:
                yield f"The log does not cover {period.label}."
            elif not total and not labels[1:] * bool(period):
                yield f"There were no outages{f' in {self.scope}' * bool(self.scope)}."
            else:
                outages = counted(row["outages"], "outage")
                said = f"{labels[-1]} had {outages}" if labels else f"The log has {outages}"
                said += (
                    f" ({earlier['outages']:,} in {labels[0]})" * (len(labels) > 1)
                    if labels
                    else ""
                )
                yield f"{said}{_costs(row)}."

    def leading_category(self) -> list[str]:
        pareto, measure = self.review.pareto, self.measure
        share = "downtime_share" if measure == "downtime_minutes" else "share"
        stated = pareto[(pareto["category"] != NOT_STATED) & pareto[share].notna()]
        if len(pareto) < 2 or stated.empty:
            return []
        top, commonest = stated.loc[stated[share].idxmax()], stated.iloc[0]
        is_all = self.scope or not self.focus.labels or len(self.review.partial) == 1
        lead = "The" if is_all else f"From {self.review.time.label}, the"
        said = (
            f"{lead} leading {self.category} is {top['category']}, with {share_text(top[share])} "
            f"of {_LABELS[measure].text.lower()}"
        )
        if commonest["outages"] > top["outages"] and share == "downtime_share":
            said += f"; the commonest is {commonest['category']}"
        return [f"{said}."]

    def worst_group(self) -> list[str]:
        groups, sizes = self.review.groups, self.review.summary[self.measure]
        if len(groups) < 2 or not sizes.max() > 0:
            return []
        label = _LABELS[self.measure]
        return [
            f"Of {len(groups):,} groups by {self.grouping}, {groups.names[sizes.idxmax()]} had the "
            f"most {label.text.lower()}{'' if self.scope else ' in all'}: "
            f"{format_value(sizes.max(), label.format)}."
        ]

    def figures(self) -> list[KeyFigure]:
        rows, periods = pd.concat(self.focus.rows), self.focus.labels
        labels = self.labels(rows)
        return [
            latest_figure(
                labels[name],
                numbers(rows, name),
                periods,
                "higher" if name == "availability" else "lower",
            )
            for name in ("availability", "user_minutes", "median_minutes", "outages")
            if periods and rows[name].tail(1).notna().any()
        ][:3]

    @property
    def category(self) -> str:
        """The words for what the Pareto table ranks."""
        return self._word(self.review.category or "cause")

    @property
    def grouping(self) -> str:
        return " and ".join(map(self._word, self.review.groups.by))

    def _word(self, column: str) -> str:
        return (
            element_noun(self.review.context) if column == "element" else column.replace("_", " ")
        )

    def labels(self, rows: pd.DataFrame) -> dict[str, Label]:
        ranked_by = "user-minutes" if self.measure == "user_minutes" else "outages"
        return {
            **_LABELS,
            **index_labels(rows),
            "availability": Label(
                "Availability", "", percent_format(numbers(rows, "availability"))
            ),
            "period": Label(period_name(self.review.timeline.periods).capitalize()),
            "category": Label(self.category.capitalize()),
            "element": Label(self._word("element").capitalize()),
            "share": Label(f"Share of {ranked_by}", format=".1%"),
        }

    def tables(self) -> dict[str, Table]:
        review, by = self.review, self.review.groups.by
        of = f", {self.scope}" if self.scope else ""

        def table(
            rows: pd.DataFrame, title: str, hidden: Sequence[str], order: str | None
        ) -> Table:
            """Pages leave out the columns that the log cannot fill."""
            if self.measure == "user_minutes":
                hidden = [*hidden, "downtime_minutes", "downtime_share"]
            shown = [name for name in rows if name not in hidden and rows[name].notna().any()]
            labels = self.labels(rows)
            return Table(
                rows, title, labels, show=shown or None, rank_by=order, in_pages=len(rows) > 0
            )

        hidden = ["unsized"] if review.subscribers is None else ["unsized", "mean_minutes"]
        hidden += [] if review.partial.any() else ["partial"]
        order, periods = period_order(len(review.partial), bool(by)), review.timeline.periods
        by_period = table(review.periods, f"By {period_name(periods)}", hidden, order)
        by_downtime = self.measure == "downtime_minutes"
        return {
            "summary": table(
                review.summary,
                f"By {self.grouping}{of}" if by else f"All outages{of}",
                [],
                self.measure if by else None,
            ),
            "periods": replace(by_period, in_pages=by_period.in_pages and "start" in review.log),
            "pareto": table(
                review.pareto,
                f"By {self.category}{of}",
                ["cumulative_share"] * (by_downtime or bool(by)),
                self.measure if by_downtime or by else None,
            ),
            "worst": table(
                review.worst,
                f"The worst outages{of}",
                [],
                ("outage_index" if review.worst["outage_index"].count() else "duration_minutes")
                if by
                else None,
            ),
        }


def _costs(row: Row) -> str:
    facts = []
    if row["user_minutes"] > 0:
        facts.append(f"{row['user_minutes']:,.0f} user-minutes lost")
    if pd.notna(row["median_minutes"]):
        facts.append(f"a median time to restore of {spoken(row['median_minutes'])}")
    return f", with {' and '.join(facts)}" if facts else ""
