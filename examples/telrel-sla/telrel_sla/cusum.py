"""The analysis `cusum`: has a monthly count risen, and stayed up?"""

import math

import pandas as pd
from pydantic import Field
from telrel_core import (
    Chart,
    Column,
    Context,
    Label,
    Method,
    Parameters,
    Result,
    RowIssue,
    Series,
    Table,
    counted,
)

from telrel_sla.months import MONTH, months_of
from telrel_sla.poisson_cusum import Scheme, average_run_length, cumulative_sum, design

LABELS = {
    "mean": Label("Baseline mean", "a month", ",.2f"),
    "allowance": Label("Allowance k", format=",.1f"),
    "limit": Label("Limit h", format=",.1f"),
    "false_alarm_months": Label("Mean time to a false alarm", "months", ",.0f"),
    "detection_months": Label("Mean time to detect the rise", "months", ",.1f"),
    "cusum": Label("CUSUM", format=",.1f"),
}


class CusumParameters(Parameters):
    count: str = "outages"
    """The column of counts. A month's rows are added up."""
    baseline_months: int = Field(default=12, ge=1)
    """How many of the first known months set the mean. The chart starts after them."""
    shift: float = Field(default=1.5, ge=1.1)
    """The rise to look for, as a multiple of the mean."""
    false_alarm_months: float = Field(default=120, ge=2, le=10_000)
    """The least mean time to a signal while nothing has changed."""


def count_column(parameters: CusumParameters) -> list[Column]:
    return [Column(parameters.count, "integer", "The count.", required=True, minimum=0)]


def compute(frame: pd.DataFrame, parameters: CusumParameters, context: Context) -> Result:
    month = months_of(frame)
    # A total with a part missing would pass for a quiet month.
    totals = frame[parameters.count].groupby(month).sum(skipna=False).dropna()
    unused = frame.index[~month.isin(totals.index)]
    issues = [RowIssue(unused, "its month, or a count in that month, is unknown")]
    baseline = totals.iloc[: parameters.baseline_months]
    watched = totals.iloc[parameters.baseline_months :]
    if watched.empty or not baseline.any():
        return _no_chart(parameters, issues)

    mean = float(baseline.mean())
    scheme = design(mean, parameters.shift, parameters.false_alarm_months)
    sums = cumulative_sum(watched.to_numpy(), scheme.allowance)
    months = pd.DataFrame({"month": watched.index, "count": watched.to_numpy(), "cusum": sums})
    months["signal"] = months["cusum"] >= scheme.limit
    summary = months.tail(1).assign(
        mean=mean,
        allowance=scheme.allowance,
        limit=scheme.limit,
        false_alarm_months=average_run_length(mean, scheme),
        detection_months=average_run_length(mean * parameters.shift, scheme),
    )
    headline = _headline(months, mean, scheme)
    return Result(
        headline,
        tables=_tables(summary, months),
        charts=[_chart(months, scheme, headline)],
        notes=_notes(month, totals),
        issues=issues,
        concern=sums[-1] / scheme.limit if sums[-1] >= scheme.limit else 0.0,
    )


def _no_chart(parameters: CusumParameters, issues: list[RowIssue]) -> Result:
    """The usual columns with unknown values, so that a rule on them is undetermined."""
    types = {"month": "period[M]", "count": "float64", "signal": "boolean"}
    summary = pd.DataFrame(math.nan, [0], ["count", *LABELS]).assign(month=None, signal=None)
    summary = summary.astype(types)
    baseline = counted(parameters.baseline_months, "month")
    return Result(
        f"No chart: it needs a baseline of {baseline}, not all zero, and a month after that.",
        tables=_tables(summary, summary.head(0)[["month", "count", "cusum", "signal"]]),
        issues=issues,
    )


def _tables(summary: pd.DataFrame, months: pd.DataFrame) -> dict[str, Table]:
    return {
        "summary": Table(summary, "The latest month", LABELS),
        "months": Table(months, "By month", LABELS, in_pages=False),
    }


def _headline(months: pd.DataFrame, mean: float, scheme: Scheme) -> str:
    last, signal = months.iloc[-1], months["signal"]
    state = f"the CUSUM for {last['month']} is {last['cusum']:,.1f}, its limit {scheme.limit:,.1f}"
    crossings = months.loc[signal & ~signal.shift(fill_value=False), "month"]
    crossed = f" It reached the limit in {crossings.iloc[-1]}." if len(crossings) else ""
    verdict = "The count has risen" if last["signal"] else "No sign now of a rise"
    return f"{verdict} from {mean:,.1f} a month: {state}.{crossed}"


def _chart(months: pd.DataFrame, scheme: Scheme, description: str) -> Chart:
    signals = months[months["signal"]]
    return Chart(
        "Cumulative excess over the allowance",
        [
            Series("line", "CUSUM", months["month"], months["cusum"]),
            Series("level", "Limit", y=[scheme.limit], role="warning"),
            Series("points", "Signal", signals["month"], signals["cusum"], role="alert"),
        ],
        x_label="Month",
        y_label="CUSUM (count)",
        description=description,
    )


def _notes(month: pd.Series, totals: pd.Series) -> list[str]:
    notes = []
    if gaps := (month.max() - month.min()).n + 1 - len(totals):
        notes.append(f"The chart passes over {counted(gaps, 'month')} with no known total.")
    if month.value_counts().nunique() > 1:
        notes.append("Months differ in their number of rows. More circuits will look like a rise.")
    return notes


CUSUM = Method(
    name="cusum",
    title="CUSUM chart",
    description=(
        "The chart adds up each month's excess over an allowance, and signals when the sum reaches "
        "a limit. It finds a small lasting rise sooner than a limit on single months does. Its "
        "times to a signal hold for independent Poisson counts whose true mean is the baseline's."
    ),
    references=["J. M. Lucas, Counted Data CUSUM's, Technometrics 27(2), 1985"],
    columns=[MONTH],
    extra_columns=count_column,
    parameters=CusumParameters,
    compute=compute,
)
