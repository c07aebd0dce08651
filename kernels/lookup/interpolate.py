"""Values, gradients and flags, at one point and at columns of points."""

from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.lookup.table import CLAMP, RAISE, Axis, Table
from kernels.lookup.tuples import (
    as_floats,
    borrowed,
    chosen_by_type,
    contract,
    fetch_rows,
    repeated,
    row,
    with_item,
)

Point = tuple[float, ...]
Weights = tuple[tuple[float, ...], ...]
"""[axis][node]"""


@inline
def is_within(axis: Axis, x: float) -> bool:
    return (x >= axis.low - axis.slack) & (x <= axis.high + axis.slack)


@inline
def _locate(table: Table, axis: Axis, x: float) -> int:
    """The last knot at or below `x`, which is within the axis."""
    bucket = axis.first_bucket + int((x - axis.low) * axis.buckets_per_unit)
    below, above = table.buckets[bucket], table.buckets[bucket + 1]
    while above - below > 1:  # Only where knots crowd into one bucket.
        middle = (below + above) >> 1
        below, above = (middle, above) if table.knots[middle] <= x else (below, middle)
    return above - (x < table.knots[above])


@inline
def _along(table: Table, axis: Axis, x: float) -> tuple[bool, int, Point, Point]:
    """One axis's part of `stencil`."""
    answered = is_within(axis, x) | ((table.outside == CLAMP) & (x == x))
    x = min(x if x > axis.low else axis.low, axis.high)  # NaN too must stay within the arrays.
    width, knot = len(table.zeros), _locate(table, axis, x)
    start = max(min(knot - axis.first - (width // 2 - 1), axis.size - width), 0)
    distance, row = x - table.knots[knot], knot * width * width
    weights = slopes = table.zeros
    for node in range(width):
        weight, slope = table.basis[row + (width - 1) * width + node], -0.0
        for power in range(width - 2, -1, -1):  # Horner's rule, with the derivative.
            slope = slope * distance + weight
            weight = weight * distance + table.basis[row + power * width + node]
        weights, slopes = with_item(weights, node, weight), with_item(slopes, node, slope)
    return answered, start * axis.stride, weights, slopes


@chosen_by_type
def stencil(table: Any, axes: Any, point: Any) -> Any:
    """Whether the point gets an answer, the first node's place, the weights and their slopes."""

    def of_last(table: Table, axes: Any, point: Any) -> Any:
        answered, offset, weights, slopes = _along(table, axes[0], point[0])
        return answered, offset, (weights,), (slopes,)

    def of_first(table: Table, axes: Any, point: Any) -> Any:
        own, rest = _along(table, axes[0], point[0]), stencil(table, axes[1:], point[1:])
        return own[0] & rest[0], own[1] + rest[1], (own[2],) + rest[2], (own[3],) + rest[3]

    return of_last if len(axes) == 1 else of_first


@inline
def _node(number: int, corner: int, weights: Weights, axes: tuple[Axis, ...]) -> tuple[int, float]:
    """The place and the weight of one of the stencil's nodes."""
    width, place, weight = len(weights[0]), corner, 1.0
    for i in range(len(axes)):
        number, step = divmod(number, width)
        place += step * axes[i].stride
        weight *= weights[i][step]
    return place, weight


@register_jitable
def _sum_node_by_node(values: Any, corner: int, weights: Weights, axes: tuple[Axis, ...]) -> float:
    number, total = 0, 0.0
    while number < len(weights[0]) ** len(axes) and total == total:
        place, weight = _node(number, corner, weights, axes)
        total += weight * values[place] if weight != 0 else 0.0
        number += 1
    return total


@inline
def weighted_sum(table: Table, corner: int, weights: Weights) -> float:
    """NaN if a node with any weight is NaN. On a grid line, the nodes off it have none."""
    total: float = contract(table.values, corner, weights, table.axes)
    return total if total == total else _sum_node_by_node(table.values, corner, weights, table.axes)


@inline
def combined_flags(table: Table, flags: NDArray[Any], corner: int, weights: Weights) -> int:
    """Every flag of the nodes that have any weight."""
    combined = 0
    for number in range(len(table.zeros) ** len(weights)):
        place, weight = _node(number, corner, weights, table.axes)
        if weight != 0:
            combined |= flags[place]
    return combined


Columns = tuple[Array, ...]
"""One array an axis."""

_AHEAD = 8


@inline
def _gradient(table: Table, point: Point) -> tuple[bool, Point]:
    answered, corner, weights, slopes = stencil(table, table.axes, point)
    gradient: Point = repeated(np.nan, table.axes)
    for i in range(len(point) if answered else 0):
        along = is_within(table.axes[i], point[i])
        changed = with_item(weights, i, slopes[i] if along else weights[i])
        slope = weighted_sum(table, corner, changed) * along  # Level where clamped, unless NaN.
        gradient = with_item(gradient, i, slope)
    return answered, gradient


@inline
def _insist(answered: bool, table: Table) -> None:
    if table.outside == RAISE and not answered:
        raise ValueError('The point is outside the lookup grid. See outside="nan" or "clamp".')


@kernel
def value_at(table: Table, point: Any) -> float:
    """The value at a tuple or array of coordinates, in the order of the axes."""
    table = borrowed(table)
    answered, corner, weights, _ = stencil(table, table.axes, as_floats(point, table.axes))
    _insist(answered, table)
    return weighted_sum(table, corner, weights) if answered else np.nan


@kernel
def gradient_at(table: Table, point: Any) -> Point:
    """The derivative along each axis, as a tuple, at a tuple or array of coordinates."""
    table = borrowed(table)
    answered, gradient = _gradient(table, as_floats(point, table.axes))
    _insist(answered, table)
    return gradient


@kernel
def fill_values(table: Table, columns: Columns, out: tuple[Array]) -> bool:
    """Returns whether every point got an answer, as the kernels below do.

    Points are located a few turns before they are summed, while their nodes arrive in the cache.
    """
    table, values, complete = borrowed(table), out[0], True
    waiting = [(False, 0, repeated(table.zeros, table.axes))] * _AHEAD
    for index in range(values.size + _AHEAD):
        slot = index & (_AHEAD - 1)
        if index >= _AHEAD:
            answered, corner, weights = waiting[slot]
            values[index - _AHEAD] = weighted_sum(table, corner, weights) if answered else np.nan
        if index < values.size:
            answered, corner, weights, _ = stencil(table, table.axes, row(columns, index))
            waiting[slot] = answered, corner, weights
            complete &= answered
            if len(table.zeros) == 2:
                fetch_rows(table.values, corner, table.axes)
    return complete


@kernel
def fill_gradients(table: Table, columns: Columns, out: Columns) -> bool:
    table, complete = borrowed(table), True
    for index in range(columns[0].size):
        answered, gradient = _gradient(table, row(columns, index))
        complete &= answered
        for i in range(len(out)):
            out[i][index] = gradient[i]
    return complete


@kernel
def fill_flags(
    table: Table, flags: NDArray[np.uint8], unanswered: int, columns: Columns, out: Columns
) -> bool:
    table, complete = borrowed(table), True
    for index in range(columns[0].size):
        answered, corner, weights, _ = stencil(table, table.axes, row(columns, index))
        out[0][index] = combined_flags(table, flags, corner, weights) if answered else unanswered
        complete &= answered
    return complete
