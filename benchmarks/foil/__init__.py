"""The foil's thrust beside six peers, and its other outputs and methods beside each other."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.foil import arithmetic, avx2, methods, peers
from benchmarks.harness import Comparison


def compare(quick: bool = False) -> list[Comparison]:
    count = 2**15 if quick else 2**22
    with _one_core():
        return [
            *peers.compare(count),
            peers.one_point(count // 2**10),
            *methods.error_against_cost(count, [{"method": "periodic", "tolerance": 1e-4}]),
            *methods.compare(count // 2),
            *arithmetic.compare(2**13),
            *avx2.compare(count),
        ]


@contextmanager
def _one_core() -> Iterator[None]:
    """Core for core: threads that share a core's arithmetic units each count its time in full."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
