"""The ``telrel`` command."""

import signal
import sys

from telrel_core.tuning import tune_process


def main() -> None:
    tune_process()
    from telrel_core.cli.commands import app

    # A request to stop unwinds as Ctrl-C does, so that staged files and workers are cleared away.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    app(prog_name="telrel")
