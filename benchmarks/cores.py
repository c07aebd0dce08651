"""Two cores against one on a compute-bound sweep, and what a task costs."""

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

_CASE = "compute-bound sweep"


def compare(quick: bool = False) -> list[Comparison]:
    """Newton–Cotes costs a microsecond a point, beside which the disk does not count."""
    config = grid(1e4 if quick else 1.5e7) | {"options": {"method": "newton_cotes"}}
    with scratch() as folder, contextlib.ExitStack() as stack:
        clusters = [stack.enter_context(local_cluster(count)) for count in (2, 1)]
        clients = [stack.enter_context(Client(c, set_as_default=False)) for c in clusters]
        run = partial(sweep.run, config, Path(folder, "out"), overwrite=True)
        threads = [partial(run, threads=count) for count in (2, 1)]
        workers = [partial(run, client=client, shards=True) for client in clients]
        points = grid_points(config)
        for client in (None, *clients):  # Loads the kernels.
            sweep.run(config | grid(1e5), client=client)
        times = [t / points for t in best_times(threads + workers, 2, time.perf_counter)]
        path, counts = Path(folder, "blocks.nc"), (10, 100) if quick else (100, 10_000)
        return [
            Comparison(f"{_CASE}, 2 threads", "1 thread", *times[:2], target=1.8),
            Comparison(f"{_CASE}, 2 workers", "1 worker", *times[2:], target=1.8),
            _flat_in_blocks("threads", path, counts, {}),
            _flat_in_blocks("workers", path, counts, {"client": clients[0]}),
        ]


def _flat_in_blocks(name: str, path: Path, counts: tuple[int, int], where: Any) -> Comparison:
    """Blocks of 100 points, so that nearly all the time is the engine's."""

    def seconds_a_block(count: int) -> float:
        axes = {"Sh": {"start": 0.2, "stop": 2, "num": count}, "X": [x / 200 for x in range(100)]}
        config = {"model": "foil", "parameters": axes, "storage": {"block_points": 100}}
        return timed_write(partial(sweep.run, config, path, **where), path) / count

    few, many = min(seconds_a_block(counts[0]) for _ in range(3)), seconds_a_block(counts[1])
    return Comparison(
        f"{counts[1]:,} tiny blocks on {name}", f"{counts[0]} blocks", many, few, "block"
    )
