"""Methods whose right answers are plain to see."""

import os
import time
from pathlib import Path

import pandas as pd
from pydantic import Field

from telrel_core import (
    Chart,
    Column,
    InputError,
    Method,
    Parameters,
    ReportFormat,
    Result,
    RowIssue,
    Series,
    SourceKind,
    hookimpl,
)

COLUMNS = [
    Column("id", "id", "The name"),
    Column("start", "time", "When it began"),
    Column("minutes", "duration", "How long", required=True),
    Column("users", "integer", "How many", minimum=0),
    Column("links", "number", "Links down", blank=0),
    Column("urgent", "flag", "Whether urgent"),
]


class Pricing(Parameters):
    rate: float = Field(2.0, gt=0, description="Cost of a minute")
    weights: dict[str, float] = Field({"a": 1.0, "b": 1.0}, description="Unused weights")
    most: float | None = Field(None, description="Refuse a longer outage")


def price(log, pricing, context):
    if pricing.most is not None and (long := log["minutes"] > pricing.most).any():
        raise InputError("is too long.", log.index[long], "minutes")
    rows = log.assign(cost=log["minutes"] * pricing.rate)
    issues = [RowIssue(log.index[log["minutes"] == 13], "is unlucky", "minutes", invalid=True)]
    return Result(f"{len(rows)} priced.", {"rows": rows}, issues=issues)


class Adding(Parameters):
    column: str = Field("minutes", description="What to add up")
    budget: str | None = Field(None, description="A data set of allowances")
    trace: str | None = Field(None, description="A folder in which each process leaves its id")
    pause: float = Field(0, description="Seconds to take over a group")


def add_up(log, adding, context):
    if adding.trace:
        Path(adding.trace, str(os.getpid())).touch()
        time.sleep(adding.pause)
    values = log[adding.column]
    summary = {"total": values.sum(), "rows": len(log)}
    if "start" in context.spans:
        summary["first"], summary["last"] = context.spans["start"]
    if "budget" in context.inputs:
        summary["allowed"] = context.inputs["budget"]["allowed"].sum()
    series = Series("line", "Value", list(range(len(log))), values.to_numpy())
    return Result(
        f"The total is {values.sum():g}.",
        {"summary": pd.DataFrame([summary]), "running": pd.DataFrame({"so_far": values.cumsum()})},
        [Chart("Values", [series], x_label="Row", y_label="Value", description="Each value.")],
        ["Added up.", *(["Only one row."] if len(log) == 1 else [])],
        issues=[RowIssue(log.index[values.isna()], "has no value")],
        concern=max(values.sum() - 35, 0),
    )


PRICE = Method(
    name="price",
    title="Price",
    description="Minutes times a rate.",
    parameters=Pricing,
    columns=COLUMNS,
    compute=price,
)
TOTAL = Method(
    name="total",
    title="Total",
    description="A sum.",
    parameters=Adding,
    columns=COLUMNS,
    extra_columns=lambda adding: [Column(adding.column, "number", "Added up", required=True)],
    side_inputs={"budget": [Column("allowed", "number", "The allowance", required=True)]},
    compute=add_up,
)


def write_text(run, folder):
    (folder / "report.txt").write_text("\n".join([run.title, run.status, *map(str, run.failures)]))


def write_slowly(run, folder):
    with (folder / "report.slow").open("w") as file:
        file.write(run.title)
        file.flush()
        time.sleep(60 if run.title == "second" else 0)
        file.write(" ends")


def read_secret(options, folder):
    if options["token"] != "right":
        raise PermissionError(f"bad token {options['token']}")
    return pd.DataFrame({"minutes": ["1:30"]})


@hookimpl
def telrel_metrics():
    return [PRICE]


@hookimpl
def telrel_analyses():
    return [TOTAL]


@hookimpl
def telrel_reports():
    return [
        ReportFormat(name="txt", description="Text", write=write_text),
        ReportFormat(name="slow", description="Stalls halfway", write=write_slowly),
        ReportFormat(name="broken", description="Raises", write=lambda run, folder: 1 / 0),
    ]


@hookimpl
def telrel_sources():
    return [SourceKind(name="vault", description="Needs a token", read=read_secret)]
