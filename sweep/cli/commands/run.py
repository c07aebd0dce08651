"""`sweep run`."""

import contextlib
import logging
import re
import signal
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from sweep.cli.terminal import assignments, print_facts
from sweep.core.errors import SweepError
from sweep.core.words import format_rate, format_seconds

if TYPE_CHECKING:
    import xarray as xr

    from sweep.engine.runner import Sweep

_MOST_DESIGNS = 30
_log = logging.getLogger(__name__)


def command(
    config: Path,
    /,
    *values: str,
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
    values
        Parameters and options to replace, as name=value. Values with commas between make an axis.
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

    given = {n: v.split(",") if "," in v else v for n, v in assignments(values).items()}
    if doubtful := [word for word in values if re.search(r"=\s*[-−]?\d+,\d+\s*[^\d\s,.]*$", word)]:
        _log.warning("%s is an axis of two values. For a decimal, write a point.", doubtful[0])
    finished = []

    @contextlib.contextmanager
    def shown(sweep: "Sweep") -> Iterator[None]:
        with _stopping_cleanly(path), contextlib.ExitStack() as stack:
            if not quiet:
                sweep.watch = stack.enter_context(show_progress(sweep.config.design.points))
            yield
        finished.append(sweep)

    result = run_on(
        Resources(scheduler, workers, threads), config, given, path, overwrite, shards, reuse, shown
    )
    if finished and not quiet:
        _print_summary(finished[0], path, result)


@contextlib.contextmanager
def _stopping_cleanly(output: Path) -> Iterator[None]:
    """On SIGTERM, as at a wall-time limit, unwind as on Ctrl-C: stop the workers, drop the lock."""
    from sweep.store.checkpoint import checkpoint_path
    from sweep.store.folder import partial_folder

    def terminate(*_: object) -> None:
        raise _Terminated

    main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, terminate) if main else None
    try:
        yield
    except KeyboardInterrupt as stop:
        if partial_folder(output).exists() or checkpoint_path(output).exists():
            _log.warning("The finished blocks are kept: run the same command to resume.")
        if isinstance(stop, _Terminated):
            raise SweepError("Stopped by SIGTERM.") from None
        raise
    finally:
        if main:
            signal.signal(signal.SIGTERM, before)


class _Terminated(KeyboardInterrupt):
    """No library's `except Exception` swallows it."""


def _print_summary(sweep: "Sweep", output: Path, result: "xr.Dataset") -> None:
    from sweep.cli import designs, summary
    from sweep.engine.tally import objective

    config, progress, tally = sweep.config, sweep.progress, sweep.progress.tally
    seconds, taken = (
        time.perf_counter() - progress.started,
        {"resumed": progress.resumed, "reused": progress.reused},
    )
    defaults = summary.listed({name: result[name] for name in config.defaults})
    facts = [
        ("result", f"{output}, {summary.describe_size(output)}"),
        ("points", summary.describe_shape(config.design.sizes)),
        *([("defaults", defaults)] if defaults else []),
        *((name, f"{count:,} points") for name, count in taken.items() if count),
        ("time", f"{format_seconds(seconds)}, {format_rate(progress.rate)}"),
    ]
    if config.reduce:
        print_facts(facts)
        print()
        designs.print_report(result, most=_MOST_DESIGNS)
        return designs.give_second_opinion(result)
    ranked, sign = objective(config.request)
    print_facts([
        *facts,
        *summary.flag_rows(result, tally),
        ("best", f"{'most' if sign > 0 else 'least'} {ranked} of the clean points:"),
        ("", summary.describe_best(result, tally)),
    ])  # fmt: skip
    if tally.best:
        designs.give_second_opinion(summary.best_point(result, tally))
