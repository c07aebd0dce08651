"""The periodic rule on a grid, where each piece of work is done once.

The axes fall in three groups, wherever they stand: those of the stroke, which need integrals;
those of the wing, which need derivatives; and those of the flap's motion and Cd, in which a mean
is a short polynomial. The kernel nests its loops in that order.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kernels.foil.case import Case, Limits
from kernels.foil.factors import Polynomials, apply_flap, apply_wing, signal_products
from kernels.foil.motion import Stroke, flap_parts
from kernels.foil.rules import product_means
from kernels.foil.theodorsen import theodorsen
from kernels.foil.wing import Hinge, kussner, wing
from kernels.quadrature.grids import chunks, common_shape, flattened, offsets
from kernels.simd.control import Index, each
from kernels.simd.elementary import sincos
from kernels.simd.lanes import WIDTH, Real
from kernels.simd.memory import Buffer, Places, each_lane
from kernels.simd.program import compiled, tabulate

_HINGE_COLUMNS = len(Hinge._fields)


def integrate(
    case: Case, limits: Limits, inputs: Mapping[str, np.ndarray], outputs: Sequence[np.ndarray]
) -> None:
    """Tabulate each function on its own argument's axes, and leave the crossing to the kernel."""
    strokes = [inputs[name] for name in ("Sh", "theta0", "X", "heave")]
    strokes += [*tabulate(sincos, inputs["phi"], 2), *tabulate(theodorsen, inputs["Sh"], 2)]
    wings = tabulate(kussner, inputs["flap_chord"], _HINGE_COLUMNS)
    wings += [inputs[name] for name in case.given]
    flaps = [inputs["delta0"], *tabulate(sincos, inputs["phi_flap"], 2), inputs["Cd"]]
    shapes = (common_shape(wings), common_shape(flaps), outputs[-1].shape)

    of_stroke = np.array(common_shape(strokes)) > 1
    of_wing = (np.array(common_shape(wings)) > 1) & ~of_stroke
    of_flap = (np.array(outputs[-1].shape) > 1) & ~of_stroke & ~of_wing
    by_stroke, by_wing, by_flap = (
        [offsets(shape, axes) for shape in shapes] for axes in (of_stroke, of_wing, of_flap)
    )
    along_flaps = _lanes_along_flaps(by_stroke[-1], by_flap[-1], math.prod(common_shape(flaps)))
    shared = (*map(flattened, (wings, flaps, by_wing, by_flap)), flattened(outputs))
    kernel = compiled(_program, case, along_flaps)
    for size, columns in chunks(strokes + by_stroke):
        kernel((tuple(limits), size, columns[: len(strokes)], columns[len(strokes) :], *shared))


def _lanes_along_flaps(by_stroke: np.ndarray, by_flap: np.ndarray, flaps: int) -> bool:
    """Whether the flaps, all with axes of their own, make better packs than the strokes do."""
    if by_flap.size < WIDTH or flaps != by_flap.size:
        return False
    return by_stroke.size < WIDTH or by_flap.flat[WIDTH - 1] == WIDTH - 1


def _program(
    case: Case,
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
    limits = Limits(*numbers)

    def finish(polynomials: Polynomials, phi: Any, least_cos: Real, row: Sequence[Real]) -> list:
        means = apply_flap(polynomials, *flap_parts(phi, row[0], row[1:3]), Cd=row[3])
        return case.results(means, least_cos, limits)

    for start in each(size, WIDTH):
        *motion, F, G_Sh = (buffer.load(start) for buffer in strokes)
        stroke = Stroke._make([*motion, case.harmonic_attack])
        products = signal_products(case, stroke)
        integrals, least_cos = product_means(case, stroke, products, limits.aim)
        in_wings, in_flaps, in_outputs = (Places(buffer, start) for buffer in by_stroke)
        for i in each(by_wing[0].size):
            to_wings, to_flaps, to_outputs = (buffer.index(i) for buffer in by_wing)
            row = in_wings.gather(wings, to_wings)
            given = dict(zip(case.given, row[_HINGE_COLUMNS:], strict=True))
            its_wing = wing(stroke.Sh, F, G_Sh, Hinge(*row[:_HINGE_COLUMNS]), given)
            found = apply_wing(case, stroke, its_wing, integrals), motion[-2:], least_cos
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
