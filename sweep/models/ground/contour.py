"""The contour, its pressure and its form parameter as a dataset."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import NOT_CONVERGED, Array, Options, Values
from sweep.core.errors import InputError
from sweep.models.ground import speeds
from sweep.models.ground.solve import NO_CLOSURE, SELF_CROSSING, designs, points_of

if TYPE_CHECKING:
    import xarray as xr

    from kernels.ground.flow import Flow
    from kernels.ground.laws import Law

PARTS = ("recovery", "plateau", "face", "sole")
_SHARES = (0.3, 0.3, 0.2, 0.2)
_FEWEST_SAMPLES = 12
_SHARES_WITHOUT_PLATEAU = (0.6, 0.0, 0.2, 0.2)
_SCALARS = (
    "v_inf", "speed_ratio", "chord", "sole_over_chord", "Cy1", "Cy2", "Cy3", "separation", "status"
)  # fmt: skip


def contour(values: Values, options: Options, samples: int) -> xr.Dataset:
    """The nodes run from the trailing edge over the top, down the face and along the sole.

    They are NaN for a design that was not found.
    """
    import xarray as xr

    from sweep.core.cf import result_variables
    from sweep.models.ground.ground_airfoil import MODEL

    if samples < _FEWEST_SAMPLES:
        raise InputError(f"samples = {samples}: a contour needs at least {_FEWEST_SAMPLES}.")
    table = options["speeds"]
    shares = _SHARES if table is None or speeds.has_plateau(table) else _SHARES_WITHOUT_PLATEAU
    counts = np.diff(np.round(np.cumsum((0, *shares)) * (samples - 1))).astype(int)
    scalars = designs(values, options, set(_SCALARS))
    points, _ = points_of({**values, "speed_ratio": scalars["speed_ratio"]}, options)
    traced = np.full((4, points.shape[1], samples), np.nan)
    for i in np.flatnonzero(scalars["status"] & (NOT_CONVERGED.bit | NO_CLOSURE.bit) == 0):
        traced[:, i] = _trace(points[:, i], options, counts)
    x, y = traced[:2] / scalars["chord"][:, None]
    pressure = 1 - traced[2] / scalars["v_inf"][:, None] ** 2
    part = np.repeat(np.arange(len(PARTS), dtype=np.int8), counts + np.array([1, 0, 0, 0]))
    flags = {"flag_values": np.arange(len(PARTS), dtype=np.int8), "flag_meanings": " ".join(PARTS)}
    along = {
        "x": (x, "distance downstream of the trailing edge over the chord"),
        "y": (y, "height above the ground over the chord"),
        "cp": (pressure, "pressure coefficient, linear along the sole"),
        "form_parameter": (traced[3], "boundary layer's form parameter; it separates at −2"),
    }
    variables = {
        name: (("point", "node"), array, {"long_name": meaning, "units": "1"})
        for name, (array, meaning) in along.items()
    }
    found = {name: scalars[name] for name in _SCALARS if name not in values}
    whole = result_variables(MODEL, ("point",), found)
    parts = ("node", part, {"long_name": "part of the contour that ends at the node"} | flags)
    return xr.Dataset(variables, {"part": parts, **whole}).reset_coords("status")


def fault_of(airfoil: xr.Dataset) -> str:
    """Why one contour is no airfoil, in words, or nothing."""
    status = int(airfoil["status"])
    if status & NO_CLOSURE.bit:
        return "does not exist at this v_inf"
    if status & NOT_CONVERGED.bit:
        return "did not converge"
    return "crosses itself" if status & SELF_CROSSING.bit else ""


def _trace(point: Array, options: Options, counts: Array) -> Array:
    """The rows x, y, v² and f of one airfoil, with `counts` intervals on its parts."""
    from kernels.ground.flow import add_bends, arc_of, solve_flow
    from kernels.ground.laws import speed_law
    from kernels.ground.surface import trace_face

    alpha, ratio, setting = point
    law = speed_law(ratio, setting, speeds.family(options))
    flow = solve_flow(add_bends(arc_of(law, speeds.contour_rules(options))), alpha)
    face = np.empty((4, counts[2]))
    # The distance from B is nearly proportional to (1 − w)^α.
    with np.errstate(divide="ignore", over="ignore"):
        trace_face(flow, np.log(1 - _cosine_steps(counts[2])) / alpha, face)
    nodes = _arc(flow, law, True, counts[0])
    for part in (_arc(flow, law, False, counts[1])[:, 1:], face):
        part[:2] += nodes[:2, -1:]
        nodes = np.hstack([nodes, part])
    nodes[1, -1], nodes[2] = 0.0, (law.ratio * nodes[2]) ** 2
    steps = _cosine_steps(counts[3])
    sole = np.outer(nodes[:, -1], 1 - steps) + np.outer(nodes[:, 0], steps)
    sole[3] = np.nan
    return np.hstack([nodes, sole])


def _arc(flow: Flow, law: Law, recovery: bool, count: int) -> Array:
    """The rows x, y, v/r and f from the end of DE or CD to its start. The nose is a node."""
    from kernels.ground.flow import TO_GO
    from kernels.ground.shape import nose_of
    from kernels.ground.surface import trace_arc

    to_go = flow.arc.knots[TO_GO]
    knots = 1 - to_go / to_go[0] if recovery else np.array([0.0, 1.0])
    fractions, (part, nose) = np.linspace(1, 0, count + 1), nose_of(flow)
    nose = float(np.interp(nose, np.arange(len(knots)), knots))
    if part == recovery and 0 < nose < 1:
        # The square root crowds the nodes round a sharp nose.
        below = int(np.clip(round(count * math.sqrt(nose)), 1, count - 1))
        above = np.linspace(1, math.sqrt(nose), count - below + 1)[:-1] ** 2
        fractions = np.concatenate([above, np.linspace(nose, 0, below + 1)])
    rows = np.empty((4, count + 1))
    trace_arc(flow, law, recovery, np.interp(fractions, knots, np.arange(len(knots))), rows)
    return rows


def _cosine_steps(count: int) -> Array:
    """The ends of `count` intervals of (0, 1], short at both ends."""
    return np.sin(np.linspace(0, math.pi / 2, count + 1)[1:]) ** 2
