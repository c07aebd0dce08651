"""The trapezoid rule for integrands of period π whose size is known away from the real axis.

If an integrand is analytic and at most M in size for |Im τ| ≤ y, Cauchy's theorem bounds its
harmonic 2n by M·exp(−2n·y). N nodes mistake only the multiples of 2N for the mean, so their error
is at most 2M·r/(1 − r), with r = exp(−2N·y). That is a proof and needs no probe, so the rule can
stop at fewer nodes than `periodic` does. M comes from running the integrand's formula on `Size`s.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from kernels.simd.control import Index, fold, map_state, repeat, update
from kernels.simd.lanes import Real
from kernels.simd.memory import Buffer

FIRST_NODES, _TRIPLINGS = 12, 4
"""The nodes lie midway between multiples of π/N, so tripling N keeps them, and they all pair up."""


class Size:
    """An upper bound on a number's size, which stays one through sums and products."""

    __array_ufunc__ = None  # Makes arrays and lanes leave the arithmetic to this class.

    def __init__(self, bound: Real) -> None:
        self.bound = bound

    def __add__(self, other: Real) -> Size:
        return Size(self.bound + bound_of(other))

    def __mul__(self, other: Real) -> Size:
        return Size(self.bound * bound_of(other))

    __radd__ = __sub__ = __rsub__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Size:
        return self

    def __pow__(self, exponent: int) -> Size:
        return Size(self.bound**exponent)

    def __truediv__(self, number: Real) -> Size:
        return Size(self.bound * abs(1 / number))


def bound_of(x: Real) -> Real:
    return x.bound if isinstance(x, Size) else abs(x)


class Means(NamedTuple):
    values: Any
    least: Real
    """Of the watched number, over the nodes."""
    truncation: Real
    """A bound on the error of a mean, over its M."""


def integrate(node_at: Callable[[Real, Real], tuple[Any, Real]], decay: Real, aim: Real) -> Means:
    """Triple the nodes of each lane until its `truncation` is within `aim`.

    `node_at(sin τ, cos τ)` gives the integrands, in any tuples and dicts, and a number up to 1 to
    watch. `decay` is exp(−y).
    """
    table = Buffer.constant("midpoints", _pairs())

    def add_pair(pair: Index, state: tuple[Any, Real]) -> tuple[Any, Real]:
        sums, least = state
        s, c = table.repeated(pair * 2), table.repeated(pair * 2 + 1)
        for side in (c, -c):
            values, watched = node_at(s, side)
            sums, least = map_state(operator.add, sums, values), np.minimum(watched, least)
        return sums, least

    def triple(state: tuple) -> tuple[tuple, Real]:
        start, stop, coarse, (sums, least, weight, r), next_r = state
        new = (*fold(add_pair, (sums, least), stop, start), weight / 3, next_r)
        level = update(coarse, new, (sums, least, weight, r))
        room = weight > 4 / (FIRST_NODES * 3**_TRIPLINGS)
        coarse = coarse & room & (2 * next_r > aim * (1 - next_r))
        return (stop, stop * 3, coarse, level, next_r**3), coarse

    any_node = node_at(table.repeated(0), table.repeated(1))[0]
    nothing = map_state(lambda _: 0.0, any_node), 1.0, 3 / FIRST_NODES, 1.0
    first_r = ((decay * decay) ** (FIRST_NODES // 2)) ** 2
    state = repeat(triple, (Index(0), Index(FIRST_NODES // 2), True, nothing, first_r))
    sums, least, weight, r = state[3]
    return Means(map_state(lambda total: total * weight, sums), least, 2 * r / (1 - r))


def _pairs() -> np.ndarray:
    """sin τ and cos τ at the nodes below π/2, in the order in which the levels bring them."""
    places = [(np.arange(FIRST_NODES // 2) + 0.5) / FIRST_NODES]
    for count in FIRST_NODES * 3 ** np.arange(1, _TRIPLINGS + 1):
        steps = np.arange(count // 2)
        places.append((steps[steps % 3 != 1] + 0.5) / count)
    tau = np.pi * np.concatenate(places)
    return np.column_stack([np.sin(tau), np.cos(tau)])
