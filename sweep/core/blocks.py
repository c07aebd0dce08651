"""Cutting an array of points into blocks."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sweep.core.request import Request

Region = tuple[slice, ...]

# Sharing an integral among 64 points makes it cheaper than their write. More would only cut a
# block into shorter runs in the file.
_SHARED_POINTS = 64
LARGEST_BLOCK = 2**21
"""Points. Even the cheapest then outlast the 2 ms of Python that a block costs."""
_BLOCKS_PER_WORKER = 8
_SHORTEST_BLOCK_SECONDS = 0.01


@dataclass(frozen=True)
class Blocks:
    """Boxes of `extents` that tile `shape`, numbered in C order. Its size is that of two tuples."""

    shape: tuple[int, ...]
    extents: tuple[int, ...]

    @cached_property
    def counts(self) -> tuple[int, ...]:
        return tuple(-(-n // extent) for n, extent in zip(self.shape, self.extents, strict=True))

    @property
    def count(self) -> int:
        return math.prod(self.counts)

    @property
    def total(self) -> int:
        """The number of points."""
        return math.prod(self.shape)

    @property
    def chunks(self) -> tuple[tuple[int, ...], ...]:
        """The same tiling as Dask describes it."""
        return tuple(
            tuple(min(extent, n - start) for start in range(0, n, extent))
            for n, extent in zip(self.shape, self.extents, strict=True)
        )

    def region(self, index: int) -> Region:
        slices = []
        for n, extent, count in zip(
            *map(reversed, (self.shape, self.extents, self.counts)), strict=True
        ):
            index, place = divmod(index, count)
            slices.append(slice(place * extent, min(n, (place + 1) * extent)))
        return tuple(reversed(slices))

    def index(self, places: Sequence[int]) -> int:
        """The number of the block at these places along the first axes, and first along others."""
        return sum(place * math.prod(self.counts[axis + 1 :]) for axis, place in enumerate(places))

    def points(self, index: int) -> int:
        return math.prod(shape_of(self.region(index)))


def shape_of(region: Region) -> tuple[int, ...]:
    return tuple(part.stop - part.start for part in region)


def cut(values: Mapping[str, Any], region: Region) -> dict[str, Any]:
    """The part of each value that broadcasts to the region."""
    return {
        name: value[
            tuple(p if n > 1 else slice(None) for p, n in zip(region, value.shape, strict=True))
        ]
        for name, value in values.items()
    }


def tile(shape: tuple[int, ...], points: int, cheap: Sequence[bool] = ()) -> Blocks:
    """Blocks of at most `points`, in long contiguous runs, that keep the cheap axes together."""
    extents = [1] * len(shape)

    def grow(axis: int, limit: int) -> None:
        room = max(1, limit // (math.prod(extents) // extents[axis]))
        pieces = -(-shape[axis] // room)
        extents[axis] = max(extents[axis], -(-shape[axis] // max(pieces, 1)))

    for axis in reversed(range(len(cheap))):
        if cheap[axis]:
            grow(axis, min(points, _SHARED_POINTS))
    for axis in reversed(range(len(shape))):
        grow(axis, points)
        if extents[axis] < shape[axis]:
            break
    return Blocks(shape, tuple(extents))


def plan_blocks(
    request: Request,
    sizes: Mapping[Any, int],
    parameter_dims: Mapping[str, Collection[Any]],
    points: int,
) -> Blocks:
    """Tile a sweep. A dimension is cheap if only cheap parameters vary along it."""
    dear = [
        dims
        for n, dims in parameter_dims.items()
        if n in request.varied or not request.model.parameter(n).cheap
    ]
    cheap = [not any(dim in dims for dims in dear) for dim in sizes]
    return tile(tuple(sizes.values()), points, cheap)


def block_points(request: Request, total: int, workers: int, largest: int = LARGEST_BLOCK) -> int:
    """Points in a block: work for a quarter of a second at most, and enough blocks for all."""
    cost = request.cost
    shares = _BLOCKS_PER_WORKER * workers if workers > 1 else 1
    shared_out = max(total / shares, _SHORTEST_BLOCK_SECONDS / cost)
    by_memory = 3 * largest / max(3, len(request.outputs))
    return max(1, int(min(0.25 / cost * max(1, largest / LARGEST_BLOCK), shared_out, by_memory)))
