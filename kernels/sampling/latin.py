"""Latin hypercubes whose strata are dealt out by a keyed permutation, so none is stored."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel
from kernels.sampling.hashing import random_bits

_LEAST_SIDE_BITS = 4  # A Feistel network on a smaller rectangle shuffles visibly unevenly.


@inline
def _shuffled(index: int, rows: int, column_bits: int, key: np.uint64) -> int:
    """A permutation of the cells of a rectangle: a Feistel network on (row, column)."""
    mask = (1 << column_bits) - 1
    row, column = index >> column_bits, index & mask
    for turn in range(3):
        draw = int(np.int64(random_bits(key, 8 * column + turn) >> np.uint64(32)))
        row += draw * rows >> 32
        row = row - rows if row >= rows else row
        column ^= int(np.int64(random_bits(key, 8 * row + 4 + turn))) & mask
    return row << column_bits | column


@kernel
def fill_latin(
    count: int, seed: np.uint64, dimension: int, start: int, out: NDArray[np.float64]
) -> None:
    """One coordinate of the points from `start` on: (stratum + jitter) / count."""
    count_bits = 0
    while count >> count_bits:
        count_bits += 1
    column_bits = max(count_bits // 2, _LEAST_SIDE_BITS)
    rows = max((count >> column_bits) + 1, 1 << _LEAST_SIDE_BITS)
    key = random_bits(random_bits(seed, 1), 2 * dimension)
    for i in range(out.size):
        out[i] = _shuffled(start + i, rows, column_bits, key)
    for i in range(out.size):
        while out[i] >= count:  # The rectangle's few spare cells: follow the cycle back inside.
            out[i] = _shuffled(int(out[i]), rows, column_bits, key)

    # The sum is exact, and far enough inside the stratum that the division cannot round out of it.
    jitter_bits = 50 - count_bits
    key, step = random_bits(random_bits(seed, 1), 2 * dimension + 1), 1.0 / (1 << jitter_bits)
    for i in range(out.size):
        jitter = np.int64(random_bits(key, start + i) >> np.uint64(64 - jitter_bits))
        out[i] = (out[i] + (jitter + 0.5) * step) / count
