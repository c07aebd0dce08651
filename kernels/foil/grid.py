"""The periodic rule on a grid, where each piece of work is done once.

The axes fall in three groups, wherever they stand: those of the stroke, which need integrals;
those of the wing, which need derivatives; and those of the flap's motion and Cd, in which a mean
is a short polynomial. The kernel nests its loops in that order. The closures of large amplitude
have too many products of signals to share integrals between wings, and share them between flaps.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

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
    stages = _linear if not case.nonlinear else _direct
    if case.nonlinear and by_flap[-1].size >= _FEWEST_FLAPS:
        stages = _nonlinear
    kernel = compiled(_program, case, stages, along_flaps)
    for size, columns in chunks(strokes + by_stroke):
        kernel((tuple(limits), size, columns[: len(strokes)], columns[len(strokes) :], *shared))


def _lanes_along_flaps(by_stroke: np.ndarray, by_flap: np.ndarray, flaps: int) -> bool:
    """Whether the flaps, all with axes of their own, make better packs than the strokes do."""
    if by_flap.size < WIDTH or flaps != by_flap.size:
        return False
    return by_stroke.size < WIDTH or by_flap.flat[WIDTH - 1] == WIDTH - 1


Stages = tuple[Callable[[Wing], Any], Callable[..., list[Real]]]
"""From a wing to all that its flaps share; from that, a flap's parts, Cd… to the results."""


def _linear(case: Case, stroke: Stroke, limits: Limits) -> Stages:
    integrals, least_cos = product_means(case, stroke, signal_products(case, stroke), limits.aim)
    watch = Watch.of(stroke, least_cos, periodic.FIRST_NODES, limits)

    def finish(shared: Any, its_flap: tuple[Real, Real], Cd: Real) -> list[Real]:
        return case.results(apply_flap(shared[0], *its_flap, Cd), shared[1], limits)

    return lambda wing: (apply_wing(case, stroke, wing, integrals), watch), finish


def _nonlinear(case: Case, stroke: Stroke, limits: Limits) -> Stages:
    def share(wing: Wing) -> Any:
        polynomials, least_cos = parts.integrate(stroke, wing, None, limits.aim)
        return polynomials, Watch.of(stroke, least_cos, analytic.FIRST_NODES, limits)

    def finish(shared: Any, its_flap: tuple[Real, Real], Cd: Real, scale: Real) -> list[Real]:
        means = losses.outputs(shared[0].at(*its_flap), Cd, scale, case.closure == "viscous")
        return case.results(means, shared[1], limits)

    return share, finish


def _direct(case: Case, stroke: Stroke, limits: Limits) -> Stages:
    def finish(wing: Wing, *rest: Any) -> list[Real]:
        return case.results(*by_trapezoids(case, Point(stroke, wing, *rest), limits), limits)

    return lambda wing: wing, finish


def _program(
    case: Case,
    stages: Callable[[Case, Stroke, Limits], Stages],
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
        share, last_stage = stages(case, stroke, Limits(*numbers))
        finish = partial(_finish, last_stage)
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
                        results = finish(*own, [buffer.load(j) for buffer in flaps])
                        Places(by_flap[2], j).scatter(outputs, offset, results)
            else:
                for j in each(by_flap[2].size):
                    results = finish(*found, in_flaps.gather(flaps, to_flaps + by_flap[1].index(j)))
                    in_outputs.scatter(outputs, to_outputs + by_flap[2].index(j), results)


def _finish(stage: Callable[..., list[Real]], shared: Any, phi: Any, row: Sequence[Real]) -> Any:
    return stage(shared, flap_parts(phi, row[0], row[1:3]), *row[3:])
