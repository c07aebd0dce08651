"""`sweep run`."""

import contextlib
import logging
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from sweep.cli.terminal import format_rate, format_seconds, print_facts
from sweep.core.errors import SweepError

if TYPE_CHECKING:
    from sweep.engine.runner import Sweep

_log = logging.getLogger(__name__)


def command(
    config: Path,
    /,
    *,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
    workers: int | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
    shards: bool = False,
    reuse: Path | None = None,
    overwrite: bool = False,
    quiet: bool = False,
) -> None:
    """Run a sweep. After an interruption, the same command goes on from the finished blocks.

    Parameters
    ----------
    config
        A TOML file. `sweep examples` gives some.
    output
        The NetCDF file, or folder of shards. Default: the config's name, in the current folder.
    workers
        Start this many local worker processes.
    scheduler
        Join the Dask scheduler at this address.
    threads
        Use this many local threads. Default: one a core, unless the config has a cluster.
    shards
        Let each worker write its own NetCDF files into a folder.
    reuse
        Copy the points that this earlier result already has.
    overwrite
        Replace an existing result, or the unfinished blocks of a different sweep.
    quiet
        Print only warnings and errors.
    """
    from sweep.api import run_on
    from sweep.cli.progress import show_progress
    from sweep.engine.executors import Resources

    for name in ("sweep", "kernels") if quiet else ():
        logging.getLogger(name).setLevel(logging.WARNING)
    path = (output or Path(config.stem + (".shards" if shards else ".nc"))).expanduser()

    @contextlib.contextmanager
    def shown(sweep: "Sweep") -> Iterator[None]:
        with _stopping_cleanly(path), contextlib.ExitStack() as stack:
            if not quiet:
                sweep.watch = stack.enter_context(show_progress(sweep.config.design.points))
            yield
        if not quiet:
            _print_summary(sweep, path)

    run_on(Resources(scheduler, workers, threads), config, path, overwrite, shards, reuse, shown)


@contextlib.contextmanager
def _stopping_cleanly(output: Path) -> Iterator[None]:
    """On SIGTERM, as at a wall-time limit, unwind as on Ctrl-C: stop the workers, drop the lock."""
    from sweep.store.folder import partial_folder

    def terminate(*_: object) -> None:
        raise _Terminated

    main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, terminate) if main else None
    try:
        yield
    except KeyboardInterrupt as stop:
        if partial_folder(output).exists():
            _log.warning("The finished blocks are kept: run the same command to resume.")
        if isinstance(stop, _Terminated):
            raise SweepError("Stopped by SIGTERM.") from None
        raise
    finally:
        if main:
            signal.signal(signal.SIGTERM, before)


class _Terminated(KeyboardInterrupt):
    """No library's `except Exception` swallows it."""


def _print_summary(sweep: "Sweep", output: Path) -> None:
    from sweep.cli import summary
    from sweep.engine.tally import objective
    from sweep.store import reading

    progress, tally = sweep.progress, sweep.progress.tally
    seconds = time.perf_counter() - progress.started
    rate = format_rate((tally.points - progress.resumed) / seconds)
    result, (ranked, sign) = reading.open(output), objective(sweep.config.request)
    taken = {"resumed": progress.resumed, "reused": progress.reused}
    print_facts([
        ("result", f"{output}, {summary.describe_size(output)}"),
        ("points", summary.describe_shape(sweep.config.design.sizes)),
        *((name, f"{count:,} points") for name, count in taken.items() if count),
        ("time", f"{format_seconds(seconds)}, {rate}"),
        *summary.flag_rows(result, tally),
        ("best", f"{'most' if sign > 0 else 'least'} {ranked} of the clean points:"),
        ("", summary.describe_best(result, tally)),
    ])  # fmt: skip
