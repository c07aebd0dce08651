"""A grid's axes in groups, so that a kernel can nest its loops and do each piece of work once.

A point's index in an array is a sum of offsets, one from each group.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kernels.arrays import flat
from kernels.simd.program import padded

Shape = tuple[int, ...]

_POINTS_A_CALL = 16384
"""Their inputs are copied out of the grid, and so many stay in the second-level cache."""


def common_shape(columns: Sequence[np.ndarray]) -> Shape:
    return np.broadcast_shapes(*(column.shape for column in columns))


def flattened(columns: Sequence[np.ndarray]) -> tuple[np.ndarray, ...]:
    shape = common_shape(columns)
    return tuple(flat(column, shape) for column in columns)


def offsets(shape: Shape, axes: np.ndarray) -> np.ndarray:
    """Flat indices into an array of `shape`, along the marked axes and at 0 on the others."""
    places = np.indices(np.where(axes, shape, 1).tolist(), np.int64, sparse=True)
    return np.asarray(sum(place * math.prod(shape[i + 1 :]) for i, place in enumerate(places)))


def chunks(operands: Sequence[np.ndarray]) -> Any:
    """The operands broadcast and flattened, a piece at a time: its size, and its columns."""
    flags: Any = [["readonly", "contig"]] * len(operands)
    loop: Any = ["external_loop", "buffered"]
    for chunk in np.nditer(operands, loop, flags, order="C", buffersize=_POINTS_A_CALL):
        columns = tuple(padded(column) for column in chunk)
        for column in columns:
            column.flags.writeable = False  # One type for Numba, padded or not.
        yield len(chunk[0]), columns
