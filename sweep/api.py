"""`sweep.run`: the one place that chooses a sweep, its [reduce], or a grid built to an accuracy."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from sweep.config.loading import ConfigSource, parse_config, read_config
from sweep.core.errors import InputError
from sweep.engine.executors import Resources
from sweep.engine.runner import Sweep
from sweep.store import reading
from sweep.store.checkpoint import PLACE, checkpoint_path
from sweep.store.saving import save
from sweep.system.files import PathLike, check_destination
from sweep.system.lock import locked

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
    **values: Any,
) -> xr.Dataset:
    """Run a sweep from a config, a TOML file's path or a dict.

    Without `output` the result is returned in memory. With it, the result is streamed to that
    NetCDF file, or with `shards` that folder, and returned lazily; an interrupted sweep goes on
    from the blocks that were done. `reuse` names an earlier result whose points are copied.

    Blocks run on `client` (a dask.distributed client or a scheduler's address), on `workers` new
    local processes, on the config's [cluster], or else on `threads` threads: by default one a core.

    `values` replace the config's parameters and options. With [reduce], the result is the designs
    that `best` or `pareto` would give. An existing output is replaced only with `overwrite`.

    >>> result = sweep.run({"model": "foil", "parameters": {"Sh": [0.5, 1.0]}}, "foil.nc", X=0.2)
    >>> result.CT.dims, result.X.item()
    (('Sh',), 0.2)
    """
    return run_on(
        Resources(client, workers, threads), config, values, output, overwrite, shards, reuse
    )


def run_on(
    resources: Resources,
    config: ConfigSource,
    values: Mapping[str, Any],
    output: PathLike | None,
    overwrite: bool,
    shards: bool,
    reuse: PathLike | None,
    around: Callable[[Sweep], AbstractContextManager[Any]] = nullcontext,
) -> xr.Dataset:
    """`run`. A sweep runs inside `around(sweep)`, which may watch it and sum it up."""
    sections, folder = read_config(config, values)
    if "lookup" in sections and not (shards or reuse):
        from sweep.lookup.building import build_from

        return build_from(sections, folder, resources, output, overwrite)
    if shards and (output is None or "reduce" in sections):
        raise InputError(
            "Shards need an output, and [reduce] stores none. Name their folder, or leave them out."
        )
    sweep = Sweep(parse_config(sections, folder), resources, reuse)
    with around(sweep):
        if sweep.config.reduce:
            return _reduced(sweep, output, overwrite)
        if output is None:
            return sweep.to_memory()
        sweep.to_disk(Path(output), shards, overwrite)
    return reading.open(output)


def _reduced(sweep: Sweep, output: PathLike | None, overwrite: bool) -> xr.Dataset:
    from sweep.analysis.reducing import Reduction

    assert sweep.config.reduce is not None
    reduction = Reduction(sweep.config.reduce, sweep.outline())
    path = None if output is None else check_destination(output, overwrite)
    if path and path.suffix.lower() in (".csv", ".toml"):
        raise InputError(f"{path} cannot be a result's name. Choose one like best.nc.")
    with locked(path) if path else nullcontext():
        found = sweep.to_winners(reduction.sieve, path and checkpoint_path(path), overwrite)
        if path and not found.table[PLACE].size:  # No point qualifies, so nothing is lost.
            checkpoint_path(path).unlink()
        designs = reduction.designs(found.table, found.counts).assign_attrs(sweep.attributes)
        if path:
            save(designs, path, overwrite)
            checkpoint_path(path).unlink()
    return designs
