"""The adaptive Newton–Cotes rule of Romanenko, Pushkov and Lopatin (2014), section 5.

The closed rule of degree 8 on a step is compared with the same rule on its two halves. The step
halves on failure and doubles after success. Each lane takes its own steps over the half period.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from kernels.foil.case import ROUNDING, Case, Estimate
from kernels.foil.elementary import sincos_acute
from kernels.foil.loads import Loads
from kernels.foil.motion import Flow
from kernels.foil.simd.control import Index, fold, repeat, update
from kernels.foil.simd.lanes import Real
from kernels.foil.simd.memory import Buffer

_COTES = np.array([989, 5888, -928, 10496, -4540, 10496, -928, 5888, 989]) / 28350
_NODES = 17
_LONGEST_STEP, _SHORTEST_STEP = 2.0**-2, 2.0**-48
"""In half periods. Powers of two, so that the steps add up exactly."""
_MOST_TRIES = 4000
_LEAST_SHARE = 2.0**-8
"""Of the tolerance, for a step however short: this lets the rule cross a jump."""
_PROBE_TOLERANCE = 1e-3


class _Step(NamedTuple):
    sums: dict[str, list[Real]]
    """Of each integrand: the three columns of `_weights`, and the sum of its magnitude."""
    least_cos: Real
    clearance: Real
    """The least |vn| in reversed flow, where αc jumps as vn changes sign."""


class _Progress(NamedTuple):
    position: Real
    step: Real
    tries: Real
    totals: dict[str, list[Real]]
    """Of each mean: the integral so far, its error, and the integral of the magnitude."""
    least_cos: Real


def integrate(
    case: Case, loads_at: Callable[[Real, Real], Loads], bounds: Flow, aim: Real
) -> tuple[dict[str, Estimate], Real]:
    """The case's means, and the least cos αc at the nodes. `loads_at` takes sin τ and cos τ."""
    vn_curvature = (
        4 * (bounds.vn + bounds.vn * bounds.sin**2) * (bounds.U if case.harmonic_attack else 1) ** 2
    )

    def unfinished(progress: _Progress) -> Real:
        active = progress.position < 1
        return active if case.small_angle else active & ~case.undefined(progress.least_cos)

    def advance(before: _Progress) -> tuple[_Progress, Real]:
        step = before.step
        found = _sample(case, loads_at, before.position, step)
        failed = _unresolved(case, found, step, vn_curvature)
        totals = {}
        for name, (value, error, magnitude) in before.totals.items():
            part, even, odd, size = (step * total for total in found.sums[name])
            doubt, magnitude = abs(even) + abs(odd), magnitude + size
            allowed = aim / 2 * np.maximum(step, _LEAST_SHARE) + 4 * ROUNDING * magnitude
            failed = failed | (doubt > allowed)
            totals[name] = [value + part, error + doubt, magnitude]
        failed = failed & (step > _SHORTEST_STEP) & (before.tries < _MOST_TRIES)
        position = before.position + step
        longer = np.minimum(np.minimum(2 * step, _LONGEST_STEP), 1 - position)
        tried = before._replace(
            tries=before.tries + 1, least_cos=np.minimum(found.least_cos, before.least_cos)
        )
        passed = tried._replace(position=position, step=longer, totals=totals)
        after = update(failed, tried._replace(step=step / 2), passed)
        after = update(unfinished(before), after, before)
        return after, unfinished(after)

    start = _Progress(0.0, _LONGEST_STEP, 0.0, {name: [0.0] * 3 for name in case.means}, 1.0)
    end = repeat(advance, start)
    means = {
        name: Estimate(value, error + ROUNDING * magnitude)
        for name, (value, error, magnitude) in end.totals.items()
    }
    return means, end.least_cos


def _sample(
    case: Case, loads_at: Callable[[Real, Real], Loads], position: Real, step: Real
) -> _Step:
    table = Buffer.constant("weights", _weights())

    def add_node(node: Index, found: _Step) -> _Step:
        place, *weights = (table.repeated(node * 4 + column) for column in range(4))
        loads = loads_at(*sincos_acute(math.pi * (position - 0.5 + place * step)))
        flow = loads.flow
        values = {name: loads.integrand(name) for name in case.means}
        values["probe"] = 1 / (flow.U if case.small_angle else flow.ut)
        sums = {}
        for name, value in values.items():
            parts = [*(weight * value for weight in weights), abs(value) / _NODES]
            sums[name] = [a + b for a, b in zip(found.sums[name], parts, strict=True)]
        clearance = np.where(flow.ut < 0, abs(flow.vn), np.inf)
        least_cos = np.minimum(flow.ut / flow.U, found.least_cos)
        return _Step(sums, least_cos, np.minimum(clearance, found.clearance))

    nothing = _Step({name: [0.0] * 4 for name in (*case.means, "probe")}, 1.0, np.inf)
    return fold(add_node, nothing, _NODES)


def _unresolved(case: Case, found: _Step, step: Real, vn_curvature: Real) -> Real:
    """Whether the step may hide a narrow peak or a pair of jumps between its nodes."""
    _, even, odd, size = found.sums["probe"]
    hidden = [abs(even) + abs(odd) > _PROBE_TOLERANCE * size]
    if "CX" in case.means:
        spacing = math.pi / (_NODES - 1) * step
        hidden.append((found.clearance < vn_curvature * spacing**2 / 8) & (step > 2.0**-30))
    return reduce(np.bitwise_or, hidden)


def _weights() -> np.ndarray:
    """A row a node: its place in the step, its weight, and its weights in two null rules.

    The first null rule is the paper's comparison. Being even, it can vanish by accident, so an odd
    one of the same size joins it: both are zero on polynomials of degree 9.
    """
    places, halves, whole = np.linspace(0, 1, _NODES), np.zeros(_NODES), np.zeros(_NODES)
    halves[:9] += _COTES / 2
    halves[8:] += _COTES / 2
    whole[::2] = _COTES
    orthogonal = np.linalg.qr(np.polynomial.chebyshev.chebvander(2 * places - 1, 11))[0][:, 11]
    odd = (orthogonal - orthogonal[::-1]) / 2 * np.linalg.norm(halves - whole) / 4
    return np.column_stack([places, halves, halves - whole, odd])
