"""Integrals along the arc and the face: points of the contour, and the speed at each."""

import math

from kernels.ground.flow import Flow, direction, induced, place_on
from kernels.ground.laws import LAYER_B
from kernels.jit import inline, kernel
from kernels.quadrature.gauss import NODE, REST, WEIGHT, Array


@kernel
def along_arc(flow: Flow, recovery: bool, start: float, stop: float) -> tuple[float, float, float]:
    """Δx, Δy and the suction ∫(v/r)²dx between two fractions of DE if `recovery`, else of CD.

    The element is dx + i·dy = e^(iθ)·ds, with ds = (Φ/2)·e^(−S)·sin γ·dγ.
    """
    arc, rule, width = flow.arc, flow.rule, stop - start
    scale = arc.potential * width * (arc.recovery_span if recovery else arc.plateau_span)
    dx = dy = suction = 0.0
    for i in range(rule.shape[1]):
        z, rest = start + width * rule[NODE, i], 1.0 - stop + width * rule[REST, i]
        place = place_on(arc, recovery, z, rest)
        angle = direction(flow, place)
        speed = math.exp(place.log_speed) if recovery else 1.0
        length = scale * rule[WEIGHT, i] * place.sin * place.cos / speed
        run = length * math.cos(angle)
        dx += run
        dy += length * math.sin(angle)
        suction += run * speed**2
    return dx, dy, suction


@kernel
def face_log_factor(flow: Flow, w: float) -> float:
    """ln R on the face, where v/r = (1 − w)^(1 − α)·R and ξ = −βw²: w is 0 at C and 1 at B."""
    arc, depth = flow.arc, flow.beta * w * w
    past = -(depth + arc.sin_d**2) / arc.cos_d**2
    mean = induced(arc, flow.sources, past, 1.0 - past, 0.0)
    corner = (1.0 + w) / (w * math.sqrt(1.0 + flow.beta) + math.sqrt(1.0 + depth)) ** 2
    return math.sqrt(depth * (1.0 + depth)) * mean + (1.0 - flow.alpha) * math.log(corner)


@inline
def face_log_speed(flow: Flow, log_factor: float, log_rest: float) -> float:
    """ln(v/r) from ln R and ln(1 − w)."""
    return log_factor + (1.0 - flow.alpha) * log_rest


@kernel
def along_face(flow: Flow, log_rest: float) -> tuple[float, float, float]:
    """The length, ∫(v/r)²ds and ∫(v/r)ᵇ⁻¹ds from C to the point with ln(1 − w) = `log_rest`.

    The element ds = 2βΦ·w·dw/(v/r) is singular at B; that part is integrated exactly.
    """
    rule, reach, left = flow.rule, -math.expm1(log_rest), math.exp(log_rest)
    log_factor_at_b = face_log_factor(flow, 1.0)
    singular = -math.exp(-log_factor_at_b) * math.expm1(flow.alpha * log_rest) / flow.alpha
    length = suction = run_up = 0.0
    for i in range(rule.shape[1]):
        w, weight = reach * rule[NODE, i], reach * rule[WEIGHT, i]
        log_factor = face_log_factor(flow, w)
        log_speed = face_log_speed(flow, log_factor, math.log(left + reach * rule[REST, i]))
        speed = math.exp(log_speed)
        length += weight * (w - math.exp(log_factor - log_factor_at_b)) / speed
        suction += weight * w * speed
        run_up += weight * w * math.exp((LAYER_B - 2.0) * log_speed)
    scale = 2.0 * flow.beta * flow.arc.potential
    return scale * (singular + length), scale * suction, scale * run_up


@kernel
def trace_arc(flow: Flow, recovery: bool, fractions: Array, out: Array) -> None:
    """Fill the rows x, y and v/r at falling fractions of DE or CD, measured from its end."""
    x, y, previous = 0.0, 0.0, 1.0
    for i, z in enumerate(fractions):
        if z < previous:
            dx, dy, _ = along_arc(flow, recovery, z, previous)
            x, y, previous = x - dx, y - dy, z
        out[0, i], out[1, i] = x, y
        out[2, i] = math.exp(place_on(flow.arc, recovery, z, 1.0 - z).log_speed)


@kernel
def trace_face(flow: Flow, log_rests: Array, out: Array) -> None:
    """Fill the same rows, measured from C, at the given values of ln(1 − w)."""
    angle = math.pi * flow.alpha
    for i, log_rest in enumerate(log_rests):
        length = along_face(flow, log_rest)[0]
        log_factor = face_log_factor(flow, -math.expm1(log_rest))
        out[0, i], out[1, i] = length * math.cos(angle), -length * math.sin(angle)
        out[2, i] = math.exp(face_log_speed(flow, log_factor, log_rest))
