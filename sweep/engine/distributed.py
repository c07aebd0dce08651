"""Running tasks on a dask.distributed client, a few at a time."""

import contextlib
import itertools
import logging
import queue
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from typing import Any

import dask
from dask.utils import parse_timedelta
from distributed import Client, Future, KilledWorker

from sweep.engine.tasks import code_version, refuse_worker
from sweep.errors import SweepError

_log = logging.getLogger(__name__)
_POLL_SECONDS = 0.5
_RESUBMISSIONS = 3


def _timeout(name: str, default: str) -> float:
    return float(parse_timedelta(dask.config.get(f"sweep.{name}", default)))


class Workers:
    """A cluster's workers. `queued` is how many a batch system has been asked for."""

    shares_memory = False

    def __init__(self, client: Client, queued: int = 0) -> None:
        self._client, self._queued = client, queued
        self._seen: set[str] = set()
        self._threads: dict[str, int] = {}
        self._polled = self._last_staffed = time.monotonic()
        self._count_workers()
        if not self._threads:
            _log.info("Waiting for workers…")

    @property
    def cores(self) -> int:
        return max(1, sum(self._threads.values()) or self._queued)

    def check_code(self, model_name: str) -> None:
        """Refuse workers with other kernels now. Each task checks again, for those that join."""

        def report() -> str:  # A local function travels whole, also to where sweep is missing.
            try:
                from sweep.engine import tasks

                return tasks.code_version(model_name)
            except Exception as error:
                return f"no foil-sweep with that model: {error}"

        ours = code_version(model_name)
        for worker, theirs in self._client.run(report, on_error="ignore").items():
            if theirs != ours:
                raise refuse_worker(f"Worker {worker}", theirs, ours)

    def each(
        self, function: Callable[[Any], Any], tasks: Iterable[Any], done: Callable[[Any], None]
    ) -> None:
        """Call `done(function(task))` for each task. Nothing is submitted while `done` works."""
        running: dict[Future, tuple[Any, int]] = {}
        finished: queue.SimpleQueue[Future] = queue.SimpleQueue()

        def submit(task: Any, attempt: int = 0) -> None:
            future = self._client.submit(function, _Opaque(task), pure=False)
            running[future] = task, attempt
            future.add_done_callback(finished.put)

        tasks, function = iter(tasks), _Unwrapping(function)
        try:
            while True:
                for task in itertools.islice(tasks, max(0, 2 * self.cores + 2 - len(running))):
                    submit(task)
                if not running:
                    return
                future = self._next(finished)
                task, attempt = running.pop(future)
                try:
                    result = future.result(timeout=10)
                except (KilledWorker, CancelledError, OSError) as error:
                    self._allow_retry(future, error, attempt)
                    submit(task, attempt + 1)
                else:
                    done(result)
                finally:
                    future.release()
        finally:
            for future in running:
                with contextlib.suppress(Exception):
                    future.release()

    def _allow_retry(self, future: Future, error: BaseException, attempt: int) -> None:
        """A block lost with its worker is run again. An error of the task's own is raised."""
        if future.status == "error" and not isinstance(error, KilledWorker):
            raise error
        self._count_workers()
        if attempt == _RESUBMISSIONS:
            raise SweepError(
                f"One block was lost with its worker again and again ({error}). See the workers' "
                "logs: they may need more memory, or a smaller block_points under [storage]."
            ) from error

    def _next(self, finished: "queue.SimpleQueue[Future]") -> Future:
        while True:
            if time.monotonic() - self._polled > _POLL_SECONDS:
                self._count_workers()
                self._require_workers()
            with contextlib.suppress(queue.Empty):
                return finished.get(timeout=_POLL_SECONDS)

    def _count_workers(self) -> None:
        try:
            if self._client.status != "running":
                raise OSError(f"the client is {self._client.status}")
            self._threads = self._client.nthreads()
        except (OSError, CancelledError, AttributeError, RuntimeError) as error:
            raise SweepError(f"The scheduler was lost ({error}).") from error
        self._seen |= self._threads.keys()
        self._polled = time.monotonic()
        if self._threads:
            self._last_staffed = self._polled

    def _require_workers(self) -> None:
        idle = self._polled - self._last_staffed
        if len(self._seen) >= max(1, self._queued):
            if idle > _timeout("lost-timeout", "15s"):
                raise SweepError(f"All workers were lost, and none came back in {idle:.0f} s.")
        elif idle > _timeout("start-timeout", "24h" if self._queued else "60s"):
            raise SweepError(
                f"No worker came in {idle:.0f} s. Check their logs, or allow more time with "
                "DASK_SWEEP__START_TIMEOUT=1h."
            )


class _Opaque:
    """Keeps Dask from searching a task's arrays and dataclasses for futures."""

    def __init__(self, task: Any) -> None:
        self.task = task


class _Unwrapping:
    __name__ = "block"

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function

    def __call__(self, wrapped: _Opaque) -> Any:
        return self._function(wrapped.task)
