"""Chosen points of a result, as a small dataset and as a table."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.analysis.display import column, degrees, flag_names
from sweep.analysis.result import Result
from sweep.analysis.streaming import Arrays, Places
from sweep.core.cf import DEGREES, flag_attributes
from sweep.core.declaration import NOT_COMPUTED, Flag


def gather(result: Result, places: Places, names: Sequence[str] | None = None) -> Arrays:
    """Variables at `places`, in its shape. The place -1 has NaN, empty text and `not_computed`."""
    names = names or [name for name, variable in result.variables.items() if variable.ndim]
    return spread(result.stream(names).gather(places[places >= 0]), places >= 0)


def spread(gathered: Arrays, found: NDArray[np.bool_]) -> Arrays:
    """The values where `found`, in its shape."""
    arrays = {}
    for name, values in gathered.items():
        nothing = {"O": "", "f": np.nan}.get(values.dtype.kind, -1)
        blank = NOT_COMPUTED.bit if name == "status" else nothing
        arrays[name] = np.full(found.shape, np.array(blank).astype(values.dtype))
        arrays[name][found] = values
    return arrays


def as_designs(
    result: Result, arrays: Arrays, indexes: Mapping[str, Any], attrs: Mapping[str, Any]
) -> xr.Dataset:
    """Gathered arrays over the dimensions of `indexes`, with the result's own attributes."""
    variables = {n: v.compute() for n, v in result.variables.items() if v.ndim == 0}
    for name, values in arrays.items():
        variables[name] = xr.Variable(tuple(indexes), values, result.variables[name].attrs)
    for name, values in indexes.items():
        described = result.variables[name].attrs if name in variables else {"long_name": name}
        variables[name] = xr.Variable(name, values, described)
    for name in [name for name in variables if name + DEGREES in result.dataset.coords]:
        twin, angle = result.dataset[name + DEGREES], variables[name]
        variables[name + DEGREES] = xr.Variable(angle.dims, degrees(angle.values), twin.attrs)
    if (
        arrays["status"] == NOT_COMPUTED.bit
    ).any() and NOT_COMPUTED.bit not in result.flags.values():
        flags = result.flags | {NOT_COMPUTED.name: NOT_COMPUTED.bit}
        variables["status"].attrs |= flag_attributes(
            tuple(Flag(b, n, "") for n, b in flags.items())
        )
    data = {name: variables.pop(name) for name in (*result.outputs, "status")}
    swept = " ".join(name for name in result.varying if name in variables)
    return xr.Dataset(data, variables, {**result.dataset.attrs, "swept": swept, **attrs})


def free_name(result: Result, name: str) -> str:
    """`name`, unless a label has it."""
    return free_name(result, name + "_") if name in result.variables else name


def as_columns(result: Result, arrays: Arrays, radians: bool = False) -> dict[str, Any]:
    """Heading → cells. `status` is followed by the names of its flags."""
    columns = {}
    for name, values in arrays.items():
        heading, cells = column(result.declared(name), values, radians)
        columns[heading] = cells
        if name == "status":
            columns[free_name(result, "flags")] = flag_names(values, result.flags)
    return columns
