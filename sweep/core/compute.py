"""One block through a model: invalid points are flagged here, and never reach a kernel."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.core.declaration import INVALID_INPUT, Array, Parameter, Results, Rule, Values
from sweep.core.errors import InputError
from sweep.core.quantities import parse_value
from sweep.core.request import Request

_LONG_ARRAY = 2**14
"""From this size one compiled pass, three times as fast as NumPy's test, is worth loading."""
_scratch = threading.local()


def allocate(dtypes: Mapping[str, np.dtype], shape: tuple[int, ...]) -> dict[str, NDArray[Any]]:
    return {name: np.empty(shape, dtype) for name, dtype in dtypes.items()}


def borrow(
    use: str, dtypes: Mapping[str, np.dtype], shape: tuple[int, ...]
) -> dict[str, NDArray[Any]]:
    """Arrays that this thread's next block takes for the same use.

    To fault in new ones would double a cheap block's time.
    """
    size, (held_types, held_size, arrays) = math.prod(shape), vars(_scratch).get(use, ({}, 0, {}))
    if held_types != dtypes or held_size < size:
        arrays = allocate(dtypes, (size,))
        setattr(_scratch, use, (dtypes, size, arrays))
    return {name: array[:size].reshape(shape) for name, array in arrays.items()}


def compute_into(request: Request, values: Values, out: Results) -> None:
    """Fill `out`, float64 arrays and `status` of one shape, from `values` that broadcast to it."""
    if request.varied:
        _compute_variants(request, values, out)
    elif not out["status"].flags.c_contiguous:
        for name, array in compute(request, values, out["status"].shape).items():
            out[name][...] = array
    elif out["status"].size:
        out = {name: np.atleast_1d(array) for name, array in out.items()}
        ndim = out["status"].ndim
        _compute_valid(request, {n: _kernel_array(v, ndim) for n, v in values.items()}, out)


def compute(request: Request, values: Values, shape: tuple[int, ...]) -> dict[str, NDArray[Any]]:
    out = allocate(request.dtypes(), shape)
    compute_into(request, values, out)
    return out


def _compute_variants(request: Request, values: Values, out: Results) -> None:
    """An option differs along one axis, so each of its values keeps a grid of the others."""
    name = next(iter(request.varied))
    shape, labels = out["status"].shape, values[name].reshape(-1)
    axis = int(np.argmax(values[name].shape or 1))
    for label in dict.fromkeys(labels.tolist()):
        variant, places = request.choosing(name, label), np.flatnonzero(labels == label)
        is_whole = places.size == labels.size
        own = {
            key: value
            if is_whole or value.size == 1 or value.shape[axis] == 1
            else value.take(places, axis)
            for key, value in values.items()
            if key != name
        }
        own |= {key: np.array(default) for key, default in variant.defaults(own).items()}
        if is_whole:
            compute_into(variant, own, out)
            continue
        for key, array in compute(
            variant, own, (*shape[:axis], places.size, *shape[axis + 1 :])
        ).items():
            np.moveaxis(out[key], axis, 0)[places] = np.moveaxis(array, axis, 0)


def point_values(request: Request, given: Mapping[str, Any]) -> dict[str, Array]:
    """One point as users type it, with its defaults."""
    typed = {**given, **request.defaults(given)}
    return {n: np.array(parse_value(v, request.model.parameter(n))) for n, v in typed.items()}


def compute_point(request: Request, given: Mapping[str, Any]) -> dict[str, float]:
    """The outputs and `status` at one point."""
    values = point_values(request, given)
    enforce_rules_on_scalars(request, values)
    request.warn(values, given)
    outputs = tuple(name for name in request.outputs if name not in values)
    found = values | compute(
        replace(request, outputs=outputs or request.model.main_outputs), values, ()
    )
    return {name: found[name].item() for name in request.dtypes()}


def _kernel_array(value: Array, ndim: int) -> Array:
    """One array type for all callers, so that each kernel compiles once."""
    array = np.require(value, np.float64, ["C", "A", "W", "E"])
    return array.reshape((1,) * (ndim - array.ndim) + array.shape)


def _compute_valid(request: Request, values: Values, out: Results) -> None:
    valid = valid_points(request, values)
    if valid.all():
        request.model.compute(values, request.options, out)
        return
    valid = np.broadcast_to(valid, out["status"].shape)
    for name, array in out.items():
        array[...] = INVALID_INPUT.bit if name == "status" else np.nan
    if count := int(np.count_nonzero(valid)):
        kept = {
            name: value.reshape(1)
            if value.size == 1
            else np.broadcast_to(value, valid.shape)[valid]
            for name, value in values.items()
        }
        results = allocate(request.dtypes(), (count,))
        request.model.compute(kept, request.options, results)
        for name, array in results.items():
            out[name][valid] = array


def valid_points(request: Request, values: Values) -> NDArray[np.bool_]:
    """Whether each point meets every range and rule, as an array that broadcasts to the block."""
    tests = [_in_range(request.model.parameter(name), value) for name, value in values.items()]
    tests += [rule_holds(rule, request, values) for rule in rules_for(request, values)]
    valid = np.array(True)
    for test in tests:
        if not test.all():
            valid = valid & test
    return valid


def _in_range(parameter: Parameter, value: Array) -> NDArray[np.bool_]:
    if value.size >= _LONG_ARRAY:
        from kernels.scans.best import all_between

        if all_between(value.reshape(-1), *parameter.finite_ends):
            return np.array(True)
    return parameter.accepts(value)


def rules_for(request: Request, values: Mapping[str, Any]) -> list[Rule]:
    return [rule for rule in request.model.rules if all(name in values for name in rule.names)]


def rule_holds(rule: Rule, request: Request, values: Values) -> NDArray[np.bool_]:
    with np.errstate(all="ignore"):
        return np.asarray(rule.holds({n: values[n] for n in rule.names}, request.options))


def enforce_rule(rule: Rule, request: Request, values: Values) -> None:
    """Raise an error that shows the first point to break `rule`."""
    holds, *arrays = np.broadcast_arrays(
        rule_holds(rule, request, values), *(values[name] for name in rule.names)
    )
    if not holds.all():
        at = int(np.argmin(holds))
        point = ", ".join(
            f"{n} = {a.flat[at]:.12g}" for n, a in zip(rule.names, arrays, strict=True)
        )
        raise InputError(f"{point}: {rule.message}")


def enforce_rules_on_scalars(request: Request, values: Values) -> None:
    """Refuse single values that break a rule, as they would spoil every point."""
    scalars = {name: value for name, value in values.items() if np.ndim(value) == 0}
    for rule in rules_for(request, scalars):
        enforce_rule(rule, request, scalars)
