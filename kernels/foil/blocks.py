"""Laying a block of points out for the kernels, and trying again where they fall short.

`inputs` maps the case's inputs to arrays that broadcast against the block.
 `outputs` are the case's and then `status`: contiguous, and of the block's shape.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from kernels.arrays import flat
from kernels.foil import grid, programs, series
from kernels.foil.case import NOT_CONVERGED, REVERSED_FLOW, STALLED, STROKE, UNDECIDED, Case, Limits
from kernels.simd.lanes import WIDTH
from kernels.simd.program import OnePoint, compiled, padded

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


def integrate(
    case: Case,
    method: str,
    tolerance: float,
    stall_angle: float,
    inputs: Inputs,
    outputs: Sequence[np.ndarray],
) -> None:
    """Fill `outputs`. Which rule gives a point's value depends on that point alone."""
    status, limits = outputs[-1], Limits(tolerance, tolerance, stall_angle)
    (first, _), *later = _TRIES[method]
    if first is _TRAPEZOIDS and _shares_work(inputs, status.size):
        grid.integrate(case, limits, inputs, frequency(case, inputs), outputs)
    else:
        _scattered(case, first, limits, inputs, outputs)
    raised = np.bitwise_or.reduce(status, axis=None)
    if raised & UNDECIDED:
        _decide(case, stall_angle, inputs, status)
    for program, share in later:
        if not raised & NOT_CONVERGED:
            break
        left = np.unravel_index(np.flatnonzero(status & NOT_CONVERGED > 0), status.shape)
        again = [np.empty(left[0].size, output.dtype) for output in outputs]
        picked = {k: np.broadcast_to(v, status.shape)[left] for k, v in inputs.items()}
        _scattered(case, program, limits._replace(aim=tolerance * share), picked, again)
        again[-1] = again[-1] & ~np.uint8(UNDECIDED) | status[left] & (STALLED | REVERSED_FLOW)
        for output, values in zip(outputs, again, strict=True):
            output[left] = values
        raised = np.bitwise_or.reduce(again[-1])


def one_point(case: Case, method: str) -> OnePoint:
    """The method's first rule, which takes `Limits` and a float for each of the case's inputs."""
    (program, *constants), _ = _TRIES[method][0]
    return OnePoint(compiled(program, case, *constants), len(case.inputs), len(case.outputs) + 1)


def frequency(case: Case, inputs: Inputs) -> np.ndarray:
    """The frequency parameter at which the closure takes the derivatives."""
    if not case.nonlinear:
        return inputs["Sh"]
    point = inputs["Sh"], inputs["heave"]
    return pointwise(programs.wake_frequency, point, (case.harmonic_attack,))


def _decide(case: Case, stall_angle: float, inputs: Inputs, status: np.ndarray) -> None:
    """Search for the peak of |αc| in the few strokes whose nodes come too near a limit to tell."""
    shape = np.broadcast_shapes(*(inputs[name].shape for name in STROKE))
    of_strokes = status[tuple(map(slice, shape))]
    places = np.unravel_index(np.flatnonzero(of_strokes >= UNDECIDED), shape)
    picked = {name: np.broadcast_to(inputs[name], shape)[places] for name in STROKE}
    peak = alpha_max(case.harmonic_attack, picked)
    flags = (STALLED * (peak > stall_angle) + REVERSED_FLOW * (peak >= math.pi / 2)).astype("u1")
    own = [axis for axis, length in enumerate(shape) if length > 1]
    strokes_first = np.moveaxis(status, own, range(len(own)))
    rows = tuple(places[axis] for axis in own) or (np.newaxis,)
    flags = flags.reshape(-1, *[1] * (status.ndim - len(own)))
    strokes_first[rows] = strokes_first[rows] & ~np.uint8(UNDECIDED) | flags


def pointwise(
    formula: Callable[..., Any],
    inputs: Sequence[Any],
    choices: tuple[Any, ...] = (),
    room: np.ndarray | None = None,
) -> np.ndarray:
    """`formula(*choices, *inputs)` in the inputs' common shape. The choices are compiled in.

    The result is written to `room`, a contiguous array, if that has the shape.
    """
    arrays = [np.asarray(value, np.float64) for value in inputs]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    size = math.prod(shape)
    found = room if room is not None and room.shape == shape else np.empty(shape)
    if size:
        target = padded(found.reshape(-1))
        columns = tuple(_column(array, shape) for array in arrays)
        compiled(programs.pointwise, formula, choices)((columns, target))
        if size < WIDTH:
            found[...] = target[:size].reshape(shape)
    return found


def alpha_max(harmonic_attack: bool, inputs: Inputs, room: np.ndarray | None = None) -> np.ndarray:
    """The peak of |αc|, in the shape of the stroke's inputs."""
    return pointwise(
        programs.alpha_max, [inputs[name] for name in STROKE], (harmonic_attack,), room
    )


def _shares_work(inputs: Inputs, size: int) -> bool:
    strokes = math.prod(np.broadcast_shapes(*(inputs[name].shape for name in STROKE)))
    crossed = strokes < size or any(1 < value.size < size for value in inputs.values())
    return crossed and size >= _SMALLEST_GRID


def _column(value: np.ndarray, shape: Shape) -> np.ndarray:
    """What `Buffer.load` reads as the value at each point."""
    return np.full(WIDTH, value.item()) if value.size == 1 else padded(flat(value, shape))


def _scattered(
    case: Case,
    program: Program,
    limits: Limits,
    inputs: Inputs,
    outputs: Sequence[np.ndarray],
) -> None:
    shape, size = outputs[-1].shape, outputs[-1].size
    columns = tuple(_column(inputs[name], shape) for name in case.inputs)
    targets = tuple(padded(output.reshape(-1)) for output in outputs)
    compiled(program[0], case, *program[1:])((tuple(limits), columns, targets))
    if size < WIDTH:
        for output, target in zip(outputs, targets, strict=True):
            output[...] = target[:size].reshape(shape)
