"""Running tasks on a dask.distributed client, a few at a time."""

import contextlib
import itertools
import logging
import math
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

import dask
from dask.utils import parse_timedelta
from distributed import Client, Future, KilledWorker

from sweep.core.errors import SweepError
from sweep.engine.tasks import code_version, refuse_worker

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
        self,
        function: Callable[[Any], Any],
        tasks: Iterable[Any],
        done: Callable[[Any], None],
        light: int = 0,
    ) -> None:
        """See `Executor.each`. Nothing is submitted while `done` works, which bounds the memory."""
        running: dict[Future, Bundle] = {}
        finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
        bundles = Bundler(function, iter(tasks), light)

        def submit(bundle: Bundle) -> None:
            future = self._client.submit(run_bundle, bundle, pure=False)
            running[future] = bundle
            future.add_done_callback(finished.put)

        try:
            while True:
                while len(running) < 2 * self.cores + 2 and (bundle := bundles.take(self.cores)):
                    submit(bundle)
                if not running:
                    return
                future = self._next(finished)
                bundle = running.pop(future)
                try:
                    results, bundles.seconds_a_task = future.result(timeout=10)
                except (KilledWorker, CancelledError, OSError) as error:
                    self._allow_retry(future, error, bundle.attempt)
                    bundle.attempt += 1
                    submit(bundle)
                else:
                    for result in results:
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


_MOST_TASKS = 64
_BUNDLES_LEFT_A_CORE = 3


class Bundle:
    """Several blocks in one Dask task, as a task can cost the scheduler more than a block a core.

    Not a dataclass or a tuple, which Dask would search for futures.
    """

    def __init__(self, function: Callable[[Any], Any], tasks: list[Any]) -> None:
        self.function, self.tasks, self.attempt = function, tasks, 0


def run_bundle(bundle: Bundle) -> tuple[list[Any], float]:
    """The results, and the seconds that one took."""
    start = time.perf_counter()
    results = [bundle.function(task) for task in bundle.tasks]
    return results, (time.perf_counter() - start) / len(results)


class Bundler:
    """Cuts tasks into bundles, which shrink towards the end so that all cores finish together."""

    def __init__(self, function: Callable[[Any], Any], tasks: Iterator[Any], light: int) -> None:
        self._function, self._tasks, self._left = function, tasks, light
        self.seconds_a_task = math.inf

    def take(self, cores: int) -> Bundle | None:
        # More cores need longer bundles. The limit bounds the work that an interruption loses.
        seconds = min(max(0.5, 0.03 * cores), 10.0)
        by_time = seconds / max(self.seconds_a_task, 1e-9)
        size = max(1, int(min(_MOST_TASKS, by_time, self._left / (_BUNDLES_LEFT_A_CORE * cores))))
        self._left -= size
        tasks = list(itertools.islice(self._tasks, size))
        return Bundle(self._function, tasks) if tasks else None
