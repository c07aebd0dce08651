"""Timing, and the record of one comparison."""

import time
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from statistics import median


@dataclass(frozen=True)
class Comparison:
    """The product and a baseline doing the same work in the same run."""

    case: str
    baseline: str
    seconds: float
    """The product's time for one `unit`."""
    baseline_seconds: float
    unit: str = "point"
    _: KW_ONLY
    difference: float | None = None
    """The largest error of either, or their largest difference, as checked in the run."""
    note: str = ""
    """Compile times and other remarks."""

    @property
    def ratio(self) -> float:
        """How many times as fast the product is."""
        return self.baseline_seconds / self.seconds


def elapsed(call: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    call()
    return clock() - start


def best_times(
    calls: Sequence[Callable[[], object]],
    repeats: int = 5,
    clock: Callable[[], float] = time.process_time,
) -> list[float]:
    """Each call's least time, CPU time by default. They take turns, so noise hits all alike."""
    rounds = [[elapsed(call, clock) for call in calls] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def paired_times(calls: Sequence[Callable[[], object]], repeats: int = 7) -> list[float]:
    """The first call's least CPU time, and the others' by their median ratio to it in a round.

    A shared host's speed changes in bursts, so the least times of two calls may not compare.
    """
    rounds = [[elapsed(call) for call in calls] for _ in range(repeats)]
    least = min(times[0] for times in rounds)
    return [least * median(times[i] / times[0] for times in rounds) for i in range(len(calls))]
