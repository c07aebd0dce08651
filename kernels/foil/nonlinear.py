"""The loads of the closures `inviscid` and `viscous`: the wake's theory at large amplitude.

The wing meets the fluid at the mean speed Ū, so the wake is longer than Sh implies, and the
derivatives are taken at Se = Sh/Ū. Every load is a polynomial in the motion's signals. It comes
in parts, and `losses.py` says how much of each acts.
"""

from collections.abc import Mapping
from functools import cached_property
from math import pi

import numpy as np

from kernels.foil.loads import Forces, Loads
from kernels.foil.losses import FITTED, Constants, Shares
from kernels.foil.motion import Flap, Flow
from kernels.foil.total_angle import mean_square_speed
from kernels.foil.wing import Hinge, Wake, Wing, wing
from kernels.simd.lanes import Real


def mean_speed(harmonic_attack: bool, heave: Real) -> Real:
    """Ū = √(1 + ⟨V²⟩), with `heave` as in `Stroke`."""
    return np.sqrt(mean_square_speed(heave) if harmonic_attack else 1 + heave * heave / 2)


def nonlinear_wing(
    Se: Real, speed: Real, F: Real, G_Se: Real, hinge: Hinge, given: Mapping[str, Real]
) -> Wing:
    """As `wing`, at Se. A finite wing also gives `aspect_ratio`, and three steady_… derivatives.

    Its lift stands for Theodorsen's function, and κ gives it Prandtl's induced drag in slow heave.
    """
    found = wing(Se, F, G_Se, hinge, given)
    if not given:
        return found._replace(wake=Wake(speed, Se))
    slope, finite = given["steady_alpha"], ~np.isnan(given["steady_alpha"])
    ratios = (
        slope / (2 * pi),
        2 * pi / slope - 2 / given["aspect_ratio"],
        given["steady_omega"] / slope,
        given["steady_delta"] / slope * pi / hinge.Phi1,
    )
    pairs = zip(ratios, Wake(speed, Se)[2:], strict=True)
    return found._replace(
        F=found.lift.alpha / (2 * pi),
        G_Sh=(found.lift.alphadot - found.added_mass) / (2 * pi),
        wake=Wake(speed, Se, *(np.where(finite, ratio, plane) for ratio, plane in pairs)),
    )


class NonlinearLoads(Loads):
    """`parts` holds the loads. What is inherited is the linear theory that they are built from."""

    def __init__(self, flow: Flow, flap: Flap, wing: Wing, fitted: Constants = FITTED) -> None:
        super().__init__(flow, flap, wing, 0.0, wake=True, small_angle=True)
        self.fitted, self.speed = fitted, wing.wake.speed
        self.stream = flow.ut

    def by_distance(self, rate: Real) -> Real:
        """The wake is laid down at the speed ut, and 1/ut is taken to first order about Ū."""
        return rate * self._slowness

    @cached_property
    def _slowness(self) -> Real:
        return 2 / self.speed - self.flow.ut * (1 / self.speed) ** 2

    @cached_property
    def pressure(self) -> Forces:
        """All but the suction."""
        f, (delta, rate, acceleration), h = self.flow, self.flap, self.wing.hinge
        normal = f.ut * (h.Phi3 / 2 * rate - 2 * pi * self.q)
        normal = normal + h.Phi4 / 8 * acceleration - self.wing.added_mass * f.vn_dot
        plane = Forces(
            f, self.flap, normal, -delta * self.flap_load, self.moment, self.hinge_moment
        )
        return plane if self.wing.moments is None else self._of_finite_span(plane)

    def _of_finite_span(self, plane: Forces) -> Forces:
        """The table's loads, with the chordwise force that balances their energy.

        Whatever work the loads do and the wake does not carry off is thrust. The wake carries
        2π·⟨w·q − κ·q²⟩, which is Garrick's loss at infinite span and Prandtl's at Sh = 0.
        """
        f, wake, finite = self.flow, self.wing.wake, 1 - self.wing.theory_share
        Y = finite * (self.normal - plane.normal)
        M, H = (new - old for new, old in zip(self.moments, plane.moments, strict=True))
        work = (Y * f.vn + M * f.omega + H * self.flap.rate) / self.speed
        plane_w = f.vn + self.camber(f.omega, self.flap.delta, self.flap.rate)
        rest = self.edge_by_camber**2 * (1 - 1 / wake.kappa) + (plane_w - self.w) * self.q
        chordwise = plane.chordwise + 2 * pi * rest - work
        return Forces(f, self.flap, plane.normal + Y, chordwise, *self.moments)

    @cached_property
    def parts(self) -> dict[str, Forces]:
        f, fitted = self.flow, self.fitted
        # The strong wake's form is the best pair from a library of terms, against the lattice.
        strong_wake = f.ut * (fitted.wake_relief * f.Vy - fitted.wake_lift * self.w)
        edge_lift = -2 * pi * f.ut * self.edge
        loads = {
            "strong_wake": (strong_wake, 0.0, 0.0),
            "suction": (0.0, self.edge**2 * (2 * pi * self.wing.wake.kappa), 0.0),
            "friction": (0.0, -f.ut * self.speed, 0.0),
            "edge_lift": (edge_lift, 0.0, edge_lift / 4),
        }
        others = {name: Forces(f, self.flap, *load, 0.0) for name, load in loads.items()}
        return {"pressure": self.pressure, **others}

    @cached_property
    def integrands(self) -> dict[str, Real]:
        """By the names of `losses.Parts.means`."""
        found = {f"{name} CT": part.thrust for name, part in self.parts.items()}
        found |= {f"{name} CP": part.power for name, part in self.parts.items()}
        lag = self.wing.wake.steady * self.w - self.q
        signals = {"edge": self.edge, "wash": self.w, "lag": lag}
        return found | {name: (signal / self.speed) ** 2 for name, signal in signals.items()}

    def integrand(self, mean: str) -> Real:
        return self.integrands[mean]

    def total(self, shares: Shares) -> Forces:
        factors = zip((1.0, *shares), self.parts.values(), strict=True)
        loads = [[share * x for x in (p.normal, p.chordwise, *p.moments)] for share, p in factors]
        return Forces(self.flow, self.flap, *map(sum, zip(*loads, strict=True)))
