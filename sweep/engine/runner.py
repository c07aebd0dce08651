"""A config's blocks through an executor, into memory or onto disk."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.config.loading import Config
from sweep.core.blocks import LARGEST_BLOCK, Blocks
from sweep.core.design import Sample
from sweep.core.errors import InputError, SweepError, SweepWarning, report_failure
from sweep.engine import upgrade
from sweep.engine.executors import Executor, Resources, Threads
from sweep.engine.interpreted import resources_for
from sweep.engine.planning import SOURCE, blocks_of, identity_of, template_of
from sweep.engine.progress import Progress, notebook_bar
from sweep.engine.reuse import Reuse
from sweep.engine.tasks import Block, Job, Task, code_version, compute_block, recover_block
from sweep.engine.winners import Winners
from sweep.models import source_fingerprint
from sweep.store.checkpoint import Checkpoint
from sweep.store.folder import BlockReader
from sweep.store.provenance import EARLIER_KERNELS
from sweep.store.workspace import Target, Workspace
from sweep.system.files import PathLike
from sweep.system.limits import require_memory
from sweep.system.lock import locked

_log = logging.getLogger(__name__)


class Sweep:
    """One run. `watch` is called in the calling thread as the work starts and after each block."""

    def __init__(
        self,
        config: Config,
        resources: Resources,
        reuse: PathLike | None = None,
    ) -> None:
        self.config, self.progress = config, Progress(config.design.points)
        self.watch: Callable[[Progress], None] = notebook_bar()
        self._template = template_of(config)
        request, precision = config.request, config.storage.dtype
        resources, self._has_failed = resources_for(config, resources), False
        self._start = partial(resources.start, request.model.identity, config.cluster)
        old = Reuse.checked(Path(reuse), config) if reuse else None
        self._job = Job(request, precision, code_version(request.model.identity), old)
        self._versions = [source_fingerprint(request.model.identity)]
        self._credit(old.versions if old else ())

    def _credit(self, versions: Iterable[str]) -> None:
        """Record the other versions of the model that computed some of the points."""
        ours = self._versions[-1]
        earlier = [v for v in dict.fromkeys([*versions, *self._versions]) if v != ours]
        self._versions = [*earlier, ours]
        if earlier:
            self._template.dataset.attrs[EARLIER_KERNELS] = " ".join(earlier)

    def to_memory(self) -> xr.Dataset:
        require_memory(self._template.nbytes, self.config.design.points)
        arrays = {n: np.empty(v.shape, v.dtype) for n, v in self._template.variables.items()}

        def keep(index: int, parts: Mapping[str, Any]) -> None:
            for name, part in parts.items():
                arrays[name][blocks.region(index)[: part.ndim]] = part

        with self._start() as executor:
            blocks = blocks_of(self.config, executor.cores, sharded=False)
            self._compute(executor, self._job, blocks, (), keep, self._count)
        return self._template.filled(arrays)

    def to_disk(self, output: Path, sharded: bool = False, overwrite: bool = False) -> None:
        target = Target(output.expanduser(), sharded, self.config.storage.compression, overwrite)
        identity = identity_of(self.config, sharded)
        target.check()
        with locked(target.output):
            target.check()
            if adopted := upgrade.adopt_blocks(target, self.config, identity):
                self._credit(adopted)
            identity[SOURCE] = " ".join(self._versions)
            if adopted:
                upgrade.restamp(target, identity)
            target.earlier_work(identity)
            target.check_room(self._template, self.config.design.points)
            try:
                with self._start() as executor:
                    blocks = blocks_of(self.config, executor.cores, sharded)
                    workspace = Workspace(target, self._template, identity, blocks)
                    with workspace.syncing():
                        self._fill(workspace, executor)
                workspace.finish()
            except (SweepError, OSError) as error:
                if isinstance(error, InputError) or not target.folder.exists():
                    raise
                raise SweepError(_stopped(error, target)) from error

    @property
    def attributes(self) -> dict[str, Any]:
        return dict(self._template.dataset.attrs)

    def outline(self) -> xr.Dataset:
        """The result's coordinates and attributes, with no values."""
        design = self.config.design
        if not design.sample:
            return self._template.dataset
        import dask.array as da

        places = da.arange(design.sample.count, chunks=LARGEST_BLOCK)
        drawn = {
            n: places.map_blocks(partial(_drawn, design.sample, n), meta=np.empty(0))
            for n in design.sample.names
        }
        return self._template.filled(drawn)

    def to_winners(self, sieve: Any, path: Path | None, overwrite: bool) -> Checkpoint:
        """Keep what `sieve` picks from each block and merges. `path` takes a checkpoint."""
        identity = identity_of(self.config, sharded=False)
        earlier = upgrade.earlier_winners(path, self.config, identity, overwrite) if path else None
        self._credit(earlier.identity[SOURCE].split() if earlier else ())
        identity[SOURCE] = " ".join(self._versions)

        def keep(block: Block) -> None:
            winners.add(block)
            self._count(block)

        with self._start() as executor:
            blocks = earlier.blocks if earlier else blocks_of(self.config, executor.cores, False)
            state = earlier or Checkpoint({}, blocks, np.zeros(blocks.count, bool))
            winners = Winners(replace(state, identity=identity), sieve.merge, path)
            self.progress.tally.points = self.progress.resumed = state.counts["points"]
            done = set(np.flatnonzero(state.done).tolist())
            try:
                self._compute(executor, replace(self._job, sieve=sieve), blocks, done, None, keep)
            finally:
                winners.settle()
        return winners.state

    def _fill(self, workspace: Workspace, executor: Executor) -> None:
        sharded = workspace.target.sharded
        job = replace(
            self._job,
            store=BlockReader(workspace.folder, workspace.header),
            compression=workspace.target.compression,
            shard_attributes=self._template.dataset.attrs if sharded else None,
        )

        def record(block: Block) -> None:
            workspace.record(block.index, block.checksums)
            self._count(block)

        intact = self._recover(workspace, executor if sharded else Threads(), job)
        self._compute(executor, job, workspace.header.blocks, intact, workspace.write, record)

    def _recover(self, workspace: Workspace, executor: Executor, job: Job) -> set[int]:
        """Read the recorded blocks back, which finds the damaged ones and restores the tally."""
        intact: set[int] = set()

        def accept(block: Block | None) -> None:
            if block:
                intact.add(block.index)
                self.progress.tally.add(block.tally)

        if recorded := len(workspace.records):
            _log.info(
                "Resuming: checking %d of %d blocks.", recorded, workspace.header.blocks.count
            )
            executor.each(partial(recover_block, job), workspace.records.items(), accept, recorded)
        if damaged := recorded - len(intact):
            _log.info("Damaged blocks, to be computed again: %d.", damaged)
        self.progress.resumed = self.progress.tally.points
        return intact

    def _compute(
        self,
        executor: Executor,
        job: Job,
        blocks: Blocks,
        skipped: Collection[int],
        store: Callable[[int, Mapping[str, Any]], None] | None,
        record: Callable[[Block], None],
    ) -> None:
        def stored(block: Block) -> Block:
            if store is None:
                return block
            if block.arrays:
                store(block.index, block.arrays)
            return replace(block, arrays={})

        design, work = self.config.design, partial(compute_block, job)
        tasks = (Task.cut(design, blocks, i) for i in range(blocks.count) if i not in skipped)
        light = blocks.count - len(skipped) if job.shard_attributes or job.sieve else 0
        with self.progress.timing(executor.shares_memory):
            self.watch(self.progress)
            if executor.shares_memory:  # Each thread stores its block, while it is in the cache.
                executor.each(lambda task: stored(work(task)), tasks, record)
            else:
                executor.each(work, tasks, lambda block: record(stored(block)), light)
        if several := self.progress.tally.several_roots:
            message = (
                f"[solve] saw several roots at {several:,} points, and took the lowest: `roots` "
                "counts them at each point. For another, narrow min and max."
            )
            warnings.warn(message, SweepWarning, stacklevel=2)

    def _count(self, block: Block) -> None:
        if block.failures and not self._has_failed:
            self._has_failed = True
            report_failure(block.failures[0])
        self.progress.add(block.tally, block.reused)
        self.watch(self.progress)


def _stopped(error: Exception, target: Target) -> str:
    reason = f"Cannot write {target.output}: {error}." if isinstance(error, OSError) else error
    return (
        f"{reason}\nThe finished blocks are kept in {target.folder.name}. "
        "Once the cause is mended, the same command goes on from them."
    )


def _drawn(sample: Sample, name: str, places: Any) -> Any:
    return replace(sample, start=int(places[0])).draw(places.size)[name]
