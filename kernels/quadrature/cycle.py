"""Trapezoids for any function of period 2π. What is not smooth is left to the adaptive rule.

N equal steps are wrong by the function's harmonics N, 2N and so on, which a finer grid over the
same nodes may share. So three grids are turned against each other by angles that are no simple
fraction of a turn. Each of those harmonics then makes them differ, whatever its phase.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kernels.quadrature.integrand import NEAR, STEEP, Found, Integrand, allowed_error, every
from kernels.simd.control import Index, fold, map_state, repeat, update
from kernels.simd.lanes import Real
from kernels.simd.memory import Buffer

_TURNS = (0.0, 0.2813, 0.6324)
"""Found by search, to tell the first 64 multiples of harmonic 8 apart."""
_FIRST, _DOUBLINGS = 8, 4
_SAFETY = 4.0


def nodes_of(first: int, doublings: int, turns: Sequence[float]) -> np.ndarray:
    """Rows of a phase and its weights in two differences of grids, the coarsest nodes first."""
    levels = [np.arange(first) / first]
    levels += [(np.arange(first << i) + 0.5) / (first << i) for i in range(doublings)]
    grids = list(zip(turns, [(1, 1), (-1, 0), (0, -1)], strict=True))
    steps = math.tau * np.concatenate(levels)
    return np.array([((x + 0.01 + turn) % math.tau, *w) for x in steps for turn, w in grids])


def first_try(f: Integrand, tolerance: Real, wanted: Real) -> Found:
    """The integrals over 0…2π, in the `wanted` lanes."""
    return by_doubling(f, nodes_of(_FIRST, _DOUBLINGS, _TURNS), _FIRST, tolerance, wanted)


def by_doubling(
    f: Integrand, nodes: np.ndarray, first: int, tolerance: Real, wanted: Real
) -> Found:
    """Over the `nodes_of` three grids that have `first` steps at first."""
    table = Buffer.constant("cycle", nodes)

    def double(state: Any) -> tuple[Any, Real]:
        start, stop, count, sums, found, going = state

        def add(node: Index, sums: Any) -> Any:
            phase, *weights = (table.repeated(node * 3 + i) for i in range(3))
            sample = f.at(phase, phase, math.tau - phase, going, (node, len(nodes)))
            totals, doubt, ranges = sums
            terms = [(y, abs(y), weights[0] * y, weights[1] * y) for y in sample.values]
            watched = zip(ranges, (*sample.switches, *sample.exponents), strict=True)
            return (
                map_state(np.add, totals, terms),
                doubt + sample.doubt,
                [(np.minimum(x, low), np.maximum(x, high)) for (low, high), x in watched],
            )

        totals, doubt, ranges = sums = fold(add, sums, stop, start)
        plain = [doubt == 0]
        for (a, b), levels in zip(ranges, f.levels, strict=False):
            plain += [np.maximum(a - level, level - b) >= NEAR * (b - a) for level in levels]
        plain += [b - a < STEEP for a, b in ranges[f.switches :]]
        met, integrals = every(plain), [total[0] * (math.tau / count) for total in totals]
        for total, mass, first, second in totals:
            error = _SAFETY * len(_TURNS) * (abs(first) + abs(second)) / count
            met = met & (error < allowed_error(total / count, mass / count, tolerance))
        found = update(going, (integrals, met), found)
        going = going & every(plain) & ~met & np.isfinite(sum(integrals)) & (count < len(nodes))
        return (stop, stop * 2, count * 2, sums, found, going), going

    first, ranges = len(_TURNS) * first, [(math.inf, -math.inf)] * (f.switches + f.exponents)
    sums, found = ([(0.0,) * 4] * f.values, 0.0, ranges), ([0.0] * f.values, False)
    return repeat(double, (Index(0), Index(first), float(first), sums, found, wanted))[4]
