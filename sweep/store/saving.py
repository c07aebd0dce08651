"""A dataset, or with `sweep.merge` a folder of shards, as one NetCDF file."""

from pathlib import Path
from typing import Any, cast

import xarray as xr

from sweep.core.errors import InputError
from sweep.store import netcdf, reading
from sweep.store.provenance import stored_config
from sweep.system.files import PathLike, by_rename, check_destination, sync_folder
from sweep.system.limits import require_disk


def merge(
    shards: PathLike,
    output: PathLike,
    *,
    compression: int | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Stream `shards`, which are left as they are, into the NetCDF file `output`, and open that.

    `compression` is a zlib level, 0 to 9; by default, the sweep's own. An existing file is
    replaced only with `overwrite`.

    >>> _ = sweep.run({"model": "foil", "parameters": {"X": [0, 0.3]}}, "parts", shards=True)
    >>> sweep.merge("parts", "whole.nc").CT.shape
    (2,)
    """
    result = reading.open(shards)
    if compression is None:
        compression = stored_config(result).get("storage", {}).get("compression", 0)
    if compression not in range(10):
        raise InputError(f"compression = {compression!r}: give a level from 0 (none) to 9.")
    save(result, output, overwrite, compression)
    return reading.open(output)


def save(
    dataset: xr.Dataset, path: PathLike, overwrite: bool = False, compression: int = 0
) -> None:
    """Write a dataset as one CF NetCDF file. A lazy one is streamed."""
    path = check_destination(path, overwrite)
    if not compression:
        points = max((variable.size for variable in dataset.variables.values()), default=0)
        require_disk(dataset.nbytes, points, path.parent)
    with by_rename(path) as temporary:
        write_file(dataset, temporary, compression)
    sync_folder(path.parent)


def write_file(dataset: xr.Dataset, path: Path, compression: int) -> None:
    """Write in place, a Dask chunk at a time."""
    lazy = {
        str(name): v for name, v in dataset.variables.items() if v.chunks and not netcdf.is_text(v)
    }
    chunks = {}
    if lazy:
        largest = max(lazy.values(), key=lambda variable: variable.ndim)
        chunks = dict(zip(largest.dims, largest.data.chunksize, strict=True))
    with netcdf.created(path, dataset, lazy, compression, chunks) as file:
        if lazy:
            import dask.array as da

            sources, targets = [v.data for v in lazy.values()], [netcdf.Sink(file, n) for n in lazy]
            da.store(sources, cast(Any, targets), lock=False, scheduler="threads")
