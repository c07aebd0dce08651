"""What a worker does. A task carries one block's points, and does not grow with the grid."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core import VERSION
from sweep.core.blocks import Blocks, Region
from sweep.core.compute import allocate, borrow, compute_into
from sweep.core.design import Design
from sweep.core.errors import SweepError, collecting_failures
from sweep.core.request import Request
from sweep.engine.reuse import Reuse
from sweep.engine.tally import Tally, count_roots, tally_block
from sweep.models import source_fingerprint
from sweep.store.folder import BlockReader
from sweep.store.journal import Checksums, checksum
from sweep.store.shards import write_shard
from sweep.store.template import label_values, make_template


def code_version(model_name: str) -> str:
    return f"foil-sweep {VERSION}, kernels {source_fingerprint(model_name)}"


def refuse_worker(worker: str, theirs: str, ours: str) -> SweepError:
    return SweepError(
        f"{worker} runs other code than the client ({theirs}; the client has {ours}), so its "
        "numbers could differ. Install the same foil-sweep on all workers, and restart them."
    )


@dataclass(frozen=True)
class Job:
    """What all the tasks of a sweep share."""

    request: Request
    precision: str
    code: str
    reuse: Reuse | None = None
    store: BlockReader | None = None
    """None for a result in memory."""
    compression: int = 0
    shard_attributes: dict[str, Any] | None = None
    """Given when workers write shards."""
    sieve: Callable[[Region, dict[str, Any]], tuple[dict[str, Any], Counter[str]]] | None = None
    """Given when a block is cut down to its winners, and a count of all its points."""


@dataclass(frozen=True)
class Task:
    index: int
    origin: tuple[int, ...]
    design: Design

    @classmethod
    def cut(cls, design: Design, blocks: Blocks, index: int) -> "Task":
        region = blocks.region(index)
        return cls(index, tuple(part.start for part in region), design.cut(region))


@dataclass
class Block:
    """A finished block. It holds its arrays until they are stored."""

    index: int
    tally: Tally
    checksums: Checksums = ()
    arrays: dict[str, NDArray[Any]] = field(default_factory=dict, repr=False)
    reused: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)


def compute_block(job: Job, task: Task) -> Block:
    request, design = job.request, task.design
    if (code := code_version(request.model.identity)) != job.code:
        raise refuse_worker("A worker", code, job.code)
    drawn = design.draw()
    values = design.values(drawn)
    with collecting_failures() as failures:
        if job.reuse:
            arrays, reused = job.reuse.compute(request, design, values, task.origin)
        else:
            room = partial(borrow, "outputs") if job.sieve else allocate
            arrays, reused = room(request.dtypes(), design.shape), 0
            compute_into(request, values, arrays)
    with np.errstate(over="ignore"):
        arrays = {
            n: arrays[n].astype(t, copy=False) for n, t in request.dtypes(job.precision).items()
        }
    if job.sieve:
        region = tuple(slice(i, i + n) for i, n in zip(task.origin, design.shape, strict=True))
        winners, counts = job.sieve(region, values | label_values(request, design) | arrays)
        tally = Tally(design.points, several_roots=count_roots(request, arrays))
        return Block(task.index, tally, (), winners, reused, counts, failures)
    block = Block(task.index, tally_block(request, arrays, task.origin), (), arrays | drawn, reused)
    block.failures = failures
    if job.store:
        names = job.store.header.names_in(task.index)
        block.checksums = tuple(checksum(block.arrays[name]) for name in names)
    if job.store and job.shard_attributes:
        shard = make_template(request, design, job.precision, job.shard_attributes)
        write_shard(job.store.folder, task.index, shard.filled(block.arrays), job.compression)
        block.arrays = {}
    return block


def recover_block(job: Job, recorded: tuple[int, Checksums]) -> Block | None:
    """A block of an earlier run, if it is intact."""
    assert job.store is not None
    index, checksums = recorded
    if arrays := job.store.read(index, checksums):
        origin = [part.start for part in job.store.header.blocks.region(index)]
        return Block(index, tally_block(job.request, arrays, origin), checksums)
    return None
