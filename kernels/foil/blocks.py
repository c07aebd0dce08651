"""Laying a block of points out for the kernels, and trying again where they fall short.

`inputs` maps `programs.INPUTS` and the case's given derivatives to arrays that broadcast against
the block. `outputs` are the case's and then `status`: contiguous, and of the block's shape.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kernels.foil import programs, series
from kernels.foil.case import NOT_CONVERGED, Case, Limits
from kernels.foil.elementary import sincos
from kernels.foil.programs import INPUTS, STROKE
from kernels.foil.simd.lanes import WIDTH
from kernels.foil.simd.program import compiled, padded, tabulate
from kernels.foil.theodorsen import theodorsen
from kernels.foil.wing import Hinge, kussner

Inputs = Mapping[str, np.ndarray]
Shape = tuple[int, ...]

Program = tuple[Any, ...]
"""A kernel's program for scattered points, and its constants after the case."""

_TRAPEZOIDS: Program = (programs.scattered, programs.by_trapezoids)
_NEWTON_COTES: Program = (programs.scattered, programs.by_newton_cotes)
_LAST_TRIES = ((_NEWTON_COTES, 1.0), (_NEWTON_COTES, 1e-6))
_TRIES: dict[str, tuple[tuple[Program, float], ...]] = {
    "periodic": ((_TRAPEZOIDS, 1.0), (_TRAPEZOIDS, 1e-6), *_LAST_TRIES),
    "newton_cotes": _LAST_TRIES,
    "series": (((series.scattered,), 1.0),),
}
"""Each method's rules in turn, and the share of the tolerance that each aims at."""

_SMALLEST_GRID = 2048
"""Fewer points are done before the grid's tables are."""
_STROKES_A_CALL = 16384
"""Their inputs are copied out of the grid, and so many stay in the second-level cache."""


def integrate(
    case: Case,
    method: str,
    tolerance: float,
    stall_angle: float,
    inputs: Inputs,
    outputs: Sequence[np.ndarray],
) -> None:
    """Fill `outputs`. Which rule gives a point's value depends on that point alone."""
    status, limits = outputs[-1], Limits(tolerance, tolerance, math.cos(stall_angle))
    (first, _), *later = _TRIES[method]
    if first is _TRAPEZOIDS and _shares_work(inputs, status.size):
        _grid(case, limits, inputs, outputs)
    else:
        _scattered(case, first, limits, inputs, outputs)
    for program, share in later:
        if not np.bitwise_or.reduce(status, axis=None) & NOT_CONVERGED:
            break
        left = np.unravel_index(np.flatnonzero(status & NOT_CONVERGED > 0), status.shape)
        again = [np.empty(left[0].size, output.dtype) for output in outputs]
        picked = {k: np.broadcast_to(v, status.shape)[left] for k, v in inputs.items()}
        _scattered(case, program, limits._replace(aim=tolerance * share), picked, again)
        for output, values in zip(outputs, again, strict=True):
            output[left] = values


def alpha_max(harmonic_attack: bool, inputs: Inputs) -> np.ndarray:
    """The peak of |αc|, in the shape of the stroke's inputs."""
    shape = np.broadcast_shapes(*(inputs[name].shape for name in STROKE))
    peak = np.empty(max(WIDTH, math.prod(shape)))
    columns = tuple(_column(inputs[name], shape) for name in STROKE)
    compiled(programs.peaks, harmonic_attack)((columns, peak))
    return peak[: math.prod(shape)].reshape(shape)


def _shares_work(inputs: Inputs, size: int) -> bool:
    strokes = math.prod(np.broadcast_shapes(*(inputs[name].shape for name in STROKE)))
    crossed = strokes < size or any(1 < value.size < size for value in inputs.values())
    return crossed and size >= _SMALLEST_GRID


def _flat(value: np.ndarray, shape: Shape) -> np.ndarray:
    return np.require(
        value if value.shape == shape else np.broadcast_to(value, shape), None, "CW"
    ).reshape(-1)


def _column(value: np.ndarray, shape: Shape) -> np.ndarray:
    """What `Buffer.load` reads as the value at each point."""
    return np.full(WIDTH, value.item()) if value.size == 1 else padded(_flat(value, shape))


def _scattered(
    case: Case,
    program: Program,
    limits: Limits,
    inputs: Inputs,
    outputs: Sequence[np.ndarray],
) -> None:
    shape, size = outputs[-1].shape, outputs[-1].size
    columns = tuple(_column(inputs[name], shape) for name in (*INPUTS, *case.given))
    targets = tuple(padded(output.reshape(-1)) for output in outputs)
    compiled(program[0], case, *program[1:])((tuple(limits), columns, targets))
    if size < WIDTH:
        for output, target in zip(outputs, targets, strict=True):
            output[...] = target[:size].reshape(shape)


def _grid(case: Case, limits: Limits, inputs: Inputs, outputs: Sequence[np.ndarray]) -> None:
    """Tabulate each function on its own argument's axes, and leave the crossing to the kernel."""
    shape = outputs[-1].shape
    strokes = [inputs[name] for name in STROKE[:-1]]
    strokes += [*tabulate(sincos, inputs["phi"], 2), *tabulate(theodorsen, inputs["Sh"], 2)]
    hinge = tabulate(kussner, inputs["flap_chord"], len(Hinge._fields))
    wing_shape, wings = _table([*hinge, *(inputs[name] for name in case.given)])
    flap_shape, flaps = _table(
        [inputs["delta0"], *tabulate(sincos, inputs["phi_flap"], 2), inputs["Cd"]]
    )
    of_stroke = np.array(np.broadcast_shapes(*(value.shape for value in strokes))) > 1
    of_wing = (np.array(wing_shape) > 1) & ~of_stroke
    tables = (wing_shape, flap_shape, shape)
    positions = [_positions(table, of_stroke) for table in tables]
    crossing = (
        wings,
        _table([_positions(table, of_wing) for table in tables])[1],
        flaps,
        _table([_positions(table, ~of_stroke & ~of_wing) for table in tables[1:]])[1],
        tuple(output.reshape(-1) for output in outputs),
    )
    kernel, operands = compiled(programs.grid, case), strokes + positions
    flags: Any = [["readonly", "contig"]] * len(operands)
    for chunk in np.nditer(
        operands, ["external_loop", "buffered"], flags, order="C", buffersize=_STROKES_A_CALL
    ):
        columns = tuple(padded(column) for column in chunk)
        for column in columns:
            column.flags.writeable = False  # One type for Numba, padded or not.
        kernel((tuple(limits), columns[: len(strokes)], columns[len(strokes) :], *crossing))


def _table(columns: Sequence[np.ndarray]) -> tuple[Shape, tuple[np.ndarray, ...]]:
    shape = np.broadcast_shapes(*(column.shape for column in columns))
    return shape, tuple(_flat(column, shape) for column in columns)


def _positions(shape: Shape, axes: np.ndarray) -> np.ndarray:
    """Flat indices into an array of `shape`, along the marked axes and at 0 on the others."""
    places = np.indices(np.where(axes, shape, 1).tolist(), np.int64, sparse=True)
    return np.asarray(sum(place * math.prod(shape[i + 1 :]) for i, place in enumerate(places)))
