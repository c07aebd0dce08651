"""Choosing the quadrature for each design, and turning the kernels' rows into outputs."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.arrays import flat
from sweep.core.declaration import NOT_CONVERGED, Array, Flag, Options, Results, Values
from sweep.models.ground import speeds

SELF_CROSSING = Flag(4, "self_crossing", "the contour crosses itself: no such airfoil exists")
NO_CLOSURE = Flag(
    8, "no_closure", "no face angle, or speed ratio up to 1000, closes the contour or gives v_inf"
)
SEPARATED = Flag(16, "separated", "the boundary layer separates, so the lift is not reached")

TOLERANCE = 1e-8
CLOSING_OUTPUTS = {"closing_angle": "face_angle", "closing_speed_ratio": "speed_ratio"}
"""Each, with the parameter that it solves for."""

# The ranges of α, r and the plateau or margin in which the Gauss rule meets the tolerance, as
# test_one_rule_suffices_in_the_usual_ranges shows.
USUAL_RANGES = {
    "linear": np.array([[0.01, 0.5], [1.05, 10.0], [0.05, 0.9]]),
    "unseparated": np.array([[0.01, 0.5], [1.05, 5.0], [0.5, 1.0]]),
}


Solver = Callable[[Array, Any], Array]
"""From the kernels' table of points and their `Rules` to rows of results."""


def setting_name(options: Options) -> str | None:
    """The parameter that completes the speed law. A table needs none."""
    if options["speeds"] is not None:
        return None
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
    """The named outputs and more, with `status`, in the broadcast shape of the parameters."""
    from kernels.ground.points import FIRST_CHORD_ROW, ROWS, design

    family = speeds.family(options)

    def solve(points: Array, rules: Any, count: int = len(ROWS)) -> Array:
        rows = np.empty((count, points.shape[1]))
        design(np.ascontiguousarray(points), family, rules, rows)
        return rows

    ratio, status = _ratio(values, options)
    points, shape = points_of({**values, "speed_ratio": ratio}, options)
    count = FIRST_CHORD_ROW if names.isdisjoint(ROWS[FIRST_CHORD_ROW:]) else len(ROWS)
    rows, change = np.full((count, points.shape[1]), np.nan), np.zeros(points.shape[1])
    order = np.lexsort(points[1:])  # Designs with one speed law share their arc if they adjoin.
    order = order[np.isfinite(points[1, order])]
    is_usual = _is_usual(points[:, order], options)
    usual, others = order[is_usual], order[~is_usual]
    rows[:, usual] = solve(points[:, usual], speeds.usual_rules(), count)
    refined, change[others] = _refined(solve, points[:, others], options, floor=1.0)
    rows[:, others] = refined[:count]
    change[~np.isfinite(rows).all(axis=0)] = np.nan
    results: dict[str, NDArray[Any]] = dict(zip(ROWS, rows, strict=False))
    results["speed_ratio"], results["error"] = points[1], np.maximum(results["residual"], change)
    exists = np.isfinite(results["sole_length"])
    flags = _flags(results["error"], (results["crossing"] > 0) & exists, SELF_CROSSING)
    flags |= ((results["separation"] < 1) & exists) * np.uint8(SEPARATED.bit)
    results["status"] = flags * np.isfinite(points[1]) | flat(status, shape)
    return {name: array.reshape(shape) for name, array in results.items()}


def _ratio(values: Values, options: Options) -> tuple[Array, NDArray[np.uint8]]:
    """The speed ratio that was given, or that gives `v_inf`, or else the table's; and its flags."""
    if "speed_ratio" in values:
        return values["speed_ratio"], np.array(0, np.uint8)
    if "v_inf" in values:
        return _closing(values, options, "speed_ratio", values["v_inf"])
    return np.array(speeds.own_ratio(options["speeds"])), np.array(0, np.uint8)


def _closing(
    values: Values, options: Options, unknown: str, v_inf: Any = 0.0
) -> tuple[Array, NDArray[np.uint8]]:
    """The `unknown` parameter at which the sole vanishes, or else `v_inf` is met; and its flags."""
    from kernels.ground.points import closing

    for_ratio, family = unknown == "speed_ratio", speeds.family(options)

    def solve(points: Array, rules: Any) -> Array:
        roots = np.empty((1, points.shape[1]))
        closing(np.ascontiguousarray(points), for_ratio, family, rules, roots)
        return roots

    known = values["face_angle"] / math.pi if for_ratio else _ratio(values, options)[0]
    points, shape = _table(known, _setting(values, options), v_inf)
    root, change = np.full(points.shape[1], np.nan), np.zeros(points.shape[1])
    if options["speeds"] is None:
        (root,) = solve(points, speeds.usual_rules())
    unusual = ~_is_usual(np.insert(points[:2], int(for_ratio), root, axis=0), options)
    (root[unusual],), change[unusual] = _refined(solve, points[:, unusual], options, floor=0.0)
    flags = _flags(change, np.isinf(root), NO_CLOSURE)
    root = np.where(np.isinf(root), np.nan, root if for_ratio else math.pi * root)
    return root.reshape(shape), flags.reshape(shape)


def points_of(values: Values, options: Options) -> tuple[Array, tuple[int, ...]]:
    """The rows α in units of π, r and the setting, and their shape unflattened."""
    return _table(values["face_angle"] / math.pi, values["speed_ratio"], _setting(values, options))


def _setting(values: Values, options: Options) -> Any:
    return values[name] if (name := setting_name(options)) else 0.0


def _table(*columns: Any) -> tuple[Array, tuple[int, ...]]:
    shape = np.broadcast_shapes(*map(np.shape, columns))
    return np.array([flat(np.asarray(column), shape) for column in columns]), shape


def _is_usual(points: Array, options: Options) -> NDArray[np.bool_]:
    low, high = USUAL_RANGES[options["law"]].T[:, :, None]
    return np.asarray(((low <= points) & (points <= high)).all(axis=0) & (not options["speeds"]))


def _refined(solve: Solver, points: Array, options: Options, floor: float) -> tuple[Array, Array]:
    """The rows by ever finer rules, and their last change relative to max(`floor`, |value|)."""
    ladder = speeds.finer_rules(options)
    rows, change = solve(points, next(ladder)), np.full(points.shape[1], np.inf)
    while (unsettled := ~(change <= TOLERANCE)).any() and (rules := next(ladder, None)):
        coarse, fine = rows[:, unsettled], solve(points[:, unsettled], rules)
        with np.errstate(all="ignore"):
            relative = np.abs(fine - coarse) / np.maximum(floor, np.abs(fine))
        rows[:, unsettled] = fine
        change[unsettled] = np.where(fine == coarse, 0.0, relative).max(axis=0)
    return rows, change


def _flags(error: Array, raised: NDArray[np.bool_], flag: Flag) -> NDArray[np.uint8]:
    return (~(error <= TOLERANCE) * NOT_CONVERGED.bit | raised * flag.bit).astype(np.uint8)
