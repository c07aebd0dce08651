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

_RUN = 4 * COLUMNS
_SH_STRIDE = (NODES[2] + 2) * COLUMNS
_ASPECT_STRIDE = (NODES[1] + 2) * _SH_STRIDE


def node_values(aspect: Array, frequency: Array, flap: Array) -> tuple[Array, Array, Array]:
    """aspect_ratio, Sh and flap_chord at these node numbers, which need not be whole."""
    return (
        np.exp(aspect * _ASPECT_STEP),
        _SH_OFFSET * np.expm1(frequency * _SH_STEP),
        FLAP_CHORD_RANGE[0] + flap * _FLAP_STEP,
    )


def spline_coefficients(table: Array) -> Array:
    """Uniform B-spline coefficients, flat, through a table of shape (*NODES, COLUMNS)."""
    for axis, count in enumerate(NODES):
        system = (np.eye(count + 2, k=-1) + 4 * np.eye(count + 2) + np.eye(count + 2, k=1)) / 6
        system[0, :5] = system[-1, -5:] = (1, -4, 6, -4, 1)  # Not-a-knot ends.
        solver = np.linalg.inv(system)[:, 1:-1]
        table = np.moveaxis(np.tensordot(solver, table, (1, axis)), 0, axis)
    return table.ravel()


@inline
def _cell(position: float, nodes: int) -> tuple[int, Weights]:
    """The cell that holds a node number, and the weights of its four B-splines."""
    if not -1e-9 <= position <= nodes - 1 + 1e-9:
        return 0, (math.nan, math.nan, math.nan, math.nan)
    cell = min(int(position), nodes - 2)
    t = position - cell
    s = 1.0 - t
    return cell, (s**3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - s * s * (1 - s / 2), t**3 / 6)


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
    coefficients: Array, aspect_ratio: Array, Sh: Array, flap_chord: Array, out: Array
) -> None:
    """Fill out[column, point], with NaN at points outside the table."""
    run = np.empty(_RUN)
    for point in range(Sh.size):
        i, by_aspect = _cell(math.log(aspect_ratio[point]) / _ASPECT_STEP, NODES[0])
        j, by_Sh = _cell(math.log(1.0 + Sh[point] / _SH_OFFSET) / _SH_STEP, NODES[1])
        k, by_flap = _cell((flap_chord[point] - FLAP_CHORD_RANGE[0]) / _FLAP_STEP, NODES[2])
        corner = i * _ASPECT_STRIDE + j * _SH_STRIDE + k * COLUMNS
        for n in range(_RUN):
            at = corner + n
            run[n] = (
                by_aspect[0] * _blend(coefficients, at, _SH_STRIDE, by_Sh)
                + by_aspect[1] * _blend(coefficients, at + _ASPECT_STRIDE, _SH_STRIDE, by_Sh)
                + by_aspect[2] * _blend(coefficients, at + 2 * _ASPECT_STRIDE, _SH_STRIDE, by_Sh)
                + by_aspect[3] * _blend(coefficients, at + 3 * _ASPECT_STRIDE, _SH_STRIDE, by_Sh)
            )
        for column in range(COLUMNS):
            out[column, point] = _blend(run, column, COLUMNS, by_flap)
