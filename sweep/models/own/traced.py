"""A user's function as a vector kernel. It is traced at each use, which takes a millisecond."""

import itertools
import math
import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kernels.own.graph import Graph, free_variables
from kernels.own.tracing import Trace, Untraceable
from sweep.core.declaration import NOT_CONVERGED, Model, Options, Results, Values
from sweep.core.errors import InputError
from sweep.models.own.identity import digest, is_users_file
from sweep.models.own.signature import NOT_FINITE, TOLERANCE, Signature

_MOST_VARIANTS = 64
_SECONDS_A_STEP, _SAMPLES_AN_INTEGRAL = 1e-9, 100
_OTHERWISE = "Or declare it with @sweep.model(compiled=False), which runs any Python."

Graphs = Mapping[tuple[Any, ...], Graph]
"""For each combination of the options. Its results are the outputs, their doubts, and the flags."""


def declare(function: Callable[..., Any], signature: Signature) -> Model:
    choices = [choice.choices for choice in signature.choices]
    if math.prod(map(len, choices)) > _MOST_VARIANTS:
        raise InputError(f"{signature.name} has over {_MOST_VARIANTS} sets of options. Keep fewer.")
    graphs, keys = {}, None
    for chosen in itertools.product(*choices):
        keys, graphs[chosen] = _trace(function, signature, chosen, keys)
        if _trace(function, signature, chosen, keys)[1] != graphs[chosen]:
            raise InputError(
                f"{signature.name} gives another formula at each call, as random numbers or a "
                f"counter do. Draw them outside it. {_OTHERWISE}"
            )
    return _model(signature.returning(keys or ()), graphs)


def _trace(
    function: Callable[..., Any], signature: Signature, chosen: tuple[Any, ...], keys: Any
) -> tuple[list[str], Graph]:
    trace = Trace()
    options = {c.name: value for c, value in zip(signature.choices, chosen, strict=True)}
    inputs = {argument.name: trace.input(argument.name) for argument in signature.arguments}
    try:
        with trace.recording():
            found = signature.named(function(**inputs | options))
        if trace.refusal:
            raise trace.refusal
    except Exception as error:
        raise _explained(signature.name, trace.refusal or error) from error
    if keys is not None and set(keys) != set(found):
        raise InputError(f"{signature.name} returns {keys} or {[*found]}. Return the same names.")
    keys = keys or list(found)
    try:
        outputs = [trace.number(found[o.name]) for o in signature.returning(keys).outputs]
        flags = [trace.mask(found[flag.name]) for flag in signature.flags]
    except Untraceable as error:
        raise InputError(f"{signature.name} must return a dict of numbers. {error}") from None
    flagged = sum(np.where(mask, f.bit, 0) for mask, f in zip(flags, signature.flags, strict=True))
    doubts = [trace.doubt_of([output, *flags]) for output in outputs]
    graph = Graph.of(trace.steps, [x.place for x in (*outputs, *doubts, trace.number(flagged))])
    free = free_variables(graph.steps)
    if any(free[i] for i in graph.results):
        raise InputError(
            f"{signature.name} uses an integral's variable outside it. Return it there."
        )
    return keys, graph


def _explained(name: str, error: BaseException) -> InputError:
    """With the last of the user's own lines that led to the error."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if is_users_file(frame.filename)] or frames[1:2]
    place = "".join(f" at {f.filename}, line {f.lineno}:\n    {f.line or '…'}" for f in own[-1:])
    cause = error if isinstance(error, Untraceable) else f"{type(error).__name__}: {error}."
    return InputError(f"{name} cannot be traced{place}\n{cause} {_OTHERWISE}")


def _model(signature: Signature, graphs: Graphs) -> Model:
    kernel = _Kernel(signature, graphs)
    dear = {n for graph in graphs.values() for n in Graph.of(graph.steps, graph.integrals).inputs}
    shared = {p.name for p in signature.parameters if dear and p.name not in dear}
    return signature.model(
        parameters=tuple(
            replace(p, cheap=p.cheap or p.name in shared) for p in signature.parameters
        ),
        compute=kernel.compute,
        cost=kernel.cost,
        point=kernel.point,
        digest=digest(repr((signature.essence, graphs))),
        reload=(_model, (signature, graphs)),
    )


class _Kernel:
    def __init__(self, signature: Signature, graphs: Graphs) -> None:
        self._signature, self._graphs = signature, graphs
        self._cuts: dict[Any, Graph] = {}

    def _chosen(self, options: Options) -> tuple[Any, ...]:
        return tuple(options[choice.name] for choice in self._signature.choices)

    def _graph(self, options: Options, outputs: tuple[str, ...]) -> Graph:
        """For these outputs and `status`, which only they and their integrals can flag."""
        key = self._chosen(options), outputs
        if key not in self._cuts:
            steps, results = self._graphs[key[0]]
            names = [output.name for output in self._signature.outputs]
            places, trace = [names.index(name) for name in outputs], Trace(steps)
            doubt = sum(trace.at(results[len(names) + i]) for i in places)
            finite = math.prod(np.isfinite(trace.at(results[i])) for i in places)
            fault = np.where(doubt > 0, NOT_CONVERGED.bit, np.where(finite, 0, NOT_FINITE.bit))
            status = trace.at(results[-1]) + fault
            self._cuts[key] = Graph.of(trace.steps, [*(results[i] for i in places), status.place])
        return self._cuts[key]

    def compute(self, values: Values, options: Options, out: Results) -> None:
        from kernels.own import blocks

        names, tolerance = tuple(n for n in out if n != "status"), options[TOLERANCE.name]
        inputs = {**values, TOLERANCE.name: np.array(tolerance)}
        arrays = [out[name] for name in (*names, "status")]
        blocks.evaluate(self._graph(options, names), tolerance, inputs, arrays)

    def point(self, fixed: Values, options: Options, outputs: tuple[str, ...]) -> Any:
        from kernels.own import blocks, programs

        graph, tolerance = self._graph(options, outputs), options[TOLERANCE.name]
        kernel, names = blocks.one_point(graph), graph.inputs
        return lambda values: kernel(
            (tolerance, programs.HALVING), [values.get(name, tolerance) for name in names]
        )

    def cost(self, options: Options) -> float:
        free = free_variables(self._graphs[self._chosen(options)].steps)
        return _SECONDS_A_STEP * sum(_SAMPLES_AN_INTEGRAL ** len(depths) for depths in free)
