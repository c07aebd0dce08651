"""NetCDF files through netCDF4. netcdf-c is not thread-safe, so every call holds xarray's lock."""

import contextlib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from sweep.core.errors import InputError, SweepError

LOCK: Any = NETCDF4_PYTHON_LOCK


@contextlib.contextmanager
def created(path: Path) -> Iterator[Any]:
    with writing_errors(path), LOCK, netCDF4.Dataset(path, "w") as file:
        yield file


def open_lazily(path: Path) -> xr.Dataset:
    """The file through xarray, with an output in seconds left as a number."""
    try:
        dataset = xr.open_dataset(
            path.absolute(),
            engine="netcdf4",
            cache=False,
            decode_times=False,
            decode_timedelta=False,
        )
    except (OSError, RuntimeError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path} cannot be read as NetCDF ({reason}). Give a result of `sweep run`; "
            "if this is a copy of one, copy it again."
        ) from None
    for coordinate in dataset.coords.values():
        coordinate.encoding.setdefault("_FillValue", None)
    return dataset


@contextlib.contextmanager
def writing_errors(path: Path) -> Iterator[None]:
    """netcdf-c reports a full disk as an "HDF error"."""
    try:
        yield
    except SweepError:
        raise
    except RuntimeError as error:
        raise OSError(f"Cannot write {path} ({error}); is the disk full?") from error


def define(
    file: Any,
    dataset: xr.Dataset,
    unwritten: Collection[str] = (),
    compression: int = 0,
    chunks: Mapping[Any, int] | None = None,
) -> None:
    """Write `dataset` as CF asks, leaving the variables named in `unwritten` without values."""
    file.set_fill_off()
    file.setncatts(dataset.attrs)
    for dim, size in dataset.sizes.items():
        file.createDimension(dim, size)
    auxiliary = {n: c for n, c in dataset.coords.items() if n not in dataset.dims}
    for name, variable in dataset.variables.items():
        text = variable.dtype.kind in "OUT"
        packing: dict[str, Any] = {}
        if compression and variable.ndim and not text:
            sizes = [min(n, (chunks or {}).get(dim, n)) for dim, n in variable.sizes.items()]
            packing = {"compression": "zlib", "complevel": compression, "chunksizes": sizes}
        stored = file.createVariable(
            name, str if text else variable.dtype, variable.dims, **packing
        )
        stored.setncatts(variable.attrs)
        beside = [str(n) for n, c in auxiliary.items() if set(c.dims) <= set(variable.dims)]
        if name in dataset.data_vars and beside:
            stored.coordinates = " ".join(beside)
        if name not in unwritten:
            stored[...] = variable.values.astype(object) if text else np.asarray(variable.values)


def to_bytes(dataset: xr.Dataset, compression: int = 0) -> memoryview:
    """A whole file, built in memory so that a full disk is an ordinary error of the write."""
    with LOCK:
        file = netCDF4.Dataset("in-memory.nc", "w", memory=dataset.nbytes if not compression else 1)
        define(file, dataset, compression=compression)
        return memoryview(file.close())
