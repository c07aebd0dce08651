"""`sweep.run`: the one place that chooses between a sweep and a grid built to an accuracy."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from sweep.config.loading import ConfigSource, parse_config, read_config
from sweep.core.errors import InputError
from sweep.engine.executors import Resources
from sweep.engine.runner import Sweep
from sweep.store import reading
from sweep.system.files import PathLike

if TYPE_CHECKING:
    from distributed import Client


def run(
    config: ConfigSource,
    output: PathLike | None = None,
    *,
    client: Client | str | None = None,
    workers: int | None = None,
    overwrite: bool = False,
    shards: bool = False,
    reuse: PathLike | None = None,
    threads: int | None = None,
) -> xr.Dataset:
    """Run a sweep from a config, a TOML file's path or a dict.

    Without `output` the result is returned in memory. With it, the result is streamed to that
    NetCDF file, or with `shards` that folder, and returned lazily; an interrupted sweep goes on
    from the blocks that were done. `reuse` names an earlier result whose points are copied.

    Blocks run on `client` (a dask.distributed client or a scheduler's address), on `workers` new
    local processes, on the config's [cluster], or else on `threads` threads: by default one a core.
    """
    return run_on(Resources(client, workers, threads), config, output, overwrite, shards, reuse)


def run_on(
    resources: Resources,
    config: ConfigSource,
    output: PathLike | None,
    overwrite: bool,
    shards: bool,
    reuse: PathLike | None,
    around: Callable[[Sweep], AbstractContextManager[Any]] = nullcontext,
) -> xr.Dataset:
    """`run`. A sweep runs inside `around(sweep)`, which may watch it and sum it up."""
    sections, folder = read_config(config)
    if "lookup" in sections and not (shards or reuse):
        from sweep.lookup import build_lookup

        return build_lookup(config, output, **vars(resources), overwrite=overwrite)
    if shards and output is None:
        raise InputError("Shards need an output. Name their folder.")
    sweep = Sweep(parse_config(sections, folder), resources, reuse)
    with around(sweep):
        if output is None:
            return sweep.to_memory()
        sweep.to_disk(Path(output), shards, overwrite)
    return reading.open(output)
