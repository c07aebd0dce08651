"""Which nodes a point draws on, and with what weights."""

from typing import Any

from numba.extending import register_jitable
from numpy.typing import NDArray

from kernels.jit import inline
from kernels.lookup.table import CLAMP, Axis, Table
from kernels.lookup.tuples import chosen_by_type, contract, with_item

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
