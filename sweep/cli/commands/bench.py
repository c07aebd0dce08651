"""`sweep bench`."""

import json as jsonlib
from pathlib import Path

from sweep.cli.terminal import print_table
from sweep.config import examples
from sweep.core.errors import InputError
from sweep.core.words import format_rate

_LONGEST_SECONDS = 3600


def command(
    *configs: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    threads: int | None = None,
    seconds: float = 2.0,
    json: bool = False,
) -> None:
    """Measure the points a second that this machine or a cluster computes. Nothing is written.

    Parameters
    ----------
    configs
        The sweeps whose blocks are timed. Default: scattered points and a grid.
    workers
        Start this many local worker processes.
    scheduler
        Join the Dask scheduler at this address.
    threads
        Use this many local threads. Default: one a core, unless a config has a cluster.
    seconds
        How long to measure each sweep.
    json
        Print a list of objects with config, cores and points_per_second.
    """
    from sweep.config.loading import load_config
    from sweep.engine.executors import Resources
    from sweep.engine.interpreted import resources_for
    from sweep.engine.trial import points_a_second

    if not 0 < seconds <= _LONGEST_SECONDS:
        raise InputError(f"--seconds {seconds:g}: give a time above 0, up to {_LONGEST_SECONDS}.")
    resources, rows = Resources(scheduler, workers, threads), []
    paths = configs or sorted(examples.FOLDER.glob("bench_*.toml"))
    for path, config in [(path, load_config(path)) for path in paths]:
        with resources_for(config, resources).start(
            config.request.model.identity, config.cluster
        ) as executor:
            rate = points_a_second(config, executor, seconds)
            rows.append((path.name, executor.cores, rate))
    if json:
        keys = ("config", "cores", "points_per_second")
        print(jsonlib.dumps([dict(zip(keys, row, strict=True)) for row in rows]))
        return
    table = [(name, n, format_rate(rate), f"{1e9 * n / rate:,.1f}") for name, n, rate in rows]
    print_table(("config", "cores", "rate", "ns a point on a core"), table)
