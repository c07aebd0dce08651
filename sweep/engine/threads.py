"""Running tasks on Dask's local threads."""

import itertools
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import dask.local
import dask.system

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
