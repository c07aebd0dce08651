"""Blocks in one file, written straight to their places in the finished NetCDF file.

A NetCDF-4 variable without compression is one run of bytes. Blocks go there with plain writes,
so a kill or a full disk can harm no HDF5 structure. The bytes around the variables, which make
the file NetCDF, are written last: an unfinished file opens in no NetCDF tool.
"""

import math
import os
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.blocks import Region, shape_of
from sweep.core.errors import SweepError
from sweep.store import netcdf
from sweep.store.image import Image
from sweep.store.journal import Header
from sweep.store.template import Template
from sweep.system import native

NAME = "data"


@dataclass(frozen=True)
class Skeleton:
    """A finished file but for its streamed variables."""

    offsets: dict[str, int]
    size: int
    pieces: dict[int, bytearray]


def build_skeleton(template: Template, frame: Path) -> Skeleton:
    """Place the variables in the frame. This is done in memory, as not every disk has holes."""
    image = Image(frame.read_bytes())
    with netcdf.as_hdf5(image, "r+") as file:
        for name, variable in template.variables.items():
            file[name][(0,) * variable.ndim] = 0  # HDF5 places a variable at its first write.
        offsets = {name: int(file[name].id.get_offset()) for name in template.streamed}
    taken = sorted((offsets[n], v.nbytes) for n, v in template.variables.items())
    starts = [0, *(offset + length for offset, length in taken)]
    stops = [*(offset for offset, _ in taken), image.size]
    pieces = {start: image.between(start, stop) for start, stop in zip(starts, stops, strict=True)}
    return Skeleton(offsets, image.size, pieces)


def _runs(shape: tuple[int, ...], region: Region) -> tuple[NDArray[np.int64], int]:
    """Where each contiguous run of a region starts in a C-ordered array, and their length."""
    extents = shape_of(region)
    split = max((axis for axis, n in enumerate(shape) if extents[axis] < n), default=0)
    starts = np.zeros(1, np.int64)
    for axis, part in enumerate(region[: split + 1]):
        places = np.arange(part.start, part.stop if axis < split else part.start + 1)
        starts = np.add.outer(starts, places * math.prod(shape[axis + 1 :])).reshape(-1)
    return starts, math.prod(extents[split:])


def _pieces(
    header: Header, name: str, index: int, array: NDArray[Any]
) -> Iterator[tuple[int, Any]]:
    """Each run of a block's array: its offset in the file, and its bytes."""
    assert header.offsets is not None
    region = header.blocks.region(index)[: array.ndim]
    starts, length = _runs(tuple(header.shape[: array.ndim]), region)
    offsets = header.offsets[name] + starts * array.itemsize
    return zip(offsets.tolist(), array.reshape(-1, length).view(np.uint8), strict=True)


def _end(header: Header) -> int:
    assert header.offsets is not None
    return max(
        header.offsets[name] + np.dtype(dtype).itemsize * math.prod(header.shape[:ndim])
        for name, (dtype, ndim) in header.variables.items()
    )


def read_block(
    folder: Path, header: Header, index: int, names: list[str]
) -> dict[str, NDArray[Any]]:
    shape = shape_of(header.blocks.region(index))
    arrays = {}
    with (folder / NAME).open("rb", buffering=0) as file:
        for name in names:
            dtype, ndim = header.variables[name]
            arrays[name] = np.empty(shape[:ndim], dtype)
            for offset, run in _pieces(header, name, index, arrays[name]):
                file.seek(offset)
                if file.readinto(run) < run.size:
                    raise OSError("the file is cut off")
    return arrays


class DataWriter:
    """The file's one writer. Any thread may call it, and none gets through once it is closed."""

    def __init__(self, folder: Path, header: Header) -> None:
        self._header = header
        self._lock = threading.Lock()
        self._descriptor = native.open_to_write(folder / NAME)
        try:
            native.reserve(self._descriptor, _end(header))
        except OSError:
            self.close()
            raise

    def write(self, index: int, arrays: Mapping[str, NDArray[Any]]) -> None:
        with self._lock:
            if self._descriptor < 0:
                raise SweepError("The run has stopped.")
            for name in self._header.names_in(index):
                for offset, run in _pieces(self._header, name, index, arrays[name]):
                    native.write_at(self._descriptor, offset, run)

    def sync(self) -> None:
        os.fsync(self._descriptor)

    def close(self) -> None:
        with self._lock:
            if self._descriptor >= 0:
                os.close(self._descriptor)
                self._descriptor = -1


def complete(folder: Path, skeleton: Skeleton) -> None:
    """Make the data file NetCDF. Its signature, in the first piece, comes last."""
    with (folder / NAME).open("r+b", buffering=0) as file:
        file.truncate(skeleton.size)
        for offset, piece in reversed(skeleton.pieces.items()):
            native.write_at(file.fileno(), offset, piece)
