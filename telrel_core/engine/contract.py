"""What a method must return. A breach is the plugin's failure, and is said to be."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import pandas as pd

from telrel_core.model.charts import Chart, Series
from telrel_core.model.errors import listing
from telrel_core.model.results import KeyFigure, Result, RowIssue
from telrel_core.model.tables import Label, Table


class WrongShapeError(Exception):
    pass


def checked(result: object, given: pd.DataFrame | None = None, is_metric: bool = False) -> Result:
    if not isinstance(result, Result):
        raise WrongShapeError(f"it returned {type(result).__name__}, not a Result")
    if not isinstance(result.headline, str) or not result.headline:
        raise WrongShapeError("its headline is not a sentence")
    for what, items, kind in (
        ("tables", list(result.tables.values()), Table),
        ("table names", list(result.tables), str),
        ("charts", result.charts, Chart),
        ("notes", result.notes, str),
        ("caveats", result.caveats, str),
        ("figures", result.figures, KeyFigure),
        ("issues", result.issues, RowIssue),
    ):
        _check_list(what, items, kind)
    for chart in result.charts:
        _check_list("chart series", chart.series, Series)
        for series in chart.series:
            _check_numbers(f'values of the series "{series.label}"', series.y, series.upper)
    _check_numbers("key figures", *([figure.value, figure.previous] for figure in result.figures))
    if not isinstance(result.concern, Real) or result.concern != result.concern:
        raise WrongShapeError("its concern is not a number")
    _check_list("figure labels", [figure.label for figure in result.figures], Label)
    for name, table in result.tables.items():
        _check_table(name, table)
    if given is None:
        return result
    if any((given.index.get_indexer_for(issue.rows) < 0).any() for issue in result.issues):
        raise WrongShapeError("its issues name rows that it was not given")
    if is_metric and "rows" not in result.tables:
        raise WrongShapeError('a metric needs a table "rows"')
    if is_metric and not result.tables["rows"].frame.index.equals(given.index):
        raise WrongShapeError('its table "rows" must keep every input row, with the same index')
    if is_metric and (lost := set(given.columns) - set(result.tables["rows"].columns)):
        raise WrongShapeError(
            f'its table "rows" must keep the input columns: {listing(sorted(lost))}'
        )
    if is_metric and _is_shuffled(result.tables["rows"].frame, given):
        raise WrongShapeError('its table "rows" has the input rows in another order')
    return result


def _is_shuffled(rows: pd.DataFrame, given: pd.DataFrame) -> bool:
    """Sorted and numbered anew, each row would be traced to another's place in the file."""

    def in_any_order(values: pd.Series) -> int:
        return int(pd.util.hash_pandas_object(values, index=False).sum())

    pairs = ((rows[name], given[name]) for name in given.columns[:2])
    return any(
        not a.equals(b) and a.dtype == b.dtype and in_any_order(a) == in_any_order(b)
        for a, b in pairs
    )


def _check_numbers(what: str, *arrays: Any) -> None:
    for values in arrays:
        if values is None or getattr(values, "dtype", None) == "float64":
            continue
        try:
            pd.Series(values).astype("Float64")
        except (TypeError, ValueError):
            raise WrongShapeError(f"the {what} are not numbers") from None


def _check_list(what: str, items: object, kind: type) -> None:
    is_list = isinstance(items, Sequence) and not isinstance(items, str)
    if not is_list or not all(isinstance(item, kind) for item in items):  # type: ignore[attr-defined]
        raise WrongShapeError(f"its {what} are not a list of {kind.__name__}")


def _check_table(name: str, table: Table) -> None:
    if not name.replace("-", "_").isidentifier():
        raise WrongShapeError(f'the table name "{name}" is not a plain word')
    if not table.stored and not isinstance(table.data, pd.DataFrame):
        raise WrongShapeError(f'its table "{name}" holds no DataFrame')
    _check_list(f'column names in "{name}"', table.columns, str)
    _check_list(f'labels in "{name}"', list(table.labels.values()), Label)
    if len(set(table.columns)) < len(table.columns):
        raise WrongShapeError(f'its table "{name}" has two columns of one name')
