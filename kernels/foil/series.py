"""`method = "series"`: the papers' closed formulas, for the published closure at small angles.

They give CT, its eight terms and CX. Neither paper has a formula for power.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from kernels.foil.case import Case, Limits, Watch
from kernels.foil.loads import Loads
from kernels.foil.motion import Stroke
from kernels.foil.programs import Point
from kernels.foil.series_attack import attack_means
from kernels.foil.series_heave import heave_means
from kernels.foil.series_means import SeriesMeans
from kernels.quadrature.estimate import Estimate
from kernels.simd.control import each
from kernels.simd.lanes import WIDTH, Real
from kernels.simd.memory import Buffer

OUTSIDE_SERIES_RANGE = 16
LARGEST_ERROR = 0.1
"""Of CT under harmonic heave, as a share of its size, before the point is flagged."""

# The flags need the flow at some phases. As a trapezoid rule these eight are right to 1e-5 in
# the usual range, so they also measure the formulas' error at each point.
_PAIRS = [(math.sin(k * math.pi / 8), math.cos(k * math.pi / 8)) for k in (1, 2, 3)]
_NODES = [(0.0, 1.0), (1.0, 0.0), *((s, side * c) for s, c in _PAIRS for side in (1, -1))]


def stroke_means(stroke: Stroke) -> SeriesMeans:
    if stroke.harmonic_attack:
        return attack_means(stroke.Sh, stroke.theta0, stroke.X, stroke.heave)
    V_cos, V_sin = stroke.heave * stroke.cos_phi, stroke.heave * stroke.sin_phi
    return heave_means(stroke.Sh, stroke.theta0, stroke.X, V_cos, V_sin)


def closed_formulas(point: Point) -> dict[str, Real]:
    """2014 (35) and 2007 (29). The terms are numbered as in 2014 under either motion law."""
    mean, C, m = stroke_means(point.stroke), point.wing.lift, point.wing.added_mass
    with_sin, with_cos = point.flap_parts
    flap_rate = point.stroke.Sh * (with_sin * mean.heave_cos - with_cos * mean.heave_sin)
    terms = {
        "CT1": C.alpha * mean.alpha,
        "CT2": (C.alphadot - m) * mean.alphadot,
        "CT3": -C.omega * mean.omega,
        "CT4": -C.omegadot * mean.omegadot,
        "CT5": -C.delta * (with_sin * mean.speed_heave_sin + with_cos * mean.speed_heave_cos),
        "CT6": -C.deltadot * flap_rate,
        "CT7": -math.pi / 2 * mean.induced,
        "CT8": -point.Cd * mean.drag,
    }
    unsteady = (C.alphadot - m) * mean.suction_alphadot - C.omegadot * mean.suction_omegadot
    CX = C.alpha * mean.induced + unsteady + (m - C.omega) * mean.suction_omega
    return {**terms, "CT": sum(terms.values()), "CX": CX}


def results(case: Case, point: Point, limits: Limits) -> list[Real]:
    """The case's outputs and then `status`. `error` is the distance from the nodes' mean."""
    values = closed_formulas(point)
    nodes = [point.loads(case, s, c) for s, c in _NODES]
    least_cos = reduce(np.minimum, (node.flow.ut / node.flow.U for node in nodes))
    means = {name: Estimate(values[name], 0.0) for name in case.means}
    *outputs, status = case.results(
        means, Watch.of(point.stroke, least_cos, len(nodes), limits), limits
    )
    if "error" in case.outputs:
        errors = [
            abs(values[name] - exact) / np.maximum(abs(exact), 1.0)
            for name, exact in ((name, _node_mean(nodes, name)) for name in case.means)
        ]
        outputs[case.outputs.index("error")] = reduce(np.maximum, errors)
    outside = _outside_range(point.stroke, values["CT"], nodes)
    return [*outputs, status + np.where(outside, float(OUTSIDE_SERIES_RANGE), 0.0)]


def _node_mean(nodes: Sequence[Loads], name: str) -> Real:
    return sum(node.integrand(name) for node in nodes) / len(nodes)


def _outside_range(stroke: Stroke, CT: Real, nodes: Sequence[Loads]) -> Real:
    if stroke.harmonic_attack:
        return abs(stroke.heave) >= 1
    exact = _node_mean(nodes, "CT")
    return ~(abs(CT - exact) <= LARGEST_ERROR * abs(exact))


def scattered(
    case: Case, numbers: Sequence[Real], inputs: Sequence[Buffer], outputs: Sequence[Buffer]
) -> None:
    """The kernel, with the arguments of `programs.scattered`."""
    for start in each(outputs[-1].size, WIDTH):
        point = Point.of(case, [buffer.load(start) for buffer in inputs])
        for buffer, result in zip(outputs, results(case, point, Limits(*numbers)), strict=True):
            buffer.store(start, result)
