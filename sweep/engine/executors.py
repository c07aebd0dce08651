"""Choosing, starting and stopping what runs the tasks."""

from __future__ import annotations

import contextlib
import itertools
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

import dask.local
import dask.system

from sweep.core.errors import InputError, SweepError
from sweep.system import native

_TASKS_PER_THREAD = 128


class Threads:
    """Dask's threaded scheduler, given a short graph at a time so that memory stays flat."""

    shares_memory = True

    def __init__(self, cores: int | None = None) -> None:
        self.cores = cores or dask.system.cpu_count()

    def each(
        self,
        function: Callable[[Any], Any],
        tasks: Iterable[Any],
        done: Callable[[Any], None],
        light: int = 0,
    ) -> None:
        """See `Executor.each`."""
        callbacks = [(None, None, None, lambda key, result, *_: done(result), None)]
        pool = ThreadPoolExecutor(self.cores, "sweep")
        tasks = iter(tasks)
        try:
            while batch := list(itertools.islice(tasks, _TASKS_PER_THREAD * self.cores)):
                # Dask sorts keys as text and starts with the last; a file is best filled in order.
                graph = {f"{i:09d}": (partial(function, t),) for i, t in enumerate(reversed(batch))}
                dask.local.get_async(
                    pool.submit, self.cores, graph, list(graph), callbacks=callbacks, chunksize=1
                )
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


if TYPE_CHECKING:
    from distributed import Client

    from sweep.engine.jobqueue import Jobs

MAX_WORKERS = 1024


class Executor(Protocol):
    shares_memory: bool

    @property
    def cores(self) -> int: ...

    def each(
        self,
        function: Callable[[Any], Any],
        tasks: Iterable[Any],
        done: Callable[[Any], None],
        light: int = 0,
    ) -> None:
        """Call `done(function(task))` for each task, with `done` in this thread.

        `light` is the number of tasks if their results are small, so that they may be bundled.
        """


@dataclass(frozen=True)
class Resources:
    """The caller's choice, which comes before a config's [cluster]. With neither: all cores."""

    client: Client | str | None = None
    workers: int | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        if len(given := [name for name, value in vars(self).items() if value is not None]) > 1:
            names = " and ".join(given).replace("client", "a scheduler or client")
            raise InputError(f"Both {names} are given. Keep one.")
        for name in {"workers", "threads"} & set(given):
            count = getattr(self, name)
            if isinstance(count, bool) or count not in range(1, MAX_WORKERS + 1):
                raise InputError(f"{name} = {count!r}: give a number from 1 to {MAX_WORKERS}.")

    @contextlib.contextmanager
    def start(self, model_name: str, cluster: Mapping[str, Any] | None) -> Iterator[Executor]:
        if self.threads or not (self.client or self.workers or cluster is not None):
            yield Threads(self.threads)
            return
        from sweep.engine.distributed import Workers

        with contextlib.ExitStack() as stack:
            workers = Workers(*self._connect(stack, cluster))
            workers.check_code(model_name)
            yield workers

    def _connect(
        self, stack: contextlib.ExitStack, section: Mapping[str, Any] | None
    ) -> tuple[Client, Jobs | None]:
        from distributed import Client

        if isinstance(self.client, str):
            return stack.enter_context(_join(self.client)), None
        if self.client is not None:
            return self.client, None
        if self.workers:
            cluster, jobs = stack.enter_context(local_cluster(self.workers)), None
        else:
            from sweep.engine.jobqueue import batch_cluster

            cluster, jobs = stack.enter_context(batch_cluster(section or {}))
        client = Client(cluster, set_as_default=False, direct_to_workers=bool(self.workers))
        stack.callback(client.close)
        # Only for the workers that we start: one that we join keeps its owner's settings.
        client.register_worker_callbacks(native.keep_freed_memory)
        return client, jobs


def _join(address: str) -> contextlib.closing[Client]:
    from distributed import Client

    try:
        return contextlib.closing(Client(address, set_as_default=False, timeout="10s"))
    except ValueError as error:
        raise InputError(
            f"{address!r} is not an address ({error}). Write tcp://HOST:PORT."
        ) from None
    except OSError:
        raise SweepError(f"No scheduler answers at {address}. Check that, or start one.") from None


@contextlib.contextmanager
def local_cluster(workers: int) -> Iterator[Any]:
    """Worker processes of one thread each, reachable from this machine alone."""
    from distributed import LocalCluster

    with _main_hidden(), contextlib.ExitStack() as stack:
        with native.children_ignore_interrupts():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            stack.callback(cluster.close)
        yield cluster


@contextlib.contextmanager
def _main_hidden() -> Iterator[None]:
    """Keep new workers from running the user's script again, as no task needs it."""
    main = vars(sys.modules["__main__"])
    hidden: dict[str, Any] = {name: main[name] for name in ("__file__", "__spec__") if name in main}
    main.update(dict.fromkeys(hidden))
    try:
        yield
    finally:
        main.update(hidden)
