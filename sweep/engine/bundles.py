"""Several blocks in one Dask task, as a task can cost the scheduler more than a block a core."""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from typing import Any

_MOST_TASKS = 64
_BUNDLES_LEFT_A_CORE = 3


class Bundle:
    """Not a dataclass or a tuple, which Dask would search for futures."""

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
