"""How far a sweep is, and its bar in a notebook."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from sweep.core.words import format_rate, format_seconds
from sweep.engine.tally import Tally
from sweep.system.notebook import kernel_shell

_NOTEBOOK_SECONDS = 0.5
"""Between two updates, and before the first, so that a quick sweep shows nothing."""


@dataclass
class Progress:
    """A sweep so far. The tally includes the points that were resumed or reused."""

    total: int
    tally: Tally = field(default_factory=Tally)
    resumed: int = 0
    reused: int = 0
    started: float = field(default_factory=time.perf_counter)
    _timed_from: float = 0.0
    _timed_points: int = 0
    _is_warm: bool = True

    @contextlib.contextmanager
    def timing(self, is_local: bool) -> Iterator[None]:
        """The rate leaves out compiling. Workers do theirs unseen, before their first block."""
        from numba.core import event

        progress, entered = self, []

        class Compiling(event.Listener):
            def on_start(self, _: Any) -> None:
                entered.append(time.perf_counter())

            def on_end(self, _: Any) -> None:
                if len(entered) == 1:
                    progress._timed_from += time.perf_counter() - entered[0]
                del entered[-1:]

        self.started = self._timed_from = time.perf_counter()
        self._is_warm = is_local
        with event.install_listener("numba:compiler_lock", Compiling()):
            yield

    def add(self, tally: Tally, reused: int) -> None:
        self.tally.add(tally)
        self.reused += reused
        self._timed_points += tally.points
        if not self._is_warm and self.tally.points < self.total / 2:
            self._timed_from, self._timed_points = time.perf_counter(), 0
        self._is_warm = True

    @property
    def rate(self) -> float:
        """Points a second."""
        return self._timed_points / max(time.perf_counter() - self._timed_from, 1e-6)

    def __str__(self) -> str:
        done, rate = self.tally.points, self.rate
        text = f"{100 * done // self.total}% of {self.total:,} points"
        return (
            f"{text}, {format_rate(rate)}, {format_seconds((self.total - done) / rate)} left"
            if rate
            else text
        )


def notebook_bar() -> Callable[[Progress], None]:
    """A watcher that draws in a Jupyter kernel, with no widgets, and elsewhere does nothing."""
    if kernel_shell() is None:
        return lambda progress: None
    handle, due = None, time.monotonic() + _NOTEBOOK_SECONDS

    def watch(progress: Progress) -> None:
        nonlocal handle, due
        done = progress.tally.points
        if time.monotonic() > due or (handle and done == progress.total):
            bar = f'<progress value="{done}" max="{progress.total}"></progress> {progress}'
            shown = {"text/plain": str(progress), "text/html": bar}
            if handle:
                handle.update(shown, raw=True)
            else:
                handle = sys.modules["IPython.display"].display(shown, raw=True, display_id=True)
            due = time.monotonic() + _NOTEBOOK_SECONDS

    return watch
