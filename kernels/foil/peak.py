"""The peak of |αc| over the cycle: a scan for its humps, then parabolas up the two highest."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kernels.foil.elementary import sincos
from kernels.foil.motion import Flow, Stroke, flow
from kernels.foil.simd.control import Index, fold, repeat, update
from kernels.foil.simd.lanes import Real

_FIRST_NODES, _MOST_NODES = 24, 24 * 2**9
_RESOLVED = 0.35
"""The most that αc may turn between two nodes of the scan, in radians."""
_CLIMBS = 5


class _Hump(NamedTuple):
    height: Real
    tau: Real


class _Direction(NamedTuple):
    """sin αc and cos αc."""

    sin: Real
    cos: Real

    def distance(self, other: "_Direction") -> Real:
        """The squared chord between two directions, which is smooth through 0 and ±π."""
        return (self.sin - other.sin) ** 2 + (self.cos - other.cos) ** 2

    @property
    def height(self) -> Real:
        """4·sin²(αc/2), which rises with |αc|."""
        return self.distance(_Direction(0.0, 1.0))


def peak_angle(stroke: Stroke) -> Real:
    def flow_at(tau: Real) -> Flow:
        return flow(stroke, *sincos(tau))

    def direction(tau: Real) -> _Direction:
        here = flow_at(tau)
        return _Direction(here.vn / here.U, here.ut / here.U)

    def finer(state: tuple) -> tuple[tuple, Real]:
        nodes, spacing, active, kept = state
        humps, turn = _scan(direction, nodes, spacing)
        kept = update(active, (humps, spacing), kept)
        active = active & (turn > _RESOLVED**2) & (spacing > 1.5 * math.pi / _MOST_NODES)
        return (nodes * 2, spacing / 2, active, kept), active

    nothing = ([_Hump(0.0, 0.0)] * 2, 0.0)
    humps, spacing = repeat(finer, (Index(_FIRST_NODES), math.pi / _FIRST_NODES, True, nothing))[-1]
    first, second = (_climb(lambda tau: direction(tau).height, hump.tau, spacing) for hump in humps)
    return abs(flow_at(np.where(second.height > first.height, second.tau, first.tau)).alpha)


def _vertex(before: Real, middle: Real, after: Real) -> tuple[Real, Real]:
    """The top of the parabola through three heights, and its place in −1…1 spacings."""
    slope, bend = (after - before) / 2, np.maximum(1e-300, 2 * middle - before - after)
    shift = np.maximum(-1.0, np.minimum(1.0, slope / bend))
    return middle + slope * shift / 2, shift


def _scan(
    direction: Callable[[Real], _Direction], nodes: Index, spacing: Real
) -> tuple[list[_Hump], Real]:
    """The two highest humps of the half period, and the largest squared turn between nodes."""

    def visit(_: Index, state: tuple) -> tuple:
        tau, before, middle, (first, second), turn = state
        after = direction(tau + spacing)
        top, shift = _vertex(before, middle.height, after.height)
        is_hump = (middle.height >= before) & (middle.height >= after.height)
        hump = _Hump(np.where(is_hump, top, -1.0), tau + shift * spacing)
        second = update(hump.height > second.height, hump, second)
        humps = update(second.height > first.height, [second, first], [first, second])
        return tau + spacing, middle.height, after, humps, np.maximum(after.distance(middle), turn)

    # One node more than the half period holds, so that rounding cannot hide a hump at its ends.
    start = (0.0, direction(-spacing).height, direction(0.0 * spacing), [_Hump(-1.0, 0.0)] * 2, 0.0)
    return fold(visit, start, nodes)[-2:]


def _climb(height: Callable[[Real], Real], tau: Real, spacing: Real) -> _Hump:
    def narrower(_: Index, state: tuple) -> tuple:
        (_, tau), width = state
        top, shift = _vertex(*(height(tau + side * width) for side in (-1.0, 0.0, 1.0)))
        return _Hump(top, tau + shift * width), width / 4

    return fold(narrower, (_Hump(0.0, tau), spacing / 2), _CLIMBS)[0]
