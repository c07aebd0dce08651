"""The means in three stages: the stroke's integrals, then the wing, then the flap and Cd."""

from collections.abc import Mapping

from kernels.foil.case import Case
from kernels.foil.motion import Flow, Stroke, flap, pitch_rates
from kernels.foil.wing import Hinge, Wing, wing
from kernels.quadrature.estimate import Estimate
from kernels.quadrature.expansion import Expansion, Product, evaluate, split
from kernels.simd.lanes import Real

_LAST_STAGE = ("Cd", "flap_cos", "flap_sin")

Polynomials = dict[str, dict[Product, Estimate]]
"""For each mean, its coefficients as a polynomial in Cd and the two parts of the flap's motion."""


def _integrands(case: Case, stroke: Stroke, wing: Wing) -> dict[str, Expansion]:
    s, c, Cd, flap_cos, flap_sin = map(Expansion.symbol, ("s", "c", *_LAST_STAGE))
    omega, omega_dot = pitch_rates(stroke, s, c)
    flow = Flow(*map(Expansion.symbol, Flow._fields))  # Those of `stroke.by_phase()`.
    flow = flow._replace(omega=omega, omega_dot=omega_dot, vn_dot=stroke.Sh * flow.vn_dot)
    loads = case.loads(flow, flap(stroke.Sh, flap_sin, flap_cos, s, c), wing, Cd)
    return {name: loads.integrand(name) for name in case.means}


def signal_products(case: Case, stroke: Stroke) -> list[Product]:
    """The products whose means the case needs. Any wing whose numbers are unknown shows them."""
    unknown = stroke.Sh
    hinge = Hinge._make(unknown for _ in Hinge._fields)
    any_wing = wing(unknown, unknown, unknown, hinge, dict.fromkeys(case.given, unknown))
    integrands = _integrands(case, stroke, any_wing).values()
    return sorted({split(key, _LAST_STAGE)[1] for each in integrands for key in each.terms})


def apply_wing(
    case: Case, stroke: Stroke, wing: Wing, integrals: Mapping[Product, Estimate]
) -> Polynomials:
    polynomials: Polynomials = {name: {} for name in case.means}
    for name, integrand in _integrands(case, stroke, wing).items():
        for key, coefficient in integrand.terms.items():
            last, signals = split(key, _LAST_STAGE)
            total = polynomials[name].get(last, Estimate(0.0, 0.0))
            polynomials[name][last] = total.plus(coefficient, integrals[signals])
    return polynomials


def apply_flap(
    polynomials: Polynomials, flap_sin: Real, flap_cos: Real, Cd: Real
) -> dict[str, Estimate]:
    values = dict(zip(_LAST_STAGE, (Cd, flap_cos, flap_sin), strict=True))
    means = dict.fromkeys(polynomials, Estimate(0.0, 0.0))
    for name, polynomial in polynomials.items():
        for product, coefficient in polynomial.items():
            means[name] = means[name].plus(evaluate(product, values, {}), coefficient)
    return means
