"""The passes over every block: its best clean point, and whether its inputs are in range."""

import math
from typing import Any

from numpy.typing import NDArray

from kernels.jit import inline, kernel

_STRETCH = 512


@inline
def _beats(value: float, flags: int, best: float) -> bool:
    return (value > best) & (value < math.inf) & (flags == 0)


@kernel
def best_clean(values: NDArray[Any], status: NDArray[Any], sign: float) -> int:
    """The first index where sign·value is greatest among finite, unflagged values, or −1.

    A search for a maximum does not vectorise but a count does, so only those stretches are
    searched that hold a better value.
    """
    best, place = -math.inf, -1
    for start in range(0, values.size, _STRETCH):
        stretch, flags = values[start : start + _STRETCH], status[start : start + _STRETCH]
        better = 0
        for i in range(stretch.size):
            better += _beats(sign * stretch[i], flags[i], best)
        for i in range(stretch.size if better else 0):
            if _beats(sign * stretch[i], flags[i], best):
                best, place = sign * stretch[i], start + i
    return place


@kernel
def all_between(values: NDArray[Any], low: float, high: float) -> bool:
    """Whether low ≤ value ≤ high throughout, in one vectorised pass. NaN fails."""
    inside = 0
    for i in range(values.size):
        inside += (values[i] >= low) & (values[i] <= high)
    return inside == values.size
