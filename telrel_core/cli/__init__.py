"""The ``telrel`` command."""

import atexit
import gc
import os
import signal
import sys


def main() -> None:
    tune_process()
    from telrel_core.cli.commands import app

    # A request to stop unwinds as Ctrl-C does, so that staged files and workers are cleared away.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    app(prog_name="telrel")


def tune_process() -> None:
    """Settings for speed that must come before the imports, and that a library has no right to."""
    # Imports and page layout make millions of lasting objects. At Python's default, collecting
    # after every 700 of them takes a fifth of a run.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Arrow's own allocator holds on to freed memory, which raises the peak of a long run.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # The matrices here are tiny, so BLAS threads would only spin, and take the reader's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
