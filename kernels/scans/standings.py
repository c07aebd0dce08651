"""How near each point of a block comes to qualifying.

Just to read a block costs a fifth of computing it on a grid. So one pass makes all the tests and
counts, and notes the best score in each stretch, by which a search then skips most of them.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.jit import inline, kernel
from kernels.simd.control import Index, Variable, all_lanes, any_lane, each, map_state
from kernels.simd.lanes import BUILDER, WIDTH, Lanes, Real, across, vector
from kernels.simd.memory import Buffer
from kernels.simd.program import compiled, padded

Bytes = NDArray[np.uint8]

OUTSIDE, FLAGGED_AND_UNDEFINED, UNDEFINED, FLAGGED, INFEASIBLE, ELIGIBLE = range(6)
COUNTED = (OUTSIDE, UNDEFINED, INFEASIBLE, ELIGIBLE)
NOT_FINITE, UNMET, FILTERED = 1, 2, 4
"""The bits of a point's faults."""
STRETCH = 256
_READ_AHEAD = 1536
_FLAGS_AT_ONCE = 4096


class Scores(NamedTuple):
    """A point's score is sign·value."""

    values: Array
    sign: float
    peaks: Array
    """The highest score of an eligible point in each `STRETCH`, or −inf. The last may be higher."""


class Survey(NamedTuple):
    standings: NDArray[np.int8]
    counts: dict[int, int]
    """The points of each standing in `COUNTED`."""
    scores: list[Scores]


class Tests(NamedTuple):
    """What is asked of a block's flat columns."""

    finite: Sequence[Any] = ()
    bounded: Sequence[tuple[Any, Real, Real]] = ()
    """Each with the least and the greatest value allowed."""
    faults: Sequence[Any] = ()
    """Bytes, from tests that were made elsewhere."""


def survey(
    status: Bytes,
    barred: int,
    tests: Tests,
    goals: Sequence[tuple[Array, float]],
    room: Bytes,
    skim: bool = False,
) -> Survey:
    """`goals` are columns with their signs, and `room` takes the standings.

    With `skim` a stretch of flagged points is not read, and stands as FLAGGED whatever else it is.
    """
    size = status.size
    scores = [Scores(x, sign, np.empty(-(-size // STRETCH))) for x, sign in goals]
    if not size:
        return Survey(room.view(np.int8), dict.fromkeys(COUNTED, 0), scores)
    fill = partial(padded, least=STRETCH)
    standings, counts = fill(room), np.empty((len(COUNTED), WIDTH))
    columns = (
        tuple(map(fill, tests.finite)),
        tuple((fill(x), float(low), float(high)) for x, low, high in tests.bounded),
        tuple(map(fill, tests.faults)),
    )
    scored = tuple((fill(x), sign, peaks) for x, sign, peaks in scores)
    run = compiled(_surveying, skim)
    run((fill(status), barred, columns, scored, standings, counts.reshape(-1)))
    # Padding repeats points, and the last stretch overlaps the one before it.
    twice = standings[size:] if size < STRETCH else standings[-STRETCH:][: -size % STRETCH]
    totals = zip(COUNTED, map(sum, counts.tolist()), strict=True)
    found = {standing: int(n) - twice.tobytes().count(standing) for standing, n in totals}
    return Survey(standings[:size].view(np.int8), found, scores)


def _surveying(
    skim: bool,
    status: Buffer,
    barred: Index,
    columns: Sequence[Any],
    scored: Sequence[tuple[Buffer, Real, Buffer]],
    standings: Buffer,
    counts: Buffer,
) -> None:
    """Most stretches are all flagged or all eligible, and are settled as a whole."""
    builder, tests, lowest = BUILDER.get(), Tests(*columns), [-math.inf] * len(scored)
    counted, peaks, is_mixed = Variable([0.0] * len(COUNTED)), Variable(lowest), Variable(True)

    def note_peaks(start: Index, eligible: Real) -> None:
        scores = [np.where(eligible, s * x.load_within(start), -math.inf) for x, s, _ in scored]
        peaks.set(map_state(np.maximum, scores, peaks.get()))

    def settle(first: Index, standing: int) -> None:
        for step in each(STRETCH, WIDTH):
            standings.store_within(first + step, standing)
        pairs = zip(COUNTED, counted.get(), strict=True)
        counted.set([n + STRETCH // WIDTH * (kind == standing) for kind, n in pairs])
        is_mixed.set(False)

    def try_eligible(first: Index) -> None:
        so_far = Variable(True)
        for step in each(STRETCH, WIDTH):
            so_far.set(so_far.get() & _is_sound(first + step, tests))
            note_peaks(first + step, True)
        with builder.if_then(all_lanes(so_far.get())):
            settle(first, ELIGIBLE)

    def read_each(first: Index) -> None:
        peaks.set(lowest)
        for step in each(STRETCH, WIDTH):
            start, before = first + step, counted.get()
            standing, fates = _standing(start, status.have_any(start, barred), tests)
            standings.store_within(start, standing)
            counted.set(map_state(np.where, fates, [n + 1 for n in before], before))
            note_peaks(start, fates[-1])

    for place in each(status.size, STRETCH):
        first = place.at_most(status.size + -STRETCH)
        flagged = status.have_any(first, barred, STRETCH)
        peaks.set(lowest)
        is_mixed.set(True)
        if skim:
            with builder.if_then(all_lanes(flagged)):
                settle(first, FLAGGED)
        with (
            builder.if_then(all_lanes(~flagged)),
            builder.if_then(all_lanes(_is_sound(first, tests))),
        ):
            try_eligible(first)
        with builder.if_then(any_lane(is_mixed.get())):
            read_each(first)
        for (_, _, stored), peak in zip(scored, peaks.get(), strict=True):
            stored.put(place // STRETCH, across(np.maximum, peak))
    for row, count in enumerate(counted.get()):
        counts.store(Index(row * WIDTH), count)


def _is_sound(start: Index, tests: Tests) -> Real:
    """Whether a pack's points are eligible, if they have no flag."""
    return _standing(start, Lanes(vector(False)), tests)[1][-1]


def _standing(start: Index, flagged: Real, tests: Tests) -> tuple[Real, list[Real]]:
    """The standing of a pack's points, and whether it is each of `COUNTED`."""

    def read(column: Buffer) -> Real:
        column.prefetch(start + _READ_AHEAD)
        return column.load_within(start)

    undefined = unmet = filtered = cast(Real, Lanes(vector(False)))
    for column in tests.finite:
        undefined = undefined | ~np.isfinite(read(column))
    for column, low, high in tests.bounded:
        x = read(column)
        unmet = unmet | ~((x >= low) & (x <= high))
    for known in tests.faults:
        undefined = undefined | known.have_any(start, Index(NOT_FINITE))
        unmet = unmet | known.have_any(start, Index(UNMET))
        filtered = filtered | known.have_any(start, Index(FILTERED))
    if_clean = np.where(undefined, UNDEFINED, np.where(unmet, INFEASIBLE, ELIGIBLE))
    if_flagged = np.where(undefined, FLAGGED_AND_UNDEFINED, FLAGGED)
    clean = ~(filtered | flagged)
    fates = [filtered, clean & undefined, clean & ~undefined & unmet, clean & ~(undefined | unmet)]
    return np.where(filtered, OUTSIDE, np.where(flagged, if_flagged, if_clean)), fates


@inline
def _count_with(flags: Bytes, bit: int) -> int:
    total = np.uint16(0)
    for i in range(flags.size):
        total = np.uint16(total + (np.uint8(flags[i] & bit) != 0))
    return int(total)


@kernel
def count_flags(status: Bytes, barred: int, by_bit: NDArray[np.int64]) -> None:
    """Add to `by_bit` the points that have each of the barred bits."""
    for start in range(0, status.size, _FLAGS_AT_ONCE):
        flags, raised = status[start : start + _FLAGS_AT_ONCE], np.uint8(0)
        for i in range(flags.size):
            raised = np.uint8(raised | flags[i])
        for bit in range(8):
            if (raised & barred) >> bit & 1:
                by_bit[bit] += _count_with(flags, 1 << bit)
