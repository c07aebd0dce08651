"""The scalars, arrays and DataArrays given to `evaluate`, as labelled coordinates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweep.core.cf import DEGREES, POINT, coordinate
from sweep.core.compute import enforce_rules_on_scalars
from sweep.core.declaration import Parameter
from sweep.core.errors import InputError
from sweep.core.quantities import check_range, is_scalar, parse_quantities, parse_quantity
from sweep.core.request import Request
from sweep.store.provenance import global_attributes


def gather_inputs(
    request: Request, given: Mapping[str, Any]
) -> tuple[dict[str, xr.Variable], dict[Any, xr.Variable]]:
    """Every parameter's variable, defaults included, and the coordinates that go with them."""
    model = request.model
    inputs, others = {}, _inherited_coordinates(request, given)
    numbers, labels = request.cases(given)
    given = {**numbers, **given}
    others |= {name: xr.Variable(POINT, np.array(text, object)) for name, text in labels.items()}
    for name, value in {**given, **request.defaults(given)}.items():
        dims, values, degrees = _read(value, model.parameter(name))
        inputs[name] = coordinate(model, name, dims, values)
        if degrees is not None:
            others[name + DEGREES] = coordinate(model, name + DEGREES, dims, degrees)
    _check_dimensions(request, inputs)
    enforce_rules_on_scalars(request, {n: v.values for n, v in inputs.items() if not v.dims})
    return inputs, others


def sizes_of(inputs: Mapping[str, xr.Variable]) -> dict[Any, int]:
    """The result's dimensions, in the order that the inputs bring them."""
    return {dim: size for variable in inputs.values() for dim, size in variable.sizes.items()}


def attributes_of(request: Request, inputs: Mapping[str, xr.Variable]) -> dict[str, Any]:
    """The result's attributes. Of the points they record the fixed values alone."""
    fixed = {name: variable.values for name, variable in inputs.items() if not variable.dims}
    return global_attributes(request, {"parameters": fixed})


def _read(value: Any, parameter: Parameter) -> tuple[tuple[Any, ...], Any, Any]:
    """Dimensions, values in SI units, and the values in degrees if they were typed so."""
    if is_scalar(value):
        quantity = parse_quantity(value, parameter)
        return (), check_range(quantity, parameter), quantity.number if quantity.degrees else None
    values, degrees = parse_quantities(value, parameter)
    if isinstance(value, xr.DataArray | xr.Variable):
        return value.dims, values, degrees
    if values.ndim != 1:
        raise InputError(
            f"{parameter.name} has more than one dimension, and no names for them. Flatten it, or "
            "give an xarray.DataArray: those broadcast by name."
        )
    return (POINT,), values, degrees


def _inherited_coordinates(request: Request, given: Mapping[str, Any]) -> dict[Any, xr.Variable]:
    """The DataArrays' own coordinates, but for those that would misstate an input or output."""
    labelled = {n: v for n, v in given.items() if isinstance(v, xr.DataArray) and v.ndim}
    try:
        xr.align(*labelled.values(), join="exact", copy=False)
    except ValueError as error:
        raise InputError(
            f"{', '.join(labelled)} do not line up. Give them equal coordinates along the "
            f"dimensions that they share. ({error})"
        ) from None
    model = request.model
    reserved = {p.name for p in model.parameters} | {o.name for o in model.outputs} | {"status"}
    return {
        name: variable.variable
        for array in labelled.values()
        for name, variable in array.coords.items()
        if name in array.dims or str(name).removesuffix(DEGREES) not in reserved
    }


def _check_dimensions(request: Request, inputs: Mapping[Any, xr.Variable]) -> None:
    first: dict[Any, tuple[str, int]] = {}
    for name, variable in inputs.items():
        for dim, size in variable.sizes.items():
            other, length = first.setdefault(dim, (name, size))
            if size != length:
                raise InputError(
                    f"{name} has {size} values and {other} has {length}. Give arrays of one "
                    "length, or for a grid DataArrays with a dimension each."
                )
            if dim in request.dtypes() or (dim in inputs and inputs[dim].dims != (dim,)):
                raise InputError(
                    f"{name} has the dimension {dim!r}, which would hide the result's own {dim}. "
                    f"Rename that dimension, or give {dim} along it alone."
                )
