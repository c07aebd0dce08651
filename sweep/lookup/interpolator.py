"""`sweep.Lookup`: one output of a grid, interpolated by compiled code."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, cast

import numba
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from kernels.lookup.interpolate import fill_flags, fill_gradients, fill_values, value_at
from kernels.lookup.table import CLAMP, NAN, RAISE, Table, make_table, stored_size
from sweep.core.declaration import INVALID_INPUT, NOT_COMPUTED, NOT_CONVERGED, Array
from sweep.core.errors import InputError
from sweep.core.names import match_name
from sweep.lookup.grid import WIDTHS, Grid
from sweep.store.reading import Source
from sweep.system.limits import format_bytes, free_memory

OUTSIDE = {"raise": RAISE, "nan": NAN, "clamp": CLAMP}

_BUFFER = 4096
_entry_points: dict[tuple[int, int], Callable[..., float]] = {}


class Lookup:
    """Interpolate one `output` of a grid sweep's `result`, a path or a dataset.

    `method` is "linear" or "cubic". It defaults to linear, or for a grid built to an accuracy to
    the method that meets it. Outside the grid, `outside` chooses to "raise" an InputError, to
    give "nan", or to "clamp" each coordinate to its axis.

    The answer is NaN wherever it would draw on a node that is NaN, invalid or not converged.
    The table is loaded whole. Threads may share a Lookup, and it can be pickled.

    >>> axes = {"Sh": {"start": 0.4, "stop": 0.8, "num": 9}}
    >>> grid = sweep.run({"model": "foil", "parameters": axes})
    >>> round(float(sweep.Lookup(grid, "CT", "cubic")(Sh=0.62)), 3)
    0.192
    """

    output: str
    method: str
    axes: dict[str, Array]
    """Each axis's values, in SI units and radians."""
    table: Table
    """For `sweep.lookup.value_at` and `gradient_at`, in your own Numba code."""

    def __init__(
        self, result: Source | Grid, output: str, method: str | None = None, outside: str = "raise"
    ) -> None:
        grid = result if isinstance(result, Grid) else Grid.open(result)
        if len(outputs := grid.outputs(output)) != 1:
            raise InputError(f"A Lookup has one output, not {output!r}. Make one for each.")
        self.output, self.method, self.axes = outputs[0].name, grid.method(method), grid.axes
        choice = OUTSIDE[match_name(outside, OUTSIDE, "value of outside")]
        self.table, self._flags = load(grid, self.output, WIDTHS[self.method], choice)
        self._grid = grid.without_data()

    def __call__(self, **point: Any) -> Array:
        """The value at each point. Coordinates are numbers, "30 deg" or arrays that broadcast."""
        if point.keys() == self.axes.keys() and all(isinstance(x, float) for x in point.values()):
            try:
                return cast(Array, np.float64(self._at(tuple(map(point.get, self.axes)))))
            except ValueError:
                pass  # Outside the grid: the way for arrays says where.
        return self._fill(partial(fill_values, self.table), point, 1)[0][()]

    def gradient(self, **point: Any) -> dict[str, Array]:
        """The derivative along each axis, per SI unit or radian. Zero along a clamped axis."""
        slopes = self._fill(partial(fill_gradients, self.table), point, len(self.axes))
        return {name: slope[()] for name, slope in zip(self.axes, slopes, strict=True)}

    def status(self, **point: Any) -> NDArray[np.uint8]:
        """Every flag of the nodes that each answer draws on. Outside is `invalid_input`."""
        fill = partial(fill_flags, self.table, self._flags, INVALID_INPUT.bit)
        return self._fill(fill, point, 1)[0].astype(np.uint8)[()]

    def __repr__(self) -> str:
        axes = ", ".join(f"{name}: {knots.size}" for name, knots in self.axes.items())
        return f"<Lookup of {self.output}, {self.method}, over {axes}>"

    def _at(self, point: tuple[Any, ...]) -> float:
        """`value_at` without its dispatcher, which spends longer on types than it on the value."""
        kind = len(point), len(self.table.zeros)
        if kind not in _entry_points:
            signature = numba.typeof(self.table), numba.typeof(point)
            _entry_points[kind] = cast(Any, value_at).compile(signature)
        return _entry_points[kind](self.table, point)

    def _fill(self, fill: Callable[..., bool], point: Mapping[str, Any], count: int) -> list[Array]:
        """Run a kernel over the broadcast points, a buffer at a time, into `count` arrays."""
        coordinates = self._grid.coordinates(point)
        results = [np.empty(coordinates[0].shape) for _ in range(count)]
        axes = len(coordinates)
        roles: Any = [["readonly", "contig", "aligned"]] * axes + [["writeonly", "contig"]] * count
        flags: Any = ["external_loop", "buffered", "zerosize_ok"]
        with np.nditer(coordinates + results, flags, roles, order="C", buffersize=_BUFFER) as parts:
            for part in parts:
                if not fill(part[:axes], part[axes:]) and self.table.outside == RAISE:
                    self._grid.require_inside(dict(zip(self.axes, part, strict=False)))
        return results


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
