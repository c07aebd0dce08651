"""The motion and the flow that it makes at mid-chord.

Lengths are in chords, speeds in U0 and time in b/U0; a dot is Sh·d/dτ. The phase τ counts from
the pitch's upward zero, so ϑ = ϑ0·sin τ and the papers' phase is τ − φ1. The nodes τ and π − τ
then share ϑ, and LLVM computes what depends on it once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kernels.simd.elementary import angle, sincos_acute
from kernels.simd.lanes import Real


class Stroke(NamedTuple):
    """The motion of the rigid wing."""

    Sh: Real
    theta0: Real
    X: Real
    heave: Real
    """Sh·h0, the amplitude of V; under `harmonic_attack`, the total angle Θ."""
    sin_phi: Real
    cos_phi: Real
    harmonic_attack: bool

    def by_phase(self) -> "Stroke":
        """A stroke with the same flow, in which a dot is d/dτ.

        The rates at τ then share their products with the motion at π/2 − τ.
        """
        return self._replace(Sh=1.0, X=self.Sh * self.X)


class Flow(NamedTuple):
    """The state at one phase. ϑ is nose up, vn upward and ut along the chord, from the nose."""

    sin: Real
    """sin ϑ."""
    cos: Real
    omega: Real
    omega_dot: Real
    vn: Real
    vn_dot: Real
    ut: Real
    Vy: Real
    U: Real
    alpha: Real
    """αc."""


class Flap(NamedTuple):
    """δ, trailing edge down, and its rates."""

    delta: Real
    rate: Real
    acceleration: Real


def heave_velocity(stroke: Stroke, s: Real, c: Real) -> tuple[Real, Real]:
    """V and V̇ where sin τ = s and cos τ = c."""
    if stroke.harmonic_attack:
        sin, cos = sincos_acute(stroke.heave, s)
        V = sin / cos
        return V, stroke.Sh * stroke.heave * c * (1 + V * V)
    V_cos, V_sin = stroke.heave * stroke.cos_phi, stroke.heave * stroke.sin_phi
    return V_sin * s + V_cos * c, stroke.Sh * V_sin * c - stroke.Sh * V_cos * s


def pitch_rates(stroke: Stroke, s: Real, c: Real) -> tuple[Real, Real]:
    """ω and ω̇."""
    amplitude = stroke.Sh * stroke.theta0
    return amplitude * c, -stroke.Sh * amplitude * s


def flow(stroke: Stroke, s: Real, c: Real) -> Flow:
    signals = flow_of(stroke, s, c, *sincos_acute(stroke.theta0, s), *heave_velocity(stroke, s, c))
    vn, _, ut, _ = signals[4:]
    U = np.sqrt(vn * vn + (ut * ut + 1e-300))  # Never zero, so that 0/U is 0.
    return Flow(*signals, U, angle(vn / U, ut / U))


def flow_of(
    stroke: Stroke, s: Real, c: Real, sin: Real, cos: Real, V: Real, V_dot: Real
) -> tuple[Real, Real, Real, Real, Real, Real, Real, Real]:
    """The fields of `Flow` that are polynomials in these."""
    omega, omega_dot = pitch_rates(stroke, s, c)
    swing, swing_dot = pitch_rates(stroke._replace(theta0=stroke.theta0 * stroke.X), s, c)
    vn = V * cos + (swing - sin)
    ut = cos + V * sin
    vn_dot = V_dot * cos + swing_dot - ut * omega
    return sin, cos, omega, omega_dot, vn, vn_dot, ut, V + swing * cos


def flow_bounds(stroke: Stroke) -> Flow:
    """Upper bounds on the size of each quantity over the cycle."""
    V = abs(heave_velocity(stroke, 1.0, 0.0)[0] if stroke.harmonic_attack else stroke.heave)
    V_dot = stroke.Sh * (abs(stroke.heave) * (1 + V * V) if stroke.harmonic_attack else V)
    theta = abs(stroke.theta0)
    omega, swing = stroke.Sh * theta, stroke.Sh * theta * abs(stroke.X)
    vn, ut = V + theta + swing, 1 + V * theta
    vn_dot = V_dot + ut * omega + stroke.Sh * swing
    U = np.sqrt(1 + V * V) + swing
    return Flow(theta, 1.0, omega, stroke.Sh * omega, vn, vn_dot, ut, V + swing, U, vn)


def flap_parts(phi: Sequence[Real], delta0: Real, phi_flap: Sequence[Real]) -> tuple[Real, Real]:
    """The factors of sin τ and cos τ in δ = δ0·sin(τ − φ1 + φ2). A phase is its sine and cosine."""
    (sin1, cos1), (sin2, cos2) = phi, phi_flap
    return delta0 * (cos2 * cos1 + sin2 * sin1), delta0 * (sin2 * cos1 - cos2 * sin1)


def flap(Sh: Real, with_sin: Real, with_cos: Real, s: Real, c: Real) -> Flap:
    delta = with_sin * s + with_cos * c
    return Flap(delta, Sh * (with_sin * c - with_cos * s), -Sh * Sh * delta)
