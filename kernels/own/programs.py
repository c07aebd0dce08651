"""A graph as a program: each step becomes instructions, outside every loop that it can be."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from kernels.own.graph import Graph, Step, free_variables, needed
from kernels.own.survey import EXPONENTS, survey
from kernels.quadrature import adaptive, cycle, tail
from kernels.quadrature.integrand import Found, Integrand, Node, Sample
from kernels.simd.control import Index, each
from kernels.simd.functions import FUNCTIONS
from kernels.simd.lanes import WIDTH, Lanes, Real, is_constant, strictly, vector
from kernels.simd.memory import Buffer, call_back, remembered

DOUBT = 2
"""Of an integral that missed its tolerance: the bit of `not_converged`."""
FIRST_TRY, SECOND_TRY, HALVING = EFFORTS = (0.0, 1.0, 2.0)
"""How far the integrals go. One that meets its tolerance keeps its value at a greater effort."""
_INNER_SHARE = 1 / 16
"""Of the outer tolerance, so that an inner integral's error is not taken for a rough integrand."""
_TIGHTEST = 1e-14
_INFINITY = Step("constant", (), math.inf.hex())

Known = dict[int, Any]


def points(
    graph: Graph, numbers: Sequence[Lanes], inputs: Sequence[Buffer], outputs: Sequence[Buffer]
) -> None:
    """The graph's results at each point. `numbers` are the tolerance and one of the `EFFORTS`."""
    places = [i for i, step in enumerate(graph.steps) if step.operation == "input"]
    for start in each(outputs[-1].size, WIDTH):
        known = {place: inputs[i].load(start) for i, place in enumerate(places)}
        _Emitter(graph, *numbers).emit(graph.results, known, frozenset(), Lanes(vector(True)))
        for buffer, place in zip(outputs, graph.results, strict=True):
            buffer.store(start, known[place])


def _integrate(
    f: Integrand, a: Lanes, b: Real, is_mean: bool, tolerance: Lanes, wanted: Lanes, effort: Real
) -> Found:
    if is_mean:
        found = cycle.first_try(f, tolerance, wanted)
    elif is_constant(b, math.inf) and tail.suits(f):
        found = tail.first_try(f, a, tolerance, wanted)
    else:
        b = Lanes(vector(b))
        found = adaptive.first_try(f, a, b, tolerance, wanted)
        found = adaptive.second_try(f, a, b, tolerance, wanted & (effort >= SECOND_TRY), found)
    wanted = wanted & (effort >= HALVING)
    values, met = adaptive.finish(f, a, Lanes(vector(b)), tolerance, wanted, found)
    return [value / math.tau for value in values] if is_mean else values, met


class _Emitter:
    def __init__(self, graph: Graph, tolerance: Lanes, effort: Lanes) -> None:
        self._steps, self._free = graph.steps, free_variables(graph.steps)
        self._tolerance, self._effort = tolerance, effort

    def _due(self, results: Sequence[int], known: Known, depths: frozenset[int]) -> list[int]:
        """The steps still to do that vary along no other variables than those of `depths`."""
        steps = needed(self._steps, results, known)
        return [i for i in steps if i not in known and self._free[i] <= depths]

    def emit(
        self, results: Sequence[int], known: Known, depths: frozenset[int], wanted: Lanes
    ) -> list[Any]:
        """The results. They and the steps behind them are added to `known`."""
        for i in self._due(results, known, depths):
            operation, operands, detail = self._steps[i]
            if operation == "integral":
                known[i] = self._integral(i, known, depths, wanted)
            elif operation == "part":
                known[i] = known[operands[0]][detail]
            elif operation == "constant":
                is_number = isinstance(detail, str)
                known[i] = Lanes(vector(float.fromhex(detail) if is_number else detail))
            else:
                with strictly():
                    function = FUNCTIONS.get(operation) or getattr(np, operation)
                    known[i] = function(*(known[k] for k in operands))
        return [known[i] for i in results]

    def _integral(self, place: int, known: Known, depths: frozenset[int], wanted: Lanes) -> Any:
        """The integrals, and then their doubt."""
        _, (a, b, *results), (depth, is_mean) = self._steps[place]
        depths |= {depth}
        body = self._due(results, known, depths)
        variables = [i for i in body if self._steps[i].operation == "variable"]
        switches, exponents, linear, shared = survey(self._steps, place, body)

        def at(x: Real, above: Real, below: Real, wanted: Lanes, node: Node | None) -> Sample:
            inner = known | {i: (x, above, below)[self._steps[i].detail[1]] for i in variables}
            if node and shared:
                found = remembered(*node, lambda: self.emit(shared, dict(inner), depths, wanted))
                inner |= zip(shared, found, strict=True)
            self.emit(body, inner, depths, wanted)
            doubt, *values = (inner[i] for i in results)
            return Sample(
                values,
                doubt,
                [inner[i] - inner[rest[0]] if rest else inner[i] for i, *rest in switches],
                [EXPONENTS[kind](*(inner[i] for i in some)) for kind, some in exponents],
            )

        levels = [[0.0 if i is None else known[i] for i in some] for some in switches.values()]
        is_nested = self._steps[results[0]].operation != "constant"
        f = Integrand(at, len(results) - 1, levels, len(exponents), linear, is_nested)
        tolerance = np.maximum(self._tolerance * _INNER_SHARE**depth, _TIGHTEST)
        end = math.inf if self._steps[b] == _INFINITY else known[b]
        values, met = _integrate(f, known[a], end, is_mean, tolerance, wanted, self._effort)
        return [*values, np.where(met, 0.0, DOUBT)]


def of_python(
    count: int, is_mean: bool, numbers: Sequence[Lanes], address: Index, cells: Buffer, out: Buffer
) -> None:
    """One integral of a Python function, which when called leaves its `count` values in `cells`.

    `out` gets a pack of lanes for each integral, and one that is 1 if they met the tolerance.
    """
    (a, b, tolerance), wanted = numbers, Lanes(vector(True))

    def at(x: Real, *_: Real) -> Sample:
        call_back(address, x)
        return Sample([cells.repeated(i) for i in range(count)], 0.0)

    values, met = _integrate(Integrand(at, count), a, b, is_mean, tolerance, wanted, HALVING)
    for i, value in enumerate([*values, np.where(met, 1.0, 0.0)]):
        out.store(Index(i * WIDTH), value)
