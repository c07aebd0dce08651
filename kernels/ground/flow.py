"""The flow in the plane of the complex potential, where the arc is 0 ≤ ξ = sin²(γ/2) ≤ 1.

C, D and E lie at γ = 0, γd and π, and B at ξ = −β. S = ln(v/r) vanishes on CD, and ⟨g⟩ is
(1/π)∫g dγ over DE. A place on the arc is its piece, CD or DE, and its fraction z of that piece's
range of γ. Each small difference has a formula of its own, so that extreme designs keep their
digits.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from kernels.ground.laws import Law, gradient
from kernels.jit import inline, kernel, kernel_with
from kernels.quadrature.gauss import NODE, REST, WEIGHT, Array

# The two values of `recovery`. For Python's own booleans Numba would compile each kernel twice.
ON_CD: Any = np.False_
ON_DE: Any = np.True_

_PAST, _AHEAD, _LOG_SPEED, _MEAN_WEIGHT = range(4)
_CLOSE = 1e-5
"""Below this relative distance a difference quotient gives way to the derivative."""


class Arc(NamedTuple):
    """The speed law in terms of the potential: on DE, S = p·ln[1 + κ(ξ − d)/(1 − d)]."""

    power: float
    """p = n/(n + 1)."""
    growth: float
    """κ = r^(−1/p) − 1."""
    last: float
    """1 + κ."""
    potential: float
    """Φ = ∫(v/r)ds over the arc."""
    sin_d: float
    """sin(γd/2) = √d."""
    cos_d: float
    plateau_span: float
    """γd."""
    recovery_span: float
    """π − γd."""


class Place(NamedTuple):
    """A point of the arc."""

    sin: float
    """sin(γ/2)."""
    cos: float
    past: float
    """(ξ − d)/(1 − d), negative on CD."""
    ahead: float
    """1 − past."""
    log_speed: float
    """S."""
    log_term: float
    """(S/π)·ln[sin((γ + γd)/2)/sin((γ − γd)/2)], the singular part of θ."""


class Flow(NamedTuple):
    """All that fixes the contour."""

    arc: Arc
    alpha: float
    beta: float
    mean_log_speed: float
    """⟨S⟩."""
    sources: Array
    """The rule's nodes on DE: rows `_PAST`, `_AHEAD`, `_LOG_SPEED` and `_MEAN_WEIGHT`."""
    rule: Array


@inline
def _arc_of(law: Law) -> Arc:
    power = law.exponent / (law.exponent + 1.0)
    log_last = -math.log(law.ratio) / power
    growth = math.expm1(log_last)
    beyond = growth / (gradient(law) * (law.exponent + 1.0))
    potential = law.plateau + beyond
    sin_d, cos_d = math.sqrt(law.plateau / potential), math.sqrt(beyond / potential)
    spans = 2.0 * math.atan2(sin_d, cos_d), 2.0 * math.atan2(cos_d, sin_d)
    return Arc(power, growth, math.exp(log_last), potential, sin_d, cos_d, spans[0], spans[1])


@kernel
def place_on(arc: Arc, recovery: bool, z: float, rest: float) -> Place:
    """The point at the fraction z = 1 − `rest` of DE if `recovery`, else of CD."""
    if recovery:
        half = 0.5 * arc.recovery_span
        gap, cos = math.sin(half * z), math.sin(half * rest)
        sin = (gap + cos * arc.sin_d) / arc.cos_d
    else:
        half = 0.5 * arc.plateau_span
        gap, sin, cos = -math.sin(half * rest), math.sin(half * z), math.cos(half * z)
    total = sin * arc.cos_d + cos * arc.sin_d
    past, ahead = gap * total / arc.cos_d**2, (cos / arc.cos_d) ** 2
    if past <= 0.0:
        return Place(sin, cos, past, ahead, 0.0, 0.0)
    change = arc.growth * past
    log_base = math.log1p(change) if change > -0.5 else math.log(ahead + arc.last * past)
    log_speed = arc.power * log_base
    return Place(sin, cos, past, ahead, log_speed, log_speed / math.pi * math.log(total / gap))


@kernel
def solve_flow(alpha: float, law: Law, rule: Array) -> Flow:
    """Place B so that it lies on the ground: (1 − α)·√(β(1 + β)) = −⟨S·(ξ − ½)⟩."""
    arc = _arc_of(law)
    sources = np.empty((4, rule.shape[1]))
    mean = moment = 0.0
    for i in range(rule.shape[1]):
        place = place_on(arc, ON_DE, rule[NODE, i], rule[REST, i])
        weight = rule[WEIGHT, i] * arc.recovery_span / math.pi
        sources[_PAST, i], sources[_AHEAD, i] = place.past, place.ahead
        sources[_LOG_SPEED, i], sources[_MEAN_WEIGHT, i] = place.log_speed, weight
        mean += weight * place.log_speed
        moment += weight * place.log_speed * (place.sin**2 - 0.5)
    square = (moment / (1.0 - alpha)) ** 2
    beta = 2.0 * square / (1.0 + math.sqrt(1.0 + 4.0 * square))
    return Flow(arc, alpha, beta, mean, sources, rule)


@inline
def free_stream(flow: Flow) -> float:
    """v∞/r = exp⟨S⟩/(√(1 + β) + √β)^(2 − 2α)."""
    turning = 2.0 * (1.0 - flow.alpha) * math.asinh(math.sqrt(flow.beta))
    return math.exp(flow.mean_log_speed - turning)


@kernel_with(reorder=True)
def induced(arc: Arc, sources: Array, past: float, ahead: float, log_speed: float) -> float:
    """⟨(S(τ) − S)/(τ − ξ)⟩ for a point of the arc or the face, which has the given S."""
    base = ahead + arc.last * past
    close = _CLOSE * base if past > 0.0 else -1.0
    total = 0.0
    for i in range(sources.shape[1]):
        distance = sources[_PAST, i] * ahead - past * sources[_AHEAD, i]
        middle = 0.5 * (base + sources[_AHEAD, i] + arc.last * sources[_PAST, i])
        difference = sources[_LOG_SPEED, i] - log_speed
        near = abs(arc.growth * distance) < close
        rise = arc.power * arc.growth if near else difference
        total += sources[_MEAN_WEIGHT, i] * rise / (middle if near else distance)
    return total / arc.cos_d**2


@inline
def direction(flow: Flow, place: Place) -> float:
    """θ, the angle of the flow on the arc, which falls from π(1 − α) at C to 0 at E."""
    turn = math.atan2(math.sqrt(flow.beta) * place.cos, math.sqrt(1.0 + flow.beta) * place.sin)
    mean = induced(flow.arc, flow.sources, place.past, place.ahead, place.log_speed)
    return 2.0 * (1.0 - flow.alpha) * turn + place.sin * place.cos * mean + place.log_term
