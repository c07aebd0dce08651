"""The loads at one instant, over ½ρU0²S, and the integrands of the means.

Bracketed numbers are equations of Romanenko, Pushkov and Lopatin (2014), unless marked 2007.
The moments and the wake closure follow Theodorsen (NACA Report 496) and Garrick (Report 567).
"""

from functools import cached_property
from math import pi
from types import SimpleNamespace

from kernels.foil.motion import Flap, Flow
from kernels.foil.wing import Derivatives, Hinge, Wake, Wing
from kernels.simd.lanes import Real

LIFT_TERMS = ("CT1", "CT2", "CT3", "CT4", "CT5", "CT6")
MEANS = ("CT", *LIFT_TERMS, "CT7", "CT8", "CP", "CX")
_PLANE = Wake()


def flap_constants(hinge: Hinge) -> SimpleNamespace:
    """Theodorsen's T functions."""
    p, s, c = hinge.p, hinge.s, hinge.c
    T1 = c * p - s * (2 + c**2) / 3
    T7 = c * s * (7 + 2 * c**2) / 8 - (1 / 8 + c**2) * p
    return SimpleNamespace(
        T1=T1,
        T2=c * s**2 - s * (1 + c**2) * p + c * p**2,
        T3=-(1 / 8 + c**2) * p**2 + c * s * p * (7 + 2 * c**2) / 4 - s**2 * (5 * c**2 + 4) / 8,
        T4=c * s - p,
        T5=2 * c * s * p - s**2 - p**2,
        T8=c * p - s * (2 * c**2 + 1) / 3,
        T9=s**3 / 6,
        T12=s * (2 + c) - p * (2 * c + 1),
        T13=-(T7 + c * T1) / 2,
    )


class Forces:
    """Y upward and Xt forward along the chord, M about mid-chord and H about the hinge."""

    def __init__(
        self, flow: Flow, flap: Flap, normal: Real, chordwise: Real, *moments: Real
    ) -> None:
        self.flow, self.flap = flow, flap
        self.normal, self.chordwise, self.moments = normal, chordwise, moments

    @cached_property
    def thrust(self) -> Real:
        """Fx, forward."""
        return self.chordwise * self.flow.cos - self.normal * self.flow.sin

    @cached_property
    def side_force(self) -> Real:
        """Along the heave, upward."""
        return self.chordwise * self.flow.sin + self.normal * self.flow.cos

    def torque(self, X: Real) -> Real:
        """About the pivot, nose up."""
        return self.moments[0] + X * self.normal

    @cached_property
    def moments_work(self) -> Real:
        """M·ω + H·δ̇."""
        return self.moments[0] * self.flow.omega + self.moments[1] * self.flap.rate

    @cached_property
    def power(self) -> Real:
        """The rate at which the drive works on the fluid: Fx − Y·vn − Xt·ut − M·ω − H·δ̇."""
        f = self.flow
        return self.chordwise * (f.cos - f.ut) - self.normal * (f.sin + f.vn) - self.moments_work


class Loads(Forces):
    """Each property is a formula, worked out when first read."""

    def __init__(
        self, flow: Flow, flap: Flap, wing: Wing, Cd: Real, *, wake: bool, small_angle: bool
    ) -> None:
        self.flow, self.flap, self.wing, self.Cd = flow, flap, wing, Cd
        self.wake, self.small_angle = wake, small_angle
        self.stream = flow.U
        """The speed of the flow that the flap turns."""

    def by_distance(self, rate: Real) -> Real:
        """A rate in time as one along the wake."""
        return rate / self.flow.U

    def integrand(self, mean: str) -> Real:
        """A function of the phase whose mean is the named one of `MEANS`."""
        f = self.flow
        if mean in LIFT_TERMS:
            return f.Vy * self.lift_terms[LIFT_TERMS.index(mean)]
        if mean == "CT7" and self.wake:
            return self.thrust - f.Vy * self.g - self.integrand("CT8")
        if mean in ("CT7", "CT8"):
            return -f.cos * (self.induced_drag if mean == "CT7" else self.friction)
        if mean == "CX":
            return f.cos * self.suction
        if self.wake:
            return self.thrust if mean == "CT" else self.power
        # (34). The added mass's share of the thrust is a time derivative, and has no mean.
        CT = f.Vy * self.g - f.cos * (self.induced_drag + self.friction)
        if mean == "CT":
            return CT
        # Nor has its share of Y·vn, and g is normal to the flow, so it does no work.
        return CT - f.ut * self.chordwise_without_lift - self.moments_work

    def terms(self, C: Derivatives) -> list[Real]:
        """The six terms of a load over −ut."""
        f, flap = self.flow, self.flap
        return [
            C.alpha * f.vn,
            C.alphadot * self.by_distance(f.vn_dot),
            -C.omega * f.omega,
            -C.omegadot * self.by_distance(f.omega_dot),
            -C.delta * flap.delta * self.stream,
            -C.deltadot * flap.rate,
        ]

    @cached_property
    def lift_terms(self) -> list[Real]:
        """The terms of g, as in (34) or, over cos αc, as in (16)."""
        lift = self.wing.lift
        terms = self.terms(lift._replace(alphadot=lift.alphadot - self.wing.added_mass))
        return terms if self.small_angle else [t * (self.flow.U / self.flow.ut) for t in terms]

    @cached_property
    def g(self) -> Real:
        return sum(self.lift_terms)

    @cached_property
    def induced_drag(self) -> Real:
        """The papers' upper bound."""
        return pi / 2 * self.flow.vn**2

    @cached_property
    def friction(self) -> Real:
        return self.Cd * self.flow.U**2

    @cached_property
    def normal(self) -> Real:
        """Y, upward."""
        return -self.wing.added_mass * self.flow.vn_dot - self.flow.ut * self.g

    @cached_property
    def chordwise_without_lift(self) -> Real:
        f = self.flow
        return self.wing.added_mass * f.vn * f.omega - self.induced_drag - self.friction

    @cached_property
    def chordwise(self) -> Real:
        """Xt, forward."""
        if not self.wake:
            return self.chordwise_without_lift + self.flow.vn * self.g
        return 2 * pi * self.edge**2 - self.flap.delta * self.flap_load - self.friction

    @cached_property
    def suction(self) -> Real:
        """2007 (28)."""
        f, C, m = self.flow, self.wing.lift, self.wing.added_mass
        unsteady = (C.alphadot - m) * f.vn_dot - C.omegadot * f.omega_dot
        return C.alpha * f.vn**2 + unsteady * f.alpha + (m - C.omega) * f.vn * f.omega

    def camber(self, omega: Real, delta: Real, rate: Real, wake: Wake = _PLANE) -> Real:
        """w − vn."""
        h = self.wing.hinge
        flap = h.Phi1 / pi * self.stream * delta + h.Phi2 / (4 * pi) * rate
        return -wake.by_pitch * omega - wake.by_flap * flap

    @cached_property
    def w(self) -> Real:
        """The velocity of (2), which sheds the wake."""
        return self.flow.vn + self.camber(self.flow.omega, *self.flap[:2], self.wing.wake)

    @cached_property
    def q(self) -> Real:
        """w, lagged by Theodorsen's function."""
        f, wing = self.flow, self.wing
        w_dot = f.vn_dot + self.camber(f.omega_dot, *self.flap[1:], wing.wake)
        return wing.F * self.w + wing.G_Sh * self.by_distance(w_dot)

    @cached_property
    def edge_by_camber(self) -> Real:
        (delta, rate, _), h = self.flap, self.wing.hinge
        flap_share = h.p / pi * self.stream * delta + (h.s - h.c * h.p) / (2 * pi) * rate
        return -self.camber(self.flow.omega, delta, rate) - flap_share

    @cached_property
    def edge(self) -> Real:
        """The strength of the leading edge's singularity."""
        return self.q + self.edge_by_camber / self.wing.wake.kappa

    @cached_property
    def flap_load(self) -> Real:
        """Yf, the flap's share of the normal force."""
        f, (delta, rate, acceleration), h = self.flow, self.flap, self.wing.hinge
        T = flap_constants(h)
        inertia = T.T4 / 2 * f.vn_dot + T.T9 / 2 * f.omega_dot - T.T2 / (4 * pi) * acceleration
        edge = (1 - h.c) / 4 * (f.omega + h.Phi1 / pi * rate) + h.s / pi * self.stream * delta
        return inertia + f.ut * (2 * h.s * edge - T.T5 / (2 * pi) * rate - 2 * (h.p - h.s) * self.q)

    @cached_property
    def moment(self) -> Real:
        """M about mid-chord at infinite span, nose up."""
        f, (delta, rate, acceleration), h = self.flow, self.flap, self.wing.hinge
        T = flap_constants(h)
        damping = (T.T1 - T.T8 - h.c * T.T4 + h.Phi2 / 2) / 4
        flap = (T.T4 + h.Phi1) / 2 * self.stream * delta + damping * rate
        inertia = pi / 64 * f.omega_dot + T.T13 / 4 * acceleration
        return -f.ut * (pi / 2 * (f.omega / 4 + self.q) + flap) - inertia

    @cached_property
    def hinge_moment(self) -> Real:
        """H at infinite span, trailing edge down."""
        f, (delta, rate, acceleration), h = self.flow, self.flap, self.wing.hinge
        T = flap_constants(h)
        rigid = T.T12 / 2 * self.q + (2 * T.T9 + T.T4 / 2) / 4 * f.omega
        stiffness = (T.T5 - T.T4 * h.Phi1) / (2 * pi) * self.stream
        flap = T.T4 * h.Phi2 / (8 * pi) * rate - stiffness * delta
        inertia = T.T13 / 4 * f.omega_dot + T.T1 / 4 * f.vn_dot - T.T3 / (8 * pi) * acceleration
        return f.ut * (rigid + flap) - inertia

    @cached_property
    def moments(self) -> tuple[Real, ...]:  # type: ignore[override]
        """M and H."""
        plane = self.moment, self.hinge_moment
        if self.wing.moments is None:
            return plane
        pairs = zip(self.wing.moments, plane, strict=True)
        share = self.wing.theory_share
        return tuple(share * load - self.flow.ut * sum(self.terms(C)) for C, load in pairs)
