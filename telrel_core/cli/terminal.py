"""Printing. Users' text is never taken for markup, nor for a terminal's control codes."""

import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from telrel_core.model.errors import TelrelWarning

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# In a pipe nothing is wrapped, so that a line can be searched for.
_PIPE_WIDTH = 10_000


def printable(text: str) -> str:
    return _CONTROLS.sub("\ufffd", text)


def say(text: str = "", style: str = "", *, error: bool = False) -> None:
    _console(error).print(Text(printable(text), style), soft_wrap=True)


def grid(headings: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    table = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    if title:
        say(title, "bold")
    console = _console(False)
    if console.is_terminal:
        console.print(table)
    else:
        with console.capture() as captured:
            console.print(table)
        say("\n".join(line.rstrip() for line in captured.get().splitlines()))
    say()


@contextmanager
def progress() -> Iterator[Callable[[str], Callable[[float], None]]]:
    """A bar on a terminal, and nothing in a pipe. Gives the function that announces work."""
    if not sys.stderr.isatty():
        yield lambda _: lambda _: None
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=_console(True), transient=True) as bar:

        def announce(work: str) -> Callable[[float], None]:
            for done in bar.task_ids:
                bar.remove_task(done)
            task = bar.add_task(printable(work), total=None)
            return lambda share: bar.update(task, total=1, completed=share)

        yield announce


@contextmanager
def warnings_shown() -> Iterator[None]:
    """Our own warnings are plain sentences, each said once."""
    usual, said = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if not issubclass(category, TelrelWarning):
            usual(message, category, *where)
        elif str(message) not in said:
            said.add(str(message))
            say(f"Warning: {message}", "yellow", error=True)

    with warnings.catch_warnings(action="always", category=TelrelWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _console(error: bool) -> Console:
    stream = sys.stderr if error else sys.stdout
    return Console(file=stream, width=None if stream.isatty() else _PIPE_WIDTH, highlight=False)
