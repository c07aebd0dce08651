"""The best few points of each group, kept as binary heaps with the worst at the root."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inline, kernel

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
