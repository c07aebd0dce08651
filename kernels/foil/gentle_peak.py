"""The peak of a smooth function of period π, where its nodes show every hump.

`peak.py` takes one sample after another, so the processor mostly waits. Here the nodes are
constants, which share their sines and wait for nothing, and a climb takes three samples at once.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kernels.simd.control import repeat, update
from kernels.simd.elementary import sincos_acute
from kernels.simd.lanes import Real, roughly

_NODES = 24
_STEP = math.pi / _NODES
_STENCIL = 5e-4
_NEAR = 1e-3
"""From within this of the top, the parabola's own top is right to about the cube of it."""
_MOST_CLIMBS = 8
_SCAN_ERROR = 1e-9
"""Of the sines at the nodes, which only show where to climb."""

Height = Callable[[Real, Real], Real]


class _Hump(NamedTuple):
    ceiling: Real
    """Twice as far above the node as a parabola's top could be, or 0 if the node is no hump."""
    place: Real
    rise: Real
    """From the node before."""
    fall: Real


def gentle_peak(height_at: Height) -> tuple[Real, Real]:
    """The greatest of `height_at(sin τ, cos τ)`, and whether the search can vouch for it."""
    pairs = [
        (math.sin(k * _STEP), math.sin((_NODES // 2 - k) * _STEP)) for k in range(1, _NODES // 2)
    ]
    nodes = [(0.0, 1.0), *pairs, (1.0, 0.0), *((s, -c) for s, c in reversed(pairs))]
    with roughly(_SCAN_ERROR):
        heights = [height_at(s, c) for s, c in nodes]

    def around(k: int) -> tuple[Real, ...]:
        place = _STEP * (k if k <= _NODES // 2 else k - _NODES)
        return place, heights[k - 1], heights[k], heights[(k + 1) % _NODES]

    humps = []
    for k in range(0, _NODES, 2):  # Only the higher of two neighbours can be a hump.
        place, before, height, after = update(
            heights[k] >= heights[k + 1], around(k), around(k + 1)
        )
        rise, fall = height - before, height - after
        ceiling = np.where(np.minimum(rise, fall) >= 0, height + (rise + fall) / 4, 0.0)
        humps.append(_Hump(ceiling, place, rise, fall))

    def climb_next(state: tuple[Real, Real, Real]) -> tuple[tuple[Real, Real, Real], Real]:
        top, trusted, last = state
        best, runner_up = _best(
            [h._replace(ceiling=np.where(h.ceiling < last, h.ceiling, 0.0)) for h in humps]
        )
        found, settled = _climb(height_at, best, best.ceiling > top)
        top = np.maximum(top, found)
        return (top, trusted & settled, best.ceiling), runner_up > top

    best, runner_up = _best(humps)
    top, trusted = _climb(height_at, best, best.ceiling > 0)
    top, trusted, _ = repeat(climb_next, (top, trusted, best.ceiling), runner_up > top)
    return top, trusted & (top > 0)


def _best(humps: list[_Hump]) -> tuple[_Hump, Real]:
    """The highest and the next one's ceiling, by halves, so that few steps wait on another."""
    if len(humps) == 1:
        return humps[0], 0.0
    (left, second), (right, other) = (
        _best(humps[: len(humps) // 2]),
        _best(humps[len(humps) // 2 :]),
    )
    loser = np.minimum(left.ceiling, right.ceiling)
    runner_up = loser if len(humps) == 2 else np.maximum(loser, np.maximum(second, other))
    return update(right.ceiling > left.ceiling, right, left), runner_up


def _climb(height_at: Height, hump: _Hump, wanted: Real) -> tuple[Real, Real]:
    """Newton's method on differences: the top, and whether it was reached or not wanted."""

    def step(state: tuple[Real, Real, Real, Real]) -> tuple[tuple[Real, Real, Real, Real], Real]:
        place, top, climbing, count = state
        s, c = sincos_acute(place)
        sin, cos = math.sin(_STENCIL), math.cos(_STENCIL)
        before, here, after = (
            height_at(s * b + c * a, c * b - s * a) for a, b in ((-sin, cos), (0, 1), (sin, cos))
        )
        slope, bend = (after - before) / 2, np.maximum(2 * here - before - after, 1e-300)
        shift = slope / bend
        # A symmetric stroke is level also in the dip between two close humps.
        arrived = (abs(shift) < _NEAR / _STENCIL) & (bend > 1e-300)
        top = np.where(climbing & arrived, here + slope * shift / 2, top)
        place = np.minimum(
            np.maximum(place + shift * _STENCIL, hump.place - _STEP), hump.place + _STEP
        )
        climbing = climbing & ~arrived
        return (place, top, climbing, count + 1), climbing & (count < _MOST_CLIMBS)

    start = hump.place + _STEP / 2 * (hump.rise - hump.fall) / (hump.rise + hump.fall + 1e-300)
    _, top, climbing, _ = repeat(step, (start, 0.0, wanted, 1.0))
    node = hump.ceiling - (hump.rise + hump.fall) / 4
    return top, ~wanted | (~climbing & (top > node - 100 * _SCAN_ERROR))
