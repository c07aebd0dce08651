"""Reading a result in blocks of bounded size."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import dask
import numpy as np
import xarray as xr
from numpy.typing import NDArray

BLOCK_POINTS = 1 << 21
Arrays = dict[str, NDArray[Any]]
Places = NDArray[np.int64]
"""Positions in a result, counted with the last dimension running fastest."""


@dataclass(frozen=True)
class Block:
    """A box of points. Each array has length 1 along the dimensions where it does not vary."""

    box: tuple[slice, ...]
    arrays: Arrays

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(side.stop - side.start for side in self.box)

    def flat(self, values: Any) -> NDArray[Any]:
        """`values` at every point, in one dimension."""
        return np.broadcast_to(values, self.shape).reshape(-1)

    def at(self, names: Iterable[str], rows: Places) -> Arrays:
        """These variables at some of the points, which are counted as `flat` lays them out."""
        index, shape = np.unravel_index(rows, self.shape), self.shape
        return {name: np.broadcast_to(self.arrays[name], shape)[index] for name in names}

    def places(self, whole: tuple[int, ...], rows: Places) -> Places:
        """Where these of the block's points lie in a result of shape `whole`."""
        index = zip(np.unravel_index(rows, self.shape), self.box, strict=True)
        return np.asarray(np.ravel_multi_index([i + side.start for i, side in index], whole))


class Stream:
    """Variables over named dimensions, of which only one block at a time is in memory."""

    def __init__(self, variables: Mapping[str, xr.Variable], sizes: Mapping[str, int]) -> None:
        self._variables, self._sizes = variables, sizes

    def blocks(self, in_order: bool = False) -> Iterator[Block]:
        """Every point once: as the chunks are stored, or else in the order of their places."""
        cuts = [itertools.starmap(slice, itertools.pairwise(e)) for e in self._edges(in_order)]
        return map(self._read, itertools.product(*cuts))

    def gather(self, places: Places) -> Arrays:
        """Each variable at the given places, reading only the blocks that hold them."""
        indices, edges = np.unravel_index(places, tuple(self._sizes.values())), self._edges(False)
        cells = [np.searchsorted(e, i, "right") for e, i in zip(edges, indices, strict=True)]
        owners = np.ravel_multi_index(cells, [len(e) for e in edges])
        order = np.argsort(owners, kind="stable")
        found = {
            name: np.empty(len(places), object if is_text(variable) else variable.dtype)
            for name, variable in self._variables.items()
        }
        starts = np.flatnonzero(np.diff(owners[order], prepend=-1))
        for rows in np.split(order, starts)[1:]:
            inside = [index[rows] for index in indices]
            block = self._read(tuple(slice(int(i.min()), int(i.max()) + 1) for i in inside))
            local = tuple(i - i.min() for i in inside)
            for name, array in block.arrays.items():
                found[name][rows] = np.broadcast_to(array, block.shape)[local]
        return found

    def _read(self, box: tuple[slice, ...]) -> Block:
        sides = dict(zip(self._sizes, box, strict=True))
        parts = [v.isel(sides, missing_dims="ignore") for v in self._variables.values()]
        loaded = dask.compute(*(part.data for part in parts), scheduler="synchronous")
        arrays = {}
        for name, part, data in zip(self._variables, parts, loaded, strict=True):
            array = xr.Variable(part.dims, data).set_dims(list(self._sizes)).values
            arrays[name] = array.astype(object) if is_text(part) else array
        return Block(box, arrays)

    def _edges(self, in_order: bool) -> list[list[int]]:
        """Where blocks meet along each dimension: chunks joined or split, the last axis first."""
        largest = max(self._variables.values(), key=lambda variable: variable.size)
        stored = {} if in_order else largest.chunksizes
        longest = [max(stored.get(dim, [1])) for dim in self._sizes]
        edges: list[list[int]] = []
        inner = 1
        for axis, (dim, size) in reversed(list(enumerate(self._sizes.items()))):
            outer = math.prod(longest[:axis])
            room = max(
                BLOCK_POINTS // (inner * outer), min(longest[axis], BLOCK_POINTS // inner), 1
            )
            edges.insert(0, _joined(stored.get(dim, [size]), room))
            inner *= int(np.diff(edges[0]).max())
        return edges


def _joined(chunks: Iterable[int], room: int) -> list[int]:
    """Edges at most `room` apart, which fall on those of the chunks where they can."""
    edges, end = [0], 0
    for chunk in chunks:
        if end > edges[-1] and end + chunk - edges[-1] > room:
            edges.append(end)
        end += chunk
        edges.extend(range(edges[-1] + room, end, room))
    return [*edges, end]


def is_text(values: Any) -> bool:
    return values.dtype.kind in "OSTU"
