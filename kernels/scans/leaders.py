"""The best few points of each group, as binary heaps with the worst at the root; and fronts."""

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.scans.standings import ELIGIBLE, STRETCH, Scores

_BINS = 2048
_STRIDES = (64, 8, 1)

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
    groups: Indices, standings: NDArray[np.int8], scores: Scores, box: Indices, heaps: Heaps
) -> None:
    """Let each point displace the worst that its group has kept.

    The points come in equal runs, one for each of `groups`. A row of `box` is an axis of the block:
    its start, its length, and the length of the whole result. A run is searched from its highest
    peak on, which rules out most other stretches.
    """
    values, sign, peaks = scores
    run, least, bars = values.size // groups.size, heaps[0], heaps[1]
    for k, group in enumerate(groups):
        first, last = k * run, (k + 1) * run
        start, stop = first // STRETCH, (last - 1) // STRETCH + 1
        highest = start
        for stretch in range(start + 1, stop):
            highest = stretch if peaks[stretch] > peaks[highest] else highest
        for turn in range(highest, highest + stop - start):
            stretch = turn if turn < stop else turn - (stop - start)
            if least[group, 0] == ELIGIBLE and peaks[stretch] < bars[group, 0]:
                continue
            for i in range(max(first, stretch * STRETCH), min(last, (stretch + 1) * STRETCH)):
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
def hopeful_rows(standings: NDArray[np.int8], x: Scores, y: Scores) -> Indices:
    """The eligible points, without most of those that another beats in both scores.

    Equal bins of x each hold the highest y seen beyond them, so no point needs a search, and one
    look at its peaks rules out a stretch. A few far apart come first, which soon lifts all bins.
    """
    rows, count, top = np.empty(standings.size, np.int64), 0, int(np.argmax(y.peaks))
    low, ceilings = -np.inf, np.full(_BINS, -np.inf)
    for i in _points(top, standings.size):
        if standings[i] == ELIGIBLE and y.sign * y.values[i] == y.peaks[top]:
            low = x.sign * x.values[i]
    scale = (_BINS - 3) / max(x.peaks.max() / 2 - low / 2, 1e-300)
    for stride in _STRIDES:
        for stretch in range(0, x.peaks.size, stride):
            is_seen = stride < _STRIDES[0] and not stretch & (8 * stride - 1)
            if is_seen or y.peaks[stretch] == -np.inf:
                continue
            least = ceilings[_bin(x.peaks[stretch], low, scale)]
            for i in _points(stretch, standings.size if y.peaks[stretch] > least else 0):
                height = y.sign * y.values[i]
                if not height > least or standings[i] != ELIGIBLE:
                    continue
                box = _bin(x.sign * x.values[i], low, scale)
                if height > ceilings[box]:
                    rows[count], count = i, count + 1
                    while box > 0 and ceilings[box - 1] < height:
                        box -= 1
                        ceilings[box] = height
    kept = 0
    for i in rows[:count]:
        if y.sign * y.values[i] > ceilings[_bin(x.sign * x.values[i], low, scale)]:
            rows[kept], kept = i, kept + 1
    return rows[:kept]


@inline
def _points(stretch: int, size: int) -> range:
    return range(stretch * STRETCH, min((stretch + 1) * STRETCH, size))


@inline
def _bin(x: float, low: float, scale: float) -> int:
    """Halves cannot overflow as they are subtracted."""
    place = (x / 2 - low / 2) * scale + 1.0
    return int(min(place, _BINS - 1.0) if place > 0.0 else 0.0)
