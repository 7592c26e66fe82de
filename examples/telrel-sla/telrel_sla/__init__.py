"""A telrel plugin: SLA credits, a CUSUM chart, Markdown reports and a rule pack."""

from pathlib import Path
from typing import Any

from telrel_core import Method, ReportFormat, hookimpl

from telrel_sla.credits import SLA_CREDIT
from telrel_sla.cusum import CUSUM
from telrel_sla.markdown import MARKDOWN


@hookimpl
def telrel_metrics() -> list[Method[Any]]:
    return [SLA_CREDIT]


@hookimpl
def telrel_analyses() -> list[Method[Any]]:
    return [CUSUM]


@hookimpl
def telrel_reports() -> list[ReportFormat]:
    return [MARKDOWN]


@hookimpl
def telrel_config_folders() -> dict[str, Path]:
    return {"sla": Path(__file__).parent / "configs"}
