"""Two cores against one on a compute-bound sweep, and what a block costs the engine."""

import contextlib
import time
from functools import partial
from pathlib import Path
from typing import Any

from distributed import Client

import sweep
from benchmarks.harness import Comparison, best_times
from benchmarks.sweeps import grid, grid_points, scratch, timed_write
from sweep.engine.executors import local_cluster


def compare(quick: bool = False) -> list[Comparison]:
    with scratch() as folder, contextlib.ExitStack() as stack:
        clusters = [stack.enter_context(local_cluster(count)) for count in (2, 1)]
        clients = [stack.enter_context(Client(c, set_as_default=False)) for c in clusters]
        path, counts = Path(folder, "blocks.nc"), (10, 100) if quick else (100, 10_000)
        return [
            *_scaling(1e4 if quick else 6e6, Path(folder, "out"), clients),
            _flat_in_blocks("threads", path, counts, {}),
            _flat_in_blocks("workers", path, counts, {"client": clients[0]}),
        ]


def _alone(config: dict[str, Any]) -> None:
    sweep.run(config, threads=1)


def _scaling(size: float, path: Path, clients: list[Client]) -> list[Comparison]:
    """Newton–Cotes costs a microsecond a point, beside which the disk does not count.

    Two processes that each run the whole sweep show what the machine's second core is worth.
    """
    config = grid(size) | {"options": {"method": "newton_cotes"}}
    run = partial(sweep.run, config, path, overwrite=True)
    calls = [
        *(partial(run, threads=count) for count in (2, 1)),
        *(partial(run, client=client, shards=True) for client in clients),
        *(partial(client.run, _alone, config) for client in clients),
    ]
    times = [t / grid_points(config) for t in best_times(calls, 5, time.perf_counter)]
    return [
        Comparison("compute-bound sweep, 2 threads", "1 thread", *times[:2]),
        Comparison("compute-bound sweep, 2 workers", "1 worker", *times[2:4]),
        Comparison("2 unrelated sweeps at once", "1 alone", times[4] / 2, times[5]),
    ]


def _flat_in_blocks(name: str, path: Path, counts: tuple[int, int], where: Any) -> Comparison:
    """Blocks of 100 points, so that nearly all the time is the engine's."""

    def seconds_a_block(count: int) -> float:
        axes = {"Sh": {"start": 0.2, "stop": 2, "num": count}, "X": [x / 200 for x in range(100)]}
        config = {"model": "foil", "parameters": axes, "storage": {"block_points": 100}}
        return timed_write(partial(sweep.run, config, path, **where), path) / count

    few, many = min(seconds_a_block(counts[0]) for _ in range(3)), seconds_a_block(counts[1])
    case = f"{counts[1]:,} tiny blocks on {name}"
    return Comparison(case, f"{counts[0]} blocks", many, few, "block")
