"""Choosing the quadrature for each design, and turning the kernels' rows into outputs."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import flat
from sweep.core.declaration import NOT_CONVERGED, Array, Flag, Options, Results, Values

SELF_CROSSING = Flag(4, "self_crossing", "the contour crosses itself: no such airfoil exists")
NO_CLOSURE = Flag(
    8, "no_closure", "no face angle, or no speed ratio up to 1000, closes the contour"
)

TOLERANCE = 1e-8
CLOSING_OUTPUTS = {"closing_angle": "face_angle", "closing_speed_ratio": "speed_ratio"}
"""Each, with the parameter that it solves for."""

_GAUSS_NODES = 40
_TANH_SINH_NODES = (48, 64, 128, 256)
# The ranges of α, r and the plateau or margin in which the Gauss rule meets the tolerance, as
# test_one_rule_suffices_in_the_usual_ranges shows.
USUAL_RANGES = {
    "linear": np.array([[0.01, 0.5], [1.05, 10.0], [0.05, 0.9]]),
    "unseparated": np.array([[0.01, 0.5], [1.05, 5.0], [0.5, 1.0]]),
}


def setting_name(options: Options) -> str:
    """The parameter that completes the speed law."""
    return "margin" if options["law"] == "unseparated" else "plateau"


def compute(values: Values, options: Options, out: Results) -> None:
    """Solve for the closing values apart, as each depends on two parameters only."""
    status = out["status"]
    status[...] = 0
    for name in CLOSING_OUTPUTS.keys() & out.keys():
        out[name][...], flags = _closing(values, options, CLOSING_OUTPUTS[name])
        status |= flags
    if names := out.keys() - CLOSING_OUTPUTS.keys() - {"status"}:
        for name, array in designs(values, options, names).items():
            if name == "status":
                status |= array
            elif name in out:
                out[name][...] = array


def designs(values: Values, options: Options, names: set[str]) -> Results:
    """At least the named outputs and `status`, in the broadcast shape of the parameters."""
    from kernels.ground.points import FIRST_CHORD_ROW, ROWS, design
    from kernels.quadrature.gauss import mapped_gauss

    def solve(points: Array, rule: Array, count: int = len(ROWS)) -> Array:
        rows = np.empty((count, points.shape[1]))
        design(np.ascontiguousarray(points), options["law"] == "unseparated", rule, rows)
        return rows

    points, shape = _points(values, ["face_angle", "speed_ratio", setting_name(options)])
    count = FIRST_CHORD_ROW if names.isdisjoint(ROWS[FIRST_CHORD_ROW:]) else len(ROWS)
    rows, change = np.empty((count, points.shape[1])), np.zeros(points.shape[1])
    usual = _is_usual(points, options)
    rows[:, usual] = solve(points[:, usual], mapped_gauss(_GAUSS_NODES), count)
    refined, change[~usual] = _refined(solve, points[:, ~usual], floor=1.0)
    rows[:, ~usual] = refined[:count]
    change[~np.isfinite(rows).all(axis=0)] = np.nan
    results: dict[str, NDArray[Any]] = dict(zip(ROWS, rows, strict=False))
    results["error"] = np.maximum(results["residual"], change)
    crossing = (results["crossing"] > 0) & np.isfinite(results["sole_length"])
    results["status"] = _flags(results["error"], crossing, SELF_CROSSING)
    return {name: array.reshape(shape) for name, array in results.items()}


def _closing(values: Values, options: Options, unknown: str) -> tuple[Array, NDArray[np.uint8]]:
    """The value of the parameter `unknown` at which the sole vanishes, and its flags."""
    from kernels.ground.points import closing
    from kernels.quadrature.gauss import mapped_gauss

    for_ratio = unknown == "speed_ratio"

    def solve(points: Array, rule: Array) -> Array:
        roots = np.empty((1, points.shape[1]))
        closing(np.ascontiguousarray(points), options["law"] != "linear", for_ratio, rule, roots)
        return roots

    known = "face_angle" if for_ratio else "speed_ratio"
    points, shape = _points(values, [known, setting_name(options)])
    (root,), change = solve(points, mapped_gauss(_GAUSS_NODES)), np.zeros(points.shape[1])
    unusual = ~_is_usual(np.insert(points, int(for_ratio), root, axis=0), options)
    (root[unusual],), change[unusual] = _refined(solve, points[:, unusual], floor=0.0)
    flags = _flags(change, np.isinf(root), NO_CLOSURE)
    root = np.where(np.isinf(root), np.nan, root if for_ratio else math.pi * root)
    return root.reshape(shape), flags.reshape(shape)


def _points(values: Values, names: list[str]) -> tuple[Array, tuple[int, ...]]:
    """The kernels' table of points, with the angle in units of π, and its shape unflattened."""
    columns = [values[name] / math.pi if name == "face_angle" else values[name] for name in names]
    shape = np.broadcast_shapes(*(column.shape for column in columns))
    return np.array([flat(column, shape) for column in columns]), shape


def _is_usual(points: Array, options: Options) -> NDArray[np.bool_]:
    low, high = USUAL_RANGES[options["law"]].T[:, :, None]
    return np.asarray(((low <= points) & (points <= high)).all(axis=0))


def _refined(
    solve: Callable[[Array, Array], Array], points: Array, floor: float
) -> tuple[Array, Array]:
    """The rows by ever finer rules, and their last change relative to max(`floor`, |value|)."""
    from kernels.quadrature.gauss import tanh_sinh

    rows = solve(points, tanh_sinh(_TANH_SINH_NODES[0]))
    change = np.full(points.shape[1], np.inf)
    for count in _TANH_SINH_NODES[1:]:
        if not (unsettled := ~(change <= TOLERANCE)).any():
            break
        coarse, fine = rows[:, unsettled], solve(points[:, unsettled], tanh_sinh(count))
        with np.errstate(all="ignore"):
            relative = np.abs(fine - coarse) / np.maximum(floor, np.abs(fine))
        rows[:, unsettled] = fine
        change[unsettled] = np.where(fine == coarse, 0.0, relative).max(axis=0)
    return rows, change


def _flags(error: Array, raised: NDArray[np.bool_], flag: Flag) -> NDArray[np.uint8]:
    return (~(error <= TOLERANCE) * NOT_CONVERGED.bit | raised * flag.bit).astype(np.uint8)
