"""The winners of a [reduce] so far: merged now and then, and saved so that a run can resume."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from sweep.core.blocks import LARGEST_BLOCK
from sweep.engine.tasks import Block
from sweep.store.checkpoint import PLACE, Checkpoint

Table = dict[str, Any]

_CHECKPOINT_SECONDS = 1.0


class Winners:
    def __init__(
        self, state: Checkpoint, merge: Callable[[list[Table]], Table], path: Path | None
    ) -> None:
        self.state, self._merge, self._path = state, merge, path
        self._pending: list[Block] = []
        self._due = time.monotonic() + _CHECKPOINT_SECONDS

    def add(self, block: Block) -> None:
        self._pending.append(block)
        rows = block.arrays[PLACE].size * len(self._pending)
        if time.monotonic() > self._due or rows > LARGEST_BLOCK:
            self.settle()

    def settle(self) -> None:
        if not self._pending:
            return
        started, state, blocks, self._pending = time.monotonic(), self.state, self._pending, []
        table = self._merge([*filter(None, [state.table, *(block.arrays for block in blocks)])])
        done, counts = state.done.copy(), state.counts.copy()
        for block in blocks:
            done[block.index] = True
            counts.update(block.counts)
        self.state = replace(state, table=table, done=done, counts=counts)  # At once, for Ctrl-C.
        if self._path:
            self.state.save(self._path)
        self._due = time.monotonic() + max(_CHECKPOINT_SECONDS, 20 * (time.monotonic() - started))
