"""One output of a grid, read into memory with its unusable nodes set to NaN."""

import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from kernels.lookup.table import Table, make_table, stored_size
from sweep.core.declaration import INVALID_INPUT, NOT_COMPUTED, NOT_CONVERGED, Array
from sweep.core.errors import InputError
from sweep.lookup.grid import Grid
from sweep.system.limits import format_bytes, free_memory

UNUSABLE = INVALID_INPUT.bit | NOT_CONVERGED.bit | NOT_COMPUTED.bit
"""A model's own flags, such as `stalled`, leave a value standing."""

_SLAB = 2**20
_BYTES_A_KNOT = 600  # The weights' polynomials, while they are being built.


def load(grid: Grid, output: str, width: int, outside: int) -> tuple[Table, NDArray[np.uint8]]:
    """The compiled table, and each node's flags."""
    shape = [knots.size for knots in grid.axes.values()]
    nodes, size = math.prod(shape), stored_size(shape, width)
    _require_memory(grid, output, 8 * size + nodes + _BYTES_A_KNOT * sum(shape))
    values, flags = np.empty(size), np.zeros(nodes, np.uint8)
    values[nodes:] = 0
    _read_into(values[:nodes].reshape(shape), grid, output)
    if "status" in grid.dataset:
        _read_into(flags.reshape(shape), grid, "status")
    for start in range(0, nodes, _SLAB):
        slab = slice(start, min(start + _SLAB, nodes))
        blank_unusable(values[slab], flags[slab])
    return make_table(list(grid.axes.values()), values, width, outside), flags


def blank_unusable(values: Array, flags: NDArray[np.uint8]) -> None:
    values[np.isinf(values) | (flags & UNUSABLE != 0)] = np.nan


def usable_values(result: xr.Dataset, output: str) -> Array:
    """A copy of an output that is in memory, with NaN where it must not be used."""
    values = result[output].values.astype(np.float64)
    blank_unusable(values, result["status"].values)
    return values


def _read_into(target: NDArray[Any], grid: Grid, name: str) -> None:
    source = grid.dataset[name].variable.set_dims(dict(zip(grid.axes, target.shape, strict=True)))
    if source.chunks:
        import dask.array as da

        da.store(source.data, target, lock=False, scheduler="threads")
    else:
        target[...] = source.values


def _require_memory(grid: Grid, output: str, size: int) -> None:
    if size > _SLAB and size > (free := int(0.9 * free_memory())):
        name = max(grid.axes, key=lambda name: grid.axes[name].size)
        raise InputError(
            f"The table of {output} needs {format_bytes(size)} of memory, and {format_bytes(free)} "
            f"is free. Slice it first, as in sweep.open(path).sel({name}=slice(low, high))."
        )
