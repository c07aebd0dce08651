"""How near each point of a block comes to qualifying, in one pass over its values.

A pass over a block costs a fifth of computing it on a grid. So all the tests and counts are made a
stretch at a time, while that is in the first-level cache, each in a loop that vectorises.
"""

import math

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel

Bytes = NDArray[np.uint8]

OUTSIDE, FLAGGED_AND_UNDEFINED, UNDEFINED, FLAGGED, INFEASIBLE, ELIGIBLE = range(6)
NOT_FINITE, UNMET, FILTERED = 1, 2, 4
"""The bits of a point's faults."""
STRETCH, COLUMNS = 2048, 3
"""Columns are padded to a fixed number, so that the kernel compiles once."""


@inline
def _count_equal(values: Bytes, mask: int, value: int) -> int:
    total = np.uint16(0)
    for i in range(values.size):
        total = np.uint16(total + (np.uint8(values[i] & mask) == np.uint8(value)))
    return int(total)


@kernel
def stand(
    status: Bytes,
    barred: int,
    columns: tuple[Array, ...],
    tests: Array,
    faults: Bytes,
    by_standing: NDArray[np.int64],
    by_bit: NDArray[np.int64],
) -> None:
    """Turn `faults`, those found so far, into standings, and count these and the flags.

    A row of `tests` belongs to a column: whether it must be finite, whether it has limits, and
    the least and the greatest value allowed.
    """
    for start in range(0, status.size, STRETCH):
        flags, found = status[start : start + STRETCH], faults[start : start + STRETCH]
        for k in range(tests.shape[0]):
            values, low, high = columns[k][start : start + STRETCH], tests[k, 2], tests[k, 3]
            undefined, unmet = np.uint8(NOT_FINITE * tests[k, 0]), np.uint8(UNMET * tests[k, 1])
            for i in range(values.size):
                first = np.uint8(0) if abs(values[i]) < math.inf else undefined
                second = np.uint8(0) if (values[i] >= low) & (values[i] <= high) else unmet
                found[i] |= first | second
        raised, filtered = np.uint8(0), np.uint8(0)
        for i in range(found.size):
            fault, clean = found[i], np.uint8(flags[i] & barred) == 0
            raised, filtered = np.uint8(raised | flags[i]), np.uint8(filtered | fault)
            near = np.uint8(1 + 2 * (~fault & NOT_FINITE) + clean + (clean & (fault == 0)))
            found[i] = np.uint8(OUTSIDE) if np.uint8(fault & FILTERED) else near
        for standing in range(UNDEFINED, ELIGIBLE + 1):
            by_standing[standing] += _count_equal(found, 0xFF, standing)
        if filtered & FILTERED:
            by_standing[OUTSIDE] += _count_equal(found, 0xFF, OUTSIDE)
            flags = flags * (found != OUTSIDE)
        for bit in range(8):
            if (raised & barred) >> bit & 1:
                by_bit[bit] += _count_equal(flags, 1 << bit, 1 << bit)
