"""LU factors of a small dense matrix, with no BLAS to start threads under Dask's.

`columns[j]` is the matrix's column j, and the size is a multiple of PANEL. Loops count with
unsigned integers, since the test for a negative index keeps LLVM from vectorising them.
"""

import numpy as np

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.seaplane.layout import Records

PANEL = 8


@inline
def _subtract(target: Array, source: Array, factor: float, start: int, stop: int) -> None:
    for i in range(np.uint64(start), np.uint64(stop)):
        target[i] -= factor * source[i]


@inline
def _pivot(columns: Array, k: int) -> int:
    """Bring up the row with the largest entry in column k, and return its number.

    That is nearly always row k, which a vectorised count finds sooner than a search.
    """
    row, largest, larger = k, abs(columns[k, k]), 0
    for below in range(np.uint64(k), np.uint64(len(columns))):
        larger += abs(columns[k, below]) > largest
    if larger == 0:
        return k
    for i in range(k + 1, len(columns)):
        if abs(columns[k, i]) > largest:
            row, largest = i, abs(columns[k, i])
    for j in range(len(columns)):
        columns[j, k], columns[j, row] = columns[j, row], columns[j, k]
    return row


@inline
def _eliminate_panel(columns: Array, first: int, j: int) -> None:
    """Apply the PANEL factored columns from `first` to column j, in one pass over it."""
    c, f = columns, np.uint64(first)
    f1, f2, f3, f4 = f + np.uint64(1), f + np.uint64(2), f + np.uint64(3), f + np.uint64(4)
    f5, f6, f7 = f + np.uint64(5), f + np.uint64(6), f + np.uint64(7)
    for p in range(PANEL):
        for q in range(p + 1, PANEL):
            c[j, f + np.uint64(q)] -= c[j, f + np.uint64(p)] * c[f + np.uint64(p), f + np.uint64(q)]
    u0, u1, u2, u3 = c[j, f], c[j, f1], c[j, f2], c[j, f3]
    u4, u5, u6, u7 = c[j, f4], c[j, f5], c[j, f6], c[j, f7]
    for i in range(np.uint64(first + PANEL), np.uint64(len(c))):
        rest = c[j, i] - u0 * c[f, i] - u1 * c[f1, i] - u2 * c[f2, i] - u3 * c[f3, i]
        c[j, i] = rest - u4 * c[f4, i] - u5 * c[f5, i] - u6 * c[f6, i] - u7 * c[f7, i]


@kernel
def factorise(columns: Array, pivots: Records) -> None:
    """Replace the matrix by its LU factors, with partial pivoting."""
    size = len(columns)
    for first in range(0, size, PANEL):
        for k in range(first, first + PANEL):
            pivots[k] = _pivot(columns, k)
            inverse = 1.0 / columns[k, k]
            for i in range(np.uint64(k + 1), np.uint64(size)):
                columns[k, i] *= inverse
            for j in range(k + 1, first + PANEL):
                _subtract(columns[j], columns[k], columns[j, k], k + 1, size)
        for j in range(first + PANEL, size):
            _eliminate_panel(columns, first, j)


@inline
def substitute(columns: Array, pivots: Records, rhs: Array) -> None:
    """Replace `rhs` by the solution, from the results of `factorise`."""
    size = len(columns)
    for k in range(size):
        rhs[k], rhs[pivots[k]] = rhs[pivots[k]], rhs[k]
    for k in range(size):
        _subtract(rhs, columns[k], rhs[k], k + 1, size)
    for k in range(size - 1, -1, -1):
        rhs[k] /= columns[k, k]
        _subtract(rhs, columns[k], rhs[k], 0, k)
