"""The airfoil's corners, its nose, and whether its arc cuts its face or the ground."""

import math
from typing import NamedTuple

from kernels.ground.flow import ON_CD, ON_DE, Flow, Z, direction, place_at
from kernels.ground.surface import along_arc, along_face
from kernels.jit import inline, kernel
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


@inline
def end_of(flow: Flow, recovery: bool) -> float:
    """The place of E if `recovery`, else of D."""
    return len(flow.arc.rules.starts) - 1.0 if recovery else 1.0


@kernel
def outline_of(flow: Flow) -> Outline:
    """Integrate from E to B."""
    x_d = x_c = y_c = suction = 0.0
    for recovery in (ON_DE, ON_CD):
        dx, dy, part = along_arc(flow, recovery, 0.0, end_of(flow, recovery))
        x_d, x_c, y_c, suction = x_c, x_c - dx, y_c - dy, suction + part
    face, face_suction, run_up = along_face(flow, -math.inf)
    cos, sin = math.cos(math.pi * flow.alpha), math.sin(math.pi * flow.alpha)
    suction -= face_suction * cos
    return Outline(x_c, x_d, face, -x_c - face * cos, suction, run_up, y_c - face * sin)


@kernel
def _excess_angle(z: float, context: tuple[Flow, bool, float]) -> float:
    flow, recovery, angle = context
    return direction(flow, place_at(flow.arc, recovery, z)) - angle


# Both places sought are extremes of a coordinate, whose error is the square of the root's.
_place_of_angle = root_finder(_excess_angle, 1e-7)


@kernel
def nose_of(flow: Flow) -> tuple[bool, float]:
    """The part and the place of the last θ = π/2. It is on DE if the plateau is very short."""
    places, upright = flow.arc.sources[Z], 0.5 * math.pi
    for i in range(len(places) - 2, -1, -1):
        if flow.angles[i] > upright:
            above, below = flow.angles[i] - upright, flow.angles[i + 1] - upright
            context = (flow, ON_DE, upright)
            return ON_DE, _place_of_angle(places[i], above, places[i + 1], below, context)
    recovery = _excess_angle(1.0, (flow, ON_CD, upright)) > 0.0
    context = (flow, recovery, upright)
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
def _dips_under(flow: Flow, sole: float, angle: float) -> bool:
    """Whether DE passes under the line that rises upstream from B at this angle.

    It comes nearest to the line where the two are parallel, as θ rises through −`angle`.
    """
    context, end = (flow, ON_DE, -angle), end_of(flow, ON_DE)
    stop, at_stop = end, angle
    for i in range(len(flow.angles) - 1, -1, -1):
        start, at_start = flow.arc.sources[Z, i], flow.angles[i] + angle
        if at_start < 0.0 < at_stop:
            z = _place_of_angle(start, at_start, stop, at_stop, context)
            dx, dy, _ = along_arc(flow, ON_DE, z, end)
            if not (sole - dx) * math.sin(angle) - dy * math.cos(angle) > 0.0:
                return True
        stop, at_stop = start, at_start
    return False


@inline
def crosses_itself(flow: Flow, sole: float) -> bool:
    """Whether B lies behind E, or the tail dips through the face.

    A law of several pieces can also take the tail under the ground, or curl the arc into a loop.
    """
    if not sole > 0.0 or _dips_under(flow, sole, math.pi * flow.alpha):
        return True
    if end_of(flow, ON_DE) == 1.0:
        return False
    for angle in flow.angles:
        if abs(angle) > math.pi:
            return True
    return _dips_under(flow, sole, 0.0)
