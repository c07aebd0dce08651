"""A sweep's time, estimated from a few of its blocks. Nothing is kept."""

import os
import random
import tempfile
import time
from pathlib import Path

from sweep.engine.blocks import Blocks
from sweep.engine.tasks import Job, Task, code_version, compute_block
from sweep.inputs.config import Config

_TRIAL_SECONDS = 0.5
_TRIAL_BLOCKS = 12
_TRIAL_BYTES = 2**25


def seconds_a_point(config: Config, blocks: Blocks) -> float:
    """One core's time, from blocks spread over the sweep, with compiling left out."""
    job = Job(config.request, config.storage.dtype, code_version(config.request.model_name))
    corner = Blocks(blocks.shape, tuple(min(2, extent) for extent in blocks.extents))
    compute_block(job, Task.cut(config.design, corner, 0))
    seconds, points = 0.0, 0
    for index in random.Random(0).sample(range(blocks.count), min(blocks.count, _TRIAL_BLOCKS)):
        start = time.thread_time()
        points += compute_block(job, Task.cut(config.design, blocks, index)).tally.points
        seconds += time.thread_time() - start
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
