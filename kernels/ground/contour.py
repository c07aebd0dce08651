"""Points of the contour, and the speed at each."""

import math

from kernels.ground.flow import Flow, place_on
from kernels.ground.surface import along_arc, along_face, face_log_factor, face_log_speed
from kernels.jit import kernel
from kernels.quadrature.gauss import Array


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
