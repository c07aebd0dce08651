"""NetCDF files through netCDF4.

netcdf-c and HDF5 are not thread-safe, so every call to them holds one lock. It is xarray's, which
also keeps out the user's own reads. xarray opens none of our files, as it does that unlocked.

Text is stored as characters in UTF-8, as Octave lists no file that holds NetCDF's type `string`.
"""

import contextlib
import os
import sys
import threading
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
import xarray as xr
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from sweep.core.errors import SweepError
from sweep.store.image import Image
from sweep.system import native

LOCK: Any = NETCDF4_PYTHON_LOCK
_LOCKING = "HDF5_USE_FILE_LOCKING"
_WIDEST_TEXT, _MOST_PADDING = 256, 2**24


@contextlib.contextmanager
def _without_file_locks() -> Iterator[None]:
    """Tell HDF5 to take no file locks, unless the user has chosen. It asks once, as it loads.

    Its locks fail on many a cluster's file system. We need none: a file is written under a
    temporary name, and a read checks that the file has not changed.
    """
    chosen = _LOCKING in os.environ
    os.environ.setdefault(_LOCKING, "FALSE")
    try:
        yield
    finally:
        if not chosen:
            del os.environ[_LOCKING]


with _without_file_locks():
    import h5py  # Before the handlers below, so that a fork takes our lock first and then h5py's.
    import netCDF4


def _after_fork() -> None:
    """The child has none of the threads of Dask's pools, and would wait for them for ever."""
    LOCK.release()
    if pools := sys.modules.get("dask.threaded"):
        vars(pools).update(default_pool=None, pools=defaultdict(dict), pools_lock=threading.Lock())


if hasattr(os, "register_at_fork"):  # A fork waits until no thread is inside the libraries.
    os.register_at_fork(
        before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=_after_fork
    )


def open_file(path: Path, mode: Literal["r", "w"]) -> Any:
    """Latin-1 carries the name's bytes unchanged, also where they are no text in this locale."""
    failure: OSError = PermissionError("NetCDF cannot open it")
    for name in native.spellings(path):
        try:
            return netCDF4.Dataset(name.decode("latin-1"), mode, encoding="latin-1")
        except OSError as error:
            failure = error
        except UnicodeDecodeError:  # netCDF4 failed, and then failed to put the name in its error.
            pass
    raise failure


@contextlib.contextmanager
def created(
    path: Path,
    dataset: xr.Dataset,
    unwritten: Collection[str],
    compression: int = 0,
    chunks: Mapping[Any, int] | None = None,
) -> Iterator[Any]:
    """A new file as `define` writes it, and open for a `Sink` to fill."""
    path.touch()  # netcdf-c reports any failure to create as "Permission denied".
    try:
        with LOCK:
            file = open_file(path, "w")
    except OSError:
        raise OSError(
            f"HDF5 cannot create a file in {path.parent}. The disk may be full, or have no file "
            f"locks (set {_LOCKING}=FALSE before Python starts), or on Windows the folder may "
            "need a name in ASCII"
        ) from None
    with _writing_errors(path):
        try:
            with LOCK:
                define(file, dataset, unwritten, compression, chunks)
            yield file
        finally:
            with LOCK:
                file.close()
        with path.open("r+b", buffering=0) as raw:
            _declare_utf8(raw, dataset)


@contextlib.contextmanager
def as_hdf5(raw: Any, mode: str) -> Iterator[Any]:
    """An open file or an `Image` through h5py, for what netCDF4 cannot do."""
    with LOCK, h5py.File(raw, mode) as file:
        yield file


def _declare_utf8(raw: Any, dataset: xr.Dataset) -> None:
    """netcdf-c labels all characters ASCII, and xarray's engine h5netcdf would believe it."""
    owners = {"/": dataset.attrs} | {name: v.attrs for name, v in dataset.variables.items()}
    with as_hdf5(raw, "r+") as file:
        for owner, attributes in owners.items():
            for name, text in _as_characters(attributes).items():
                if isinstance(text, bytes) and not text.isascii():
                    stored = file[owner].attrs
                    del stored[name]
                    stored.create(name, text, dtype=h5py.string_dtype("utf-8", len(text)))


@contextlib.contextmanager
def _writing_errors(path: Path) -> Iterator[None]:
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
    file.setncatts(_as_characters(dataset.attrs))
    for dim, size in dataset.sizes.items():
        file.createDimension(dim, size)
    auxiliary = {n: c for n, c in dataset.coords.items() if n not in dataset.dims}
    for name, variable in dataset.variables.items():
        if is_text(variable):
            stored = _write_text(file, str(name), variable)
        else:
            packing: dict[str, Any] = {}
            if compression and variable.ndim:
                sizes = [min(n, (chunks or {}).get(dim, n)) for dim, n in variable.sizes.items()]
                packing = {"compression": "zlib", "complevel": compression, "chunksizes": sizes}
            stored = file.createVariable(name, variable.dtype, variable.dims, **packing)
        stored.setncatts(_as_characters(variable.attrs))
        beside = [str(n) for n, c in auxiliary.items() if set(c.dims) <= set(variable.dims)]
        if name in dataset.data_vars and beside:
            stored.coordinates = " ".join(beside)
        if name not in unwritten and not is_text(variable):
            stored[...] = np.asarray(variable.values)


def is_text(variable: xr.Variable) -> bool:
    return variable.dtype.kind in "OUT"


def _as_characters(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    """netCDF4 would make a `string` of any text that is not ASCII."""
    return {
        name: value.encode(errors="backslashreplace") if isinstance(value, str) else value
        for name, value in attributes.items()
    }


def _write_text(file: Any, name: str, variable: xr.Variable) -> Any:
    """Characters, padded to the longest text. Only a long text among many makes them `string`s."""
    texts = [text.encode() for text in variable.values.ravel().tolist()]
    width = max(map(len, texts), default=0) or 1
    if width > _WIDEST_TEXT and width * len(texts) > _MOST_PADDING:
        stored = file.createVariable(name, str, variable.dims)
        stored[...] = variable.values.astype(object)
        return stored
    length = file.createDimension(f"{name}__length", width)
    stored = file.createVariable(name, "S1", (*variable.dims, length.name))
    stored[...] = np.array(texts, f"S{width}").view("S1").reshape(*variable.shape, width)
    stored.setncattr("_Encoding", "utf-8")
    return stored


def to_image(dataset: xr.Dataset, compression: int = 0) -> Image:
    """A whole file, built in memory so that a full disk is an ordinary error of the write."""
    with LOCK:
        file = netCDF4.Dataset("in-memory.nc", "w", memory=dataset.nbytes if not compression else 1)
        define(file, dataset, compression=compression)
        image = Image(memoryview(file.close()))
    _declare_utf8(image, dataset)
    return image


class Sink:
    """A variable of a file that is being written, which any thread may fill."""

    def __init__(self, file: Any, name: str) -> None:
        self._file, self._name = file, name

    def __setitem__(self, key: Any, values: Any) -> None:
        with LOCK:
            self._file[self._name][key] = values

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex
