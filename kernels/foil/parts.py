"""The means of the parts of `nonlinear.py`, by the rule for analytic integrands.

Under harmonic heave the integrands are entire, and under `harmonic_attack` they have the poles of
V alone. Integrated with symbols for the flap's motion, each mean is a quadratic in those.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kernels.foil import losses
from kernels.foil.motion import Flap, Flow, Stroke, flap, flow, flow_bounds, flow_of
from kernels.foil.nonlinear import NonlinearLoads
from kernels.foil.wing import Wing
from kernels.quadrature import analytic
from kernels.quadrature.analytic import Size, bound_of
from kernels.quadrature.estimate import ROUNDING
from kernels.quadrature.expansion import Product, evaluate, terms_of
from kernels.simd.lanes import Real

_STRIP = math.cosh(2.1)
"""cosh y. Over the usual range the bound is least about here."""
_NEAREST_POLE = 0.85
"""How far towards the pole of V the strip may reach."""
_USUAL_FLAP = 0.3
"""The nodes are chosen for this amplitude, so that they do not depend on the flap's axes."""
_MARGIN = 4.0
"""Of the aim, for the shares of the parts and their errors."""


class Polynomials(NamedTuple):
    """`losses.Parts` before the flap's motion is known."""

    means: dict[str, dict[Product, Real]]
    load_error: Real
    square_error: Real
    Se: Real

    def at(self, delta0: Real, **symbols: Real) -> losses.Parts:
        symbols["delta0"] = delta0
        means = {
            name: sum(factor * evaluate(key, symbols, {}) for key, factor in terms.items())
            for name, terms in self.means.items()
        }
        growth = np.maximum(1.0, (delta0 / _USUAL_FLAP) ** 2)
        return losses.Parts(means, growth * self.load_error, growth * self.square_error, self.Se)


def integrate(
    stroke: Stroke, wing: Wing, flap_parts: Sequence[Real], aim: Real
) -> tuple[Polynomials, Real]:
    """The means, and the least cos αc at the nodes. The flap's parts may be `Expansion`s."""
    with_sin, with_cos = flap_parts

    def node_at(s: Real, c: Real) -> tuple[dict[str, dict[Product, Real]], Real]:
        f = flow(stroke, s, c)
        loads = NonlinearLoads(f, flap(stroke.Sh, with_sin, with_cos, s, c), wing)
        return {name: terms_of(value) for name, value in loads.integrands.items()}, f.ut / f.U

    cosh = _STRIP
    if stroke.harmonic_attack:
        pole = math.pi / 2 / np.maximum(abs(stroke.heave), 0.1)
        cosh = np.minimum(cosh, 1 + _NEAREST_POLE * (pole - 1))
    sinh = np.sqrt(cosh * cosh - 1)
    sizes = _sizes(stroke, wing, cosh, _cosh_above(stroke.theta0 * sinh))
    rounding = _rounding(stroke, wing)
    enough = np.maximum(aim / _MARGIN, rounding[0]) / sizes[0]
    found = analytic.integrate(node_at, cosh - sinh, enough)
    load_error, square_error = (
        found.truncation * size + least for size, least in zip(sizes, rounding, strict=True)
    )
    return Polynomials(found.values, load_error, square_error, wing.wake.Se), found.least


def _sizes(stroke: Stroke, wing: Wing, wave: Real, turn: Real) -> tuple[Real, Real]:
    """Bounds on the sum of the loads' integrands and on that of the squares.

    They hold where sin τ and cos τ are at most `wave` in size, and sin ϑ and cos ϑ at most `turn`.
    """
    V = abs(stroke.heave) * wave
    V_dot = stroke.Sh * V
    if stroke.harmonic_attack:  # The tangent's series has no negative term. Becker and Stark.
        V = V / (1 - (2 / math.pi * V) ** 2)
        V_dot = V_dot * (1 + V * V)
    signals = flow_of(stroke, *map(Size, (wave, wave, turn, turn, V, V_dot)))
    its_flap = Flap(*(Size(_USUAL_FLAP * wave * stroke.Sh**n) for n in range(3)))
    found = NonlinearLoads(Flow(*signals, None, None), its_flap, wing).integrands
    loads = sum(bound_of(found[f"{part} CP"]) for part in losses.PARTS)  # It contains CT's terms.
    return loads, sum(bound_of(found[name]) for name in losses.SQUARES)


def _rounding(stroke: Stroke, wing: Wing) -> tuple[Real, Real]:
    """Of the loads and of the squares, from their rough sizes: `_sizes` would cost a tenth more."""
    bounds = flow_bounds(stroke)
    speed = bounds.U + bounds.vn + bounds.omega + _USUAL_FLAP * stroke.Sh
    inertia = bounds.vn_dot + bounds.omega_dot + _USUAL_FLAP * stroke.Sh**2
    return 4 * ROUNDING * speed * (4 * speed**2 + inertia), 4 * ROUNDING * (
        speed / wing.wake.speed
    ) ** 2


def _cosh_above(x: Real) -> Real:
    """A little more than cosh x, for |x| ≤ 7."""
    square = x * x / 16
    quarter = 1 + square * (0.5 + square / 20)
    half = 2 * quarter * quarter - 1
    return 2 * half * half - 1
