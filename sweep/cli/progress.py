"""A sweep's progress on standard error: a bar on a terminal, and now and then a line in a log."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

from rich import progress as bars
from rich.console import Console

from sweep.engine.progress import Progress

_FIRST_LINE_SECONDS = 2.0
_LONGEST_SILENCE_SECONDS = 60.0


@contextlib.contextmanager
def show_progress(total: int) -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield _log_lines(total)
        return
    columns = (bars.SpinnerColumn(), bars.BarColumn(), bars.TextColumn("{task.description}"))
    with bars.Progress(*columns, console=console, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=total)
        yield lambda p: bar.update(task, completed=p.tally.points, description=str(p))


def _log_lines(total: int) -> Callable[[Progress], None]:
    silence = _FIRST_LINE_SECONDS
    due = time.monotonic() + silence

    def watch(progress: Progress) -> None:
        nonlocal silence, due
        if time.monotonic() > due or progress.tally.points == total:
            print(progress, file=sys.stderr, flush=True)
            silence = min(2 * silence, _LONGEST_SILENCE_SECONDS)
            due = time.monotonic() + silence

    return watch
