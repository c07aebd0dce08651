"""The foil's integrands as the quadrature rules take them.

Each has period π. It is singular at the complex zeros of U, and of ut or the poles of V where
those matter, so these are the rules' probes. Both rules also give the least cos αc at their nodes.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from kernels.foil.case import Case
from kernels.foil.loads import Loads
from kernels.foil.motion import Stroke, flow, flow_bounds
from kernels.quadrature import newton_cotes, periodic
from kernels.quadrature.estimate import ROUNDING, Estimate
from kernels.quadrature.expansion import Product, evaluate
from kernels.simd.control import amend
from kernels.simd.elementary import sincos_acute
from kernels.simd.lanes import Real, narrowed

_TYPICAL_COEFFICIENT = 0.25
"""More would double the nodes of points that pass without, and less would send more round again."""
_SINGLE_ROUNDING = float(np.finfo(np.float32).eps)
_MOST_ROUNDING = 2e-6
"""Within this, cos αc at a node is right to a small part of what `Watch` allows."""


def product_means(
    case: Case, stroke: Stroke, products: Sequence[Product], aim: Real
) -> tuple[dict[Product, Estimate], Real]:
    """Of the signals of `stroke.by_phase()`, by the periodic rule.

    The nodes and their precision depend on the stroke alone, and not on a point's block.
    """
    Sh, stroke = stroke.Sh, stroke.by_phase()
    bounds = flow_bounds(stroke)

    def inverses(level: periodic.Level) -> dict[str, Real]:
        return {"U": level.probes[0], "ut": 1.0 if case.small_angle else level.probes[1]}

    def size(level: periodic.Level) -> Real:
        """Of the singular terms of any mean, were the derivatives and the flap ordinary."""
        over = inverses(level)
        unsteady = Sh * (bounds.vn_dot + Sh * bounds.omega_dot) * over["U"]
        return _TYPICAL_COEFFICIENT * bounds.U**2 * over["ut"] * (bounds.U + unsteady)

    def falls_short(level: periodic.Level) -> Real:
        return (level.truncation * size(level) > aim) & ~case.undefined(level.least)

    def in_doubles() -> periodic.Level:
        return periodic.refine(_integrands(case, stroke, products), falls_short)

    if case.rough:
        narrow = Stroke._make(map(narrowed, stroke))
        level = periodic.rough_level(_integrands(case, narrow, products))
        # U and ut are differences of larger speeds, and V is a tangent under `harmonic_attack`.
        rounding = _SINGLE_ROUNDING * bounds.U * sum(inverses(level).values())
        serves = ((level.truncation + rounding) * size(level) < aim) & (rounding < _MOST_ROUNDING)
        # The sign of cos αc must be sure, and the squares of small motions must not underflow.
        serves = serves & (abs(level.least) > 50 * _MOST_ROUNDING) & (bounds.vn > 1e-9)
        level = amend(~serves, in_doubles, level, rare=True)
        rounding = np.where(serves, rounding, 100 * case.series_error)
    else:
        level, rounding = in_doubles(), ROUNDING
    sizes, singular = bounds._asdict() | {"s": 1.0, "c": 1.0}, level.truncation + rounding

    def estimate(product: Product, total: Real) -> Estimate:
        share = singular if case.harmonic_attack or _is_singular(product) else rounding
        if "alpha" in dict(product):  # αc jumps by 2π in reversed flow, unseen by the probes.
            share = np.where(level.least <= 0, 1.0, share)
        return Estimate(total * level.weight, share * evaluate(product, sizes, inverses(level)))

    return dict(zip(products, map(estimate, products, level.sums), strict=True)), level.least


def _integrands(case: Case, stroke: Stroke, products: Sequence[Product]) -> periodic.Integrands:
    def node_at(s: Real, c: Real) -> periodic.Node:
        f = flow(stroke, s, c)
        probes = [1 / f.U] + [1 / f.ut] * (not case.small_angle) + [f.U**2] * case.harmonic_attack
        signals = f._asdict() | {"s": s, "c": c}
        return periodic.Node(signals, {"U": 1 / f.U, "ut": 1 / f.ut}, probes, f.ut / f.U)

    return periodic.Integrands(node_at, products, ("c", "cos", "s", "sin"))


def _is_singular(product: Product) -> bool:
    powers = dict(product)
    return "alpha" in powers or powers.get("U", 0) % 2 == 1 or min(powers.values(), default=0) < 0


def stepped_means(
    case: Case,
    stroke: Stroke,
    loads_at: Callable[[Real, Real], Loads],
    names: Sequence[str],
    aim: Real,
) -> tuple[dict[str, Estimate], Real]:
    """By the Newton–Cotes rule, from the loads at sin τ and cos τ."""
    speeds = 1 + abs(stroke.heave) + abs(stroke.Sh * stroke.theta0 * stroke.X)

    def node_at(place: Real) -> newton_cotes.Node:
        loads = loads_at(*sincos_acute(math.pi * (place - 0.5)))
        f, values = loads.flow, {name: loads.integrand(name) for name in names}
        probe = 1 / (f.U if case.small_angle else f.ut)
        # U and ut are differences of larger speeds, and V is a tangent under `harmonic_attack`.
        condition = 1 + speeds * abs(probe) + (abs(f.Vy) if case.harmonic_attack else 0.0)
        # In reversed flow αc, which is in CX alone, jumps as vn changes sign.
        clearance = np.where(f.ut < 0, abs(f.vn), np.inf)
        return newton_cotes.Node(values, probe, condition, f.ut / f.U, clearance)

    bounds = flow_bounds(stroke)
    steepness = bounds.U**2 if case.harmonic_attack else 1.0
    curvature = 4 * math.pi**2 * bounds.vn * (1 + bounds.sin**2) * steepness
    jumps = curvature if "CX" in names else None
    return newton_cotes.integrate(node_at, names, aim, case.undefined, jumps)
