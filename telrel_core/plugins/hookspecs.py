"""The hooks that a plugin may implement."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    from telrel_core.model.charts import Chart
    from telrel_core.model.methods import Method, SourceKind, Transform
    from telrel_core.model.recipes import Recipe
    from telrel_core.model.runs import ReportFormat

hookspec = pluggy.HookspecMarker("telrel")
hookimpl = pluggy.HookimplMarker("telrel")


@hookspec
def telrel_transforms() -> Iterable[Transform[Any]]:
    """Changes to a data set's rows, which run before any step or rule."""
    raise NotImplementedError


@hookspec
def telrel_metrics() -> Iterable[Method[Any]]:
    """Methods that add columns to each input row, in a table `rows` that later steps can read."""
    raise NotImplementedError


@hookspec
def telrel_analyses() -> Iterable[Method[Any]]:
    """Methods that work across rows."""
    raise NotImplementedError


@hookspec
def telrel_reports() -> Iterable[ReportFormat]:
    """Formats that write a finished run to files."""
    raise NotImplementedError


@hookspec
def telrel_sources() -> Iterable[SourceKind]:
    """Kinds of data source, beside files and SQL."""
    raise NotImplementedError


@hookspec
def telrel_recipes() -> Iterable[Recipe]:
    """Ways to propose a config for a bare file, for `telrel run FILE`."""
    raise NotImplementedError


@hookspec
def telrel_config_folders() -> Mapping[str, Path]:
    """Folders of rule packs and other configs, by prefix: `extends: [prefix:rules/name]`."""
    raise NotImplementedError


@hookspec
def telrel_template_folders() -> Iterable[Path]:
    """Folders of templates, searched after the user's own and before the built-in ones."""
    raise NotImplementedError


@hookspec(firstresult=True)
def telrel_draw_chart(chart: Chart) -> str | None:
    """A chart as an `<svg>` element, for notebooks and for `Chart.to_svg()`."""
    raise NotImplementedError
