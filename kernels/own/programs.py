"""A graph as a program: each step becomes instructions, outside every loop that it can be."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kernels.own.graph import Graph, free_variables, needed
from kernels.quadrature import adaptive, cycle
from kernels.quadrature.integrand import Integrand, Sample
from kernels.simd.control import Index, each
from kernels.simd.functions import FUNCTIONS
from kernels.simd.lanes import WIDTH, Lanes, Real, strictly, vector
from kernels.simd.memory import Buffer, call_back

_INNER_SHARE = 1 / 16
"""Of the outer tolerance, so that an inner integral's error is not taken for a rough integrand."""
_TIGHTEST = 1e-14
_BETWEEN_TWO = {"less", "less_equal", "greater", "greater_equal", "maximum", "minimum"}


def points(
    graph: Graph, numbers: Sequence[Lanes], inputs: Sequence[Buffer], outputs: Sequence[Buffer]
) -> None:
    """The graph's results at each point. `numbers` holds the tolerance."""
    places = [i for i, step in enumerate(graph.steps) if step.operation == "input"]
    for start in each(outputs[-1].size, WIDTH):
        known = {place: inputs[i].load(start) for i, place in enumerate(places)}
        _Emitter(graph, numbers[0]).emit(graph.results, known, frozenset(), Lanes(vector(True)))
        for buffer, place in zip(outputs, graph.results, strict=True):
            buffer.store(start, known[place])


class _Emitter:
    def __init__(self, graph: Graph, tolerance: Lanes) -> None:
        self._steps, self._free = graph.steps, free_variables(graph.steps)
        self._tolerance = tolerance

    def _due(self, results: Sequence[int], known: Any, depths: frozenset[int]) -> list[int]:
        """The steps still to do that vary along no other variables than those of `depths`."""
        steps = needed(self._steps, results, known)
        return [i for i in steps if i not in known and self._free[i] <= depths]

    def emit(
        self, results: Sequence[int], known: dict[int, Any], depths: frozenset[int], wanted: Lanes
    ) -> None:
        """Add the results to `known`."""
        for i in self._due(results, known, depths):
            operation, operands, detail = self._steps[i]
            if operation == "integral":
                with strictly(False):
                    known[i] = self._integral(operands, *detail, known, depths, wanted)
            elif operation == "part":
                known[i] = known[operands[0]][detail]
            elif operation == "constant":
                known[i] = Lanes(
                    vector(float.fromhex(detail) if isinstance(detail, str) else detail)
                )
            else:
                with strictly():
                    function = FUNCTIONS.get(operation) or getattr(np, operation)
                    known[i] = function(*(known[k] for k in operands))

    def _integral(
        self,
        operands: Sequence[int],
        depth: int,
        is_mean: bool,
        known: dict[int, Any],
        depths: frozenset[int],
        wanted: Lanes,
    ) -> list[Real]:
        """The integrals, and then their doubt."""
        a, b, *results = operands
        depths |= {depth}
        body = self._due(results, known, depths)
        variables = [i for i in body if self._steps[i].operation == "variable"]
        switches, exponents = self._watched(body)

        def at(x: Real, above: Real, below: Real, wanted: Lanes) -> Sample:
            inner = known | {i: (x, above, below)[self._steps[i].detail[1]] for i in variables}
            self.emit(results, inner, depths, wanted)
            doubt, *values = (inner[i] for i in results)
            return Sample(
                values,
                doubt,
                [inner[i] - inner[rest[0]] if rest else inner[i] for i, *rest in switches],
                [-abs(inner[i]) if is_even else inner[i] for i, is_even in exponents],
            )

        is_nested = self._steps[results[0]].operation != "constant"
        f = Integrand(at, len(results) - 1, len(switches), len(exponents), is_nested)
        tolerance = np.maximum(self._tolerance * _INNER_SHARE**depth, _TIGHTEST)
        if is_mean:
            values, met = cycle.mean(f, tolerance, wanted)
        else:
            values, met = adaptive.integrate(f, known[a], known[b], tolerance, wanted)
        return [*values, np.where(met, 0.0, 1.0)]

    def _watched(self, body: Sequence[int]) -> tuple[list[tuple[int, ...]], list[tuple[int, bool]]]:
        """Each switch as one step or a difference of two, and each exponent and if it is even."""
        switches, exponents = set(), set()
        for operation, operands, _ in (self._steps[i] for i in body):
            if operation in _BETWEEN_TWO:
                switches.add(tuple(sorted(operands)))
            elif operation in ("absolute", "copysign"):
                inner = self._steps[operands[-1]]
                is_difference = inner.operation == "subtract" and operands[-1] in body
                switches.add(tuple(sorted(inner.operands)) if is_difference else operands[-1:])
            elif operation in ("exp", "exp2", "cosh"):
                exponents.add((operands[0], operation == "cosh"))
        return sorted(switches), sorted(exponents)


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

    f = Integrand(at, count)
    values, met = (
        cycle.mean(f, tolerance, wanted)
        if is_mean
        else adaptive.integrate(f, a, b, tolerance, wanted)
    )
    for i, value in enumerate([*values, np.where(met, 1.0, 0.0)]):
        out.store(Index(i * WIDTH), value)
