"""Latin hypercubes whose strata are dealt out by a keyed permutation, so none is stored."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel
from kernels.sampling.hashing import random_bits

_TILE = 2048
_TURNS = 3
_LEAST_SIDE_BITS = 4  # A Feistel network on a smaller rectangle shuffles visibly unevenly.


@inline
def _draw(value: int, key: np.uint64) -> int:
    """32 bits from a value below 2³². Products of 32-bit halves vectorise on any processor."""
    half, low = np.uint64(32), np.uint64(0xFFFFFFFF)
    bits = ((np.uint64(value) ^ key) & low) * (key >> half | np.uint64(0x80000001))
    bits = ((bits ^ bits >> half) & low) * np.uint64(0x9E3779B1)
    return int(np.int64((bits ^ bits >> half) & low))


@inline
def _turn(index: int, rows: int, column_bits: int, key: np.uint64, turn: int) -> int:
    """Two rounds of a Feistel network, which permutes the cells (row, column) of a rectangle."""
    mask = (1 << column_bits) - 1
    row, column = index >> column_bits, index & mask
    row += _draw(column, random_bits(key, 2 * turn)) * (rows & 0x7FFFFFFF) >> 32
    row = row - rows if row >= rows else row
    return row << column_bits | column ^ _draw(row, random_bits(key, 2 * turn + 1)) & mask


@inline
def _permute(indices: NDArray[np.int64], count: int, count_bits: int, key: np.uint64) -> None:
    """Replace each index below `count` by its image in the permutation that `key` picks."""
    column_bits = max(count_bits // 2, _LEAST_SIDE_BITS)
    rows = max((count >> column_bits) + 1, 1 << _LEAST_SIDE_BITS)
    for turn in range(_TURNS):
        for i in range(indices.size):
            indices[i] = _turn(indices[i], rows, column_bits, key, turn)
    for i in range(indices.size):
        while indices[i] >= count:  # The rectangle's few spare cells: follow the cycle back inside.
            for turn in range(_TURNS):
                indices[i] = _turn(indices[i], rows, column_bits, key, turn)


@kernel
def fill_latin(
    count: int, seed: np.uint64, dimension: int, start: int, out: NDArray[np.float64]
) -> None:
    """One coordinate of the points from `start` on: (stratum + jitter) / count."""
    order_key = random_bits(random_bits(seed, 1), 2 * dimension)
    jitter_key = random_bits(random_bits(seed, 1), 2 * dimension + 1)
    count_bits = 0
    while count >> count_bits:
        count_bits += 1
    # The sum is exact, and far enough inside the stratum that the division cannot round out of it.
    jitter_bits = 50 - count_bits
    step, unused_bits = 1.0 / (1 << jitter_bits), np.uint64(64 - jitter_bits)
    for offset in range(0, out.size, _TILE):
        tile, first = out[offset : offset + _TILE], start + offset
        strata = np.arange(first, first + tile.size)
        _permute(strata, count, count_bits, order_key)
        for i in range(tile.size):
            jitter = np.int64(random_bits(jitter_key, first + i) >> unused_bits)
            tile[i] = (strata[i] + (jitter + 0.5) * step) / count
