"""Files that appear whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import xarray as xr

from sweep.engine.limits import require_disk
from sweep.errors import InputError
from sweep.store import netcdf

PathLike = str | os.PathLike[str]


def check_target(path: Path, overwrite: bool) -> None:
    """Refuse a path that cannot be written, or that holds something and may not be replaced."""
    if not path.parent.is_dir():
        raise InputError(f"The folder {path.parent} does not exist. Create it, or choose another.")
    if not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(f"The folder {path.parent} cannot be written. Choose another.")
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError(f"{path} is not a regular file. Choose another name.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or replace it with --overwrite.")


def check_destination(path: PathLike, overwrite: bool) -> Path:
    """`check_target` for one file, to be called before any long work is done."""
    path = Path(path).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file's name.")
    check_target(path, overwrite)
    return path


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_folder(folder: Path) -> None:
    with contextlib.suppress(OSError):  # Some network file systems cannot.
        sync(folder)


@contextlib.contextmanager
def by_rename(path: Path) -> Iterator[Path]:
    """A temporary path to write, which becomes `path` once it is whole and on disk."""
    temporary = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        yield temporary
        sync(temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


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
    lazy = {str(name): v for name, v in dataset.variables.items() if v.chunks}
    chunks = {}
    if lazy:
        largest = max(lazy.values(), key=lambda variable: variable.ndim)
        chunks = dict(zip(largest.dims, largest.data.chunksize, strict=True))
    with netcdf.writing_errors(path):
        with netcdf.LOCK:
            file = netCDF4.Dataset(path, "w")
        try:
            with netcdf.LOCK:
                netcdf.define(file, dataset, lazy, compression, chunks)
            if lazy:
                import dask.array as da

                sources, targets = [v.data for v in lazy.values()], [file[name] for name in lazy]
                da.store(sources, targets, lock=netcdf.LOCK, scheduler="threads")
        finally:
            with netcdf.LOCK:
                file.close()
