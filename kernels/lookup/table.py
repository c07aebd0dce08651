"""A grid laid out for compiled code.

The lengths of a table's tuples are part of its Numba type. So the kernels are compiled for one
number of axes and one stencil width, and their loops over both have fixed lengths.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array

RAISE, NAN, CLAMP = range(3)
"""What a point outside the grid gives."""


class Axis(NamedTuple):
    low: float
    high: float
    slack: float
    """How far outside still counts as the edge: rounding, as from degrees to radians."""
    buckets_per_unit: float
    first_bucket: int
    first: int
    """Where the axis begins in `knots` and `basis`."""
    size: int
    stride: int


class Table(NamedTuple):
    values: Array
    """Flat, in C order, with NaN at the nodes that must not be used."""
    knots: Array
    buckets: NDArray[np.int64]
    """For equal slices of each axis, the last knot before the slice: this spares a search."""
    basis: Array
    """Flat [knot, power, node]: the weights, as polynomials in the distance from the knot."""
    axes: tuple[Axis, ...]
    zeros: tuple[float, ...]
    """One for each node of the stencil along an axis: two for linear, four for cubic."""
    outside: int


def stored_size(shape: Sequence[int], width: int) -> int:
    """The length of `values`. A stencil wider than its axis reads on, with weights of zero."""
    overhang = (max(width - n, 0) * math.prod(shape[i + 1 :]) for i, n in enumerate(shape))
    return math.prod(shape) + sum(overhang)


def make_table(axes: Sequence[Array], values: Array, width: int, outside: int) -> Table:
    """`axes` ascend strictly, with two knots or more. `values` has the `stored_size`."""
    described, buckets = [], list[NDArray[np.int64]]()
    for i, knots in enumerate(axes):
        low, high = float(knots[0]), float(knots[-1])
        count = min(2 * (high - low) / np.diff(knots).min(), 2 * knots.size + 1024)
        density, first = float(count / (high - low)), sum(map(len, axes[:i]))
        ends, stride = (low, high, edge_slack(knots)), math.prod(map(len, axes[i + 1 :]))
        described.append(Axis(*ends, density, sum(map(len, buckets)), first, knots.size, stride))
        buckets.append(first + _last_knots_before(((knots - low) * density).astype(np.int64)))
    basis = [_lagrange_basis(knots, width) for knots in axes]
    arrays = np.concatenate(axes), np.concatenate(buckets), np.concatenate(basis, axis=None)
    return Table(values, *arrays, tuple(described), (0.0,) * width, outside)


def edge_slack(knots: Array) -> float:
    return 8 * float(np.spacing(np.abs(knots[[0, -1]]).max()))


def _last_knots_before(bucket_of_knot: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.maximum(np.searchsorted(bucket_of_knot, np.arange(bucket_of_knot[-1] + 2)) - 1, 0)


def line_weights(knots: Array, distances: Array, width: int) -> tuple[NDArray[np.int64], Array]:
    """Nodes [cell, node] and weights [cell, point, node] at distances [cell, point] into cells."""
    nodes = _stencil_nodes(knots.size, width)[:-1]
    powers = distances[..., None] ** np.arange(width)
    return nodes, powers @ _lagrange_basis(knots, width)[:-1, :, : nodes.shape[1]]


def _stencil_nodes(size: int, width: int) -> NDArray[np.int64]:
    used = min(width, size)
    starts = np.clip(np.arange(size) - (width // 2 - 1), 0, size - used)
    return starts[:, None] + np.arange(used)


def _lagrange_basis(knots: Array, width: int) -> Array:
    """Expand w_k(x) = Π_(j≠k) (x − x_j)/(x_k − x_j) about each knot, for the cell that it begins.

    The stencil is centred on the cell, and shifts inwards at an edge so that its order holds.
    The last knot has an entry too, which makes the weights exactly 0 and 1 on every node.
    """
    used = min(width, knots.size)
    nodes = knots[_stencil_nodes(knots.size, width), None]
    basis = np.zeros((knots.size, width, width))
    basis[:, 0, :used] = 1
    for k in range(used):
        for j in {*range(used)} - {k}:
            weight = basis[:, :, k]
            product = np.roll(weight, 1, axis=1) + weight * (knots[:, None] - nodes[:, j])
            basis[:, :, k] = product / (nodes[:, k] - nodes[:, j])
    return basis
