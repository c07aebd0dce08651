"""The airfoil's corners, its nose, and whether its tail cuts its face."""

import math
from typing import NamedTuple

from kernels.ground.flow import ON_CD, ON_DE, Flow, direction, place_on
from kernels.ground.surface import along_arc, along_face
from kernels.jit import inline, kernel
from kernels.quadrature.gauss import NODE
from kernels.roots import root_finder


class Outline(NamedTuple):
    """The integrals over the whole contour."""

    x_c: float
    x_d: float
    face: float
    """F, the length of BC."""
    sole: float
    """l₀, the length of BE: negative if B lies behind E."""
    suction: float
    """∫(v/r)²dx from B over the top to E."""
    run_up: float
    """J."""
    residual: float
    """The height of B, which is zero but for the quadrature's error."""


@kernel
def outline_of(flow: Flow) -> Outline:
    """Integrate from E to B."""
    x_d = x_c = y_c = suction = 0.0
    for recovery in (ON_DE, ON_CD):
        dx, dy, part = along_arc(flow, recovery, 0.0, 1.0)
        x_d, x_c, y_c, suction = x_c, x_c - dx, y_c - dy, suction + part
    face, face_suction, run_up = along_face(flow, -math.inf)
    cos, sin = math.cos(math.pi * flow.alpha), math.sin(math.pi * flow.alpha)
    suction -= face_suction * cos
    return Outline(x_c, x_d, face, -x_c - face * cos, suction, run_up, y_c - face * sin)


@kernel
def _excess_angle(z: float, context: tuple[Flow, bool, float]) -> float:
    flow, recovery, angle = context
    return direction(flow, place_on(flow.arc, recovery, z, 1.0 - z)) - angle


# Both places sought are extremes of a coordinate, whose error is the square of the root's.
_place_of_angle = root_finder(_excess_angle, 1e-7)


@kernel
def nose_of(flow: Flow) -> tuple[bool, float]:
    """The piece and the fraction at which θ = π/2. It is on DE if the plateau is very short."""
    recovery = _excess_angle(1.0, (flow, ON_CD, 0.5 * math.pi)) > 0.0
    context = (flow, recovery, 0.5 * math.pi)
    stop, at_stop = 1.0, _excess_angle(1.0, context)
    if _excess_angle(0.0, context) <= 0.0:
        return recovery, 0.0
    while True:  # A thin airfoil turns within a tiny part of the piece.
        start = 0.25 * stop
        at_start = _excess_angle(start, context)
        if not at_start <= 0.0 or start == 0.0:
            return recovery, _place_of_angle(start, at_start, stop, at_stop, context)
        stop, at_stop = start, at_start


@inline
def chord_of(flow: Flow, outline: Outline) -> float:
    """The horizontal distance from the nose to E."""
    recovery, z = nose_of(flow)
    return -(outline.x_d if recovery else outline.x_c) - along_arc(flow, recovery, 0.0, z)[0]


@kernel
def crosses_itself(flow: Flow, sole: float) -> bool:
    """Whether B lies behind E, or the tail dips through the face.

    The tail comes nearest to the face where they are parallel: the last place with θ = −πα.
    """
    if not sole > 0.0:
        return True
    angle = math.pi * flow.alpha
    context = (flow, ON_DE, -angle)
    stop, at_stop = 1.0, angle
    for i in range(flow.rule.shape[1] - 1, -1, -1):
        start = flow.rule[NODE, i]
        at_start = _excess_angle(start, context)
        if at_start < 0.0:
            z = _place_of_angle(start, at_start, stop, at_stop, context)
            dx, dy, _ = along_arc(flow, ON_DE, z, 1.0)
            return not (sole - dx) * math.sin(angle) - dy * math.cos(angle) > 0.0
        stop, at_stop = start, at_start
    return False
