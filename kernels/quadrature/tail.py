"""Trapezoids from a to infinity, in a variable in which the integrand dies away at both ends.

The logarithm of x − a goes as t in the middle, and exponentially in t outside it. What is smooth,
but for a power at a, then fades so fast that it is as good as periodic, and the trapezoids of
`cycle.py` converge geometrically. All else is left to the adaptive rule.
"""

import math
from functools import cache, reduce

import numpy as np

from kernels.quadrature import cycle
from kernels.quadrature.integrand import STEEP, Found, Integrand, Node, Sample, every
from kernels.simd.control import amend, each
from kernels.simd.lanes import Real
from kernels.simd.memory import Buffer, Rows

_FIRST, _DOUBLINGS = 48, 1
_RANGE = (-3.3, 6.8)
"""Of t, over which the distance runs from 1e-30 to 1e16 scales."""
_END_WEIGHT = 1e3
"""Of the outermost nodes in the error, as they stand for all that lies beyond them."""
_WIDEST = 100.0
"""Between the rates of two exponents. The slower would fade where the nodes are far apart."""


@cache
def table() -> tuple[np.ndarray, np.ndarray]:
    """The nodes for `cycle.by_doubling`, and for each its distance and that per unit of phase."""
    nodes = cycle.nodes_of(_FIRST, _DOUBLINGS, [i * math.tau / 3 / _FIRST for i in range(3)])
    phases = nodes[:, 0]
    nodes[abs(phases - math.pi) > math.pi - math.tau / 3 / _FIRST, 1:] *= _END_WEIGHT
    pace = (_RANGE[1] - _RANGE[0]) / math.tau
    t = _RANGE[0] + pace * phases
    near, far = np.exp(-1.5 * (t + 0.5)), np.exp(1.5 * (t - 4.5))
    distances = np.exp(t - near + far)
    return nodes, np.c_[distances, distances * pace * (1 + 1.5 * (near + far))]


def suits(f: Integrand) -> bool:
    """Whether nothing in its formula can hide between nodes so far apart."""
    return not (f.switches or f.is_nested) and f.exponents == f.linear


def first_try(f: Integrand, a: Real, tolerance: Real, wanted: Real) -> Found:
    """The integrals from a to infinity, in the `wanted` lanes."""
    scale, is_plain = _scale(f, a, wanted)
    wanted = wanted & is_plain
    nodes, places = table()
    rows = Buffer.constant("tail", places)

    def at(phase: Real, above: Real, below: Real, wanted: Real, node: Node | None) -> Sample:
        assert node
        distance, slope = (scale * rows.repeated(node[0] * 2 + i) for i in range(2))
        sample = f.at(a + distance, distance, math.inf, wanted, None)
        return Sample([y * slope for y in sample.values], sample.doubt)

    found: Found = ([math.nan] * f.values, False)
    mapped = Integrand(at, f.values)
    return amend(wanted, lambda: cycle.by_doubling(mapped, nodes, _FIRST, tolerance, wanted), found)


def _scale(f: Integrand, a: Real, wanted: Real) -> tuple[Real, Real]:
    """The length in which the steepest exponent changes by 1, and whether it serves them all."""
    length, tests = np.maximum(abs(a), 1.0), [np.isfinite(a)]
    if not f.exponents:
        return length, tests[0]
    rows, steps = Rows.on_stack(2, f.exponents), Buffer.constant("steps", np.array([0.0, 1.0]))
    for i in each(2):
        distance = length * steps.repeated(i)
        rows[i] = f.at(a + distance, distance, math.inf, wanted, None).exponents
    rates = [abs(after - before) for before, after in zip(rows[0], rows[1], strict=True)]
    steepest = reduce(np.maximum, rates)
    for start, rate in zip(rows[0], rates, strict=True):
        tests += [abs(start) < STEEP / 2, (rate == 0) | (rate * _WIDEST > steepest)]
    return np.where(steepest > 0, length / steepest, length), every(tests)
