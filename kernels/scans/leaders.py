"""The best few points of each group, as binary heaps with the worst at the root; and fronts."""

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel

_BINS, _STRETCH = 2048, 256

Indices = NDArray[np.int64]
Heaps = tuple[NDArray[np.int8], Array, Indices]
"""The parts of the keys, over (group, slot)."""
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
    groups: Indices,
    standings: NDArray[np.int8],
    values: Array,
    sign: float,
    box: Indices,
    heaps: Heaps,
) -> None:
    """Let each point displace the worst that its group has kept. Its score is sign·value.

    The points come in equal runs, one for each of `groups`. A stretch is searched only if a count,
    which vectorises, finds a point in it that may win. A row of `box` is an axis of the block: its
    start, its length, and the length of the whole result.
    """
    run, least, bars = values.size // groups.size, heaps[0], heaps[1]
    for k, group in enumerate(groups):
        for start in range(k * run, (k + 1) * run, _STRETCH):
            count, hopeful = min(_STRETCH, (k + 1) * run - start), 0
            for step in range(count):
                at = np.uint64(start + step)  # A signed index is tested for wrapping around.
                hopeful += standings[at] - (sign * values[at] < bars[group, 0]) >= least[group, 0]
            for i in range(start, start + count if hopeful else 0):
                score = sign * values[i]
                if standings[i] - (score < bars[group, 0]) >= least[group, 0]:
                    key = (standings[i], score if score == score else -np.inf, _place(i, box))
                    _push(key, group, heaps)


@inline
def _place(row: int, box: Indices) -> int:
    place, stride = 0, 1
    for axis in range(len(box) - 1, -1, -1):
        place += (box[axis, 0] + row % box[axis, 1]) * stride
        row, stride = row // box[axis, 1], stride * box[axis, 2]
    return place


@inline
def _push(key: Key, group: int, heaps: Heaps) -> None:
    standings, scores, places = heaps
    if not _beats(key, (standings[group, 0], scores[group, 0], places[group, 0])):
        return
    slot = 0
    while True:
        worst, worst_slot = key, slot
        for child in range(2 * slot + 1, min(2 * slot + 3, scores.shape[1])):
            held = (standings[group, child], scores[group, child], places[group, child])
            if _beats(worst, held):
                worst, worst_slot = held, child
        standings[group, slot], scores[group, slot], places[group, slot] = worst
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
