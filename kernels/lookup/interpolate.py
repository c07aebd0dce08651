"""Values, gradients and flags, at one point and at columns of points."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel
from kernels.lookup.pointers import borrowed
from kernels.lookup.stencil import Point, combined_flags, is_within, stencil, weighted_sum
from kernels.lookup.table import RAISE, Array, Table
from kernels.lookup.tuples import as_floats, fetch_rows, repeated, row, with_item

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
