"""`sweep.open`: a result as a lazy dataset."""

import os
import uuid
from pathlib import Path

import xarray as xr

from sweep.core.blocks import tile
from sweep.core.errors import InputError
from sweep.store import journal, netcdf
from sweep.store.folder import PARTIAL, open_folder, partial_folder
from sweep.store.provenance import check_format

Source = str | os.PathLike[str] | xr.Dataset
_CHUNK_POINTS = 2**21


def open(path: str | os.PathLike[str], partial: bool = False) -> xr.Dataset:
    """Open a result, a file or a folder of shards. Values are read when they are used.

    With `partial`, open the sweep that is running or was interrupted, if there is one: points not
    yet computed are NaN, with the flag `not_computed`. Naming the `.partial` folder does the same.
    """
    path = Path(path).expanduser()
    unfinished = path.name != "" and (partial_folder(path) / journal.NAME).exists()
    if unfinished and partial:
        return open_folder(partial_folder(path), partial=True)
    if (path / journal.NAME).is_file():
        return open_folder(path, partial or path.suffix == PARTIAL)
    if path.is_file():
        return _open_file(path)
    if unfinished:
        raise InputError(
            f"{path} is not finished. Run its sweep again to go on, see `sweep status`, or name "
            f"{partial_folder(path)} to read the finished part."
        )
    problem = "is a folder, but not one of shards" if path.is_dir() else "does not exist"
    raise InputError(f"{path} {problem}. Give the output of `sweep run`.")


def as_dataset(source: Source) -> xr.Dataset:
    return source if isinstance(source, xr.Dataset) else open(source)


def _open_file(path: Path) -> xr.Dataset:
    # Closed at once, so that no HDF5 lock is held. xarray opens it again to read.
    with netcdf.open_lazily(path) as result:
        if "format_version" not in result.attrs or "model" not in result.attrs:
            raise InputError(f"{path} is not a foil-sweep result. Open it with xarray instead.")
        check_format(result.attrs["format_version"], path)
        chunks = _chunks(result)
        for name, variable in result.variables.items():
            along_axis = name in result.coords and set(variable.dims) <= set(result.indexes)
            if along_axis or variable.ndim == 0 or variable.dtype.kind in "OUT":
                variable.load()
            else:
                own = {dim: chunks.get(dim, -1) for dim in variable.dims}
                variable.data = variable.chunk(own, name=f"{name}-{uuid.uuid4().hex}").data
    return result


def _chunks(result: xr.Dataset) -> dict[object, int]:
    """The chunks that a compressed file was written in, or else contiguous slabs."""
    if not result.data_vars:
        return {}
    largest = max(result.data_vars.values(), key=lambda variable: variable.ndim)
    extents = largest.encoding.get("chunksizes") or tile(largest.shape, _CHUNK_POINTS).extents
    return dict(zip(largest.dims, extents, strict=True))
