"""The contour and its pressure as a dataset."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from sweep.core.declaration import NOT_CONVERGED, Array, Options, Values
from sweep.core.errors import InputError
from sweep.models.ground.solve import SELF_CROSSING, designs, setting_name

if TYPE_CHECKING:
    import xarray as xr

    from kernels.ground.flow import Flow

PARTS = ("recovery", "plateau", "face", "sole")
_SHARES = (0.3, 0.3, 0.2, 0.2)
_FEWEST_SAMPLES = 12
_RULE_NODES = 128
_SCALARS = ("v_inf", "chord", "sole_over_chord", "Cy1", "Cy2", "Cy3", "status")


def contour(values: Values, options: Options, samples: int) -> xr.Dataset:
    """The nodes run from the trailing edge over the top, down the face and along the sole.

    They are NaN for a design that did not converge.
    """
    import xarray as xr

    from sweep.core.cf import result_variables
    from sweep.models.ground.ground_airfoil import MODEL

    if samples < _FEWEST_SAMPLES:
        raise InputError(f"samples = {samples}: a contour needs at least {_FEWEST_SAMPLES}.")
    counts = np.diff(np.round(np.cumsum((0, *_SHARES)) * (samples - 1))).astype(int)
    scalars = designs(values, options, set(_SCALARS))
    points = np.array([values[n] for n in ("face_angle", "speed_ratio", setting_name(options))])
    traced = np.full((3, points.shape[1], samples), np.nan)
    for i in np.flatnonzero(scalars["status"] & NOT_CONVERGED.bit == 0):
        traced[:, i] = _trace(points[:, i], options["law"], counts)
    x, y = traced[:2] / scalars["chord"][:, None]
    pressure = 1 - traced[2] / scalars["v_inf"][:, None] ** 2
    part = np.repeat(np.arange(len(PARTS), dtype=np.int8), counts + np.array([1, 0, 0, 0]))
    flags = {"flag_values": np.unique(part), "flag_meanings": " ".join(PARTS)}
    along = {
        "x": (x, "distance downstream of the trailing edge over the chord"),
        "y": (y, "height above the ground over the chord"),
        "cp": (pressure, "pressure coefficient, linear along the sole"),
    }
    variables = {
        name: (("point", "node"), array, {"long_name": meaning, "units": "1"})
        for name, (array, meaning) in along.items()
    }
    whole = result_variables(MODEL, ("point",), {name: scalars[name] for name in _SCALARS})
    parts = ("node", part, {"long_name": "part of the contour that ends at the node"} | flags)
    return xr.Dataset(variables, {"part": parts, **whole}).reset_coords("status")


def fault_of(airfoil: xr.Dataset) -> str:
    """What is wrong with one contour, in words, or nothing."""
    status = int(airfoil["status"])
    if status & NOT_CONVERGED.bit:
        return "did not converge"
    return "crosses itself" if status & SELF_CROSSING.bit else ""


def _trace(point: Array, law: str, counts: Array) -> Array:
    """The rows x, y and v² of one airfoil, with `counts` intervals on its parts."""
    from kernels.ground.flow import solve_flow
    from kernels.ground.laws import speed_law
    from kernels.ground.surface import trace_face
    from kernels.quadrature.gauss import tanh_sinh

    angle, ratio, setting = point
    alpha, rule = angle / math.pi, tanh_sinh(_RULE_NODES)
    flow = solve_flow(alpha, speed_law(ratio, setting, law == "unseparated"), rule)
    face = np.empty((3, counts[2]))
    # The distance from B is nearly proportional to (1 − w)^α.
    with np.errstate(divide="ignore", over="ignore"):
        trace_face(flow, np.log(1 - _cosine_steps(counts[2])) / alpha, face)
    nodes = np.array([[0.0], [0.0], [1 / ratio]])
    for part in (_arc(flow, True, counts[0]), _arc(flow, False, counts[1]), face):
        part[:2] += nodes[:2, -1:]
        nodes = np.hstack([nodes, part])
    nodes[1, -1], nodes[2] = 0.0, (ratio * nodes[2]) ** 2
    steps = _cosine_steps(counts[3])
    return np.hstack([nodes, np.outer(nodes[:, -1], 1 - steps) + np.outer(nodes[:, 0], steps)])


def _arc(flow: Flow, recovery: bool, count: int) -> Array:
    """The rows x, y and v/r from the end of a piece. The nose, if it lies there, is a node."""
    from kernels.ground.shape import nose_of
    from kernels.ground.surface import trace_arc

    fractions = np.linspace(1, 0, count + 1)
    piece, nose = nose_of(flow)
    if piece == recovery and 0 < nose < 1:
        # The square root crowds the nodes round a sharp nose.
        below = int(np.clip(round(count * math.sqrt(nose)), 1, count - 1))
        above = np.linspace(1, math.sqrt(nose), count - below + 1)[:-1] ** 2
        fractions = np.concatenate([above, np.linspace(nose, 0, below + 1)])
    rows = np.empty((3, count))
    trace_arc(flow, recovery, fractions[1:].copy(), rows)
    return rows


def _cosine_steps(count: int) -> Array:
    """The ends of `count` intervals of (0, 1], short at both ends."""
    return np.sin(np.linspace(0, math.pi / 2, count + 1)[1:]) ** 2
