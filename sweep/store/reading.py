"""`sweep.open`: a result as a lazy dataset."""

import os
from pathlib import Path

import xarray as xr

from sweep.core.errors import InputError
from sweep.store import journal, lazy
from sweep.store.folder import PARTIAL, open_folder, partial_folder
from sweep.store.provenance import check_format
from sweep.store.reshaped import restored

Source = str | os.PathLike[str] | xr.Dataset | xr.DataArray


def open(path: str | os.PathLike[str], partial: bool = False) -> xr.Dataset:
    """Open the result at `path`, a file or a folder of shards, as a dataset.

    Values are read when they are used, which is an error once another run has replaced the result:
    `.load()` keeps them.

    With `partial`, open the sweep that is running or was interrupted, if there is one: points not
    yet computed are NaN, with the flag `not_computed`. Naming the `.partial` folder does the same.

    >>> _ = sweep.run({"model": "foil", "parameters": {"X": [0, 0.3]}}, "pivot.nc")
    >>> sweep.open("pivot.nc").CT.sel(X=0.3).units
    '1'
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
    if isinstance(source, xr.Dataset | xr.DataArray):
        return restored(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A result is a path or an xarray dataset, not a {type(source).__name__}. Give the "
            "dataset that sweep.run or sweep.open returns."
        )
    return open(source)


def _open_file(path: Path) -> xr.Dataset:
    result = lazy.open_lazily(path)
    if "format_version" not in result.attrs or "model" not in result.attrs:
        raise InputError(f"{path} is not a foil-sweep result. Open it with xarray instead.")
    check_format(result.attrs["format_version"], path)
    return restored(result)
