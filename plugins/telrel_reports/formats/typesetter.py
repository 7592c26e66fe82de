"""A second process that loads WeasyPrint while the run is computed, and then sets the PDF.

Loading is a fifth of a small run. The process only saves time: if it was not started, or fails,
the run's own process does the work, and raises whatever there is to raise.
"""

import atexit
import ctypes.util
import gc
import os
import pickle
import subprocess
import sys
from contextlib import ExitStack, suppress
from tempfile import TemporaryDirectory

from telrel_reports.formats.typesetting import Job, Proof, font_rules, typeset

_process: subprocess.Popen[bytes] | None = None
_sent: Job | None = None
"""The job whose answer has not been read."""
_tidying = ExitStack()


def start() -> None:
    global _process
    if _process is None and (os.cpu_count() or 1) > 1:
        # -P keeps the working folder, which may be anybody's, off the path of imports.
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        with suppress(OSError):
            # It may be stopped halfway, so its temporary files are ours to remove.
            scratch = _tidying.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
            env = os.environ | {"TMPDIR": scratch}
            _process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=env
            )
            atexit.register(stop)


def stop() -> None:
    global _process, _sent
    process, _process, _sent = _process, None, None
    if process:
        with suppress(OSError), process:
            process.kill()
    _tidying.close()


def is_running() -> bool:
    return _process is not None


def send(job: Job) -> None:
    """Have a job set now, so that it is ready when it is asked for."""
    global _sent
    if job != _sent:
        _receive()
        if _process and _process.stdin:
            try:
                pickle.dump(job, _process.stdin)
                _process.stdin.flush()
                _sent = job
            except OSError:
                stop()


def ask(job: Job) -> Proof | None:
    """What ``typeset`` gives for the job, or None."""
    send(job)
    return _receive()


def _receive() -> Proof | None:
    global _sent
    sent, _sent = _sent, None
    if sent and _process and _process.stdout:
        try:
            return pickle.load(_process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            stop()
    return None


def _serve() -> None:
    """Answer jobs until the input closes, as it does however the run ends."""
    gc.set_threshold(1_000_000)
    if sys.platform == "linux":
        # WeasyPrint tries other systems' names for its libraries before the right ones, and the
        # search for each of them starts a compiler and a linker.
        ctypes.util.find_library = lambda name: None
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    # Much is loaded only on first use.
    typeset(Job(f"<html lang=en><style>{font_rules(every=False)}</style><p>Ready <svg></svg>"))
    with suppress(EOFError):
        while True:
            pickle.dump(typeset(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


if __name__ == "__main__":
    _serve()
