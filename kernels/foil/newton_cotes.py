"""The adaptive Newton–Cotes rule of Romanenko, Pushkov and Lopatin (2014), section 5.

The closed rule of degree 8 on a step is compared with the same rule on its two halves. The step
halves on failure and doubles after success. Each lane takes its own steps over the half period.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kernels.foil.case import ROUNDING, Case, Estimate
from kernels.foil.elementary import sincos_acute
from kernels.foil.loads import Loads
from kernels.foil.motion import Stroke, flow_bounds
from kernels.foil.simd.control import Index, fold, repeat, update
from kernels.foil.simd.lanes import Real
from kernels.foil.simd.memory import Buffer

_COTES = np.array([989, 5888, -928, 10496, -4540, 10496, -928, 5888, 989]) / 28350
_NODES = 17
_LONGEST_STEP, _SHORTEST_STEP = 2.0**-2, 2.0**-48
"""In half periods. Powers of two, so that the steps add up exactly."""
_USUAL_TRIES, _MOST_TRIES = 1000, 4000
"""Between them the aim eases, as rounding must be what holds the rule up."""
_LEAST_SHARE = 2.0**-8
"""Of the tolerance, for a step however short: this lets the rule cross a jump."""
_PROBE_TOLERANCE = 1e-3


LoadsAt = Callable[[Real, Real], Loads]
"""The loads where sin τ and cos τ are as given."""


class _Sums(NamedTuple):
    """An integrand against each column of `_weights`, and its rounding error."""

    value: Real
    even: Real
    odd: Real
    noise: Real

    @property
    def doubt(self) -> Real:
        return abs(self.even) + abs(self.odd)


class _Step(NamedTuple):
    means: dict[str, _Sums]
    probe: _Sums
    """1/U, or 1/ut where the lift has it: a narrow peak shows here whatever multiplies it."""
    least_cos: Real
    clearance: Real
    """The least |vn| in reversed flow, where αc jumps as vn changes sign."""


class _Progress(NamedTuple):
    position: Real
    step: Real
    tries: Real
    ease: Real
    totals: dict[str, Estimate]
    noise: dict[str, Real]
    least_cos: Real


def integrate(
    case: Case, stroke: Stroke, loads_at: LoadsAt, aim: Real
) -> tuple[dict[str, Estimate], Real]:
    """The case's means, and the least cos αc at the nodes."""

    def unfinished(progress: _Progress) -> Real:
        return (progress.position < 1) & ~case.undefined(progress.least_cos)

    def advance(before: _Progress) -> tuple[_Progress, Real]:
        found = _sample(case, stroke, loads_at, before.position, before.step)
        least_cos = np.minimum(found.least_cos, before.least_cos)
        ease = before.ease * np.where(before.tries < _USUAL_TRIES, 1.0, 1.02)
        tried = before._replace(tries=before.tries + 1, ease=ease, least_cos=least_cos)
        failed = _is_coarse(found, before, aim)
        if "CX" in case.means:
            failed = failed | _may_hide_jumps(stroke, found, before.step)
        failed = failed & (before.step > _SHORTEST_STEP) & (before.tries < _MOST_TRIES)
        after = update(failed, tried._replace(step=before.step / 2), _accept(found, tried))
        after = update(unfinished(before), after, before)
        return after, unfinished(after)

    totals, noise = dict.fromkeys(case.means, Estimate(0.0, 0.0)), dict.fromkeys(case.means, 0.0)
    end = repeat(advance, _Progress(0.0, _LONGEST_STEP, 0.0, 1.0, totals, noise, 1.0))
    gave_up = np.where(end.tries < _MOST_TRIES, 0.0, np.inf)
    means = {name: Estimate(value, error + gave_up) for name, (value, error) in end.totals.items()}
    return means, end.least_cos


def _sample(case: Case, stroke: Stroke, loads_at: LoadsAt, position: Real, step: Real) -> _Step:
    table = Buffer.constant("weights", _weights())
    speeds = 1 + abs(stroke.heave) + abs(stroke.Sh * stroke.theta0 * stroke.X)

    def add_node(node: Index, found: _Step) -> _Step:
        place, *weights = (table.repeated(node * 4 + column) for column in range(4))
        loads = loads_at(*sincos_acute(math.pi * (position - 0.5 + place * step)))
        flow = loads.flow
        probe = 1 / (flow.U if case.small_angle else flow.ut)
        # U and ut are differences of larger speeds, and V is a tangent under `harmonic_attack`.
        condition = 1 + speeds * abs(probe) + (abs(flow.Vy) if case.harmonic_attack else 0.0)

        def add(sums: _Sums, value: Real) -> _Sums:
            rules = (total + weight * value for total, weight in zip(sums, weights, strict=False))
            return _Sums._make([*rules, sums.noise + ROUNDING / _NODES * condition * abs(value)])

        return _Step(
            {name: add(sums, loads.integrand(name)) for name, sums in found.means.items()},
            add(found.probe, probe),
            np.minimum(flow.ut / flow.U, found.least_cos),
            np.minimum(np.where(flow.ut < 0, abs(flow.vn), np.inf), found.clearance),
        )

    nothing = _Sums(0.0, 0.0, 0.0, 0.0)
    return fold(add_node, _Step(dict.fromkeys(case.means, nothing), nothing, 1.0, np.inf), _NODES)


def _is_coarse(found: _Step, before: _Progress, aim: Real) -> Real:
    """Whether the step's doubt is above both its share of the aim and the rounding error."""
    share = aim / 2 * np.maximum(before.step, _LEAST_SHARE)
    coarse = found.probe.doubt > _PROBE_TOLERANCE * abs(found.probe.value) + found.probe.noise
    for name, sums in found.means.items():
        allowed = share + before.step * sums.noise + before.noise[name] / 8
        coarse = coarse | (before.step * sums.doubt > allowed * before.ease)
    return coarse


def _may_hide_jumps(stroke: Stroke, found: _Step, step: Real) -> Real:
    """Whether vn could cross zero and return between two nodes, in reversed flow."""
    bounds = flow_bounds(stroke)
    curvature = 4 * bounds.vn * (1 + bounds.sin**2)
    if stroke.harmonic_attack:
        curvature = curvature * bounds.U**2
    spacing = math.pi / (_NODES - 1) * step
    return (found.clearance < curvature * spacing**2 / 8) & (step > math.sqrt(_SHORTEST_STEP))


def _accept(found: _Step, before: _Progress) -> _Progress:
    step, totals, noise = before.step, {}, {}
    for name, sums in found.means.items():
        value, error = before.totals[name]
        totals[name] = Estimate(value + step * sums.value, error + step * (sums.doubt + sums.noise))
        noise[name] = before.noise[name] + step * sums.noise
    position = before.position + step
    longer = np.minimum(np.minimum(2 * step, _LONGEST_STEP), 1 - position)
    return before._replace(position=position, step=longer, totals=totals, noise=noise)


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
