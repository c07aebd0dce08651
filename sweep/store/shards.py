"""Blocks as NetCDF files of their own, each with its coordinates."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.core.errors import SweepError
from sweep.store import netcdf
from sweep.system.files import by_rename

PATTERN = re.compile(r"block-(\d+)\.nc")


def shard_path(folder: Path, index: int) -> Path:
    return folder / f"block-{index:07d}.nc"


def shards_in(folder: Path) -> set[int]:
    return {int(found[1]) for name in os.listdir(folder) if (found := PATTERN.fullmatch(name))}


def write_shard(folder: Path, index: int, block: xr.Dataset, compression: int) -> None:
    if not folder.is_dir():
        raise SweepError(
            f"A worker cannot see {folder}. Shards need a file system that all workers share: "
            "put the output on one, or leave out --shards."
        )
    with by_rename(shard_path(folder, index)) as temporary:
        netcdf.to_image(block.assign_attrs(block=index), compression).save(temporary)


def read_shard(folder: Path, index: int, names: list[str]) -> dict[str, NDArray[Any]]:
    """Through h5py, which unlike netCDF4 does not spend 5 ms on the variables that are not read."""
    with shard_path(folder, index).open("rb") as raw, netcdf.as_hdf5(raw, "r") as file:
        return {name: np.asarray(file[name][...]) for name in names}
