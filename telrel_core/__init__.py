"""telrel: reliability and compliance reports from an operator's spreadsheets.

The names here, and ``telrel_core.testing``, are the whole public API. They load on first use, so
that ``telrel --help`` does not wait for pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from telrel_core.api import calc as calc
    from telrel_core.api import run as run
    from telrel_core.charts import Chart as Chart
    from telrel_core.charts import Series as Series
    from telrel_core.columns import Column as Column
    from telrel_core.columns import column_key as column_key
    from telrel_core.errors import ConfigError as ConfigError
    from telrel_core.errors import InputError as InputError
    from telrel_core.errors import TelrelError as TelrelError
    from telrel_core.errors import listing as listing
    from telrel_core.formatting import counted as counted
    from telrel_core.formatting import format_value as format_value
    from telrel_core.hookspecs import hookimpl as hookimpl
    from telrel_core.intake.periods import parse_period as parse_period
    from telrel_core.methods import Context as Context
    from telrel_core.methods import Method as Method
    from telrel_core.methods import ReportFormat as ReportFormat
    from telrel_core.methods import SourceKind as SourceKind
    from telrel_core.parameters import OneOrMore as OneOrMore
    from telrel_core.parameters import Parameters as Parameters
    from telrel_core.parameters import or_percent as or_percent
    from telrel_core.results import KeyFigure as KeyFigure
    from telrel_core.results import Prepared as Prepared
    from telrel_core.results import Result as Result
    from telrel_core.results import RowIssue as RowIssue
    from telrel_core.rules.expressions import evaluate as evaluate
    from telrel_core.rules.findings import Finding as Finding
    from telrel_core.rules.findings import RuleOutcome as RuleOutcome
    from telrel_core.runs import Failure as Failure
    from telrel_core.runs import Input as Input
    from telrel_core.runs import Run as Run
    from telrel_core.runs import Step as Step
    from telrel_core.tables import Label as Label
    from telrel_core.tables import Table as Table

_EXPORTS = {
    "api": ["calc", "run"],
    "charts": ["Chart", "Series"],
    "columns": ["Column", "column_key"],
    "errors": ["ConfigError", "InputError", "TelrelError", "listing"],
    "formatting": ["counted", "format_value"],
    "hookspecs": ["hookimpl"],
    "intake.periods": ["parse_period"],
    "methods": ["Context", "Method", "ReportFormat", "SourceKind"],
    "parameters": ["OneOrMore", "Parameters", "or_percent"],
    "results": ["KeyFigure", "Prepared", "Result", "RowIssue"],
    "rules.expressions": ["evaluate"],
    "rules.findings": ["Finding", "RuleOutcome"],
    "runs": ["Failure", "Input", "Run", "Step"],
    "tables": ["Label", "Table"],
}
_MODULES = {name: module for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'telrel_core' has no attribute {name!r}")
        return getattr(import_module(f"telrel_core.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
