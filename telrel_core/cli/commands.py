"""The commands and their options. Each imports its work only when run, to keep --help quick."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from telrel_core.model.errors import TelrelError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


class FailOn(StrEnum):
    warn = "warn"
    fail = "fail"


Config = Annotated[str, Argument(metavar="CONFIG", help="A YAML config.")]
Out = Annotated[Path, Option("--out", metavar="DIR", help="Where the reports go.")]
Formats = Annotated[
    str | None, Option("--format", metavar="A,B", help="Such as html,pdf,json,xlsx.")
]
Sets = Annotated[
    list[str] | None, Option("--set", metavar="a.b=VALUE", help="Override a value, as YAML.")
]
Period = Annotated[
    str | None,
    Option("--period", metavar="PERIOD", help='The reporting period: 2025Q4, or "last quarter".'),
]
Strict = Annotated[bool, Option("--strict", help="Refuse data that has problems.")]
Plugins = Annotated[
    list[Path] | None, Option("--plugin", metavar="FILE", help="Load a plugin from one file.")
]
Debug = Annotated[bool, Option("--debug", help="Show tracebacks.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        typer.echo(f"telrel {metadata.version('telrel')}")
        raise typer.Exit


@app.callback()
def telrel(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Reliability and compliance reports from an operator's spreadsheets.

    Exit codes: 0 done; 1 findings, a difference or a failed test; 2 bad config or input;
    3 a step or a format failed, and the rest was written.
    """


@app.command()
def run(
    files: Annotated[
        list[str],
        Argument(metavar="CONFIG|FILE...", help="A YAML config, or tables to propose one for."),
    ],
    out: Out = Path("out"),
    formats: Formats = None,
    sets: Sets = None,
    fail_on: Annotated[
        FailOn | None,
        Option(metavar="warn|fail", help="Exit with 1 on a finding of this severity or above."),
    ] = None,
    strict: Strict = False,
    workers: Annotated[
        int | None, Option(min=1, metavar="N", help="Run grouped steps on N local processes.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run grouped steps on this Dask cluster.")
    ] = None,
    plugins: Plugins = None,
    debug: Debug = False,
    period: Period = None,
) -> None:
    """Run a config and write its reports. Given tables, first propose DIR/telrel.yaml."""
    with _work("running", debug) as running:
        config, sets = running.config_for(files, out, plugins, sets or [])
        sets = [*sets, *([f"report.formats=[{formats}]"] if formats else [])]
        plan = running.plan_for(config, sets, plugins, period, warm_up=True)
        with running.preloading(plan[0]):
            finished = running.execute_shown(plan, strict, workers, scheduler)
        raise typer.Exit(running.report(finished, out, fail_on, debug))


@app.command()
def calc(
    method: Annotated[str, Argument(metavar="METHOD", help="See telrel methods.")],
    file: Annotated[Path, Argument(metavar="FILE", help="The table to read.")],
    sets: Sets = None,
    as_json: Annotated[bool, Option("--json", help="Print the step as JSON.")] = False,
    strict: Strict = False,
    plugins: Plugins = None,
    debug: Debug = False,
) -> None:
    """Run one method on one file, with no config."""
    with _work("running", debug) as running:
        raise typer.Exit(running.calc(method, file, sets or [], plugins, strict, as_json, debug))


@app.command()
def demo(out: Out = Path("out/demo"), formats: Formats = None, debug: Debug = False) -> None:
    """Write the report of the bundled example."""
    run(["telrel:examples/demo/demo.yaml"], out, formats, debug=debug)


@app.command()
def init(
    folder: Annotated[Path, Argument(metavar="DIR")],
    first: Annotated[
        list[str] | None, Option("--from", metavar="FILE...", help="Your own tables.")
    ] = None,
    more: Annotated[list[str] | None, Argument(hidden=True, metavar="")] = None,
    sets: Sets = None,
    plugins: Plugins = None,
    debug: Debug = False,
) -> None:
    """Write a commented config to edit: for your own tables, or else with sample files."""
    if more and not first:
        raise typer.BadParameter("give one folder, and any tables after --from.")
    with _work("scaffolding", debug) as scaffolding:
        scaffolding.init(folder, plugins, [*(first or []), *(more or [])], sets or [])


@app.command()
def check(
    config: Config,
    sets: Sets = None,
    strict: Strict = False,
    plugins: Plugins = None,
    debug: Debug = False,
    period: Period = None,
) -> None:
    """Validate a config and its data, and show how each was read."""
    with _work("running", debug) as running:
        plan = running.plan_for(config, sets or [], plugins, period)
        finished = running.execute_shown(plan, strict)
        raise typer.Exit(running.check(finished, debug))


@app.command("config")
def show_config(
    config: Config, sets: Sets = None, plugins: Plugins = None, debug: Debug = False
) -> None:
    """Show the resolved parameters, and where each came from."""
    with _work("describing", debug) as describing:
        describing.settings(config, sets or [], plugins)


@app.command()
def methods(
    name: Annotated[str | None, Argument(metavar="[NAME]")] = None,
    plugins: Plugins = None,
    debug: Debug = False,
) -> None:
    """List the methods, or show one's columns and parameters."""
    with _work("describing", debug) as describing:
        describing.methods(name, plugins)


@app.command("plugins")
def show_plugins(plugins: Plugins = None, debug: Debug = False) -> None:
    """List the plugins, and why any failed to load."""
    with _work("describing", debug) as describing:
        describing.plugins(plugins, debug)


@app.command()
def schema(plugins: Plugins = None, debug: Debug = False) -> None:
    """Print the JSON Schema of configs, for editors."""
    with _work("describing", debug) as describing:
        describing.schema(plugins)


@app.command()
def test(
    path: Annotated[str, Argument(metavar="PATH", help="A file, or a folder of *.test.yaml.")],
    plugins: Plugins = None,
    debug: Debug = False,
) -> None:
    """Run tests of rules: rows in, findings out."""
    with _work("auditing", debug) as auditing:
        raise typer.Exit(auditing.test(path, plugins))


@app.command()
def diff(
    before: Annotated[Path, Argument(metavar="A.json")],
    after: Annotated[Path, Argument(metavar="B.json")],
    everything: Annotated[bool, Option("--all", help="Do not cut long lists.")] = False,
    debug: Debug = False,
) -> None:
    """Show what changed between two runs."""
    with _work("auditing", debug) as auditing:
        auditing.diff(before, after, everything)


@app.command()
def verify(
    report: Annotated[Path, Argument(metavar="REPORT.json")],
    base: Annotated[
        Path | None, Option(metavar="DIR", help="The config's folder, if the inputs have moved.")
    ] = None,
    any_version: Annotated[
        bool, Option("--any-version", help="After an upgrade: only figures, findings and status.")
    ] = False,
    open_databases: Annotated[
        bool, Option("--open-databases", help="Run the record's queries, even with no config.")
    ] = False,
    plugins: Plugins = None,
    debug: Debug = False,
) -> None:
    """Compute a report again, and name whatever differs."""
    with _work("auditing", debug) as auditing:
        raise typer.Exit(auditing.verify(report, base, plugins, any_version, open_databases))


@app.command("new-plugin")
def new_plugin(folder: Annotated[Path, Argument(metavar="NAME")], debug: Debug = False) -> None:
    """Write a plugin package that installs and passes its tests."""
    with _work("scaffolding", debug) as scaffolding:
        scaffolding.new_plugin(folder)


@contextmanager
def _work(module: str, debug: bool) -> Iterator[Any]:
    """Import the module that does a command's work, and turn its errors into exit codes."""
    try:
        with import_module("telrel_core.cli.terminal").warnings_shown():
            yield import_module(f"telrel_core.cli.{module}")
    except (typer.Exit, BrokenPipeError):
        raise
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        raise typer.Exit(130) from None
    except Exception as error:
        if debug:
            traceback.print_exc()
        if isinstance(error, TelrelError):
            message, code = str(error), 2
        elif isinstance(error, MemoryError):
            message, code = "Out of memory. Split the data, or see docs/performance.md.", 2
        else:
            message, code = f"telrel failed: {error!r}. --debug shows the traceback.", 3
        print(import_module("telrel_core.cli.terminal").printable(message), file=sys.stderr)
        raise typer.Exit(code) from None
