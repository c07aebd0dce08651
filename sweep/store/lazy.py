"""A NetCDF file as a lazy dataset, which only ever reads the file that it opened."""

import contextlib
import mmap
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.blocks import tile
from sweep.core.errors import InputError, SweepError
from sweep.store.netcdf import LOCK, netCDF4, open_file

_CHUNK_POINTS = 2**21
_SIGNATURES = (b"\x89HDF", b"CDF")
Stamp = tuple[int, int, int]


def stamp_of(path: Path) -> Stamp | None:
    """Differs once the file is changed or replaced."""
    with contextlib.suppress(FileNotFoundError):
        found = path.stat()
        return found.st_ino, found.st_size, found.st_mtime_ns
    return None


def replaced(path: Path) -> SweepError:
    return SweepError(
        f"{path} was replaced, changed or removed after it was opened. Open it again. To keep "
        "a result past that, call .load() on it, or give each run its own name."
    )


@contextlib.contextmanager
def _opened(path: Path, stamp: Stamp | None) -> Iterator[Any]:
    """The raw values of the file that has this stamp. No handle outlives a read, or a fork."""
    try:
        with LOCK, _to_read(path) as file:
            file.set_auto_maskandscale(False)
            file.set_auto_chartostring(False)
            yield file
    except (OSError, RuntimeError) as error:
        raise InputError(_why_unreadable(path, error)) from None
    finally:
        if stamp_of(path) != stamp:
            raise replaced(path)


def _to_read(path: Path) -> Any:
    """Where HDF5 does take locks and gets none, the file is still there to be read as memory."""
    try:
        return open_file(path, "r")
    except OSError:
        with contextlib.suppress(OSError, ValueError), path.open("rb") as raw:
            mapped = mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ)
            return netCDF4.Dataset("in-memory.nc", memory=mapped)
        raise


def _why_unreadable(path: Path, error: Exception) -> str:
    try:
        with path.open("rb") as file:
            is_netcdf = file.read(4).startswith(_SIGNATURES)
    except OSError as refusal:
        return f"{path} cannot be read: {refusal.strerror}."
    if not is_netcdf:
        if path.suffix.lower() == ".toml":
            return f"{path} is a config, not a result. Run it first: sweep run {path.name}"
        return f"{path} cannot be read as NetCDF, as it is of another kind. Give a sweep's result."
    return (
        f"{path} cannot be read as NetCDF ({getattr(error, 'strerror', None) or error}). "
        "It is cut off or damaged, or a program is half-way through writing it. Close it there, "
        "or if it is a copy, copy it again."
    )


@dataclass(frozen=True)
class _Stored:
    """A variable of a file, as Dask slices it."""

    path: Path
    stamp: Stamp | None
    name: str
    shape: tuple[int, ...]
    dtype: np.dtype

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def __getitem__(self, key: Any) -> Any:
        with _opened(self.path, self.stamp) as file:
            return np.asarray(file[self.name][key])


def open_lazily(path: Path) -> xr.Dataset:
    """The file as xarray decodes it, with an output in seconds left as a number.

    Text, fixed values and coordinates along axes are read now, and the rest when it is used.
    """
    import dask.array as da

    path = path.absolute()
    stamp, variables = stamp_of(path), {}
    with _opened(path, stamp) as file:
        attributes, chunks = file.__dict__, _chunks(file)
        axes = file.dimensions.keys() & file.variables.keys()
        for name, stored in file.variables.items():
            dims, attrs = stored.dimensions, stored.__dict__
            is_value = name == "status" or {"ancillary_variables", "coordinates"} & attrs.keys()
            on_axis = len(dims) == 1 and dims[0] in axes and not is_value
            if on_axis or not dims or np.dtype(stored.dtype).kind in "SU":
                data = stored[...]
            else:
                data = da.from_array(
                    _Stored(path, stamp, name, stored.shape, stored.dtype),
                    tuple(chunks.get(dim, -1) for dim in dims),
                    name=f"{name}-{uuid.uuid4().hex}",
                    fancy=False,
                    meta=np.empty((0,) * len(dims), stored.dtype),
                )
            variables[name] = xr.Variable(dims, data, attrs)
    raw = xr.Dataset(variables, attrs=attributes)
    dataset = xr.decode_cf(raw, decode_times=False, decode_timedelta=False)
    for name, variable in dataset.variables.items():
        if not variable.chunks:
            variable.load()
        if name in dataset.coords:
            variable.encoding.setdefault("_FillValue", None)
    return dataset


def _chunks(file: Any) -> dict[str, int]:
    """The chunks that a compressed file was written in, or else contiguous slabs."""
    numeric = [v for v in file.variables.values() if np.dtype(v.dtype).kind not in "SU"]
    if not numeric:
        return {}
    largest = max(numeric, key=lambda variable: variable.ndim)
    written = largest.chunking()
    extents = written if isinstance(written, list) else tile(largest.shape, _CHUNK_POINTS).extents
    return dict(zip(largest.dimensions, extents, strict=True))
