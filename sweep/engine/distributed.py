"""Running tasks on a dask.distributed client, a few at a time."""

import contextlib
import itertools
import logging
import math
import queue
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker
from distributed.versions import get_versions

from sweep.core.errors import InputError, SweepError, SweepWarning
from sweep.engine.jobqueue import Jobs, patience
from sweep.engine.tasks import code_version, refuse_worker

_log = logging.getLogger(__name__)
_POLL_SECONDS = 0.5
_RESUBMISSIONS = 3
_MUST_MATCH = ("python", "dask", "distributed")
Item = TypeVar("Item")


class Workers:
    """A cluster's workers, and the batch jobs that bring them if the cluster is ours."""

    shares_memory = False

    def __init__(self, client: Client, jobs: Jobs | None = None) -> None:
        self._client, self._jobs = client, jobs
        self._seen: set[str] = set()
        self._threads: dict[str, int] = {}
        self._other_versions = ""
        self._bundles_done = 0
        self._polled = self._last_staffed = time.monotonic()
        self._count_workers()
        if not self._threads:
            _log.info("Waiting for workers…")

    @property
    def cores(self) -> int:
        return max(1, sum(self._threads.values()) or (self._jobs.cores if self._jobs else 0))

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
            # A worker with another Dask dies of its first task, before it can be asked. A cluster
            # that is not ours may bring no worker until it has tasks, so it gets them at once.
            while self._jobs and not self._seen:
                time.sleep(_POLL_SECONDS)
                self._count_workers()
                self._require_workers()
            while True:
                while len(running) < 2 * self.cores + 2 and (bundle := bundles.take(self.cores)):
                    submit(bundle)
                if not running:
                    return
                future = self._next(finished)
                bundle = running.pop(future)
                try:
                    results, bundles.seconds_a_task = self._fetch(future)
                except Exception as error:
                    self._allow_retry(future, error, bundle.attempt)
                    bundle.attempt += 1
                    submit(bundle)
                else:
                    self._bundles_done += 1
                    for result in results:
                        done(result)
                finally:
                    future.release()
        except Exception as error:
            if self._other_versions and not (self._bundles_done or isinstance(error, InputError)):
                raise SweepError(f"{self._other_versions}\nNo block was done: {error}") from error
            raise
        finally:
            for future in running:
                with contextlib.suppress(Exception):
                    future.release()

    def _fetch(self, future: Future) -> Any:
        """A result, however long it travels. Should its worker die first, Dask computes it again.

        A thread waits for it, so that this one goes on watching the workers.
        """
        arrived: queue.SimpleQueue[tuple[Any, BaseException | None]] = queue.SimpleQueue()

        def wait() -> None:
            try:
                arrived.put((future.result(), None))
            except BaseException as error:
                arrived.put((None, error))

        threading.Thread(target=wait, name="fetch", daemon=True).start()
        result, error = self._next(arrived)
        if error:
            raise error
        return result

    def _allow_retry(self, future: Future, error: BaseException, attempt: int) -> None:
        """A block lost with its worker is run again. An error of the task's own is raised."""
        if isinstance(error, SweepError):
            raise error
        self._count_workers()
        lost = isinstance(error, CancelledError | OSError) and future.status != "error"
        if not (lost or isinstance(error, KilledWorker)):
            raise error
        if attempt == _RESUBMISSIONS:
            raise SweepError(
                f"One block was lost with its worker again and again ({error}). See the workers' "
                "logs: they may need more memory, or a smaller block_points under [storage]."
            ) from error

    def _next(self, arriving: "queue.SimpleQueue[Item]") -> Item:
        while True:
            if time.monotonic() - self._polled > _POLL_SECONDS:
                self._count_workers()
                self._require_workers()
            with contextlib.suppress(queue.Empty):
                return arriving.get(timeout=_POLL_SECONDS)

    def _count_workers(self) -> None:
        try:
            if self._client.status != "running":
                raise OSError(f"the client is {self._client.status}")
            self._threads = self._client.nthreads()
        except (OSError, CancelledError, AttributeError, RuntimeError) as error:
            raise SweepError(f"The scheduler was lost ({error}).") from error
        if new := self._threads.keys() - self._seen:
            self._seen |= new
            self._compare_versions(sorted(new))
        self._polled = time.monotonic()
        if self._threads:
            self._last_staffed = self._polled

    def _compare_versions(self, workers: list[str]) -> None:
        """Another Dask or Python may well work. If it does not, this is the cause to name."""
        ours, reports = _versions(get_versions()), {}
        if not self._other_versions:
            with contextlib.suppress(OSError):
                reports = self._client.run(get_versions, workers=workers, on_error="ignore")
        for worker, report in reports.items():
            if (theirs := _versions(report)) != ours:
                self._other_versions = (
                    f"Worker {worker} has {theirs}, and the client has {ours}. Dask needs the same "
                    "versions everywhere: install them, and restart the workers."
                )
                return warnings.warn(self._other_versions, SweepWarning, stacklevel=2)

    def _all_lost(self, idle: float) -> SweepError:
        message = f"All workers were lost, and none came back in {idle:.0f} s."
        if not (self._bundles_done or self._other_versions):
            message += f" See their logs, and whether they have {_versions(get_versions())}."
        return SweepError(message)

    def _require_workers(self) -> None:
        idle = self._polled - self._last_staffed
        if self._jobs:
            self._jobs.tend(self._bundles_done)
        if self._seen and not self._jobs:
            if idle > patience("lost-timeout", "15s"):
                raise self._all_lost(idle)
        elif idle > patience("start-timeout", "24h" if self._jobs else "60s"):
            raise SweepError(
                f"No worker came in {idle:.0f} s. Check their logs, or allow more time with "
                "DASK_SWEEP__START_TIMEOUT=1h."
            )


def _versions(report: dict[str, Any]) -> str:
    found = {name: str(report["packages"].get(name)) for name in _MUST_MATCH}
    found["python"] = ".".join(found["python"].split(".")[:2])
    return ", ".join(f"{name} {version}" for name, version in found.items())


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
