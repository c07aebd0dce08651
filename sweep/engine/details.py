"""`sweep.detail`: what a model gives beyond one number a point, such as a cycle's history."""

import math
import numbers
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.cf import POINT
from sweep.core.compute import enforce_rule, rules_for
from sweep.core.declaration import Detail, Model, Values
from sweep.core.errors import InputError
from sweep.core.keywords import without_labels
from sweep.core.names import match_name
from sweep.core.quantities import Quantity, check_range
from sweep.core.request import Request
from sweep.engine.arrays import attributes_of, gather_inputs, sizes_of
from sweep.models import get_model
from sweep.models.requests import make_request, split_keywords
from sweep.system.limits import require_memory

MAX_SAMPLES = 1_000_000
_BYTES_A_SAMPLE = 128


def find_detail(model: Model, name: str | None = None) -> Detail:
    """The model's detail of that name, or its first."""
    if not model.details:
        raise InputError(f"{model.name} has no details, only outputs. Use `sweep eval`.")
    name = match_name(name or model.details[0].name, model.details, f"{model.name} detail")
    return next(d for d in model.details if d.name == name)


def detail(
    model: str, name: str | None = None, samples: int | None = None, **parameters_and_options: Any
) -> xr.Dataset:
    """A model's detail at the points given as for `evaluate`, all of which must be valid.

    name: one of the details that `describe(model)` lists. By default the first.
    samples: the resolution along the detail's own dimension.
    parameters_and_options: as for `evaluate`.

    >>> sweep.detail("foil", "history", 16, Sh=[0.5, 0.6]).CT.shape
    (2, 16)
    """
    declared = get_model(model)
    chosen = find_detail(declared, name)
    samples = _sample_count(chosen.samples if samples is None else samples)
    parameters, options = split_keywords(declared, parameters_and_options)
    request = make_request(declared, None, options)
    inputs, others = gather_inputs(request, parameters)
    request.warn({n: v.values for n, v in inputs.items() if not v.dims}, parameters)
    sizes = sizes_of(inputs)
    points = math.prod(sizes.values())
    require_memory(points * samples * _BYTES_A_SAMPLE, points)
    values = {n: np.array(v.set_dims(sizes).values).reshape(-1) for n, v in inputs.items()}
    _require_valid(request, values)
    flat = chosen.compute(values, request.options, samples)
    result = _unflatten(flat, sizes)
    kept = {n: v for n, v in (others | inputs).items() if n not in result.variables}
    attributes = attributes_of(request, inputs)
    return result.assign_coords(kept).assign_attrs(
        attributes | {"detail": chosen.name} | flat.attrs
    )


def history(model: str, samples: int | None = None, **parameters_and_options: Any) -> xr.Dataset:
    """A model's time history: for the foil, one cycle against phase.

    `samples` is the number of instants, and `parameters_and_options` are as for `evaluate`.

    >>> cycle, mean = sweep.history("foil", Sh=0.6), sweep.evaluate("foil", Sh=0.6)
    >>> bool(np.isclose(cycle.CT.mean(), mean.CT))
    True
    """
    declared = get_model(model)  # A label called `name` would pass for the detail's.
    inputs = without_labels(parameters_and_options, declared.parameters + declared.options)
    return detail(model, "history", samples, **inputs)


def _sample_count(samples: Any) -> int:
    if not isinstance(samples, numbers.Integral) or not 4 <= int(samples) <= MAX_SAMPLES:
        raise InputError(f"samples = {samples!r}: give a whole number from 4 to {MAX_SAMPLES:,}.")
    return int(samples)


def _require_valid(request: Request, values: Values) -> None:
    for name, value in values.items():
        parameter = request.model.parameter(name)
        if not value.size:
            raise InputError("There are no points. Give arrays with at least one value.")
        at = int(np.argmin(parameter.accepts(value)))
        check_range(Quantity(value[at]), parameter, f"Point {at}: ")
    for rule in rules_for(request, values):
        enforce_rule(rule, request, values)


def _unflatten(flat: xr.Dataset, sizes: dict[Any, int]) -> xr.Dataset:
    """Give the leading dimension `point` the shape of the inputs."""
    if taken := sizes.keys() & {*flat.dims, *flat.variables} - {POINT}:
        raise InputError(f"The detail has its own {taken.pop()!r}. Rename that dimension.")

    def reshaped(variable: xr.Variable) -> xr.Variable:
        if variable.dims[:1] != (POINT,):
            return variable
        data = variable.values.reshape((*sizes.values(), *variable.shape[1:]))
        return xr.Variable((*sizes, *variable.dims[1:]), data, variable.attrs)

    return xr.Dataset(
        {name: reshaped(array.variable) for name, array in flat.data_vars.items()},
        {name: reshaped(array.variable) for name, array in flat.coords.items() if name != POINT},
    )
