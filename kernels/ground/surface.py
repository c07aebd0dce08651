"""Integrals along the arc and the face: points of the contour, and the speed at each."""

import math

from kernels.arrays import Array
from kernels.ground.flow import (
    COS,
    LOG_SPEED,
    SIN,
    Flow,
    Place,
    direction,
    induced,
    place_at,
    place_on,
    span_of,
)
from kernels.ground.laws import LAYER_A, LAYER_B, Law, recovery_form
from kernels.jit import inline, kernel
from kernels.quadrature.gauss import NODE, REST, WEIGHT

_STEP = 1e-5
"""Of the central difference for the slope of ln R, which is smooth, relative to w."""


@kernel
def along_arc(flow: Flow, recovery: bool, start: float, stop: float) -> tuple[float, float, float]:
    """Δx, Δy and the suction ∫(v/r)²dx between two places of DE if `recovery`, else of CD.

    The element is dx + i·dy = e^(iθ)·ds, with ds = (Φ/2)·e^(−S)·sin γ·dγ.
    """
    arc, rows, starts = flow.arc, flow.arc.sources, flow.arc.rules.starts
    rule = arc.rules.pieces if recovery else arc.rules.whole
    if not 0.0 <= start <= stop <= len(starts) - 1:
        return math.nan, math.nan, math.nan
    dx = dy = suction = 0.0
    for piece in range(int(start), math.ceil(stop)):
        low, high = max(start - piece, 0.0), min(stop - piece, 1.0)
        width = high - low
        scale = arc.potential * width * span_of(arc, recovery, piece)
        for i in range(starts[piece], starts[piece + 1]) if recovery else range(rule.shape[1]):
            if recovery and width == 1.0:
                sin, cos, log_speed = rows[SIN, i], rows[COS, i], rows[LOG_SPEED, i]
                angle = flow.angles[i]
            else:
                z, rest = low + width * rule[NODE, i], 1.0 - high + width * rule[REST, i]
                place = place_on(arc, recovery, piece, z, rest)
                sin, cos, log_speed = place.sin, place.cos, place.log_speed
                angle = direction(flow, place)
            speed = math.exp(log_speed) if recovery else 1.0
            length = scale * rule[WEIGHT, i] * sin * cos / speed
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
    mean = induced(arc, Place(0, 0.0, 1.0, past, 1.0 - past, -1.0, 0.0, 0.0))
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
    rule, reach, left = flow.arc.rules.whole, -math.expm1(log_rest), math.exp(log_rest)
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
def face_form(flow: Flow, log_rest: float) -> float:
    """The form parameter f at the point of the face with ln(1 − w) = `log_rest`.

    The layer's integral runs from B, and is scaled by the local speed, so f stays finite at B.
    """
    rule, w, rest = flow.arc.rules.whole, -math.expm1(log_rest), math.exp(log_rest)
    here, grown = face_log_factor(flow, w), 0.0
    for i in range(rule.shape[1]):
        earlier = w + rest * rule[REST, i]
        change = face_log_speed(
            flow, face_log_factor(flow, earlier) - here, math.log(rule[NODE, i])
        )
        grown += rule[WEIGHT, i] * earlier * math.exp((LAYER_B - 2.0) * change)
    rise = face_log_factor(flow, w * (1.0 + _STEP)) - face_log_factor(flow, w * (1.0 - _STEP))
    return LAYER_A * (1.0 - flow.alpha - rest * rise / (2.0 * _STEP * w)) * grown / w


@kernel
def trace_arc(flow: Flow, law: Law, recovery: bool, places: Array, out: Array) -> None:
    """Fill the rows x, y, v/r and f at falling places of DE or CD, measured from the first."""
    x, y, previous, run_up = 0.0, 0.0, places[0], along_face(flow, -math.inf)[2]
    for i, z in enumerate(places):
        if z < previous:
            dx, dy, _ = along_arc(flow, recovery, z, previous)
            x, y, previous = x - dx, y - dy, z
        place = place_at(flow.arc, recovery, z)
        out[0, i], out[1, i], out[2, i] = x, y, math.exp(place.log_speed)
        out[3, i] = recovery_form(law, run_up, place.piece, place.log_speed) if recovery else 0.0


@kernel
def trace_face(flow: Flow, log_rests: Array, out: Array) -> None:
    """Fill the same rows, measured from C, at the given values of ln(1 − w)."""
    angle = math.pi * flow.alpha
    for i, log_rest in enumerate(log_rests):
        length = along_face(flow, log_rest)[0]
        log_factor = face_log_factor(flow, -math.expm1(log_rest))
        out[0, i], out[1, i] = length * math.cos(angle), -length * math.sin(angle)
        out[2, i] = math.exp(face_log_speed(flow, log_factor, log_rest))
        out[3, i] = face_form(flow, log_rest)
