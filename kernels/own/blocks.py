"""A graph over a block of points, with each integral done once along the axes that it ignores."""

import ctypes
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from kernels.own import programs
from kernels.own.graph import Graph
from kernels.quadrature.grids import chunks, common_shape
from kernels.simd.lanes import WIDTH
from kernels.simd.program import OnePoint, compiled, padded

Inputs = Mapping[Any, np.ndarray]
Columns = tuple[np.ndarray, ...]
_FEWEST_TO_SORT, _MOSTLY_HARD = 256, 0.8
_CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_double)


def evaluate(graph: Graph, tolerance: float, inputs: Inputs, outputs: Sequence[np.ndarray]) -> None:
    """Fill `outputs`, contiguous and of one shape, from `inputs` that broadcast to it."""
    shared: dict[Any, np.ndarray] = {}
    for names, parts in _integrals(graph):
        shape = common_shape([inputs[name] for name in names])
        if math.prod(shape) < outputs[-1].size:
            found = [np.empty(shape) for _ in parts]
            _run(_cut(graph, parts, tuple(shared)), tolerance, {**inputs, **shared}, found)
            shared |= zip(parts, found, strict=True)
    _run(_cut(graph, graph.results, tuple(shared)), tolerance, {**inputs, **shared}, outputs)


@lru_cache(maxsize=256)
def _integrals(graph: Graph) -> list[tuple[list[str], tuple[int, ...]]]:
    """For each integral: its inputs, and the steps that read it, with the doubt last."""
    parts = [(i, step) for i, step in enumerate(graph.steps) if step.operation == "part"]
    parts.sort(key=lambda part: part[1].detail < 0)
    return [
        (Graph.of(graph.steps, [k]).inputs, tuple(i for i, step in parts if k in step.operands))
        for k in graph.integrals
    ]


@lru_cache(maxsize=256)
def _cut(graph: Graph, results: tuple[int, ...], given: tuple[int, ...]) -> Graph:
    return Graph.of(graph.steps, results, given)


@lru_cache(maxsize=256)
def _hard_shares(graph: Graph, tolerance: float) -> dict[float, float]:
    """Of the points that each effort last left in doubt. It passes from one block to the next."""
    return dict.fromkeys(programs.EFFORTS[:-1], 0.0)


def _run(graph: Graph, tolerance: float, inputs: Inputs, outputs: Sequence[np.ndarray]) -> None:
    """The last output holds the doubt.

    A pack of lanes takes as long as its hardest point. So all points get the least effort first,
    and those that need more are then packed together. An effort that settles few points is passed
    over. The values are the same either way.
    """
    kernel, shape = compiled(programs.points, graph), outputs[-1].shape
    values: list[Any] = [inputs[name] for name in graph.inputs]
    operands = [np.broadcast_to(x, shape) for x in (*values, *[0.0] * (2 - len(values)))]
    rows, start = [output.reshape(-1) for output in outputs], 0
    hard_shares = _hard_shares(graph, tolerance)

    def settle(efforts: list[float], columns: Columns, targets: Columns) -> None:
        size = targets[-1].size
        effort, *greater = efforts if size >= _FEWEST_TO_SORT else efforts[-1:]
        kernel(((tolerance, effort), columns, targets))
        if not greater:
            return
        hard = np.flatnonzero(targets[-1].astype(np.uint8) & programs.DOUBT > 0)
        hard_shares[effort] = hard.size / size
        if hard.size:
            hard = padded(hard)
            again = tuple(np.empty(hard.size, target.dtype) for target in targets)
            settle(greater, tuple(_read_only(x[hard]) for x in columns), again)
            for target, found in zip(targets, again, strict=True):
                target[hard] = found

    for size, columns in chunks(operands):  # It needs two at least.
        targets = tuple(padded(row[start : start + size]) for row in rows)
        efforts = [e for e in programs.EFFORTS if hard_shares.get(e, 0.0) < _MOSTLY_HARD]
        for effort in hard_shares.keys() - efforts:
            hard_shares[effort] *= 0.99  # So that it is tried again now and then.
        settle(efforts, columns[: len(values)], targets)
        if size < WIDTH:
            for row, target in zip(rows, targets, strict=True):
                row[start : start + size] = target[:size]
        start += size


def _read_only(column: np.ndarray) -> np.ndarray:
    column.flags.writeable = False  # As `chunks` gives them, so that the kernel compiles once.
    return column


def one_point(graph: Graph) -> OnePoint:
    return OnePoint(compiled(programs.points, graph), len(graph.inputs), len(graph.results), False)


def integrate_python(
    f: Callable[[float], Any],
    count: int,
    limits: tuple[float, float],
    is_mean: bool,
    tolerance: float,
) -> tuple[list[float], bool]:
    """The integrals of the `count` values of f, or their means, and whether they converged.

    The compiled rule calls back into Python, so both kinds of model share one rule.
    """
    cells, out, errors = np.empty(count), np.empty((count + 1) * WIDTH), list[BaseException]()

    def sample(x: float) -> None:
        try:
            cells[:] = np.nan if errors else f(x)
        except BaseException as error:  # It cannot pass through machine code. NaN ends the rule.
            errors.append(error)
            cells[:] = np.nan

    callback = _CALLBACK(sample)
    address, numbers = ctypes.cast(callback, ctypes.c_void_p).value, (*limits, tolerance)
    compiled(programs.of_python, count, is_mean)((numbers, address, cells, out))
    if errors:
        raise errors[0]
    *values, met = out[::WIDTH].tolist()
    return values, bool(met)
