"""How near each point of a block comes to qualifying.

A pass over a block costs a tenth of computing it on a grid. So one pass makes all the tests of its
values, and another over bytes all the counts, a stretch at a time.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.simd.control import each
from kernels.simd.lanes import WIDTH, Real
from kernels.simd.memory import Buffer
from kernels.simd.program import compiled

Bytes = NDArray[np.uint8]

OUTSIDE, FLAGGED_AND_UNDEFINED, UNDEFINED, FLAGGED, INFEASIBLE, ELIGIBLE = range(6)
NOT_FINITE, UNMET, FILTERED = 1, 2, 4
"""The bits of a point's faults."""
_STRETCH = 2048
SMALLEST_COLUMN = 8 * WIDTH


def faults_of(columns: Sequence[Array], tests: Sequence[Sequence[float]]) -> Bytes:
    """Each point's faults. A column's test is whether it must be finite, whether it has limits,
    and the least and the greatest value allowed.
    """
    faults = np.empty(columns[0].size, np.uint8)
    compiled(_testing)((tuple(columns), tuple(tuple(map(float, t)) for t in tests), faults))
    return faults


def _testing(columns: Sequence[Buffer], tests: Sequence[Sequence[Real]], faults: Buffer) -> None:
    for start in each(faults.size, WIDTH):
        undefined: Real = False
        unmet: Real = False
        for column, (finite, limited, low, high) in zip(columns, tests, strict=True):
            x = column.load(start)
            undefined = (finite > 0) & ~(abs(x) < math.inf) | undefined
            unmet = (limited > 0) & ~((x >= low) & (x <= high)) | unmet
        faults.store(start, np.where(undefined, NOT_FINITE, 0) + np.where(unmet, UNMET, 0))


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
    faults: Bytes,
    by_standing: NDArray[np.int64],
    by_bit: NDArray[np.int64],
) -> None:
    """Turn `faults` into standings, and count these and the flags."""
    for start in range(0, status.size, _STRETCH):
        flags, found = status[start : start + _STRETCH], faults[start : start + _STRETCH]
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
