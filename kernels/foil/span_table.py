"""Cubic splines through the table of finite-span derivatives.

The table's nodes are equally spaced in ln(aspect_ratio), ln(Sh + 0.05) and flap_chord, so a
point finds its cell without a search.
"""

import math
from collections.abc import Sequence

import numpy as np

from kernels.arrays import Array, flat
from kernels.simd.control import Index, each
from kernels.simd.elementary import log
from kernels.simd.lanes import WIDTH, Real, transposed
from kernels.simd.memory import Buffer, Rows, each_lane
from kernels.simd.program import compiled, padded

ASPECT_RATIO_RANGE = (1.0, 20.0)
SH_RANGE = (0.0, 4.0)
FLAP_CHORD_RANGE = (0.1, 0.5)
NODES = (9, 21, 9)
COLUMNS = 19

# The derivatives change fastest where the wake's wavelength is near the span.
_SH_OFFSET = 0.05
_ASPECT_STEP = math.log(ASPECT_RATIO_RANGE[1]) / (NODES[0] - 1)
_SH_STEP = math.log1p(SH_RANGE[1] / _SH_OFFSET) / (NODES[1] - 1)
_FLAP_STEP = (FLAP_CHORD_RANGE[1] - FLAP_CHORD_RANGE[0]) / (NODES[2] - 1)

_ROW = 24
"""The columns, padded to whole vectors."""
_SLACK = 72
"""After each column of results: room for a whole pack, and so that they share no cache set."""


def node_values(aspect: Array, frequency: Array, flap: Array) -> tuple[Array, Array, Array]:
    """aspect_ratio, Sh and flap_chord at these node numbers, which need not be whole."""
    return (
        np.exp(aspect * _ASPECT_STEP),
        _SH_OFFSET * np.expm1(frequency * _SH_STEP),
        FLAP_CHORD_RANGE[0] + flap * _FLAP_STEP,
    )


def _node_number(axis: int, value: Real) -> Real:
    """The inverse of `node_values` on one axis. Far outside it, or for NaN, it is just outside."""
    low, high = (ASPECT_RATIO_RANGE, SH_RANGE, FLAP_CHORD_RANGE)[axis]
    value = np.where(value > low - 0.01, np.minimum(value, high + 0.01), low - 0.01)
    if axis == 0:
        return log(value) / _ASPECT_STEP
    return log(1 + value / _SH_OFFSET) / _SH_STEP if axis == 1 else (value - low) / _FLAP_STEP


def spline_coefficients(table: Array) -> Array:
    """Uniform B-spline coefficients through a table of shape (*NODES, COLUMNS)."""
    for axis, count in enumerate(NODES):
        system = (np.eye(count + 2, k=-1) + 4 * np.eye(count + 2) + np.eye(count + 2, k=1)) / 6
        system[0, :5] = system[-1, -5:] = (1, -4, 6, -4, 1)  # Not-a-knot ends.
        solver = np.linalg.inv(system)[:, 1:-1]
        table = np.moveaxis(np.tensordot(solver, table, (1, axis)), 0, axis)
    return _aligned(np.pad(table, [(0, 0)] * 3 + [(0, _ROW - COLUMNS)]))


def _aligned(array: Array) -> Array:
    """A copy that starts a cache line, so that no vector of a row straddles two."""
    room = np.empty(array.size + 8)
    copy = room[-room.ctypes.data % 64 // 8 :][: array.size].reshape(array.shape)
    copy[...] = array
    return copy


def fixed_along(coefficients: Array, axis: int, value: float) -> Array:
    """The spline at one aspect_ratio (axis 0) or flap_chord (2). That axis then has length 1."""
    cell, weights = _cell(axis, value)
    four = np.moveaxis(coefficients, axis, 0)[int(cell) : int(cell) + 4]
    blend = sum(w * part for w, part in zip(weights, four, strict=True))
    return _aligned(np.expand_dims(blend, axis))


def _cell(axis: int, value: Real) -> tuple[Real, list[Real]]:
    """The cell that holds a value, and the weights of its four B-splines: NaN outside the table."""
    position, last = _node_number(axis, value), NODES[axis] - 1
    cell = np.minimum(np.maximum(np.rint(position - 0.5), 0.0), last - 1.0)
    t = np.where((position >= -1e-9) & (position <= last + 1e-9), position - cell, np.nan)
    s = 1 - t
    return cell, [s**3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t**3 / 6]


def interpolate(coefficients: Array, point: Sequence[Array], shape: tuple[int, ...]) -> Array:
    """[column, *shape] at aspect_ratio, Sh and flap_chord, with NaN at points outside the table.

    The argument of an axis that is `fixed_along` is not read.
    """
    size, lengths = math.prod(shape), coefficients.shape[:3]
    out = np.empty((COLUMNS, size + _SLACK))
    if size:
        inputs = tuple(padded(flat(x, shape)) for x, n in zip(point, lengths, strict=True) if n > 1)
        kernel = compiled(_interpolate, lengths)
        kernel((coefficients.reshape(-1), inputs, out.reshape(-1), out.shape[1]))
    return out[:, :size].reshape(COLUMNS, *shape)


def _interpolate(
    lengths: tuple[int, ...], table: Buffer, inputs: Sequence[Buffer], out: Buffer, pitch: Index
) -> None:
    """Each point blends rows of the table, with its columns in the lanes, which are then turned."""
    axes = [axis for axis, length in enumerate(lengths) if length > 1]
    strides = [_ROW * math.prod(lengths[axis + 1 :]) for axis in axes]
    firsts, size = range(0, COLUMNS, WIDTH), inputs[0].size
    rows = Rows.on_stack(WIDTH, len(firsts))

    def blend(at: Index, weights: Sequence[Sequence[Real]]) -> Real:
        if not weights:
            return table.load_within(at)
        stride = strides[-len(weights)]
        return sum(w * blend(at + i * stride, weights[1:]) for i, w in enumerate(weights[0]))

    for start in each(size, WIDTH):
        cells = [_cell(axis, x.load(start)) for axis, x in zip(axes, inputs, strict=True)]
        corners = sum(cell * stride for (cell, _), stride in zip(cells, strides, strict=True))
        for lane, (corner, weights) in each_lane((corners, [w for _, w in cells]), Index(WIDTH)):
            at = Index.of(corner)
            rows[lane] = [blend(at + first, weights) for first in firsts]
        squares = zip(*(rows[lane] for lane in range(WIDTH)), strict=True)
        columns = [column for square in squares for column in transposed(square)]
        for i, column in enumerate(columns[:COLUMNS]):
            out.store(pitch * i + start.at_most(size + -WIDTH), column)
