"""Timing some of a sweep's blocks, for `sweep plan` and `sweep bench`. Nothing is kept."""

import os
import random
import tempfile
import time
from functools import partial
from pathlib import Path

from sweep.config.loading import Config
from sweep.core.blocks import Blocks
from sweep.engine.executors import Executor
from sweep.engine.planning import blocks_of
from sweep.engine.tasks import Job, Task, code_version, compute_block

_TRIAL_SECONDS = 0.5
_TRIAL_BLOCKS = 12
_TRIAL_BYTES = 2**25


def _job(config: Config) -> Job:
    return Job(config.request, config.storage.dtype, code_version(config.request.model.identity))


def _compute_and_drop(job: Job, task: Task) -> int:
    return compute_block(job, task).tally.points


def points_a_second(config: Config, executor: Executor, seconds: float) -> float:
    """The executor's rate by the wall clock, over a run of about `seconds` with all cores warm."""
    blocks, work = (
        blocks_of(config, executor.cores, False),
        partial(_compute_and_drop, _job(config)),
    )
    draw = random.Random(0)

    def run(count: int) -> tuple[int, float]:
        done: list[int] = []
        tasks = (
            Task.cut(config.design, blocks, draw.randrange(blocks.count)) for _ in range(count)
        )
        start = time.perf_counter()
        executor.each(work, tasks, done.append, light=count)
        return sum(done), time.perf_counter() - start

    count = 2 * executor.cores
    run(count)
    points, elapsed = run(count)
    while elapsed < 0.6 * seconds:
        count = max(round(count * min(seconds / elapsed, 20)), 2 * executor.cores)
        points, elapsed = run(count)
    return points / elapsed


def seconds_a_point(config: Config, blocks: Blocks) -> float:
    """One core's time, from blocks spread over the sweep, with compiling left out.

    This is by the wall clock, as a thread's own clock ticks only 64 times a second on Windows.
    """
    job = _job(config)
    corner = Blocks(blocks.shape, tuple(min(2, extent) for extent in blocks.extents))
    compute_block(job, Task.cut(config.design, corner, 0))
    seconds, points = 0.0, 0
    for index in random.Random(0).sample(range(blocks.count), min(blocks.count, _TRIAL_BLOCKS)):
        task = Task.cut(config.design, blocks, index)
        if blocks.points(index) > 1:  # Its hard points may need a kernel that is not yet compiled.
            compute_block(job, task)
        start = time.perf_counter()
        points += _compute_and_drop(job, task)
        seconds += time.perf_counter() - start
        if seconds > _TRIAL_SECONDS:
            break
    return seconds / points


def bytes_a_second(folder: Path) -> float | None:
    """How fast a file there is written and synced, if one can be."""
    data = os.urandom(2**20)
    try:
        with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
            start = time.perf_counter()
            written = sum(file.write(data) for _ in range(_TRIAL_BYTES // len(data)))
            os.fsync(file.fileno())
            return written / (time.perf_counter() - start)
    except OSError:
        return None
