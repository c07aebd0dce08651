"""The kernels: loops over packs of points, which read the inputs and write the outputs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from kernels.foil.case import Case, Limits
from kernels.foil.factors import apply_flap, apply_wing, signal_products
from kernels.foil.loads import Loads
from kernels.foil.motion import Stroke, flap, flap_parts, flow
from kernels.foil.peak import peak_angle
from kernels.foil.rules import product_means, stepped_means
from kernels.foil.theodorsen import theodorsen
from kernels.foil.wing import Hinge, Wing, kussner, wing
from kernels.quadrature.estimate import Estimate
from kernels.simd.control import each
from kernels.simd.elementary import sincos
from kernels.simd.lanes import WIDTH, Real
from kernels.simd.memory import Buffer

STROKE = ("Sh", "theta0", "X", "heave", "phi")
INPUTS = (*STROKE, "flap_chord", "delta0", "phi_flap", "Cd")


class Point(NamedTuple):
    """A point, ready for the formulas."""

    stroke: Stroke
    wing: Wing
    flap_parts: tuple[Real, Real]
    Cd: Real

    @classmethod
    def of(cls, case: Case, inputs: Sequence[Real], hinge: Hinge | None = None) -> "Point":
        """From `INPUTS` and then the case's given derivatives."""
        Sh, theta0, X, heave, phi, flap_chord, delta0, phi_flap, Cd, *given = inputs
        stroke = Stroke(Sh, theta0, X, heave, *sincos(phi), case.harmonic_attack)
        named = dict(zip(case.given, given, strict=True))
        its_wing = wing(Sh, *theodorsen(Sh), hinge or kussner(flap_chord), named)
        return cls(stroke, its_wing, flap_parts(sincos(phi), delta0, sincos(phi_flap)), Cd)

    def loads(self, case: Case, s: Real, c: Real) -> Loads:
        """Where sin τ = s and cos τ = c."""
        its_flap = flap(self.stroke.Sh, *self.flap_parts, s, c)
        return case.loads(flow(self.stroke, s, c), its_flap, self.wing, self.Cd)


Found = tuple[dict[str, Estimate], Real]
"""The means, and the least cos αc."""


def by_trapezoids(case: Case, point: Point, aim: Real) -> Found:
    stroke = point.stroke
    integrals, least_cos = product_means(case, stroke, signal_products(case, stroke), aim)
    polynomials = apply_wing(case, stroke, point.wing, integrals)
    return apply_flap(polynomials, *point.flap_parts, point.Cd), least_cos


def by_newton_cotes(case: Case, point: Point, aim: Real) -> Found:
    return stepped_means(case, point.stroke, partial(point.loads, case), aim)


def scattered(
    case: Case,
    rule: Callable[[Case, Point, Real], Found],
    numbers: Sequence[Real],
    inputs: Sequence[Buffer],
    outputs: Sequence[Buffer],
) -> None:
    """Points that share nothing, each taken from its inputs to its outputs in one pass."""
    limits, hinge_at = Limits(*numbers), inputs[INPUTS.index("flap_chord")].mapped(kussner)
    for start in each(outputs[-1].size, WIDTH):
        point = Point.of(case, [buffer.load(start) for buffer in inputs], hinge_at(start))
        results = case.results(*rule(case, point, limits.aim), limits)
        for buffer, result in zip(outputs, results, strict=True):
            buffer.store(start, result)


def pointwise(
    formula: Callable[..., Real], choices: tuple[Any, ...], inputs: Sequence[Buffer], out: Buffer
) -> None:
    for start in each(out.size, WIDTH):
        out.store(start, formula(*choices, *(buffer.load(start) for buffer in inputs)))


def alpha_max(harmonic_attack: bool, *inputs: Real) -> Real:
    """`inputs` are those of `STROKE`."""
    Sh, theta0, X, heave, phi = inputs
    return peak_angle(Stroke(Sh, theta0, X, heave, *sincos(phi), harmonic_attack))
