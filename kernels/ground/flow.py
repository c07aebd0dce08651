"""The flow in the plane of the complex potential, where the arc is 0 ≤ ξ = sin²(γ/2) ≤ 1.

C, D and E lie at γ = 0, γd and π, and B at ξ = −β. S = ln(v/r) vanishes on CD, and ⟨g⟩ is
(1/π)∫g dγ over DE. A place on the arc is its part, CD or DE, and a number z. On CD that is the
fraction of its range of γ. On DE it is the number of the law's piece plus the fraction of that.
Each small difference has a formula of its own, so that extreme designs keep their digits.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import Array
from kernels.ground.laws import CHANGE, START, Law, over_piece
from kernels.jit import inline, kernel, kernel_with
from kernels.quadrature.gauss import NODE, REST, WEIGHT

# The two values of `recovery`. For Python's own booleans Numba would compile each kernel twice.
ON_CD: Any = np.False_
ON_DE: Any = np.True_

_PAST, _AHEAD, LOG_SPEED, _BASE, _MEAN_WEIGHT, Z, SIN, COS, _GAP, _BEND = range(10)
"""The rows of the sources, which are the rules' nodes on DE. Most are fields of a `Place`."""
_SHARE, _GROWTH, _LAST, TO_GO = range(3, 7)
"""The knots between pieces have the sources' first three rows, and these: of the piece that starts
there its share of `past`, κ and 1 + κ; and (π − γ)/2."""

_CLOSE = 1e-5
"""Below this relative distance a difference quotient gives way to the derivative."""
_TOUCHING = 1e-15


class Rules(NamedTuple):
    """The quadrature. The speed bends between pieces, so no rule spans two."""

    whole: Array
    """For CD and the face."""
    pieces: Array
    """A rule for each piece of DE, one after the other."""
    starts: NDArray[np.int64]
    """Where each of those begins, and where the last one ends."""


class Arc(NamedTuple):
    """The speed law in terms of the potential, which holds for every face angle.

    At the fraction t of a piece's potential, S has risen by p·ln(1 + κt) from its start.
    """

    power: float
    """p = n/(n + 1)."""
    potential: float
    """Φ = ∫(v/r)ds over the arc."""
    sin_d: float
    """sin(γd/2) = √d."""
    cos_d: float
    plateau_span: float
    """γd."""
    knots: Array
    sources: Array
    rules: Rules


class Place(NamedTuple):
    """A point of the arc."""

    piece: int
    sin: float
    """sin(γ/2)."""
    cos: float
    past: float
    """(ξ − d)/(1 − d), negative on CD."""
    ahead: float
    """1 − past."""
    base: float
    """1 + κt, or −1 before D."""
    log_speed: float
    """S."""
    gap: float
    """sin((γ − γd)/2)."""


class Flow(NamedTuple):
    """All that fixes the contour."""

    arc: Arc
    alpha: float
    beta: float
    angles: Array
    """θ at the sources."""


@kernel
def arc_of(law: Law, rules: Rules) -> Arc:
    """All but the sources' bends, which `add_bends` fills in."""
    count, power = law.pieces.shape[1], law.exponent / (law.exponent + 1.0)
    knots = np.zeros((7, count + 1))
    for k in range(count):
        knots[_SHARE, k], knots[LOG_SPEED, k] = over_piece(law, k, 1.0), law.pieces[START, k]
        log_last = law.pieces[CHANGE, k] / power
        knots[_GROWTH, k], knots[_LAST, k] = math.expm1(log_last), math.exp(log_last)
        knots[_PAST, k + 1] = knots[_PAST, k] + knots[_SHARE, k]
    for k in range(count - 1, -1, -1):
        knots[_AHEAD, k] = knots[_AHEAD, k + 1] + knots[_SHARE, k]
    beyond = knots[_PAST, count]
    for k in range(count + 1):
        before = law.plateau + knots[_PAST, k]
        knots[TO_GO, k] = math.atan2(math.sqrt(knots[_AHEAD, k]), math.sqrt(before))
        for row in (_PAST, _AHEAD, _SHARE):
            knots[row, k] /= beyond
    potential = law.plateau + beyond
    sin_d, cos_d = math.sqrt(law.plateau / potential), math.sqrt(beyond / potential)
    sources = np.empty((10, rules.pieces.shape[1]))
    arc = Arc(power, potential, sin_d, cos_d, 2.0 * math.atan2(sin_d, cos_d), knots, sources, rules)
    for k in range(count):
        for i in range(rules.starts[k], rules.starts[k + 1]):
            place = place_on(arc, ON_DE, k, rules.pieces[NODE, i], rules.pieces[REST, i])
            sources[_PAST, i], sources[_AHEAD, i] = place.past, place.ahead
            sources[LOG_SPEED, i], sources[_BASE, i] = place.log_speed, place.base
            sources[SIN, i], sources[COS, i], sources[_GAP, i] = place.sin, place.cos, place.gap
            sources[Z, i] = k + rules.pieces[NODE, i]
            sources[_MEAN_WEIGHT, i] = rules.pieces[WEIGHT, i] * span_of(arc, ON_DE, k) / math.pi
    return arc


@kernel
def add_bends(arc: Arc) -> Arc:
    """This is the step whose cost grows with the square of the nodes, and face angles share it."""
    rows, starts = arc.sources, arc.rules.starts
    for k in range(len(starts) - 1):
        for i in range(starts[k], starts[k + 1]):
            place = Place(
                k, rows[SIN, i], rows[COS, i], rows[_PAST, i], rows[_AHEAD, i], rows[_BASE, i],
                rows[LOG_SPEED, i], rows[_GAP, i],
            )  # fmt: skip
            rows[_BEND, i] = _bend(arc, place)
    return arc


@inline
def span_of(arc: Arc, recovery: bool, piece: int) -> float:
    """The range of γ of a piece of DE if `recovery`, else of CD."""
    if not recovery:
        return arc.plateau_span
    return 2.0 * (arc.knots[TO_GO, piece] - arc.knots[TO_GO, piece + 1])


@inline
def place_on(arc: Arc, recovery: bool, piece: int, z: float, rest: float) -> Place:
    """The point at the fraction z = 1 − `rest` of a piece of DE if `recovery`, else of CD."""
    knots, half = arc.knots, 0.5 * span_of(arc, recovery, piece)
    if recovery:
        gap = math.sin(knots[TO_GO, 0] - knots[TO_GO, piece] + half * z)
        cos = math.sin(knots[TO_GO, piece + 1] + half * rest)
        sin = (gap + cos * arc.sin_d) / arc.cos_d
    else:
        gap, sin, cos = -math.sin(half * rest), math.sin(half * z), math.cos(half * z)
    past, ahead = gap * (sin * arc.cos_d + cos * arc.sin_d) / arc.cos_d**2, (cos / arc.cos_d) ** 2
    if past <= 0.0:
        return Place(piece, sin, cos, past, ahead, -1.0, 0.0, gap)
    gone = (past - knots[_PAST, piece]) / knots[_SHARE, piece]
    left = (ahead - knots[_AHEAD, piece + 1]) / knots[_SHARE, piece]
    change = knots[_GROWTH, piece] * gone
    base = 1.0 + change if change > -0.5 else left + knots[_LAST, piece] * gone
    log_base = math.log1p(change) if change > -0.5 else math.log(base)
    log_speed = knots[LOG_SPEED, piece] + arc.power * log_base
    return Place(piece, sin, cos, past, ahead, base, log_speed, gap)


@kernel
def place_at(arc: Arc, recovery: bool, z: float) -> Place:
    """The point z of DE if `recovery`, else of CD. A knot belongs to the piece that ends there."""
    piece = math.ceil(min(z, len(arc.rules.starts) - 1.0)) - 1 if z > 1.0 else 0
    return place_on(arc, recovery, piece, z - piece, piece + 1.0 - z)


@kernel
def mean_and_moment(arc: Arc) -> tuple[float, float]:
    """⟨S⟩ and ⟨S·(ξ − ½)⟩. Only if the latter is negative can B lie on the ground."""
    mean = moment = 0.0
    for i in range(arc.sources.shape[1]):
        part = arc.sources[_MEAN_WEIGHT, i] * arc.sources[LOG_SPEED, i]
        mean, moment = mean + part, moment + part * (arc.sources[SIN, i] ** 2 - 0.5)
    return mean, moment


@inline
def _beta_of(moment: float, alpha: float) -> float:
    """B lies on the ground if (1 − α)·√(β(1 + β)) = −⟨S·(ξ − ½)⟩."""
    square = (moment / (1.0 - alpha)) ** 2
    return 2.0 * square / (1.0 + math.sqrt(1.0 + 4.0 * square))


@inline
def free_stream(arc: Arc, alpha: float) -> float:
    """v∞/r = exp⟨S⟩/(√(1 + β) + √β)^(2 − 2α)."""
    mean, moment = mean_and_moment(arc)
    return math.exp(mean - 2.0 * (1.0 - alpha) * math.asinh(math.sqrt(_beta_of(moment, alpha))))


@kernel
def solve_flow(arc: Arc, alpha: float) -> Flow:
    """For an arc that has its bends."""
    rows, beta = arc.sources, _beta_of(mean_and_moment(arc)[1], alpha)
    angles = np.empty(rows.shape[1])
    for i in range(len(angles)):
        angles[i] = _turn(alpha, beta, rows[SIN, i], rows[COS, i]) + rows[_BEND, i]
    return Flow(arc, alpha, beta, angles)


@kernel_with(reorder=True)
def induced(arc: Arc, place: Place) -> float:
    """⟨(S(τ) − S)/(τ − ξ)⟩ for a point of the arc or the face."""
    rows, piece, past, ahead = arc.sources, place.piece, place.past, place.ahead
    # Indices that cannot be negative let LLVM vectorise the loops.
    first, stop = np.uint64(arc.rules.starts[piece]), np.uint64(arc.rules.starts[piece + 1])
    growth, total = arc.knots[_GROWTH, piece] / arc.knots[_SHARE, piece], 0.0
    for i in range(first, stop):
        distance = rows[_PAST, i] * ahead - past * rows[_AHEAD, i]
        difference, middle = (
            rows[LOG_SPEED, i] - place.log_speed,
            0.5 * (place.base + rows[_BASE, i]),
        )
        near = abs(growth * distance) < _CLOSE * place.base
        rise = arc.power * growth if near else difference
        total += rows[_MEAN_WEIGHT, i] * rise / (middle if near else distance)
    for low, high in ((np.uint64(0), first), (stop, np.uint64(rows.shape[1]))):
        for i in range(low, high):
            distance = rows[_PAST, i] * ahead - past * rows[_AHEAD, i]
            part = rows[_MEAN_WEIGHT, i] * (rows[LOG_SPEED, i] - place.log_speed) / distance
            total += part if abs(distance) > _TOUCHING else 0.0
    return total / arc.cos_d**2


@inline
def _turn(alpha: float, beta: float, sin: float, cos: float) -> float:
    """The part of θ that the face causes."""
    return 2.0 * (1.0 - alpha) * math.atan2(math.sqrt(beta) * cos, math.sqrt(1.0 + beta) * sin)


@inline
def _bend(arc: Arc, place: Place) -> float:
    """The part of θ that the speed law causes. CD's share of it is a logarithm."""
    bend = place.sin * place.cos * induced(arc, place)
    if place.past <= 0.0:
        return bend
    total = place.sin * arc.cos_d + place.cos * arc.sin_d
    return bend + place.log_speed / math.pi * math.log(total / place.gap)


@inline
def direction(flow: Flow, place: Place) -> float:
    """θ, the angle of the flow on the arc, which goes from π(1 − α) at C to 0 at E."""
    return _turn(flow.alpha, flow.beta, place.sin, place.cos) + _bend(flow.arc, place)
