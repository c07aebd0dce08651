"""How far the wing travels, the angle of attack at its pivot, and the strokes that give them.

Each formula gives one number a point, for `blocks.pointwise`.
"""

import math

import numpy as np

from kernels.foil.motion import Stroke, flap_parts, heave_velocity
from kernels.foil.peak import Signal, crest
from kernels.foil.total_angle import travel
from kernels.simd.control import repeat
from kernels.simd.elementary import angle, sincos, sincos_acute
from kernels.simd.lanes import Real

_MOST_STEPS = 80


def heave_shape(stroke: Stroke, s: Real, c: Real) -> Real:
    """The pivot's height over its amplitude, where sin τ = s and cos τ = c."""
    if stroke.harmonic_attack:
        return np.copysign(1.0, stroke.heave) * -travel(stroke.heave, c) / travel(stroke.heave, 1.0)
    return stroke.cos_phi * s - stroke.sin_phi * c


def attack_velocity(total: Real) -> Real:
    """Sh·h0 under `harmonic_attack`."""
    return abs(total) * travel(total, 1.0)


def _stroke(theta0: Real, X: Real, heave: Real, phi: Real, harmonic_attack: bool) -> Stroke:
    """Positions and angles do not depend on Sh."""
    return Stroke(1.0, theta0, X, heave, *sincos(phi), harmonic_attack)


def _offset(stroke: Stroke, place: Real, flap: tuple[Real, Real, Real]) -> Signal:
    """The height above the pivot of the point `place` chords from the leading edge."""
    flap_chord, delta0, phi_flap = flap
    with_sin, with_cos = flap_parts((stroke.sin_phi, stroke.cos_phi), delta0, sincos(phi_flap))
    on_flap = np.maximum(place - (1 - flap_chord), 0.0)

    def height(s: Real, c: Real) -> Real:
        sin, cos = sincos_acute(stroke.theta0, s)
        flap_sin, flap_cos = sincos_acute(with_sin * s + with_cos * c)
        arm = place - on_flap - 0.5 - stroke.X
        return -arm * sin - on_flap * (sin * flap_cos + cos * flap_sin)

    return height


def reach(harmonic_attack: bool, place: Real, rise: Real, size: Real, *motion: Real) -> Real:
    """The peak height of a point of a wing of chord `size`, whose pivot heaves by `rise`.

    `motion` is theta0, X, heave and phi as in `Stroke`, then flap_chord, delta0 and phi_flap.
    """
    theta0, X, heave, phi, flap_chord, delta0, phi_flap = motion
    stroke = _stroke(theta0, X, heave, phi, harmonic_attack)
    offset = _offset(stroke, place, (flap_chord, delta0, phi_flap))
    bound = abs(rise) + size * (1 + abs(X))
    return abs(crest(lambda s, c: rise * heave_shape(stroke, s, c) + size * offset(s, c), bound)[0])


def rise_for_reach(wanted: Real, size: Real, *motion: Real) -> Real:
    """The largest harmonic `rise` at which the trailing edge's `reach` is as wanted, or NaN."""
    theta0, X, phi, flap_chord, delta0, phi_flap = motion
    stroke = _stroke(theta0, X, 0.0, phi, False)
    offset = _offset(stroke, 1.0, (flap_chord, delta0, phi_flap))
    top, bound = (stroke.cos_phi, -stroke.sin_phi), wanted + size * (1 + abs(X))
    rise = _largest_multiple(top, lambda s, c: size * offset(s, c), wanted, bound)
    return np.where(rise > -1e-9 * bound, np.maximum(rise, 0.0), np.nan)


def _inflow(heave: Real, phi: Real) -> Signal:
    """atan V under harmonic heave."""
    stroke = _stroke(0.0, 0.0, heave, phi, False)

    def inflow(s: Real, c: Real) -> Real:
        V = heave_velocity(stroke, s, c)[0]
        speed = np.sqrt(1 + V * V)
        return angle(V / speed, 1 / speed)

    return inflow


def attack(theta0: Real, heave: Real, phi: Real) -> Real:
    """The peak of |atan V − ϑ| under harmonic heave."""
    inflow = _inflow(heave, phi)
    return abs(crest(lambda s, c: inflow(s, c) - theta0 * s, 1.0)[0])


def pitch_for_attack(wanted: Real, heave: Real, phi: Real) -> Real:
    """The ϑ0 nearest to zero whose `attack` is as wanted, or NaN if none within ±π/2 has it.

    It turns the wing out of the flow, and so is negative, if the heave alone gives too little.
    """
    lead = np.where(sincos(phi)[0] > 1e-12, 1.0, -1.0)
    theta0 = -lead * _largest_multiple((lead, 0.0), _inflow(heave, phi), wanted, 1.0)
    return np.where(abs(theta0) <= math.pi / 2, theta0, np.nan)


def _largest_multiple(top: tuple[Real, Real], rest: Signal, wanted: Real, bound: Real) -> Real:
    """The largest x at which |x·wave + rest| peaks at `wanted`, or NaN if there is none.

    The wave is a unit sinusoid whose top is where (sin τ, cos τ) is `top`. The peak is a convex
    function of x, so Newton's method descends to the root from any x above it, and a slope that
    is no longer positive shows that there is no root.
    """

    def wave(s: Real, c: Real) -> Real:
        return top[0] * s + top[1] * c

    def descend(state: tuple[Real, Real]) -> tuple[tuple[Real, Real], Real]:
        x, steps = state
        value, *where = crest(lambda s, c: x * wave(s, c) + rest(s, c), bound)
        excess, slope = abs(value) - wanted, np.copysign(1.0, value) * wave(*where)
        above, hopeful = excess > 1e-13 * bound, (slope > 1e-9) & (steps < _MOST_STEPS)
        x = np.where(above, np.where(hopeful, x - excess / slope, np.nan), x)
        return (x, steps + 1), above & hopeful

    return repeat(descend, (wanted - rest(*top), 0.0))[0]
