"""The best few points of each group, as binary heaps with the worst at the root; and fronts."""

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel

_BINS = 2048

Key = tuple[int, float, int]
"""Standing, score and place in the result."""


@inline
def _beats(one: Key, other: Key) -> bool:
    """Higher standing wins, then higher score, then the earlier place, whatever the blocks."""
    if one[0] != other[0]:
        return one[0] > other[0]
    return one[1] > other[1] or (one[1] == other[1] and one[2] < other[2])


@kernel
def offer(
    groups: NDArray[np.int64],
    standings: NDArray[np.int8],
    scores: NDArray[np.float64],
    places: NDArray[np.int64],
    kept_standings: NDArray[np.int8],
    kept_scores: NDArray[np.float64],
    kept_places: NDArray[np.int64],
) -> None:
    """Let each point displace the worst that its group has kept. The heaps are (group, slot)."""
    slots = kept_scores.shape[1]
    for point in range(scores.size):
        group = groups[point]
        key = (standings[point], scores[point], places[point])
        if not _beats(
            key, (kept_standings[group, 0], kept_scores[group, 0], kept_places[group, 0])
        ):
            continue
        slot = 0
        while True:
            worst, worst_slot = key, slot
            for child in range(2 * slot + 1, min(2 * slot + 3, slots)):
                held = (
                    kept_standings[group, child],
                    kept_scores[group, child],
                    kept_places[group, child],
                )
                if _beats(worst, held):
                    worst, worst_slot = held, child
            kept_standings[group, slot], kept_scores[group, slot], kept_places[group, slot] = worst
            if worst_slot == slot:
                break
            slot = worst_slot


@kernel
def mark_hopeful(
    x: Array, y: Array, signs: tuple[float, ...], xs: Array, ys: Array, hopeful: NDArray[np.bool_]
) -> None:
    """Unmark most of the points that a front beats. Its scores `xs` ascend, and `ys` descend.

    Equal bins of x each hold the highest y that lies beyond them, so no point needs a search.
    """
    if xs.size == 0:
        return
    scale, ceilings, beyond = (_BINS - 3) / max(xs[-1] - xs[0], 1e-300), np.empty(_BINS), 0
    for box in range(_BINS):
        while beyond < xs.size and _bin(xs[beyond], xs[0], scale) <= box:
            beyond += 1
        ceilings[box] = ys[beyond] if beyond < xs.size else -np.inf
    for point in range(x.size):
        hopeful[point] &= signs[1] * y[point] > ceilings[_bin(signs[0] * x[point], xs[0], scale)]


@inline
def _bin(x: float, low: float, scale: float) -> np.uint32:
    place = (x - low) * scale + 1.0
    return np.uint32(min(place, _BINS - 1.0) if place > 0.0 else 0.0)
