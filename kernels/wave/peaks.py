"""Finding a function's greatest value, compiled for one function at a time."""

import math
from collections.abc import Callable
from typing import Any

from kernels.arrays import Array
from kernels.jit import inline, kernel_with

Objective = Callable[[float, Any], float]
Finder = Callable[..., tuple[float, float]]

_TOLERANCE = 3e-7
"""Relative, in the place of a peak. Its height is then right to rounding."""
_PROBE = 1e-5
_GOLDEN = (3.0 - math.sqrt(5.0)) / 2.0


def peak_finder(function: Objective) -> Finder:
    """Compile `climb(a, f(a), x, f(x), b, f(b), context)` → the peak's place and height.

    It needs a < x < b, with f(x) the highest of the three. The method is Brent's: parabolas through
    the three best points, and golden sections where those do not shrink the steps.
    """

    @kernel_with(variant=function.__name__)
    def climb(
        a: float, at_a: float, x: float, at_x: float, b: float, at_b: float, context: Any
    ) -> tuple[float, float]:
        w, at_w, v, at_v = (a, at_a, b, at_b) if at_a > at_b else (b, at_b, a, at_a)
        step = earlier = 2.0 * (b - a)
        small = _TOLERANCE * b
        while max(x - a, b - x) > 2.0 * small:
            wider = b - x if b - x > x - a else a - x
            r, s = (x - w) * (at_x - at_v), (x - v) * (at_x - at_w)
            vertex = 0.5 * ((x - v) * s - (x - w) * r) / (r - s)
            if abs(vertex) < 0.5 * abs(earlier) and a < x + vertex < b:
                earlier, step = step, vertex
            else:
                earlier, step = wider, _GOLDEN * wider
            u = x + (step if abs(step) > small else math.copysign(small, wider))
            at_u = function(u, context)
            if at_u > at_x:
                a, b = (x, b) if u > x else (a, x)
                v, at_v, w, at_w, x, at_x = w, at_w, x, at_x, u, at_u
            else:
                a, b = (a, u) if u > x else (u, b)
                if at_u >= at_w:
                    v, at_v, w, at_w = w, at_w, u, at_u
                else:
                    v, at_v = u, at_u
        return x, at_x

    return climb


@inline
def _with_probes(grid: Array, k: int) -> float:
    """Point k of the grid, with one added just inside each end to show the slope there."""
    if k == 1:
        return grid[0] + _PROBE * (grid[1] - grid[0])
    if k == len(grid):
        return grid[-1] - _PROBE * (grid[-1] - grid[-2])
    return grid[min(k, len(grid)) - 1]


def maximiser(function: Objective) -> Finder:
    """Compile `highest(grid, context)` → the place and height of the greatest value.

    Every local peak of the rising `grid` is climbed, since the highest may not look so at first.
    """
    climb = peak_finder(function)

    @kernel_with(variant=function.__name__)
    def highest(grid: Array, context: Any) -> tuple[float, float]:
        a = x = best = grid[0]
        at_a = at_x = at_best = function(x, context)
        for k in range(1, len(grid) + 2):
            b = _with_probes(grid, k)
            at_b = function(b, context)
            if at_a < at_x >= at_b:
                peak, at_peak = climb(a, at_a, x, at_x, b, at_b, context)
                best, at_best = (peak, at_peak) if at_peak > at_best else (best, at_best)
            a, at_a, x, at_x = x, at_x, b, at_b
        return (x, at_x) if at_x >= at_best else (best, at_best)

    return highest
