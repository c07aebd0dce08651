"""`sweep.merge`: a folder of shards as one file."""

import xarray as xr

from sweep.errors import InputError
from sweep.store import reading
from sweep.store.provenance import stored_config
from sweep.store.writing import PathLike, save


def merge(
    shards: PathLike,
    output: PathLike,
    *,
    compression: int | None = None,
    overwrite: bool = False,
) -> xr.Dataset:
    """Stream a result into one NetCDF file, and open that. The shards are left as they are.

    `compression` is a zlib level, 0 to 9; by default, the sweep's own.
    """
    result = reading.open(shards)
    if compression is None:
        compression = stored_config(result).get("storage", {}).get("compression", 0)
    if compression not in range(10):
        raise InputError(f"compression = {compression!r}: give a level from 0 (none) to 9.")
    save(result, output, overwrite, compression)
    return reading.open(output)
