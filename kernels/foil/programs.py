"""The kernels: loops over packs of points, which read the inputs and write the outputs."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from kernels.foil import losses, parts
from kernels.foil.case import INPUTS, Case, Limits, Watch
from kernels.foil.factors import apply_flap, apply_wing, signal_products
from kernels.foil.loads import Forces, Loads
from kernels.foil.motion import Stroke, flap, flap_parts, flow, flow_bounds
from kernels.foil.nonlinear import NonlinearLoads, mean_speed, nonlinear_wing
from kernels.foil.peak import crest, peak_angle
from kernels.foil.rules import product_means, stepped_means
from kernels.foil.theodorsen import theodorsen
from kernels.foil.wing import Hinge, Wing, kussner, wing
from kernels.quadrature import analytic, newton_cotes, periodic
from kernels.quadrature.estimate import Estimate
from kernels.simd.control import Index, each
from kernels.simd.elementary import sincos
from kernels.simd.lanes import WIDTH, Real, roughly
from kernels.simd.memory import Buffer, staged


class _Functions(NamedTuple):
    """What long series make of a point's inputs."""

    sin_phi: Real
    cos_phi: Real
    F: Real
    G_Sh: Real
    flap_sin: Real
    flap_cos: Real

    @classmethod
    def of(cls, case: Case, inputs: Sequence[Real]) -> "_Functions":
        Sh, _, _, heave, phi, _, delta0, phi_flap, *_ = inputs
        frequency = wake_frequency(case.harmonic_attack, Sh, heave) if case.nonlinear else Sh
        lag = sincos(phi)
        with roughly(case.series_error):
            return cls(*lag, *theodorsen(frequency), *flap_parts(lag, delta0, sincos(phi_flap)))


class Point(NamedTuple):
    """A point, ready for the formulas."""

    stroke: Stroke
    wing: Wing
    flap_parts: tuple[Real, Real]
    delta0: Real
    Cd: Real
    stall_scale: Real

    @classmethod
    def of(
        cls,
        case: Case,
        inputs: Sequence[Real],
        hinge: Hinge | None = None,
        functions: _Functions | None = None,
    ) -> "Point":
        """From the case's inputs, and whatever is known of them already."""
        Sh, theta0, X, heave, _, flap_chord, delta0, _, Cd, *_ = inputs
        named = dict(zip(case.inputs, inputs, strict=True))
        known = functions or _Functions.of(case, inputs)
        stroke = Stroke(Sh, theta0, X, heave, known.sin_phi, known.cos_phi, case.harmonic_attack)
        given = [named[name] for name in case.given]
        its_wing = wing_of(case, stroke, known.F, known.G_Sh, hinge or kussner(flap_chord), given)
        its_flap = known.flap_sin, known.flap_cos
        return cls(stroke, its_wing, its_flap, delta0, Cd, named.get("stall_scale"))

    def loads(self, case: Case, s: Real, c: Real) -> Loads:
        """Where sin τ = s and cos τ = c."""
        its_flap = flap(self.stroke.Sh, *self.flap_parts, s, c)
        return case.loads(flow(self.stroke, s, c), its_flap, self.wing, self.Cd)

    def forces(self, case: Case, shares: Sequence[Real], s: Real, c: Real) -> Forces:
        """The whole load. `shares` are the outputs `losses.SHARES`, if the closure has them."""
        loads = self.loads(case, s, c)
        return loads.total(losses.Shares(*shares)) if isinstance(loads, NonlinearLoads) else loads


def wake_frequency(harmonic_attack: bool, Sh: Real, heave: Real) -> Real:
    """Se."""
    return Sh / mean_speed(harmonic_attack, heave)


def wing_of(
    case: Case, stroke: Stroke, F: Real, G_Sh: Real, hinge: Hinge, given: Sequence[Real]
) -> Wing:
    named = dict(zip(case.given, given, strict=True))
    if not case.nonlinear:
        return wing(stroke.Sh, F, G_Sh, hinge, named)
    speed = mean_speed(case.harmonic_attack, stroke.heave)
    return nonlinear_wing(stroke.Sh / speed, speed, F, G_Sh, hinge, named)


Found = tuple[dict[str, Estimate], Watch]


def by_trapezoids(case: Case, point: Point, limits: Limits) -> Found:
    stroke = point.stroke
    if case.nonlinear:
        found, least_cos = parts.integrate(stroke, point.wing, point.flap_parts, limits.aim)
        means = _with_losses(case, point, found.at(point.delta0))
        return means, Watch.of(stroke, least_cos, analytic.FIRST_NODES, limits)
    integrals, least_cos = product_means(case, stroke, signal_products(case, stroke), limits.aim)
    polynomials = apply_wing(case, stroke, point.wing, integrals)
    means = apply_flap(polynomials, *point.flap_parts, point.Cd)
    return means, Watch.of(stroke, least_cos, periodic.FIRST_NODES, limits)


def by_newton_cotes(case: Case, point: Point, limits: Limits) -> Found:
    of_loads = [f"{part} {name}" for part in losses.PARTS for name in ("CT", "CP")]
    names = (*of_loads, *losses.SQUARES) if case.nonlinear else case.means
    loads_at = partial(point.loads, case)
    means, least_cos = stepped_means(case, point.stroke, loads_at, names, limits.aim)
    if case.nonlinear:
        values = {name: mean.value for name, mean in means.items()}
        errors = [sum(means[name].error for name in some) for some in (of_loads, losses.SQUARES)]
        found = losses.Parts(values, errors[0], errors[1], point.wing.wake.Se)
        means = _with_losses(case, point, found)
    return means, Watch.of(point.stroke, least_cos, newton_cotes.FEWEST_NODES, limits)


def _with_losses(case: Case, point: Point, found: losses.Parts) -> dict[str, Estimate]:
    return losses.outputs(found, point.Cd, point.stall_scale, case.closure == "viscous")


def scattered(
    case: Case,
    rule: Callable[[Case, Point, Limits], Found],
    numbers: Sequence[Real],
    inputs: Sequence[Buffer],
    outputs: Sequence[Buffer],
) -> None:
    """Points that share nothing."""
    limits, hinge_at = Limits(*numbers), inputs[INPUTS.index("flap_chord")].mapped(kussner)

    def inputs_at(start: Index) -> list[Real]:
        return [buffer.load(start) for buffer in inputs]

    for start, row in staged(
        outputs[-1].size, len(_Functions._fields), lambda at: _Functions.of(case, inputs_at(at))
    ):
        point = Point.of(case, inputs_at(start), hinge_at(start), _Functions(*row))
        results = case.results(*rule(case, point, limits), limits)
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


def peak_load(case: Case, load: str, *inputs: Real) -> Real:
    """The peak of "side_force", "torque" or "hinge_moment", from the case's inputs and shares."""
    point, shares = Point.of(case, inputs[: len(case.inputs)]), inputs[len(case.inputs) :]

    def signal(s: Real, c: Real) -> Real:
        forces = point.forces(case, shares, s, c)
        if load == "side_force":
            return forces.side_force
        return forces.torque(point.stroke.X) if load == "torque" else forces.moments[1]

    bounds = flow_bounds(point.stroke)
    return abs(crest(signal, bounds.U**2 + bounds.vn_dot + bounds.omega_dot)[0])
