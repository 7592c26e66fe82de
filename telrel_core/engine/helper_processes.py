"""Helper processes, which share a step's blocks with the run's own process.

They only save time. What a helper has not begun, or fails at, the run does itself, and so raises
whatever there is to raise. Python's own pools would run the caller's script again in each process,
and leave the caller idle while they start.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from telrel_core.config.time_zones import use_packaged_zones

T = TypeVar("T")
R = TypeVar("R")

# Not by -m, since the tuning must come before the imports.
_PROGRAM = (
    "from telrel_core.tuning import tune_process; tune_process();"
    f"from {__name__} import _serve; _serve()"
)


@dataclass
class _Job:
    item: Any
    answer: Future[Any]


class Helpers(ExitStack):
    """Each serves for one ``map``. Any that are left over are stopped on the way out."""

    def __init__(self) -> None:
        super().__init__()
        self._unused: list[subprocess.Popen[bytes]] = []

    def start(self, count: int) -> None:
        """Have this many on their way. Their imports take as long as a block."""
        command, pipe = [sys.executable, "-P", "-c", _PROGRAM], subprocess.PIPE
        env = dict(os.environ, PYTHONPATH=os.pathsep.join(map(str, sys.path)))
        with suppress(OSError):
            while len(self._unused) < count:
                self._unused.append(
                    subprocess.Popen(
                        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=env
                    )
                )
                self.callback(_stop, self._unused[-1])

    def map(
        self, work: Callable[[T], R], packed: bytes, items: Iterable[T], count: int
    ) -> Iterator[R]:
        """``map(work, items)`` with ``count`` helpers. ``packed`` is ``work`` as a pickle."""
        self.start(count)
        started, self._unused = self._unused, []
        if not started:
            return map(work, items)
        return self.enter_context(closing(_shared(work, packed, items, started)))


def _shared(
    work: Callable[[T], R],
    packed: bytes,
    items: Iterable[T],
    helpers: list[subprocess.Popen[bytes]],
) -> Generator[R, None, None]:
    unclaimed, own = [*helpers], threading.local()

    def greet() -> None:
        """Until a helper has answered, its thread takes no job."""
        own.helper = unclaimed.pop()
        with suppress(Exception):
            _exchange(own.helper, packed)

    with ThreadPoolExecutor(len(helpers), initializer=greet) as threads, ExitStack() as stopping:
        for helper in helpers:
            stopping.callback(helper.kill)
        waiting = (_Job(x, threads.submit(lambda x: _exchange(own.helper, x), x)) for x in items)
        # Only a few are under way at once, which keeps this process's memory level.
        jobs = deque(islice(waiting, 2 * (len(helpers) + 1)))
        while jobs:
            if jobs[0].answer.done():
                first = jobs.popleft()
                jobs.extend(islice(waiting, 1))
                yield work(first.item) if first.answer.exception() else first.answer.result()
            elif job := next((job for job in jobs if job.answer.cancel()), None):
                job.answer = _worked_out(work, job.item)
            else:
                wait([jobs[0].answer])


def unpacked(packed: bytes) -> Any:
    """Work that has come from another process, ready to give the same results in this one."""
    use_packaged_zones()
    return pickle.loads(packed)


def _worked_out(work: Callable[[T], R], item: T) -> Future[R]:
    """An error waits its turn, so that the first in the data is the one that is told."""
    answer: Future[R] = Future()
    try:
        answer.set_result(work(item))
    except Exception as error:
        answer.set_exception(error)
    return answer


def _stop(helper: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), helper:
        helper.kill()


def _exchange(helper: subprocess.Popen[bytes], message: object) -> Any:
    assert helper.stdin and helper.stdout
    try:
        pickle.dump(message, helper.stdin, pickle.HIGHEST_PROTOCOL)
        helper.stdin.flush()
        return pickle.load(helper.stdout)
    except Exception:
        _stop(helper)  # What is left in the pipe must not pass for the next answer.
        raise


def _serve() -> None:
    """Answer until the input closes, as it does however the run ends. Any error ends it too."""
    import cloudpickle

    import telrel_core.engine.groups  # noqa: F401  Any work needs it, and the run is still reading.

    def answer(value: object) -> None:
        answers.write(cloudpickle.dumps(value))
        answers.flush()

    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # What a method prints is no answer.
    work = unpacked(pickle.load(sys.stdin.buffer))
    answer("ready")
    while True:
        answer(work(pickle.load(sys.stdin.buffer)))
