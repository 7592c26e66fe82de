"""Where blocks are computed: in this process, with helper processes, or on a Dask cluster."""

import logging
import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from multiprocessing import resource_tracker
from types import ModuleType
from typing import Any, TypeVar

from telrel_core.engine.groups import Task
from telrel_core.engine.helper_processes import Helpers, unpacked
from telrel_core.model.errors import ConfigError

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 10
MOST_PROCESSES = 16
"""With more, the one that hands out the blocks and joins them could not keep up."""
_BYTES_IN_A_BLOCK = 30 * 2**20
"""Roughly, for telemetry as CSV. A wrong guess only starts a helper later, or in vain."""


class Workers(ExitStack):
    """An ordered ``map``. A cluster is started or joined only when there is a block for it."""

    def __init__(
        self,
        count: int | None = None,
        scheduler: str | None = None,
        loose: Sequence[ModuleType] = (),
    ) -> None:
        super().__init__()
        if count is not None and scheduler is not None:
            raise ConfigError("Give --workers or --scheduler, not both.")
        self._count, self._scheduler, self._loose = count, scheduler, loose
        self._client: Any = None
        self._helpers = self.enter_context(Helpers())
        self.distributed = count is not None or scheduler is not None
        if self.distributed:
            try:
                import distributed  # noqa: F401
            except ImportError:
                raise ConfigError('Workers need the dask extra: pip install ".[dask]".') from None

    def expect(self, size: int, cores: int) -> None:
        """Files of this many bytes are being read for a heavy method, so helpers can start now."""
        if not self.distributed:
            self._helpers.start(_helpers_for(size // _BYTES_IN_A_BLOCK, cores))

    def map_blocks(
        self, work: Callable[[Task, T], R], task: Task, blocks: Iterable[T], count: int
    ) -> Iterator[R]:
        on_one_core = partial(work, replace(task, context=replace(task.context, cores=1)))
        if self.distributed:
            return self.map(on_one_core, blocks)
        if task.method.heavy and (helpers := _helpers_for(count, task.context.cores)):
            return self._helpers.map(on_one_core, self._packed(on_one_core), blocks, helpers)
        return self.map(partial(work, task), blocks)

    def map(self, work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        if not self.distributed:
            yield from map(work, items)
            return
        client = self._client = self._client or self._connect()
        packed = self._packed(work)
        # Items ride in the task, not scattered, so that a lost worker's tasks can run again.
        # Only a few are under way at once, which keeps this process's memory level.
        window = 2 * max(sum(client.nthreads().values()), 2)
        pending: deque[Any] = deque()
        for item in items:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                pending.append(client.submit(_unpack_and_run, packed, _Parcel(item), pure=False))
            if len(pending) >= window:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def _packed(self, work: object) -> bytes:
        import cloudpickle

        # A plugin from a loose file is not installed on the workers, so its code goes with it.
        for module in self._loose:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(work))

    def _connect(self) -> Any:
        from distributed import Client

        if self._scheduler is not None:
            try:
                client = Client(self._scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
                self.enter_context(client).wait_for_workers(1, timeout=6 * CONNECT_SECONDS)
            except (OSError, ValueError) as error:
                raise ConfigError(
                    f"--scheduler {self._scheduler}: no scheduler with workers answers: {error}"
                ) from None
            return client
        with _ctrl_c_held():
            return self._start_locally()

    def _start_locally(self) -> Any:
        import dask.config
        from distributed import Client, LocalCluster

        # With Dask's default, glibc hands back each array as it is freed, and a worker spends half
        # of its time in page faults.
        key = "distributed.nanny.pre-spawn-environ"
        environment = dask.config.get(key) | {"MALLOC_TRIM_THRESHOLD_": None}
        self.enter_context(dask.config.set({key: environment}))
        logging.getLogger("distributed").setLevel(logging.ERROR)  # Also for after it has closed.
        cluster = LocalCluster(
            n_workers=self._count,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        # On the way out, workers are not waited for: they may be in the middle of a long block.
        self.callback(cluster.close)
        self.callback(lambda: [nanny.process.process.kill() for nanny in _stopping(cluster)])
        return self.enter_context(Client(cluster, set_as_default=False))


def _helpers_for(blocks: int, cores: int) -> int:
    """A process for each core, our own included, if each would get about two blocks."""
    return max(min(cores, MOST_PROCESSES, (blocks + 1) // 2) - 1, 0)


class _Parcel:
    """Keeps Dask from searching an item for keys and futures of its own."""

    def __init__(self, item: object) -> None:
        self.item = item


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Put off Ctrl-C until a cluster is up and can be closed. Its workers never hear one."""
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # Starting later, it would lift the block.
    heard: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if heard:
        signal.raise_signal(signal.SIGINT)


def _stopping(cluster: Any) -> list[Any]:
    from distributed.core import Status

    nannies = [
        nanny for nanny in cluster.workers.values() if nanny.process and nanny.process.process
    ]
    for nanny in nannies:
        nanny.status = Status.closing_gracefully  # Or it would start a new worker.
    return nannies


def _unpack_and_run(packed: bytes, parcel: _Parcel) -> Any:
    return unpacked(packed)(parcel.item)
