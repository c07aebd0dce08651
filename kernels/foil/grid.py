"""The periodic rule on a grid, where each piece of work is done once.

The axes fall in three groups, wherever they stand: those of the stroke, which need integrals;
those of the wing, which need derivatives; and those of the flap's motion and Cd, in which a mean
is a short polynomial. The kernel nests its loops in that order. The closures of large amplitude
have too many products of signals to share integrals between wings, and share them between flaps.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from kernels.foil import losses, parts
from kernels.foil.case import Case, Limits, Watch
from kernels.foil.factors import apply_flap, apply_wing, signal_products
from kernels.foil.motion import Stroke, flap_parts
from kernels.foil.programs import Point, by_trapezoids, wing_of
from kernels.foil.rules import product_means
from kernels.foil.theodorsen import theodorsen
from kernels.foil.wing import Hinge, Wing, kussner
from kernels.quadrature import analytic, periodic
from kernels.quadrature.expansion import Expansion
from kernels.quadrature.grids import chunks, common_shape, flattened, offsets
from kernels.simd.control import Index, each
from kernels.simd.elementary import sincos
from kernels.simd.lanes import WIDTH, Real
from kernels.simd.memory import Buffer, Places, each_lane
from kernels.simd.program import compiled, tabulate

_HINGE_COLUMNS = len(Hinge._fields)
_FEWEST_FLAPS = 3
"""The polynomials of large amplitude cost more than integrating for two flaps does."""


def integrate(
    case: Case,
    limits: Limits,
    inputs: Mapping[str, np.ndarray],
    frequency: np.ndarray,
    outputs: Sequence[np.ndarray],
) -> None:
    """Tabulate each function on its own argument's axes, and leave the crossing to the kernel.

    `frequency` is the argument of Theodorsen's function.
    """
    strokes = [inputs[name] for name in ("Sh", "theta0", "X", "heave")]
    strokes += [*tabulate(sincos, inputs["phi"], 2), *tabulate(theodorsen, frequency, 2)]
    wings = tabulate(kussner, inputs["flap_chord"], _HINGE_COLUMNS)
    wings += [inputs[name] for name in case.given]
    flaps = [inputs["delta0"], *tabulate(sincos, inputs["phi_flap"], 2), inputs["Cd"]]
    flaps += [inputs["stall_scale"]] if case.nonlinear else []
    shapes = (common_shape(wings), common_shape(flaps), outputs[-1].shape)

    of_stroke = np.array(common_shape(strokes)) > 1
    of_wing = (np.array(common_shape(wings)) > 1) & ~of_stroke
    of_flap = (np.array(outputs[-1].shape) > 1) & ~of_stroke & ~of_wing
    by_stroke, by_wing, by_flap = (
        [offsets(shape, axes) for shape in shapes] for axes in (of_stroke, of_wing, of_flap)
    )
    along_flaps = _lanes_along_flaps(by_stroke[-1], by_flap[-1], math.prod(common_shape(flaps)))
    shared = (*map(flattened, (wings, flaps, by_wing, by_flap)), flattened(outputs))
    stages: Callable[..., Stages] = _direct if case.nonlinear else _linear
    if case.nonlinear and by_flap[-1].size >= _FEWEST_FLAPS:
        stages = _one_phase if inputs["phi_flap"].size == 1 else _any_phase
    kernel = compiled(_program, case, stages, along_flaps)
    for size, columns in chunks(strokes + by_stroke):
        kernel((tuple(limits), size, columns[: len(strokes)], columns[len(strokes) :], *shared))


def _lanes_along_flaps(by_stroke: np.ndarray, by_flap: np.ndarray, flaps: int) -> bool:
    """Whether the flaps, all with axes of their own, make better packs than the strokes do."""
    if by_flap.size < WIDTH or flaps != by_flap.size:
        return False
    return by_stroke.size < WIDTH or by_flap.flat[WIDTH - 1] == WIDTH - 1


class _Flap(NamedTuple):
    """A row of the last group's inputs."""

    delta0: Real
    sin_phi: Real
    cos_phi: Real
    Cd: Real
    stall_scale: Real = None

    def parts(self, phi: Sequence[Real]) -> tuple[Real, Real]:
        return flap_parts(phi, self.delta0, (self.sin_phi, self.cos_phi))


Stages = tuple[Callable[[Wing], Any], Callable[[Any, Any, _Flap], list[Real]]]
"""From a wing to all that its flaps share; from that, the phase φ1 and a flap to the results."""


def _linear(case: Case, stroke: Stroke, limits: Limits, _: _Flap) -> Stages:
    integrals, least_cos = product_means(case, stroke, signal_products(case, stroke), limits.aim)
    watch = Watch.of(stroke, least_cos, periodic.FIRST_NODES, limits)

    def finish(shared: Any, phi: Any, flap: _Flap) -> list[Real]:
        return case.results(apply_flap(shared[0], *flap.parts(phi), flap.Cd), shared[1], limits)

    return lambda wing: (apply_wing(case, stroke, wing, integrals), watch), finish


def _any_phase(case: Case, stroke: Stroke, limits: Limits, _: _Flap) -> Stages:
    return _nonlinear(case, stroke, limits, [*map(Expansion.symbol, ("with_sin", "with_cos"))])


def _one_phase(case: Case, stroke: Stroke, limits: Limits, first: _Flap) -> Stages:
    """Quadratics in the amplitude alone have half as many terms."""
    unit = first._replace(delta0=1.0).parts((stroke.sin_phi, stroke.cos_phi))
    return _nonlinear(case, stroke, limits, [Expansion.symbol("delta0") * part for part in unit])


def _nonlinear(case: Case, stroke: Stroke, limits: Limits, any_flap: Sequence[Real]) -> Stages:
    def share(wing: Wing) -> Any:
        polynomials, least_cos = parts.integrate(stroke, wing, any_flap, limits.aim)
        return polynomials, Watch.of(stroke, least_cos, analytic.FIRST_NODES, limits)

    def finish(shared: Any, phi: Any, flap: _Flap) -> list[Real]:
        with_sin, with_cos = flap.parts(phi)
        found = shared[0].at(flap.delta0, with_sin=with_sin, with_cos=with_cos)
        means = losses.outputs(found, flap.Cd, flap.stall_scale, case.closure == "viscous")
        return case.results(means, shared[1], limits)

    return share, finish


def _direct(case: Case, stroke: Stroke, limits: Limits, _: _Flap) -> Stages:
    def finish(wing: Wing, phi: Any, flap: _Flap) -> list[Real]:
        point = Point(stroke, wing, flap.parts(phi), flap.delta0, flap.Cd, flap.stall_scale)
        return case.results(*by_trapezoids(case, point, limits), limits)

    return lambda wing: wing, finish


def _program(
    case: Case,
    stages: Callable[[Case, Stroke, Limits, _Flap], Stages],
    along_flaps: bool,
    numbers: Sequence[Real],
    size: Index,
    strokes: Sequence[Buffer],
    by_stroke: Sequence[Buffer],
    wings: Sequence[Buffer],
    flaps: Sequence[Buffer],
    by_wing: Sequence[Buffer],
    by_flap: Sequence[Buffer],
    outputs: Sequence[Buffer],
) -> None:
    """The offsets `by_…` are into `wings`, `flaps` and `outputs`."""
    for start in each(size, WIDTH):
        *motion, F, G_Sh = (buffer.load(start) for buffer in strokes)
        stroke = Stroke._make([*motion, case.harmonic_attack])
        first_flap = _Flap(*(buffer.repeated(0) for buffer in flaps))
        share, finish = stages(case, stroke, Limits(*numbers), first_flap)
        in_wings, in_flaps, in_outputs = (Places(buffer, start) for buffer in by_stroke)
        for i in each(by_wing[0].size):
            to_wings, to_flaps, to_outputs = (buffer.index(i) for buffer in by_wing)
            row = in_wings.gather(wings, to_wings)
            hinge, given = Hinge(*row[:_HINGE_COLUMNS]), row[_HINGE_COLUMNS:]
            found = share(wing_of(case, stroke, F, G_Sh, hinge, given)), motion[-2:]
            if along_flaps:
                for lane, own in each_lane(found, size.at_most(Index(WIDTH))):
                    offset = in_outputs.of_lane(lane) + to_outputs
                    for j in each(by_flap[2].size, WIDTH):
                        results = finish(*own, _Flap(*(buffer.load(j) for buffer in flaps)))
                        Places(by_flap[2], j).scatter(outputs, offset, results)
            else:
                for j in each(by_flap[2].size):
                    row = in_flaps.gather(flaps, to_flaps + by_flap[1].index(j))
                    results = finish(*found, _Flap(*row))
                    in_outputs.scatter(outputs, to_outputs + by_flap[2].index(j), results)
