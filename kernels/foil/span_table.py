"""Cubic splines through the table of finite-span derivatives.

The table's nodes are equally spaced in ln(aspect_ratio), ln(Sh + 0.05) and flap_chord, so a
point finds its cell without a search.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel

Array = NDArray[np.float64]
Weights = tuple[float, float, float, float]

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
_RUN = 4 * _ROW
_LINE = (NODES[1] + 2) * _ROW
_BATCH = 64
"""Points whose rows are worked out before any is written, so that the columns go out in runs."""


def node_values(aspect: Array, frequency: Array, flap: Array) -> tuple[Array, Array, Array]:
    """aspect_ratio, Sh and flap_chord at these node numbers, which need not be whole."""
    return (
        np.exp(aspect * _ASPECT_STEP),
        _SH_OFFSET * np.expm1(frequency * _SH_STEP),
        FLAP_CHORD_RANGE[0] + flap * _FLAP_STEP,
    )


@np.errstate(all="ignore")
def node_numbers(aspect_ratio: Array, Sh: Array, flap_chord: Array) -> tuple[Array, Array, Array]:
    """The inverse of `node_values`. NumPy's logarithm is vectorised, and the kernel's is not."""
    return (
        np.log(aspect_ratio) * (1 / _ASPECT_STEP),
        np.log(1 + Sh * (1 / _SH_OFFSET)) * (1 / _SH_STEP),
        (flap_chord - FLAP_CHORD_RANGE[0]) * (1 / _FLAP_STEP),
    )


def spline_coefficients(table: Array) -> Array:
    """Uniform B-spline coefficients through a table of shape (*NODES, COLUMNS).

    They come as [aspect_ratio, flap_chord, line], where a line is a row for each B-spline in Sh.
    """
    for axis, count in enumerate(NODES):
        system = (np.eye(count + 2, k=-1) + 4 * np.eye(count + 2) + np.eye(count + 2, k=1)) / 6
        system[0, :5] = system[-1, -5:] = (1, -4, 6, -4, 1)  # Not-a-knot ends.
        solver = np.linalg.inv(system)[:, 1:-1]
        table = np.moveaxis(np.tensordot(solver, table, (1, axis)), 0, axis)
    rows = np.pad(table.swapaxes(1, 2), [(0, 0)] * 3 + [(0, _ROW - COLUMNS)])
    return np.ascontiguousarray(rows).reshape(*rows.shape[:2], _LINE)


def fixed_along(coefficients: Array, axis: int, position: float) -> Array:
    """The spline at one node number of an axis of the coefficients, which then has length 1."""
    cell, weights = _cell(position, NODES[2 * axis])
    four = np.moveaxis(coefficients, axis, 0)[cell : cell + 4]
    return np.expand_dims(sum(w * part for w, part in zip(weights, four, strict=True)), axis)


@inline
def _cell(position: float, nodes: int) -> tuple[int, Weights]:
    """The cell that holds a node number, and the weights of its four B-splines."""
    if not -1e-9 <= position <= nodes - 1 + 1e-9:
        return 0, (math.nan, math.nan, math.nan, math.nan)
    cell = min(int(position), nodes - 2)
    t = position - cell
    s = 1.0 - t
    sixth = 1 / 6
    return cell, (
        sixth * s**3,
        2 / 3 - t * t * (1 - t / 2),
        2 / 3 - s * s * (1 - s / 2),
        sixth * t**3,
    )


@inline
def _blend(values: Array, start: int, stride: int, weights: Weights) -> float:
    # Unsigned indices spare Numba's test for negative ones, which stops the loop vectorising.
    return (
        weights[0] * values[np.uint64(start)]
        + weights[1] * values[np.uint64(start + stride)]
        + weights[2] * values[np.uint64(start + 2 * stride)]
        + weights[3] * values[np.uint64(start + 3 * stride)]
    )


@kernel
def interpolate(
    coefficients: Array, aspect: Array, frequency: Array, flap: Array, out: Array
) -> None:
    """Fill out[column, point] at these node numbers, with NaN at points outside the table.

    The argument of an axis that is `fixed_along` is not read.
    """
    aspects, flaps, _ = coefficients.shape
    values, run, rows = coefficients.ravel(), np.empty(_RUN), np.empty(_BATCH * _ROW)
    whole = 0, (1.0, 0.0, 0.0, 0.0)
    for first in range(0, frequency.size, _BATCH):
        count = min(_BATCH, frequency.size - first)
        for n in range(count):
            point, row = first + n, n * _ROW
            j, by_Sh = _cell(frequency[point], NODES[1])
            if aspects == flaps == 1:
                for column in range(_ROW):
                    rows[np.uint64(row + column)] = _blend(values, j * _ROW + column, _ROW, by_Sh)
                continue
            i, by_aspect = whole if aspects == 1 else _cell(aspect[point], NODES[0])
            k, by_flap = whole if flaps == 1 else _cell(flap[point], NODES[2])
            corner = (i * flaps + k) * _LINE + j * _ROW
            if flaps == 1 or aspects == 1:
                weights = by_aspect if flaps == 1 else by_flap
                for m in range(_RUN):
                    run[m] = _blend(values, corner + m, _LINE, weights)
            else:
                for m in range(_RUN):
                    at, stride = corner + m, flaps * _LINE
                    run[m] = (
                        by_aspect[0] * _blend(values, at, _LINE, by_flap)
                        + by_aspect[1] * _blend(values, at + stride, _LINE, by_flap)
                        + by_aspect[2] * _blend(values, at + 2 * stride, _LINE, by_flap)
                        + by_aspect[3] * _blend(values, at + 3 * stride, _LINE, by_flap)
                    )
            for column in range(_ROW):
                rows[np.uint64(row + column)] = _blend(run, column, _ROW, by_Sh)
        for column in range(COLUMNS):
            for n in range(count):
                out[column, np.uint64(first + n)] = rows[np.uint64(n * _ROW + column)]
